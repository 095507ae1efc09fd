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

// A Tracer finds exact or claimed values between the points of a sweep. One value can take from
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

// An evaluator sets the values of a sample from its point.
type evaluator func(context.Context, *sample)

// fill adds samples between those at a line's points. It reports whether the result is dense enough
// to be joined, and whether no minimum can hide in it.
func (t *Tracer) fill(ctx context.Context, c *Chart, l *line, atPoints []sample, evaluate evaluator) (all []sample, dense, complete bool, err error) {
	known := filter(atPoints, hasValue)
	if len(known) < 2 || !l.along.CanVary(l.subjects[0].Point) || math.IsInf(known[len(known)-1].place, 1) {
		return atPoints, false, false, nil
	}
	sampleAt := func(ctx context.Context, place float64) sample {
		return t.sampleAt(ctx, c, l, place, evaluate)
	}
	from, to := known[0].place, known[len(known)-1].place
	places, complete := t.grid(c, l, from, to)
	all, err = t.add(ctx, slices.Clone(known), places, sampleAt)
	left, right := max(from, *cmp.Or(c.XAxis.From, &from)), min(to, *cmp.Or(c.XAxis.To, &to))
	if isPart := left > from || right < to; isPart && left < right && l.along == c.X && err == nil {
		places, _ = t.grid(c, l, left, right) // as finely again for the part that is shown
		all, err = t.add(ctx, all, places, sampleAt)
	}
	for round := 0; round < zoomRounds && err == nil && !l.along.IsWhole(); round++ {
		if i := lowest(all); i >= 0 {
			all, err = t.add(ctx, all, spaced(all[i-1].place, all[i+1].place, zoomValues, false), sampleAt)
		}
	}
	if errors.Is(err, errSlow) {
		t.Slow++
		return atPoints, false, false, nil
	}
	// If few places have a link, they make a line only if they are all that there are.
	placed := filter(all, func(v sample) bool { return !math.IsNaN(v.x) })
	if triedAll := l.along.IsWhole() && complete; len(placed) < min(len(all), smoothValues/2) && !triedAll {
		return atPoints, false, false, err
	}
	return placed, true, complete && len(known) == len(atPoints), err
}

// grid returns the places at which to evaluate a line, and whether no minimum can hide between them.
func (t *Tracer) grid(c *Chart, l *line, from, to float64) (xs []float64, complete bool) {
	log := c.xIsLog() && from > 0
	if !l.along.IsWhole() {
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

// add evaluates a line at each of some places where it has no sample yet, and returns all its samples
// in order. It returns errSlow as soon as the budget is likely to run out.
func (t *Tracer) add(ctx context.Context, samples []sample, xs []float64, sampleAt func(context.Context, float64) sample) ([]sample, error) {
	const warmUp = 300 * time.Millisecond // before the speed so far is used to forecast the rest
	xs = slices.DeleteFunc(xs, func(x float64) bool {
		next, _ := slices.BinarySearchFunc(samples, x-1e-11*math.Abs(x), func(v sample, x float64) int { return cmp.Compare(v.place, x) })
		return next < len(samples) && samples[next].place <= x+1e-11*math.Abs(x)
	})
	if len(xs) > 0 && t.Budget <= 0 {
		return nil, errSlow
	}
	started, done := time.Now(), 0
	limited, cancel := context.WithTimeoutCause(ctx, t.Budget, errSlow)
	defer cancel()
	err := parallel.Ordered(limited, max(1, t.Workers), slices.Values(xs), func(ctx context.Context, x float64) (sample, error) {
		return parallel.Abandonable(ctx, func() sample { return sampleAt(ctx, x) })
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
	slices.SortFunc(samples, func(a, b sample) int { return cmp.Compare(a.place, b.place) })
	return samples, err
}

// sampleAt returns the values of a line at a place. They are NaN where the link makes no sense
// or is unstable. Where a formula of keys gives a fraction there is no link at all, and x is NaN too.
func (t *Tracer) sampleAt(ctx context.Context, c *Chart, l *line, place float64, evaluate evaluator) sample {
	s := l.subjects[0]
	p, err := t.mover.Move(s.Point, l.along, place)
	p.Index = 0
	v := sample{place, place, &p, compare.BlankRow(s.Threshold)}
	switch {
	case errors.Is(err, scenario.ErrFraction), err != nil && l.along != c.X:
		v.x = math.NaN()
	case l.along != c.X:
		v.x = c.X.Number(p)
	}
	if err == nil && p.Stable() {
		evaluate(ctx, &v)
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
		if math.IsNaN(v.Reference) && !math.IsNaN(v.x) && v.point.Stable() {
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
