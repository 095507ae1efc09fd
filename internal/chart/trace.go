package chart

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/shortq/shortq/internal/claim"
	"github.com/shortq/shortq/internal/compare"
	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/link"
)

// Trace works out the values of every line, once its subjects have their curves. The
// tracer may be nil for CCDFs.
func (c *Chart) Trace(ctx context.Context, t *Tracer) error {
	for _, l := range c.lines() {
		if c.Quantity == CCDF {
			c.traceCCDF(l)
			continue
		}
		for _, s := range l.subjects {
			l.simulated = append(l.simulated, sample{c.xOf(s), c.placeOf(s), &s.Point, c.rowOf(s)})
		}
		l.formulas = l.simulated
	}
	c.noteMissingQuantiles()
	if styles := len(c.claimStyles()); len(c.Claims) > styles {
		return input.Errorf("%s: the figure has line styles for only %s; leave some out, or some of the --curves", c.Claims[styles].Flag, prose.Count(styles, "claim"))
	}
	for _, l := range c.lines() {
		if err := c.traceClaims(ctx, t, l); err != nil {
			return err
		}
	}
	if err := c.checkClaims(); err != nil {
		return err
	}
	if c.Quantity == CCDF || t == nil || claim.IsTable(c.Reference) || !slices.ContainsFunc(c.Sources, func(s Source) bool { return s != Simulated }) {
		return nil
	}
	for _, l := range c.lines() {
		if err := c.traceFormulas(ctx, t, l); err != nil {
			return err
		}
	}
	return nil
}

// traceFormulas adds the values between a line's points, and finds its optimum.
func (c *Chart) traceFormulas(ctx context.Context, t *Tracer, l *line) error {
	evaluate := c.exactOn(l)
	if c.Reference != nil {
		evaluate = c.claimOn(c.Reference, l)
	}
	formulas, dense, complete, err := t.fill(ctx, c, l, l.simulated, evaluate)
	l.formulas, l.dense = formulas, dense

	// A low delay is no optimum if it comes from dropping units, nor is a low loss by itself.
	dropsUnits := l.subjects[0].Metric == link.Delay && slices.ContainsFunc(l.subjects, func(s *Subject) bool { return s.Point.CanLose() })
	if i := lowest(formulas); i >= 0 && complete && c.Quantity != Loss && !dropsUnits && c.Reference == nil {
		l.optimum = &formulas[i]
	}
	return err
}

// exactOn returns the exact values between the points of a line. They are NaN where the link has none.
func (c *Chart) exactOn(l *line) evaluator {
	s := l.subjects[0]
	return func(ctx context.Context, v *sample) {
		switch exact := s.Curve.Methods.For(ctx, v.point.Link, s.Metric); c.Quantity {
		case Mean:
			v.Reference = exact.Mean()
		case Loss:
			v.Reference = exact.Loss()
		case Quantile:
			v.Reference = compare.Quantile{Exact: exact.Quantile(ctx, s.Level)}.Row().Reference
		default:
			v.Reference = exact.Tail(ctx, s.Threshold)
			if slices.ContainsFunc(c.Sources, func(s Source) bool { return slices.Contains(approximations, s) }) {
				v.Approximations = exact.Approximations(s.Threshold)
			}
		}
	}
}

func (c *Chart) rowOf(s *Subject) compare.Row {
	switch c.Quantity {
	case Mean:
		return s.Curve.MeanRow()
	case Loss:
		return s.Curve.LossRow()
	case Quantile:
		return s.Curve.QuantileAt(s.Level).Row()
	}
	return s.Curve.RequestedAt(s.Threshold)
}

// noteMissingQuantiles says how many simulated quantiles have no marker.
func (c *Chart) noteMissingQuantiles() {
	if c.Quantity != Quantile || !slices.Contains(c.Sources, Simulated) {
		return
	}
	unresolved, infinite := 0, 0
	for _, s := range c.Subjects() {
		if q := s.Curve.QuantileAt(s.Level); q.IsUnresolved() {
			unresolved++
		} else if math.IsInf(q.Value, 1) {
			infinite++
		}
	}
	var missing []string
	if unresolved > 0 {
		missing = append(missing, prose.Count(unresolved, "unresolved percentile"))
	}
	if infinite > 0 {
		missing = append(missing, prose.Count(infinite, "infinite percentile"))
	}
	if len(missing) > 0 {
		c.Notes = append(c.Notes, "No marker: "+prose.List(missing, "and")+".")
	}
}

func (c *Chart) traceCCDF(l *line) {
	s := l.subjects[0]
	l.simulated = make([]sample, len(s.Curve.Rows))
	for i, r := range s.Curve.Rows {
		l.simulated[i] = sample{x: float64(r.Threshold), point: &s.Point, Row: r}
	}
	l.formulas, l.dense, l.end = l.simulated, !c.Sparse, endOf(s.Curve)
}

// endOf returns the last threshold of a CCDF that is worth showing. That is just past its
// largest sample, or the row that contradicts a claim most if that lies further out.
func endOf(curve *compare.Curve) (x float64) {
	hits := len(curve.Rows) // a row between two with hits can lack an estimate
	for hits > 0 && (curve.Rows[hits-1].Middle() == 0 || curve.Rows[hits-1].Bracketed && curve.Rows[hits-1].Low == 0) {
		hits--
	}
	if len(curve.Rows) > 0 {
		x = float64(curve.Rows[min(hits, len(curve.Rows)-1)].Threshold)
	}
	if curve.Worst != nil {
		x = max(x, float64(curve.Worst.Threshold))
	}
	return x
}

// DropFarRows removes from the subject's curve the requested rows that lie past its samples. A
// step drawn to such a row would show that row's value at all the thresholds in between. Rows
// stay as long as the exact tail is level, since the step is then right.
func (s *Subject) DropFarRows() {
	const level = 0.99
	curve, end := *s.Curve, endOf(s.Curve)
	for i := 1; i < len(curve.Rows); i++ {
		// Lost units give every row hits, so a row also lies past the samples if a wide gap comes before it.
		r, before := curve.Rows[i], curve.Rows[i-1].Threshold
		isFar := float64(r.Threshold) > end || r.Threshold-before > max(s.Point.Step(), before/100)
		if isFar && r.Reference < level*curve.Rows[i-1].Reference {
			curve.Rows = slices.Clip(curve.Rows[:i])
		}
	}
	s.Curve = &curve
}

// endsFarOut reports whether a CCDF's last row is so far beyond the rest that a linear axis
// would show nothing else.
func (l *line) endsFarOut() bool {
	n := len(l.simulated)
	return n > 2 && l.end >= l.simulated[n-1].x && l.simulated[n-1].x > 10*l.simulated[n-2].x
}

// End returns the last threshold of a chart of CCDFs whose subjects have their curves.
func (c *Chart) End() int64 {
	const longest = 1e12
	end := 0.0
	for _, l := range c.lines() {
		end = max(end, endOf(l.subjects[0].Curve))
	}
	return int64(min(*cmp.Or(c.XAxis.To, &end), longest))
}

// Thresholds returns enough thresholds in a range to draw a point's CCDF there. Each is a
// whole number of the point's steps.
func Thresholds(p scenario.Point, from, to int64) (thresholds []int64) {
	const most = 1000
	first, last := (from+p.Step()-1)/p.Step(), (to+p.Step()-1)/p.Step()
	for _, steps := range spaced(float64(first), float64(last), int(min(last-first+1, most)), false) {
		thresholds = append(thresholds, int64(math.Round(steps))*p.Step())
	}
	return thresholds
}

// hasNoHits reports whether the simulation never reached the sample's value, so that only an
// upper limit is known.
func (v sample) hasNoHits() bool { return !(v.Middle() > 0) && v.High > 0 && !math.IsInf(v.High, 1) }
