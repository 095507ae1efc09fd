package design

import (
	"context"
	"slices"

	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/table"
	"github.com/shortq/shortq/internal/theory"
	"github.com/shortq/shortq/link"
)

// arrivalsByClosedForm finds the arrival probabilities that meet the target, for a link whose closed form
// covers all of them. It gives eleven digits where a search gives six, and the paper's bound beside them.
func (d *designer) arrivalsByClosedForm(ctx context.Context, p scenario.Point, asked link.Metric) (r Row, found bool) {
	if !d.Solves() || !d.Key.IsRate() || d.IsGiven || d.Threshold == 0 ||
		slices.ContainsFunc(scenario.PointKeys(), func(k *scenario.Key) bool { return k.Follows(d.Key, p) }) {
		return r, false
	}
	defer d.takeWorker()()
	p, err := d.mover.Move(p, d.Key, d.Range.From)
	if err != nil {
		return r, false
	}
	metric := d.judgedBy(p, asked)
	exact, netCalc, err := theory.Arrivals(p.Link, metric, d.Threshold, d.Target)
	if err != nil {
		return r, false
	}
	r = newRow(p)
	r.Value, r.NetCalc, r.canLose, r.searched = exact.Violation, table.NonZero(netCalc.Max), p.CanLose(), d.Range
	if !exact.Feasible {
		r.Status, r.unsettled = Infeasible, []string{d.Key.Name}
		return r, true
	}
	r.ArrivalProb, r.Max, r.hasValue, r.Meets = exact.Max, exact.Max, true, []scenario.Range{{From: exact.Min, To: exact.Max}}
	if isAge(metric) {
		r.Min = exact.Min
	}
	values := theory.Of(d.scenario).For(ctx, r.Link, metric)
	r.Loss, r.carried = values.Loss(), carriedAt(r.Point, values)
	return r, true
}

// isAge reports a metric that suffers from too few updates, and not only from too many.
func isAge(metric link.Metric) bool { return metric == link.Age || metric == link.PeakAge }
