package chart

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/shortq/shortq/internal/compare"
	"github.com/shortq/shortq/internal/parallel"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/link"
)

// How finely a line is traced. Against a whole-numbered key a tail jumps wherever one more
// attempt fits, so it takes more values than a smooth curve, and all of them if it can.
const (
	smoothValues = 64
	wholeValues  = 500
	// The minimum of a smooth line is refined in zoomRounds rounds. Each evaluates zoomValues
	// places, and so narrows the interval to a quarter.
	zoomValues, zoomRounds = 9, 4
)

// A Tracer finds exact values between the points of a sweep. One value can take from
// microseconds to a minute, so the tracer has a budget of time. A line that would exceed it
// keeps only the values at its points, which are not joined.
type Tracer struct {
	Budget  time.Duration // the time that is left, for all lines together
	Workers int
	// Every is the longest range of a whole-numbered key in which every value is evaluated. It
	// is at least wholeValues, whatever is set.
	Every int
	// Slow counts the lines that were too slow to trace.
	Slow  int
	mover scenario.Mover
}

var errSlow = errors.New("the exact values are too slow to trace")

// fill adds the values between a line's points, and finds its optimum.
func (t *Tracer) fill(ctx context.Context, c *Chart, l *line) error {
	known := slices.DeleteFunc(slices.Clone(l.simulated), func(v sample) bool { return math.IsNaN(v.Reference) })
	if len(known) < 2 || !c.X.CanVary(l.subjects[0].Point) {
		return nil
	}
	from, to := known[0].x, known[len(known)-1].x
	xs, complete := t.grid(c, from, to)
	formulas, err := t.add(ctx, c, l, known, xs)
	left, right := max(from, *cmp.Or(c.XAxis.From, &from)), min(to, *cmp.Or(c.XAxis.To, &to))
	if isPart := left > from || right < to; isPart && left < right && err == nil {
		xs, _ = t.grid(c, left, right) // as finely again for the part that is shown
		formulas, err = t.add(ctx, c, l, formulas, xs)
	}
	for round := 0; round < zoomRounds && err == nil && !c.X.IsWhole(); round++ {
		if i := lowest(formulas); i >= 0 {
			formulas, err = t.add(ctx, c, l, formulas, spaced(formulas[i-1].x, formulas[i+1].x, zoomValues, false))
		}
	}
	if errors.Is(err, errSlow) {
		t.Slow++
		return nil
	}
	l.formulas, l.dense = formulas, true

	// A low delay is no optimum if it comes from dropping units, nor is a low loss by itself.
	dropsUnits := l.subjects[0].Metric == link.Delay && slices.ContainsFunc(l.subjects, func(s *Subject) bool { return s.Point.CanLose() })
	if i := lowest(formulas); i >= 0 && complete && len(known) == len(l.simulated) && c.Quantity != Loss && !dropsUnits {
		l.optimum = &formulas[i]
	}
	return err
}

// grid returns the places at which to evaluate a line, and whether no minimum can hide between them.
func (t *Tracer) grid(c *Chart, from, to float64) (xs []float64, complete bool) {
	log := c.xIsLog() && from > 0
	if !c.X.IsWhole() {
		return spaced(from, to, smoothValues, log), true
	}
	if from, to = math.Floor(from), math.Ceil(to); to-from < float64(max(wholeValues, t.Every)) {
		xs, complete = spaced(from, to, int(to-from)+1, false), true
	} else {
		xs = spaced(from, to, wholeValues, log)
	}
	for i := range xs {
		xs[i] = math.Round(xs[i])
	}
	return slices.Compact(xs), complete
}

// spaced returns count numbers from one end to the other, evenly spaced on a linear or a log
// scale.
func spaced(from, to float64, count int, log bool) []float64 {
	xs := make([]float64, count)
	for i := range xs {
		share := float64(i) / float64(max(1, count-1))
		if xs[i] = from + share*(to-from); log {
			xs[i] = from * math.Pow(to/from, share)
		}
	}
	return xs
}

// add evaluates a line at each of xs where it has no sample yet, and returns all its samples
// in order. It returns errSlow as soon as the budget is likely to run out.
func (t *Tracer) add(ctx context.Context, c *Chart, l *line, samples []sample, xs []float64) ([]sample, error) {
	const warmUp = 300 * time.Millisecond // before the speed so far is used to forecast the rest
	xs = slices.DeleteFunc(xs, func(x float64) bool {
		next, _ := slices.BinarySearchFunc(samples, x-1e-11*math.Abs(x), func(v sample, x float64) int { return cmp.Compare(v.x, x) })
		return next < len(samples) && samples[next].x <= x+1e-11*math.Abs(x)
	})
	if len(xs) > 0 && t.Budget <= 0 {
		return nil, errSlow
	}
	started, done := time.Now(), 0
	limited, cancel := context.WithTimeoutCause(ctx, t.Budget, errSlow)
	defer cancel()
	err := parallel.Ordered(limited, max(1, t.Workers), slices.Values(xs), func(ctx context.Context, x float64) (sample, error) {
		return parallel.Abandonable(ctx, func() sample { return t.evaluate(ctx, c, l.subjects[0], x) })
	}, func(v sample) error {
		samples, done = append(samples, v), done+1
		if spent := time.Since(started); spent > warmUp && spent/time.Duration(done)*time.Duration(len(xs)) > t.Budget && done < len(xs) {
			return errSlow
		}
		return nil
	})
	if len(xs) > 0 && limited.Err() != nil {
		err = context.Cause(limited) // the last values may be missing
	}
	t.Budget -= time.Since(started)
	slices.SortFunc(samples, func(a, b sample) int { return cmp.Compare(a.x, b.x) })
	return samples, err
}

// evaluate returns the exact values for a subject that is moved to x. They are
// NaN where the link makes no sense, or has none.
func (t *Tracer) evaluate(ctx context.Context, c *Chart, s *Subject, x float64) sample {
	p, err := t.mover.Move(s.Point, c.X, x)
	p.Index = 0
	v := sample{x, &p, compare.BlankRow(s.Threshold)}
	if err != nil {
		return v
	}
	switch exact := s.Curve.Methods.For(ctx, p.Link, s.Metric); c.Quantity {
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
	return v
}

// lowest returns the index of the smallest exact value, if both ends of the range lie clearly
// above it, and otherwise -1. An end is no minimum, since the curve may go on falling beyond
// it.
func lowest(samples []sample) int {
	const clearly = 1 + 1e-4 // well above the error of any exact value
	best := 0
	for i, v := range samples {
		if math.IsNaN(v.Reference) && v.point.Stable() {
			return -1
		}
		if v.Reference < samples[best].Reference {
			best = i
		}
	}
	if len(samples) < 3 {
		return -1
	}
	least := samples[best].Reference
	if !(least > 0 && samples[0].Reference > clearly*least && samples[len(samples)-1].Reference > clearly*least) {
		return -1
	}
	return best
}
