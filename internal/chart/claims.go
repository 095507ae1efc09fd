package chart

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/shortq/shortq/internal/claim"
	"github.com/shortq/shortq/internal/compare"
	"github.com/shortq/shortq/internal/figure"
	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/scenario"
)

// A Claim is a user's theorem, which is drawn for every line.
type Claim struct {
	claim.Theorem
	Flag, Label string
}

// claimSource is the source of a claim's values in the data.
const claimSource = "claim"

// farThreshold is where the tail of late_or_lost is the loss.
const farThreshold = 1e12

// A claimLine is one claim's values along one line. Each sample has its value as the Reference.
type claimLine struct {
	samples []sample
	dense   bool
}

// claimed returns the value that a theorem gives the chart's quantity at a point, or NaN.
func (c *Chart) claimed(t claim.Theorem, s *Subject, p scenario.Point) (float64, error) {
	last := s.Threshold
	switch c.Quantity {
	case Loss:
		last = farThreshold
	case Quantile:
		return claimedQuantile(t, s, p)
	}
	values, err := claim.ValuesAt(t, p, s.Metric, last)
	switch {
	case err != nil:
		return math.NaN(), err
	case c.Quantity == Mean:
		return values.Mean, nil
	}
	tail := values.Tail(last)
	return tail, values.Err()
}

// claimedQuantile returns the least t with P(X > t) ≤ 1 − level, for a tail that never rises.
func claimedQuantile(t claim.Theorem, s *Subject, p scenario.Point) (float64, error) {
	step := p.Step()
	for steps := int64(256); steps*step < farThreshold; steps *= 4 {
		values, err := claim.ValuesAt(t, p, s.Metric, steps*step)
		if err != nil {
			return math.NaN(), err
		}
		// A tail that is not known lies beyond the depth of an inversion.
		isPast := func(i int) bool { return !(values.Tail(int64(i+1)*step) > 1-s.Level) }
		if i := sort.Search(int(steps), isPast); i < int(steps) {
			if math.IsNaN(values.Tail(int64(i+1) * step)) {
				return math.NaN(), values.Err()
			}
			return float64(int64(i) * step), nil
		}
	}
	return math.NaN(), nil
}

// traceClaims works out each claim's values along a line whose other values are known.
func (c *Chart) traceClaims(ctx context.Context, t *Tracer, l *line) error {
	for _, each := range c.Claims {
		trace := c.traceClaimedSweep
		if c.Quantity == CCDF {
			trace = c.traceClaimedCCDF
		}
		own, err := trace(l, each.Theorem)
		if err == nil && c.Quantity != CCDF && !claim.IsTable(each.Theorem) {
			own.samples, own.dense, _, err = t.fill(ctx, c, l, own.samples, c.claimOn(each.Theorem, l))
		}
		if err != nil {
			return err
		}
		l.claims = append(l.claims, own)
	}
	return ctx.Err()
}

func (c *Chart) traceClaimedCCDF(l *line, t claim.Theorem) (own claimLine, err error) {
	s := l.subjects[0]
	var thresholds []int64
	for _, v := range l.formulas {
		thresholds = append(thresholds, v.Threshold)
	}
	if thresholds == nil {
		return own, nil
	}
	values, err := claim.ValuesAt(t, s.Point, s.Metric, slices.Max(thresholds))
	if err != nil {
		return own, err
	}
	if own.dense = true; values.Thresholds != nil {
		thresholds = values.Thresholds
		own.dense = thresholds[len(thresholds)-1]-thresholds[0] < int64(len(thresholds))*s.Point.Step()
	}
	for _, threshold := range thresholds {
		v := sample{x: float64(threshold), point: &s.Point, Row: compare.BlankRow(threshold)}
		if v.Reference = values.Tail(threshold); values.Err() != nil {
			return own, values.Err()
		}
		own.samples = append(own.samples, v)
	}
	return own, nil
}

func (c *Chart) traceClaimedSweep(l *line, t claim.Theorem) (own claimLine, err error) {
	for i, s := range l.subjects {
		v := l.simulated[i]
		v.Row = compare.BlankRow(s.Threshold)
		if v.Reference, err = c.claimed(t, s, s.Point); err != nil {
			return own, err
		}
		own.samples = append(own.samples, v)
	}
	return own, nil
}

// claimOn returns a theorem's values between the points of a line. Where it has none, the line breaks.
func (c *Chart) claimOn(t claim.Theorem, l *line) evaluator {
	return func(_ context.Context, v *sample) { v.Reference, _ = c.claimed(t, l.subjects[0], *v.point) }
}

func hasValue(v sample) bool { return !math.IsNaN(v.Reference) }

// checkClaims refuses a claim that has no value in the whole chart. It notes one that is missing from some lines.
func (c *Chart) checkClaims() error {
	for i, each := range c.Claims {
		lines := c.lines()
		with := len(slices.DeleteFunc(slices.Clone(lines), func(l *line) bool { return !slices.ContainsFunc(l.claims[i].samples, hasValue) }))
		if with == 0 {
			return input.Errorf("%s: %s has no value to draw; a formula must give a real number that is not negative, and a table needs rows for the figure's metric and threshold",
				each.Flag, input.Quote(each.Label))
		}
		if with < len(lines) {
			c.Notes = append(c.Notes, fmt.Sprintf("%s has values for only %d of %d lines.", each.Label, with, len(lines)))
		}
	}
	return nil
}

// claimStyles are the dash patterns and colours that claims take in turn, but for those of the approximations in the chart.
func (c *Chart) claimStyles() (styles []figure.Series) {
	for _, style := range []figure.Series{{Dash: 1, Colour: 2}, {Dash: 2, Colour: 3}, {Dash: 3, Colour: 4}, {Dash: 4, Colour: 5}, {Dash: 5, Colour: 9}} {
		if i := style.Dash - 2; i < 0 || i >= len(approximations) || !c.Has(approximations[i]) {
			styles = append(styles, style)
		}
	}
	if slices.ContainsFunc(approximations, c.Has) { // which have the first of those colours
		for i := range styles {
			styles[i].Colour = []int{5, 9, 8, 10, 11}[i]
		}
	}
	return styles
}

// claimSeries returns an empty series for the i-th claim on a line.
func (d *drawing) claimSeries(l *line, i int) figure.Series {
	s, style := d.series(l, d.lineKind()), d.claimStyles()[i]
	if s.Dash = style.Dash; d.singleLine {
		s.Colour = style.Colour
	}
	if !l.claims[i].dense {
		s.Kind = figure.Line
	}
	if len(filter(l.claims[i].samples, hasValue)) == 1 {
		s.Kind = figure.Dashes
	}
	return s
}

// claims draws each claim along the lines of a panel. One that is the same on all of them is drawn once, in grey.
func (d *drawing) claims(p *panel) (all []figure.Series) {
	for i, each := range d.Claims {
		var own []figure.Series
		for _, l := range p.lines {
			samples, s := l.claims[i].samples, d.claimSeries(l, i)
			if !l.claims[i].dense {
				samples = filter(samples, hasValue)
			}
			if s.Points = d.fromZero(pointsOf(samples, Exact)); slices.ContainsFunc(samples, hasValue) {
				if s = d.addToLegend(each.Label, s); !d.Has(Exact) && !d.Has(Simulated) && i == 0 {
					s = d.labelled(l, s)
				}
				own = append(own, s)
			}
		}
		differs := func(s figure.Series) bool { return s.Label != "" || !slices.Equal(s.Points, own[0].Points) }
		if len(own) > 1 && len(own) == len(p.lines) && !slices.ContainsFunc(own, differs) {
			own[0].Colour, own = figure.Grey, own[:1]
		}
		all = append(all, own...)
	}
	return all
}

// claimRatios divides each claim by the exact values, where a line has both.
func (d *drawing) claimRatios(l *line) (all []figure.Series) {
	exact := map[[2]float64]float64{}
	for _, v := range l.formulas {
		exact[[2]float64{v.x, v.place}] = v.Reference
	}
	for i, own := range l.claims {
		s := d.claimSeries(l, i)
		for _, v := range own.samples {
			if reference := exact[[2]float64{v.x, v.place}]; reference > 0 {
				s.Points = append(s.Points, figure.Point{X: v.x, Y: v.Reference / reference})
			}
		}
		all = append(all, s)
	}
	return all
}
