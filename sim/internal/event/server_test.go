package event

import (
	"errors"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/collect"
	"github.com/shortq/shortq/sim/internal/model"
	"github.com/shortq/shortq/sim/internal/simtest"
	"github.com/shortq/shortq/sim/internal/tally"
	"github.com/shortq/shortq/sim/internal/tick"
	"github.com/shortq/shortq/sim/internal/vector"
)

// A world has every random outcome fixed beforehand, by CU. It answers the questions of
// both engines from those.
type world struct {
	link link.Link
	rng  *rand.Rand
	cus  []worldCU
	now  int64 // of the tick engine

	askedAbout map[int64]bool // steps whose arrivals the event engine has learnt
	t          *rapid.T
}

type worldCU struct {
	bad, arrival       bool
	decoding, feedback float64 // uniform, for those that happen in this CU
}

func (w *world) at(cu int64) worldCU {
	for l := w.link; int64(len(w.cus)) <= cu; {
		next := worldCU{arrival: w.rng.Float64() < l.ArrivalProb, decoding: w.rng.Float64(), feedback: w.rng.Float64()}
		if last := len(w.cus) - 1; last >= 0 && l.BadTime > 0 {
			stay := map[bool]float64{false: l.GoodTime, true: l.BadTime}[w.cus[last].bad]
			next.bad = w.cus[last].bad != (w.rng.Float64() < 1/stay)
		}
		w.cus = append(w.cus, next)
	}
	return w.cus[cu]
}

// These make the world a tick.Random. An arrival is the last decision of a CU, but a periodic link
// never makes it, so the test moves the clock.
func (w *world) Switches(bad bool) bool     { return w.at(w.now).bad != bad }
func (w *world) Fails(prob float64) bool    { return w.at(w.now).decoding < prob }
func (w *world) Misreads(prob float64) bool { return w.at(w.now).feedback < prob }
func (w *world) Arrives(int) bool           { return w.at(w.now).arrival }

// These make it the server's outcomes.
func (w *world) firstCU(step int64) int64 { return (step-1)*w.link.Step() + 1 }

func (w *world) attempt(step, later int64) (decoding, feedback float64) {
	last := w.firstCU(step) + later*w.link.Round() + int64(w.link.Blocklength) - 1
	return w.at(last).decoding, w.at(last + w.link.FeedbackDelay).feedback
}

func (w *world) state(step int64) (bad bool, attempts int64) {
	bad = w.at(w.firstCU(step)).bad
	for attempts < 5 && w.at(w.firstCU(step)+attempts*w.link.Round()).bad == bad {
		attempts++
	}
	return bad, attempts
}

func (w *world) failures(step int64, errorProb float64, most int64) (count int64, decoded bool) {
	for ; count < most; count++ {
		if decoding, feedback := w.attempt(step, count); decoding >= errorProb || feedback < w.link.FalseACK {
			return count, decoding >= errorProb
		}
	}
	return count, false
}

func (w *world) falseNACKs(step, most int64) (count int64) {
	for ; count < most; count++ {
		if _, feedback := w.attempt(step, count); feedback >= w.link.FalseNACK {
			break
		}
	}
	return count
}

// These make it the server's Bernoulli traffic.
func (w *world) Size(step int64) (packets int64) {
	for cu := w.firstCU(step); cu < w.firstCU(step+1); cu++ {
		if w.at(cu).arrival && (packets == 0 || w.link.Mode == link.Sync) {
			packets++
		}
	}
	return packets
}

// offers checks the rule that lets the real traffic do without a memory.
func (w *world) offers(step int64) bool {
	if w.askedAbout[step] {
		w.t.Fatalf("step %d is asked about twice", step)
	}
	w.askedAbout[step] = true
	return w.Size(step) > 0
}

func (w *world) After(step int64) int64 {
	for !w.offers(step + 1) {
		step++
	}
	return step + 1
}

// Before and Count may run past what the engine makes use of.
func (w *world) Before(step int64) int64 {
	step--
	for step > 0 && !w.askedAbout[step] && !w.offers(step) {
		step--
	}
	return step
}

func (w *world) Count(from, to int64) (units int64) {
	for step := from + 1; step <= to; step++ {
		if w.offers(step) {
			units++
		}
	}
	return units
}

func drawWorld(t *rapid.T, l link.Link) *world {
	return &world{link: l, rng: rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0)), askedAbout: map[int64]bool{}, t: t}
}

func (w *world) serveUntil(o model.Observer, done func() bool) {
	var arrivals traffic = w
	if w.link.Period > 0 {
		arrivals = model.PeriodicOf(w.link)
	}
	s := newServer(w.link, arrivals, w, o)
	for s.reset(0); !done(); {
		s.serveNext()
	}
}

func (w *world) tickUntil(o model.Observer, done func() bool) {
	for e := tick.New(w.link, w, o); !done(); e.Tick() {
		w.now++
	}
}

func TestTheServerAgreesWithTheTickEngineOnEveryUnitOfAnyLink(t *testing.T) {
	testkit.CheckSlow(t, 1500, func(t *rapid.T) {
		l := testkit.DrawGeneral(t)
		if l.Deadline > 0 && l.Deadline < int64(l.Blocklength) {
			t.Skip("no unit ever starts")
		}
		w, ticked, served := drawWorld(t, l), new(simtest.Log), new(simtest.Log)
		w.serveUntil(served, func() bool { return len(served.Starts) == 40 })
		w.tickUntil(ticked, func() bool { return len(ticked.Starts) > 40 })
		ticked.Deliveries = slices.DeleteFunc(ticked.Deliveries, func(d simtest.Delivery) bool { return d.Index == ticked.Starts[40].Index })
		if !slices.Equal(ticked.Starts[:40], served.Starts) || !slices.Equal(ticked.Deliveries, served.Deliveries) {
			t.Fatalf("%+v\ntick:  %v\nevent: %v", l, ticked, served)
		}
	})
}

func TestBothEnginesGiveTheCollectorTheSameChunk(t *testing.T) {
	testkit.CheckSlow(t, testkit.Size(60, 200), func(t *rapid.T) {
		l := testkit.DrawGeneral(t)
		if l.Validate() != nil || Plan(l).ClusterPackets() > 300 || tick.Plan(l).Overhead > 2e4 {
			t.Skip("it takes too long")
		}
		w := drawWorld(t, l)
		chunkOf := func(run func(model.Observer, func() bool)) tally.Chunk {
			c := collect.New(l, tick.Plan(l), collect.Options{Age: true})
			c.Open(50, simtest.Stream(1))
			run(c, c.Done)
			return c.Close()
		}
		if ticked, served := chunkOf(w.tickUntil), chunkOf(w.serveUntil); !reflect.DeepEqual(ticked, served) {
			t.Fatalf("%+v\ntick:  %v\nevent: %v", l, ticked, served)
		}
	})
}

func engineFor(l link.Link) *Engine { return New(l, Plan(l), vector.Best()) }

func TestAChunkCannotOverflowTime(t *testing.T) {
	l := testkit.Flags("--period 1e9 --blocklength 1 --buffer 0 --feedback-delay 1e9 --error-prob 0.5 --retry-error-probs 0.99999999999999")
	if _, err := engineFor(l).NewWorker(collect.Options{}).Simulate(t.Context(), 100, simtest.Streams(1)); !errors.Is(err, errHorizon) {
		t.Errorf("error %v", err)
	}
}

func TestAWorkerDoesNotAllocatePerPacket(t *testing.T) {
	l := testkit.Flags("--arrival-prob 0.5 --blocklength 100 --error-prob 0.3 --policy replace --buffer 5")
	w, streams := engineFor(l).NewWorker(collect.Options{Age: true}), simtest.Streams(1)
	if allocations := testing.AllocsPerRun(3, func() { testkit.Must(w.Simulate(t.Context(), 1e5, streams)) }); allocations > 0 {
		t.Errorf("%v allocations in a chunk", allocations)
	}
}

func (*world) Jitter(int64) int64 { return 0 }

func (*world) Accesses(int, float64) bool { return true }
func (*world) Fraction() float64          { return 0 }
func (*world) Gain(int, int64) float64    { return 1 }
