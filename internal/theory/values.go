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

// ErrOutOfTime is why values are missing although there is a closed form.
var ErrOutOfTime = errors.New("no time was left for the closed form; shortq report works it out from the result folder")

// Values are the exact values of a link's metric at some thresholds. NaN marks what is not known.
type Values struct {
	// Missing says why there are no tails, or is nil.
	Missing        error
	Mean, Loss     float64
	Tails          []float64
	Approximations []Approximations
}

// Evaluate works out all the values. That can take minutes, so it gives up as soon as ctx
// ends. It then has no tail, but may have the mean and the loss, which come first.
func Evaluate(ctx context.Context, l link.Link, metric link.Metric, thresholds []int64) Values {
	forms := For(l, metric)
	none := Forms{Missing: cmp.Or(forms.Missing, ErrOutOfTime), lossless: forms.lossless}
	v, err := parallel.Abandonable(ctx, forms.constants)
	if err != nil {
		return none.withTails(ctx, none.constants(), thresholds)
	}
	whole, err := parallel.Abandonable(ctx, func() Values { return forms.withTails(ctx, v, thresholds) })
	if err != nil || ctx.Err() != nil {
		return none.withTails(ctx, v, thresholds)
	}
	return whole
}

func (f Forms) constants() Values { return Values{Mean: f.Mean(), Loss: f.Loss()} }

func (f Forms) withTails(ctx context.Context, v Values, thresholds []int64) Values {
	v.Missing, v.Tails, v.Approximations = f.Missing, make([]float64, len(thresholds)), make([]Approximations, len(thresholds))
	for i, threshold := range thresholds {
		v.Tails[i], v.Approximations[i] = math.NaN(), NoApproximations()
		if ctx.Err() == nil {
			v.Tails[i], v.Approximations[i] = f.Tail(ctx, threshold), f.Approximations(threshold)
		}
	}
	return v
}

// A TimeLimit keeps slow closed forms from running far past a deadline, and leaves quick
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
