package theory

import (
	"cmp"
	"context"
	"errors"
	"math"
	"sync/atomic"
	"time"

	"github.com/shortq/shortq/internal/parallel"
	"github.com/shortq/shortq/link"
)

// ErrOutOfTime is why values are missing although a method could find them.
var ErrOutOfTime = errors.New("no time was left for the exact values; shortq report works them out from the result folder")

// Values are the exact values of a link's metric at some thresholds, and its quantiles at some levels. NaN marks what is not known.
type Values struct {
	// Missing says why there are no tails, or is nil.
	Missing        error
	Method         Method
	Mean, Loss     float64
	Tails          []float64
	Approximations []Approximations
	Quantiles      []float64
}

// Evaluate works out all the values. That can take minutes, so it gives up as soon as ctx
// ends. It then has no tail, but may have the mean and the loss, which come first.
func (m Methods) Evaluate(ctx context.Context, l link.Link, metric link.Metric, thresholds []int64, levels ...float64) Values {
	exact := m.For(ctx, l, metric)
	none := Exact{Missing: cmp.Or(exact.Missing, ErrOutOfTime), lossless: exact.lossless}
	v, err := parallel.Abandonable(ctx, exact.constants)
	if err != nil {
		return none.withTails(ctx, none.constants(), thresholds, levels)
	}
	whole, err := parallel.Abandonable(ctx, func() Values { return exact.withTails(ctx, v, thresholds, levels) })
	if err != nil || ctx.Err() != nil {
		return none.withTails(ctx, v, thresholds, levels)
	}
	return whole
}

func (e Exact) constants() Values { return Values{Mean: e.Mean(), Loss: e.Loss()} }

func (e Exact) withTails(ctx context.Context, v Values, thresholds []int64, levels []float64) Values {
	v.Missing, v.Method = e.Missing, e.Method()
	v.Tails, v.Approximations = make([]float64, len(thresholds)), make([]Approximations, len(thresholds))
	for i, threshold := range thresholds {
		v.Tails[i], v.Approximations[i] = math.NaN(), NoApproximations()
		if ctx.Err() == nil {
			v.Tails[i], v.Approximations[i] = e.Tail(ctx, threshold), e.Approximations(threshold)
		}
	}
	v.Quantiles = make([]float64, len(levels))
	for i, level := range levels {
		v.Quantiles[i] = e.Quantile(ctx, level)
	}
	return v
}

// A TimeLimit keeps slow exact values from running far past a deadline, and leaves quick
// ones alone, however many they are. Past the deadline each evaluation gets a short
// allowance, which is halved whenever one runs out of it. A nil TimeLimit sets no limit.
type TimeLimit struct {
	Deadline  time.Time
	Allowance time.Duration
	overruns  atomic.Int64
}

// Start returns the context for one evaluation, and the function to call at its end.
func (t *TimeLimit) Start(ctx context.Context) (limited context.Context, end func()) {
	const mostHalvings = 4
	if t == nil {
		return ctx, func() {}
	}
	limited, cancel := context.WithTimeout(ctx, max(0, time.Until(t.Deadline))+t.Allowance>>min(t.overruns.Load(), mostHalvings))
	return limited, func() {
		if errors.Is(limited.Err(), context.DeadlineExceeded) {
			t.overruns.Add(1)
		}
		cancel()
	}
}
