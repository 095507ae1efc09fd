package compare

import (
	"math"

	"github.com/shortq/shortq/internal/evidence"
	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/internal/theory"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
	"github.com/shortq/shortq/validate"
)

// A Row is a curve at one threshold. NaN marks what does not apply.
type Row struct {
	Threshold int64
	Count     float64 // NaN for weighted samples
	// Bracketed says that the tally has no exact count here. Count and Value are
	// then NaN, and the limits are those of the stored rows on either side.
	Bracketed bool
	// Thin says that too few of the rare engine's particles carry the estimate.
	Thin bool
	validate.Interval
	// Reference is the tail that the simulation is compared with: the exact one, or
	// a user's claim.
	Reference float64
	theory.Approximations
}

func noInterval() validate.Interval {
	return validate.Interval{Value: math.NaN(), Low: math.NaN(), High: math.NaN()}
}

// BlankRow returns a row at which nothing is known.
func BlankRow(threshold int64) Row {
	return Row{
		Threshold: threshold, Count: math.NaN(), Interval: noInterval(),
		Reference: math.NaN(), Approximations: theory.NoApproximations(),
	}
}

// MeanRow returns the curve's mean in the form of a row.
func (c *Curve) MeanRow() Row {
	r := BlankRow(0)
	r.Interval, r.Reference = c.Mean, c.ExactMean
	return r
}

// LossRow returns the loss of the curve's link in the form of a row.
func (c *Curve) LossRow() Row {
	r := BlankRow(Lost)
	r.Interval, r.Reference, r.Thin = c.Loss, c.ExactLoss, c.ThinLoss
	return r
}

// SimulatedRow returns a row with nothing to compare it with.
func SimulatedRow(tally *sim.Tally, curve *validate.Curve, metric link.Metric, threshold int64) Row {
	row := BlankRow(threshold)
	if interval, exact := curve.Tail(threshold); exact {
		row.Interval = interval
		e, _ := tally.Tail(metric, threshold)
		row.Thin = tally.Weighted() && tally.Basis(metric).Floor > 0 && (e.Value < evidence.MinIncrements*e.Grain || !curve.Reliable())
		if !tally.Weighted() {
			row.Count = float64(e.Count)
			if e.Count == math.MaxInt64 {
				row.Count = math.Round(e.Value * tally.Basis(metric).Samples)
			}
		}
	} else if low, high, ok := curve.Bracket(threshold); ok {
		row.Bracketed, row.Low, row.High = true, low, high
		row.Thin = tally.Basis(metric).Floor > 0 && low == 0
	}
	return row
}

// Middle returns the estimate, or the middle of a bracket that has two ends.
func (r Row) Middle() float64 {
	if r.Bracketed && r.Low > 0 {
		return math.Sqrt(r.Low) * math.Sqrt(r.High)
	}
	return r.Value
}

// Simulated formats the row's estimate for reading.
func (r Row) Simulated() string {
	if r.Bracketed {
		return Bracketed
	}
	return prose.Probability(r.Value)
}

// breaksNetCalc reports a printed network-calculus bound that is below the exact
// tail by more than the error of either.
func (r Row) breaksNetCalc() bool { return r.NetCalc < r.Reference*(1-1e-6) }
