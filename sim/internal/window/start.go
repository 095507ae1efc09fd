package window

import (
	"context"
	"math"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/model"
	"github.com/shortq/shortq/sim/internal/plan"
)

// A shared link may stay for long in either of two states. Under ALOHA, many waiting sources collide and so
// keep each other waiting, while a few get through at once. No run from a single start can show that. So runs
// begin from dispersed starts, and must come to agree.

// A start is the disturbances that a run plays before its warm-up.
type start []period

// A period is a disturbance with its length.
type period struct {
	model.Disturbance
	steps int64
}

// The two kinds of start, in the order of [tally.Starts].
const (
	clearStart = iota
	congestedStart
	kindsOfStart
)

// variants is the number of congested starts. Their errors come in runs of 4 to 128 attempts.
const variants = 6

// starts has those of one link.
type starts struct {
	clear     start
	congested [variants]start
}

// startsOf returns the starts of a link on which a source delivers about once in some steps.
func startsOf(l link.Link, interval float64) (s starts) {
	slot := float64(max(1, l.Slot))
	threshold := float64(l.AgeThreshold / l.Step())
	longest := max(interval, threshold, float64(l.Round()/l.Step()), slot*float64(len(l.SlotPattern.Values())))
	steps := int64(plan.PowerOfTwo(longest))

	// A congested start has so many errors that every source comes to wait with a unit.
	canFail := l.BadErrorProb > 0 || l.Scheduler == link.ALOHA && l.Sources > 1
	for i := range s.congested {
		s.congested[i] = start{{model.Disturbance{ErrorProb: 1 - math.Ldexp(1, -2-i), FailsSureAttempts: canFail}, 8 * steps}}
	}

	// A clear start is the empty link. Under ALOHA, though, sources that send at will would all contend at once. So the access
	// probability begins low enough to spread them out in time, and rises slowly.
	const rises = 12
	if low := 1 / max(2*float64(l.Sources), threshold/slot); l.Sources > 1 && l.AccessProb > low {
		for i := range rises {
			s.clear = append(s.clear, period{model.Disturbance{AccessProb: low * math.Pow(l.AccessProb/low, float64(i)/rises)}, steps})
		}
	}
	return s
}

// numbered returns one of 2·variants starts, with its kind. The kinds alternate.
func (s *starts) numbered(number int) (_ start, kind int) {
	if number%kindsOfStart == clearStart {
		return s.clear, clearStart
	}
	return s.congested[number/kindsOfStart%variants], congestedStart
}

// meanSteps returns the mean length of the starts.
func (s *starts) meanSteps() (steps float64) {
	for _, p := range append(s.congested[0][:1:1], s.clear...) {
		steps += float64(p.steps) / kindsOfStart
	}
	return steps
}

// play takes a new engine through the start, unless ctx ends first.
func (s start) play(ctx context.Context, e Engine) error {
	const checkEvery = 1 << 10
	until := int64(0)
	for _, p := range s {
		e.Disturb(p.Disturbance)
		until += p.steps
		for events := 0; e.Now() < until; events++ {
			if events%checkEvery == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			e.Step()
		}
	}
	e.Disturb(model.Disturbance{})
	return nil
}
