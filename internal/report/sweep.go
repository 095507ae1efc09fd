package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/shortq/shortq/internal/figure"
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

// A parameter is a key that a sweep can be plotted against.
type parameter struct {
	key, label string
	count      int
	of         func(scenario.Point) float64
}

// sweptParameter returns the numeric key with the most values.
func sweptParameter(s *scenario.Scenario) parameter {
	return slices.MaxFunc([]parameter{
		{"blocklength", "Blocklength (channel uses)", len(s.Blocklengths), func(p scenario.Point) float64 { return float64(p.Blocklength) }},
		{"arrival_prob", "Arrival probability (per channel use)", len(s.ArrivalProbs), func(p scenario.Point) float64 { return p.ArrivalProb }},
		{"error_prob", "Error probability (per attempt)", len(s.ErrorProbs), func(p scenario.Point) float64 { return p.ErrorProb }},
		{"snr_db", "SNR (dB)", len(s.SNRs), func(p scenario.Point) float64 { return p.SNR }},
		{"info_bits", "Payload (bits)", len(s.InfoBits), func(p scenario.Point) float64 { return float64(p.InfoBits) }},
	}, func(a, b parameter) int { return cmp.Compare(a.count, b.count) })
}

// A line is the curves that differ only in the swept parameter.
type line struct {
	label  string
	curves []*results.Curve
}

var legendForms = map[string]string{
	"arrival_prob": "arrival prob. %s", "blocklength": "n = %s", "error_prob": "error prob. %s", "snr_db": "%s dB", "info_bits": "k = %s", "bound": "%s",
}

// linesOf groups a metric's curves of the first seed.
func linesOf(set *results.Set, metric link.Metric, x parameter) []line {
	varies, firstValue := map[string]bool{"mode": true}, map[string]string{}
	for _, p := range set.Plan.Points {
		for _, s := range p.Settings() {
			firstValue[s.Key] = cmp.Or(firstValue[s.Key], s.Value)
			varies[s.Key] = varies[s.Key] || firstValue[s.Key] != s.Value
		}
	}
	var lines []line
	index := map[string]int{}
	for i := range set.Curves {
		c := &set.Curves[i]
		if c.Metric != metric || c.File == "" || c.Point.Seed != set.Plan.Scenario.Seeds[0] {
			continue
		}
		parts := []string{string(c.Point.Mode)}
		for _, s := range c.Point.Settings()[1:] {
			if varies[s.Key] && s.Key != x.key && s.Key != "seed" {
				parts = append(parts, fmt.Sprintf(legendForms[s.Key], s.Value))
			}
		}
		label := strings.Join(parts, ", ")
		if _, ok := index[label]; !ok {
			index[label], lines = len(lines), append(lines, line{label: label})
		}
		lines[index[label]].curves = append(lines[index[label]].curves, c)
	}
	for _, l := range lines {
		slices.SortFunc(l.curves, func(a, b *results.Curve) int { return cmp.Compare(x.of(a.Point), x.of(b.Point)) })
	}
	return lines
}

// A quantity is something with an exact and a simulated value at every point.
type quantity struct {
	name, title string
	axis        figure.Axis
	of          func(*results.Curve) (exact float64, simulated validate.Interval)
}

func quantities(metric link.Metric, requested []results.Row) []quantity {
	name := results.MetricName(metric)
	indices := make([]int, len(requested))
	for i := range indices {
		indices[i] = i
	}
	var all []quantity
	for _, i := range results.Evenly(indices, sweepThresholds) {
		threshold := requested[i].Threshold
		all = append(all, quantity{
			sweepName(metric, fmt.Sprint(threshold)), fmt.Sprintf("P(%s ≥ %d)", name, threshold),
			figure.Axis{Label: fmt.Sprintf("%s violation prob. at %d CUs", sentenceCase(name), threshold), Log: true},
			func(c *results.Curve) (float64, validate.Interval) {
				return c.Requested[i].Exact, c.Requested[i].Interval
			},
		})
	}
	return append(all, quantity{
		sweepName(metric, "mean"), "Mean " + name, figure.Axis{Label: "Mean " + name + " (channel uses)"},
		func(c *results.Curve) (float64, validate.Interval) { return c.ExactMean, c.Mean },
	})
}

// sweepPictures plots the violation probabilities and the means against the
// swept parameter, if there is one.
func sweepPictures(set *results.Set) []picture {
	x := sweptParameter(&set.Plan.Scenario)
	var pictures []picture
	for _, metric := range set.Plan.Scenario.Metrics {
		all := linesOf(set, metric, x)
		if x.count < 2 || len(all) == 0 {
			continue
		}
		lines := results.Evenly(all, figure.Colours)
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

func sweepPicture(x parameter, q quantity, lines []line) picture {
	panel, optima := figure.Panel{Y: q.axis}, figure.Series{Label: "optimum in range", Kind: figure.Ring}
	var (
		best []string
		xs   []float64
	)
	yLow, yHigh := math.Inf(1), 0.0
	for i, l := range lines {
		exact := figure.Series{Label: l.label, Colour: i, Dash: i}
		simulated := figure.Series{Label: l.label, Kind: figure.Markers, Colour: i}
		for _, c := range l.curves {
			value, _ := q.of(c)
			exact.Points = append(exact.Points, figure.Point{X: x.of(c.Point), Y: value})
			xs, yLow, yHigh = append(xs, x.of(c.Point)), min(yLow, value), max(yHigh, value)
		}
		for _, c := range results.Evenly(l.curves, sweepMarkers) {
			_, interval := q.of(c)
			simulated.Points = append(simulated.Points, figure.Point{X: x.of(c.Point), Y: drawnValue(interval), Low: interval.Low, High: interval.High})
		}
		optimum := slices.MinFunc(exact.Points, func(a, b figure.Point) int { return cmp.Compare(a.Y, b.Y) })
		optima.Points = append(optima.Points, optimum)
		label := l.label
		if optimum == exact.Points[0] || optimum == exact.Points[len(exact.Points)-1] {
			label += ", an end of the range"
		}
		best = append(best, fmt.Sprintf("%.4g at %s %g (%s)", optimum.Y, x.key, optimum.X, label))
		panel.Series = append(panel.Series, exact, simulated)
	}
	panel.Series = append(panel.Series, optima)
	panel.Y.Log = panel.Y.Log || yHigh > 20*yLow
	axis := figure.Axis{Label: x.label, Log: x.key != "snr_db" && crowdsAtZero(xs)}
	caption := fmt.Sprintf("%s: lines join the exact values, and markers are simulated. The smallest is %s.", q.title, strings.Join(best, "; "))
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
