package lindley

import (
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/basic"
	"github.com/shortq/shortq/sim/internal/collect"
	"github.com/shortq/shortq/sim/internal/random"
	"github.com/shortq/shortq/sim/internal/simtest"
	"github.com/shortq/shortq/sim/internal/tally"
	"github.com/shortq/shortq/sim/internal/tick"
	"github.com/shortq/shortq/sim/internal/vector"
)

func seededSource(l link.Link, seed int64) *basic.Source {
	s := basic.NewSource(basic.InputsOf(l))
	s.Reset(simtest.Streams(seed))
	return &s
}

func newQueue(g tally.Grid, delay uint64) *queue {
	return &queue{delay: delay, histograms: collect.NewHistograms(collect.Options{Grid: g, Age: true})}
}

// scriptOf draws units, and spells them out as arrivals and ACKs.
func scriptOf(l link.Link, s *basic.Source, units int) (*simtest.Script, []basic.Draw) {
	var out simtest.Script
	draws, shuffle, step := make([]basic.Draw, units), simtest.Stream(7), int64(0)
	for i := range draws {
		before := s.Packets()
		draws[i] = s.Next()
		packets := int64(s.Packets() - before)
		step += int64(draws[i].Gap)
		first := (step-1)*l.Step() + 1 + int64(random.Below(shuffle, uint64(l.Step()-packets+1)))
		failures := int64(draws[i].Service)*l.Step()/int64(l.Blocklength) - packets
		for p := range packets {
			share := failures
			if p < packets-1 {
				share = int64(random.Below(shuffle, uint64(failures+1)))
			}
			failures -= share
			out.Arrivals = append(out.Arrivals, first+p)
			out.Failures = append(append(out.Failures, slices.Repeat([]bool{true}, int(share))...), false)
		}
	}
	return &out, draws
}

func TestTheRecursionAgreesWithTheTickEngineOnEveryUnit(t *testing.T) {
	testkit.CheckSlow(t, 50, func(t *rapid.T) {
		l := testkit.DrawLink(t, 0.05, 0.99, 300)
		script, draws := scriptOf(l, seededSource(l, rapid.Int64Range(0, 1e6).Draw(t, "seed")), 150)
		var log simtest.Log
		for e := tick.New(l, script, &log); len(log.Deliveries) < len(draws); {
			e.Tick()
		}
		q := newQueue(nil, draws[0].Service)
		for i, want := range log.Deliveries[1:] {
			cycles := q.cycles()
			_, peak := recur(q.delay, draws[i+1])
			if q.next(draws[i+1]); int64(q.delay) != want.Delay || int64(peak) != want.PeakAge || (q.cycles() > cycles) != want.FoundEmpty {
				t.Fatalf("unit %d: delay %d and peak age %d, but the tick engine has %+v", i+1, q.delay, peak, want)
			}
		}
	})
}

func TestLoopsCountTheSameSamples(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		draws := make([]basic.Draw, 10_000)
		seededSource(testkit.DrawLink(t, 1e-3, 0.99, 100_000), 1).Fill(draws)
		g := tally.NewGrid([]int64{4097, int64(draws[0].Gap + draws[0].Service), int64(draws[1].Service)}, 1)
		plain, tuned, portable := newQueue(g, 0), newQueue(g, 0), newQueue(g, 0)
		for _, d := range draws {
			plain.next(d)
		}
		tuned.serve(draws)
		delays, peaks := portable.histograms.Counters()
		for q := portable; len(draws) > 0; {
			served, delay, queued, delaySum, peakSum := countGo(draws, q.delay, delays, peaks)
			q.countAges(draws[:served])
			q.histograms.AddTotals(uint64(served), delaySum, peakSum)
			if q.delay, q.queued, draws = delay, q.queued+queued, draws[served:]; len(draws) > 0 {
				q.next(draws[0])
				draws = draws[1:]
			}
		}
		state := func(q *queue) []any { return []any{q.delay, q.cycles(), q.histograms.Drain(nil, 0, q.delay)} }
		if want := state(plain); !reflect.DeepEqual(state(tuned), want) || !reflect.DeepEqual(state(portable), want) {
			t.Fatal("the loops count different samples")
		}
	})
}

func TestAWorkerDoesNotAllocatePerPacket(t *testing.T) {
	w, streams := New(testkit.Paper(link.Sync), vector.Best()).NewWorker(collect.Options{}), simtest.Streams(1)
	if allocations := testing.AllocsPerRun(3, func() { testkit.Must(w.Simulate(t.Context(), 1e6, streams)) }); allocations > 0 {
		t.Errorf("%v allocations in a chunk", allocations)
	}
}
