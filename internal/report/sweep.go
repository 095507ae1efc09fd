package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/shortq/shortq/internal/compare"
	"github.com/shortq/shortq/internal/figure"
	"github.com/shortq/shortq/internal/pick"
	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/internal/results"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/validate"
)

// Bounds on the overview of a sweep.
const (
	sweepThresholds = 3
	sweepMarkers    = 30 // simulated points on a line
)

// A line is the curves that differ only in the swept parameter.
type line struct {
	label  string
	curves []*compare.Curve
}

// linesOf groups a metric's curves of the first seed.
func linesOf(set *results.Set, metric link.Metric, x *scenario.Key) []line {
	s := &set.Plan.Scenario
	// The mode is always named, since a figure may be used away from its page.
	named := slices.DeleteFunc(slices.Clone(scenario.PointKeys()), func(k *scenario.Key) bool {
		return k == x || !k.DescribesLink() || k.Name != "mode" && len(s.Values(k.Name)) < 2
	})
	var lines []line
	index := map[string]int{}
	for i := range set.Curves {
		c := &set.Curves[i]
		if c.Metric != metric || c.File == "" || c.Point.Seed != s.Values("seed")[0].Seed {
			continue
		}
		var parts []string
		for _, k := range named {
			parts = append(parts, k.Legend(c.Point))
		}
		label := strings.Join(parts, ", ")
		if _, ok := index[label]; !ok {
			index[label], lines = len(lines), append(lines, line{label: label})
		}
		lines[index[label]].curves = append(lines[index[label]].curves, c)
	}
	for _, l := range lines {
		slices.SortFunc(l.curves, func(a, b *compare.Curve) int { return cmp.Compare(x.Number(a.Point), x.Number(b.Point)) })
	}
	return lines
}

// A quantity is something with an exact and a simulated value at every point.
type quantity struct {
	name, title string
	axis        figure.Axis
	of          func(*compare.Curve) (exact float64, simulated validate.Interval)
}

func quantities(metric link.Metric, requested []compare.Row) []quantity {
	name := prose.Metric(metric)
	indices := make([]int, len(requested))
	for i := range indices {
		indices[i] = i
	}
	var all []quantity
	for _, i := range pick.Evenly(indices, sweepThresholds) {
		threshold := requested[i].Threshold
		all = append(all, quantity{
			sweepName(metric, fmt.Sprint(threshold)), fmt.Sprintf("P(%s ≥ %d)", name, threshold),
			figure.Axis{Label: fmt.Sprintf("%s violation prob. at %d CUs", sentenceCase(name), threshold), Log: true},
			func(c *compare.Curve) (float64, validate.Interval) {
				return c.Requested[i].Reference, c.Requested[i].Interval
			},
		})
	}
	return append(all, quantity{
		sweepName(metric, "mean"), "Mean " + name, figure.Axis{Label: "Mean " + name + " (channel uses)"},
		func(c *compare.Curve) (float64, validate.Interval) { return c.ExactMean, c.Mean },
	})
}

// sweepPictures plots the violation probabilities and the means against the
// swept parameter, if there is one.
func sweepPictures(set *results.Set) []picture {
	x := set.Plan.Scenario.Abscissa()
	if x == nil {
		return nil
	}
	var pictures []picture
	for _, metric := range set.Plan.Scenario.Metrics {
		all := linesOf(set, metric, x)
		if len(all) == 0 {
			continue
		}
		lines := pick.Evenly(all, figure.Colours)
		for _, q := range quantities(metric, lines[0].curves[0].Requested) {
			p := sweepPicture(x, q, lines)
			if len(lines) < len(all) {
				p.Caption += fmt.Sprintf(" These are %d of %d lines; the CSV files have all.", len(lines), len(all))
			}
			pictures = append(pictures, p)
		}
	}
	return pictures
}

func sweepPicture(x *scenario.Key, q quantity, lines []line) picture {
	panel, optima := figure.Panel{Y: q.axis}, figure.Series{Label: "optimum in range", Kind: figure.Ring}
	var (
		best []string
		xs   []float64
	)
	yLow, yHigh, bracketed := math.Inf(1), 0.0, false
	for i, l := range lines {
		exact := figure.Series{Label: l.label, Colour: i, Dash: i}
		simulated := figure.Series{Label: l.label, Kind: figure.Markers, Colour: i}
		for _, c := range l.curves {
			xs = append(xs, x.Number(c.Point))
			if value, _ := q.of(c); !math.IsNaN(value) {
				exact.Points = append(exact.Points, figure.Point{X: x.Number(c.Point), Y: value})
				yLow, yHigh = min(yLow, value), max(yHigh, value)
			}
		}
		for _, c := range pick.Evenly(l.curves, sweepMarkers) {
			_, interval := q.of(c)
			bracketed = bracketed || math.IsNaN(interval.Value) && interval.Low > 0
			simulated.Points = append(simulated.Points, figure.Point{X: x.Number(c.Point), Y: drawnValue(interval), Low: interval.Low, High: interval.High})
		}
		panel.Series = append(panel.Series, exact, simulated)
		if len(exact.Points) < len(l.curves) {
			continue // without all the exact values, no optimum is certain
		}
		optimum := slices.MinFunc(exact.Points, func(a, b figure.Point) int { return cmp.Compare(a.Y, b.Y) })
		optima.Points = append(optima.Points, optimum)
		label := l.label
		if optimum == exact.Points[0] || optimum == exact.Points[len(exact.Points)-1] {
			label += ", an end of the range"
		}
		best = append(best, fmt.Sprintf("%.4g at %s %g (%s)", optimum.Y, x.Name, optimum.X, label))
	}
	panel.Series = append(panel.Series, optima)
	panel.Y.Log = panel.Y.Log || yHigh > 20*yLow
	axis := figure.Axis{Label: x.Axis, Log: !x.Linear && crowdsAtZero(xs)}
	caption := q.title + ": lines join the exact values, and markers are simulated."
	if bracketed {
		caption += " Where the threshold is bracketed, a marker shows only the middle of its interval."
	}
	if len(best) > 0 {
		caption += fmt.Sprintf(" The smallest is %s.", strings.Join(best, "; "))
	}
	if axis.Log && slices.Contains(xs, 0) {
		caption += " The log axis has no place for 0."
	}
	return picture{figure: &figure.Figure{Name: q.name, X: axis, Panels: []figure.Panel{panel}}, Caption: caption}
}

// crowdsAtZero reports whether a linear axis would put half of the positive
// values into its first seventh.
func crowdsAtZero(values []float64) bool {
	positive := slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(values))), func(v float64) bool { return v <= 0 })
	return len(positive) > 2 && 7*positive[(len(positive)-1)/2] < positive[len(positive)-1]
}
