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

// Values are those of a link's metric at some thresholds. NaN marks what is not known.
type Values struct {
	// Missing says why there are none, or is nil.
	Missing        error
	Mean, Loss     float64
	Tails          []float64
	Approximations []Approximations
}

// Evaluate works out all the values. That can take minutes, so it gives up as soon as ctx ends.
func Evaluate(ctx context.Context, l link.Link, metric link.Metric, thresholds []int64) Values {
	forms := For(l, metric)
	values, err := parallel.Abandonable(ctx, func() Values { return forms.values(ctx, thresholds) })
	if err == nil && ctx.Err() == nil {
		return values
	}
	return Forms{Missing: cmp.Or(forms.Missing, ErrOutOfTime), lossless: forms.lossless}.values(ctx, thresholds)
}

func (f Forms) values(ctx context.Context, thresholds []int64) Values {
	v := Values{
		Missing: f.Missing, Mean: f.Mean(), Loss: f.Loss(),
		Tails: make([]float64, len(thresholds)), Approximations: make([]Approximations, len(thresholds)),
	}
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
