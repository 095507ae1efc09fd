package design

import (
	"cmp"
	"context"
	"errors"
	"math"

	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/theory"
	"github.com/shortq/shortq/link"
)

// judgedBy returns the metric whose tail judges a link. A link that can lose units is judged by those
// too. By its delay alone, the best design would drop nearly all of them.
func (q Question) judgedBy(p scenario.Point, metric link.Metric) link.Metric {
	if metric == link.Delay && p.CanLose() && q.measureOf(metric) != Mean {
		return link.LateOrLost
	}
	return metric
}

// evaluate returns the row of one link, which is Feasible if it meets any target.
func (d *designer) evaluate(ctx context.Context, p scenario.Point, metric link.Metric) Row {
	r := newRow(p)
	if r.canLose = p.CanLose(); !p.Stable() {
		r.Status = Unstable
		return r
	}
	exact := theory.Of(d.scenario).For(ctx, p.Link, d.judgedBy(p, metric))
	if exact.Missing != nil {
		r.Status, r.reason = Unknown, prose.Cause(exact.Missing)
		if p.HasDoppler() {
			r.reason += "; shortq run with a sweep and a target gives the answer"
		}
		return r
	}
	r.Min, r.Max, r.Loss, r.carried = p.PacketRate(), p.PacketRate(), exact.Loss(), carriedAt(p, exact)
	switch d.measureOf(metric) {
	case Tail:
		r.Value = exact.Tail(ctx, d.Threshold)
	case Loss:
		r.Value = r.Loss
	case Mean:
		r.Value = exact.Mean()
	}
	r.Negligible = exact.Method().IsChain() && !(r.Value >= theory.Negligible)
	switch {
	case math.IsNaN(r.rank()), r.Negligible && r.Value != 0 && d.Target > 0 && d.Target < theory.Negligible:
		r.Status, r.reason = Unknown, exact.Method().WhyNaN()
	case d.Target > 0 && r.rank() > theory.Tolerant(d.Target):
		r.Status = Infeasible
	}
	return r
}

// evaluateAt is evaluate for a point that is moved to a value of the search's key.
func (d *designer) evaluateAt(ctx context.Context, p scenario.Point, metric link.Metric, value float64) Row {
	defer d.takeWorker()()
	var warning string
	var err error
	if d.searchesCode(p) {
		p, warning, err = d.scenario.AtCodeSNR(p, value)
	} else {
		p, err = d.mover.Move(p, d.Key, value)
	}
	if errors.Is(err, scenario.ErrFraction) {
		d.mutex.Lock()
		d.fraction = cmp.Or(d.fraction, err)
		d.mutex.Unlock()
	}
	if err != nil {
		r := newRow(p)
		r.Status, r.reason = skipped, prose.Cause(err)
		r.lacksBound = errors.Is(err, errors.ErrUnsupported)
		return r
	}
	r := d.evaluate(ctx, p, metric)
	if warning != "" && r.Status == Feasible {
		r.Warnings = []string{warning}
	}
	return r
}

// searchesCode reports whether the search is for the SNR of a point's measured code.
func (d *designer) searchesCode(p scenario.Point) bool {
	return p.IsCodeRow() && d.Key.ChoosesCodeRow()
}

// codeSNRs returns the SNRs of a point's measured code if the search is for those, and otherwise nil.
func (d *designer) codeSNRs(p scenario.Point) []float64 {
	if !d.searchesCode(p) {
		return nil
	}
	return d.scenario.CodeSNRs(p)
}

// carriedAt returns the packets per CU that are neither discarded nor lost.
func carriedAt(p scenario.Point, exact theory.Exact) float64 {
	rate := p.PacketRate()
	switch frame := float64(p.Step()); {
	case p.Jitter > 0:
		rate *= 1 - p.DiscardedShare()
	case p.Mode == link.Slotted && p.Period > 0:
		rate = min(rate, 1/frame)
	case p.Mode == link.Slotted:
		rate = -math.Expm1(frame*math.Log1p(-rate)) / frame
	}
	if exact.Method().IsNegligible(exact.Loss()) {
		return rate
	}
	return rate * (1 - exact.Loss())
}
