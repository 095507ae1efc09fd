package chart

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/shortq/shortq/internal/claim"
	"github.com/shortq/shortq/internal/compare"
	"github.com/shortq/shortq/internal/figure"
	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/internal/scenario"
)

// A Claim is a user's theorem, to draw along the lines of a chart.
type Claim struct {
	claim.Theorem
	Flag, Label string
	// IsFor reports a point of a run that the claim is about.
	IsFor func(scenario.Point) bool
}

// claimSource is the source of a claim's values in the data.
const claimSource = "claim"

// farThreshold is where the tail of late_or_lost is the loss.
const farThreshold = 1e12

// A claimLine is one claim's values along one line. Each sample has its value as the Reference.
type claimLine struct {
	samples []sample
	dense   bool
	fault   error // why the first point with no value has none, or nil
}

// values counts the samples that have a value.
func (own claimLine) values() int { return len(filter(own.samples, hasValue)) }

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
		own := trace(l, each)
		if c.Quantity != CCDF && !claim.IsTable(each.Theorem) {
			var err error
			if own.samples, own.dense, _, err = t.fill(ctx, c, l, own.samples, c.claimOn(each.Theorem, l)); err != nil {
				return err
			}
			c.breakAtOthers(l, each, own.samples)
		}
		l.claims = append(l.claims, own)
	}
	return ctx.Err()
}

// breakAtOthers takes out a claim's values on either side of each point that it is not for.
func (c *Chart) breakAtOthers(l *line, each Claim, samples []sample) {
	for i := 1; i < len(l.subjects)-1; i++ {
		if each.IsFor(l.subjects[i].Point) {
			continue
		}
		for j, v := range samples {
			if v.place > l.simulated[i-1].place && v.place < l.simulated[i+1].place {
				samples[j].Reference = math.NaN()
			}
		}
	}
}

func (c *Chart) traceClaimedCCDF(l *line, each Claim) (own claimLine) {
	s := l.subjects[0]
	var thresholds []int64
	for _, v := range l.formulas {
		thresholds = append(thresholds, v.Threshold)
	}
	if thresholds == nil || !each.IsFor(s.Point) {
		return own
	}
	values, err := claim.ValuesAt(each.Theorem, s.Point, s.Metric, slices.Max(thresholds))
	if err != nil {
		return claimLine{fault: err}
	}
	if own.dense = true; values.Thresholds != nil {
		thresholds = values.Thresholds
		own.dense = thresholds[len(thresholds)-1]-thresholds[0] < int64(len(thresholds))*s.Point.Step()
	}
	for _, threshold := range thresholds {
		v := sample{x: float64(threshold), point: &s.Point, Row: compare.BlankRow(threshold)}
		v.Reference = values.Tail(threshold)
		own.samples = append(own.samples, v)
	}
	own.fault = values.Err()
	return own
}

func (c *Chart) traceClaimedSweep(l *line, each Claim) (own claimLine) {
	for i, s := range l.subjects {
		v := l.simulated[i]
		if v.Row = compare.BlankRow(s.Threshold); each.IsFor(s.Point) {
			value, err := c.claimed(each.Theorem, s, s.Point)
			v.Reference, own.fault = value, cmp.Or(own.fault, err)
		}
		own.samples = append(own.samples, v)
	}
	return own
}

// claimOn returns a theorem's values between the points of a line. Where it has none, the line breaks.
func (c *Chart) claimOn(t claim.Theorem, l *line) evaluator {
	return func(_ context.Context, v *sample) { v.Reference, _ = c.claimed(t, l.subjects[0], *v.point) }
}

func hasValue(v sample) bool { return !math.IsNaN(v.Reference) }

// checkClaims refuses a claim that has no value in the whole chart. It notes one that lacks some values.
func (c *Chart) checkClaims() error {
	for i, each := range c.Claims {
		var fault error
		var drawn, lacking int
		for _, l := range c.lines() {
			if fault = cmp.Or(fault, l.claims[i].fault); slices.ContainsFunc(l.claims[i].samples, hasValue) {
				drawn++
			} else if slices.ContainsFunc(l.subjects, func(s *Subject) bool { return each.IsFor(s.Point) }) {
				lacking++
			}
		}
		switch {
		case drawn == 0:
			return cmp.Or(fault, input.Errorf("%s: %s has no value to draw; a formula must give a real number that is not negative, "+
				"and a table needs rows for the figure's metric and threshold", each.Flag, input.Quote(each.Label)))
		case fault != nil:
			c.Gaps = append(c.Gaps, fmt.Sprintf("%s is left out where it has no value: %v", input.Quote(each.Label), fault))
		case lacking > 0:
			c.Gaps = append(c.Gaps, fmt.Sprintf("%s has no value on %s", input.Quote(each.Label), prose.Count(lacking, "line")))
		}
		if slices.ContainsFunc(c.Subjects(), func(s *Subject) bool { return !each.IsFor(s.Point) }) && c.linesCoincide(i) {
			c.Gaps = append(c.Gaps, fmt.Sprintf("the lines of %s coincide, so the figure does not show which points it is for; say that in its --label", input.Quote(each.Label)))
		}
	}
	return nil
}

// linesCoincide reports whether one line of the i-th claim hides another.
func (c *Chart) linesCoincide(i int) bool {
	for _, p := range c.panels {
		values := map[*line][]figure.Point{}
		for _, l := range p.lines {
			values[l] = pointsOf(filter(l.claims[i].samples, hasValue), Exact)
		}
		for _, a := range p.lines {
			hides := func(b *line) bool { return b != a && liesOn(values[a], values[b], b.claims[i].dense) }
			if len(values[a]) > 0 && slices.ContainsFunc(p.lines, hides) {
				return true
			}
		}
	}
	return false
}
