package event

import (
	"errors"
	"math"
	"testing"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/sim/internal/collect"
	"github.com/shortq/shortq/sim/internal/integer"
	"github.com/shortq/shortq/sim/internal/model"
	"github.com/shortq/shortq/sim/internal/simtest"
)

const changingLink = "--mode async --blocklength 100 --arrival-prob 3e-3 --error-prob 0.28 --bad-error-prob 0.9 --good-time 200 --bad-time 50"

func TestTheDirectFastPathTakesLinksWithFewSimpleUnits(t *testing.T) {
	for flags, want := range map[string]bool{
		"":                                    true,
		"--good-time 2e4":                     false,
		"--good-time 2e4 --false-ack 0.5":     false,
		"--good-time 2e4 --false-nack 0.3":    true,
		"--good-time 2e4 --error-prob 0.9":    true,
		"--good-time 2e4 --arrival-prob 1e-5": true,
	} {
		if e := engineFor(testkit.Flags(changingLink + " --arrival-prob 5e-4 " + flags)); !e.hasFastPath() || e.hasFewSimpleUnits() != want {
			t.Errorf("%s: want the direct path to be %v", flags, want)
		}
	}
}

// Random words all but never come close to where a streak ends, and are never 0, so these are put there.
func TestTheDirectFastPathTakesOnlySureNACKs(t *testing.T) {
	e := engineFor(testkit.Flags(changingLink))
	d := newDirectPath(e, e.newPlainWorker(collect.Options{}))
	s, p, taken := d.sampler, &d.sampler.main, 0
	p.reset(*simtest.Stream(1))
	p.refill()
	for prob := longStreak; prob < 1; prob += 1.0 / 4096 {
		rule := newAttemptRule(s, prob)
		for _, first := range []uint64{0, 1, math.MaxUint64} {
			for _, below := range []float64{-1e-16, 0, 1e-16, 2e-16, 2e-9} {
				const start = lookAhead
				p.next, p.words[start], p.words[start+1] = start, first, math.Float64bits(prob-below)<<12
				if !d.takeLastNACK(1, &rule) {
					continue
				}
				end := p.next
				if p.next = start; s.streak(prob, 1) != 1 || p.next != end {
					t.Fatalf("the word %x and a number %g below %v are not one NACK", first, below, prob)
				}
				taken++
			}
		}
	}
	if taken == 0 {
		t.Error("no NACK is sure")
	}
}

// A sender that is held up for almost the horizon leaves delays whose sum in a batch would pass 2⁶⁴.
func TestTheDirectFastPathKeepsTheSumOfHugeDelays(t *testing.T) {
	e := engineFor(testkit.Flags(changingLink))
	var sums [2]integer.Uint128
	for i, w := range []*Worker{e.NewWorker(collect.Options{}), e.newPlainWorker(collect.Options{})} {
		simtest.Chunk(t, w, 100, 1)
		w.collector.Open(1e6, nil)
		for w.server.next.Index < 1000 {
			w.server.serveNext()
		}
		w.server.busyUntil = model.Horizon / 2
		for end := w.server.next.Index + 2*batchSize; w.server.next.Index < end; {
			w.serveSome()
		}
		sums[i] = w.collector.Close().Curves[0].Sum
	}
	if sums[0] != sums[1] {
		t.Errorf("the sum is %v, want %v", sums[0], sums[1])
	}
}

func TestTheDirectFastPathStopsAtTheHorizon(t *testing.T) {
	e := engineFor(testkit.Flags(changingLink))
	var ends [2]model.Unit
	for i, w := range []*Worker{e.newPlainWorker(collect.Options{}), e.newPlainWorker(collect.Options{})} {
		if w.lastStep = 100_000; i == 0 {
			w.serveSome = newDirectPath(e, w).serveSome
		}
		if _, err := w.Simulate(t.Context(), 1e6, simtest.Streams(1)); !errors.Is(err, errHorizon) {
			t.Errorf("error %v", err)
		}
		ends[i] = w.server.next
	}
	if ends[0] != ends[1] {
		t.Errorf("it stops before %+v, and the server before %+v", ends[0], ends[1])
	}
}
