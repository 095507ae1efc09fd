package nextevent

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/model"
	"github.com/shortq/shortq/sim/internal/random"
	"github.com/shortq/shortq/sim/internal/tick"
)

// A recording passes on the random decisions of the tick engine, and keeps them.
type recording struct {
	tick.Random
	bad               []bool // by CU, from 1
	arrivals, jitters []int64
	failures, wrong   []bool
	cu                int64
}

func (r *recording) Switches(bad bool) bool {
	switches := r.Random.Switches(bad)
	r.bad = append(r.bad, bad != switches)
	return switches
}

func (r *recording) Arrives() bool {
	arrives := r.Random.Arrives()
	if r.cu++; arrives {
		r.arrivals = append(r.arrivals, r.cu)
	}
	return arrives
}

func keep[T any](list *[]T, value T) T { *list = append(*list, value); return value }

func (r *recording) Jitter(most int64) int64    { return keep(&r.jitters, r.Random.Jitter(most)) }
func (r *recording) Fails(prob float64) bool    { return keep(&r.failures, r.Random.Fails(prob)) }
func (r *recording) Misreads(prob float64) bool { return keep(&r.wrong, r.Random.Misreads(prob)) }

// A replay gives those decisions to the next-event engine.
type replay struct {
	*recording
	frames
}

func take[T any](list *[]T) (first T) {
	if len(*list) > 0 {
		first, *list = (*list)[0], (*list)[1:]
	}
	return first
}

func (r *replay) IsBad(cu int64) bool   { return cu <= int64(len(r.bad)) && r.bad[cu-1] }
func (r *replay) Fails(float64) bool    { return take(&r.failures) }
func (r *replay) Misreads(float64) bool { return take(&r.wrong) }

func (r *replay) Next() Arrival {
	if len(r.arrivals) == 0 {
		return Arrival{Step: never}
	}
	step, packets := r.stepOf(r.arrivals[0]), int64(0)
	for ; len(r.arrivals) > 0 && r.stepOf(r.arrivals[0]) == step; packets++ {
		take(&r.arrivals)
	}
	return r.form(step, packets)
}

// A history has all that was reported of each unit.
type history map[int64]string

func (h history) Start(u model.Unit, step int64, bad bool) {
	h[u.Index] += fmt.Sprint(" start", u, step, bad)
}
func (h history) Deliver(u model.Unit, step int64) { h[u.Index] += fmt.Sprint(" deliver", u, step) }
func (h history) Lose(u model.Unit)                { h[u.Index] += fmt.Sprint(" lose", u) }

func (h history) StartAlone(u model.Unit, _ int64, _ bool, arrived int64) {
	h[u.Index] += fmt.Sprint(" alone after ", arrived)
}

// until leaves out the deliveries after a step, which the engine may report ahead of time.
type until struct {
	history
	step int64
}

func (u until) Deliver(unit model.Unit, step int64) {
	if step <= u.step {
		u.history.Deliver(unit, step)
	}
}

func agreeWithTick(t *testing.T, l link.Link, seed int64) {
	t.Helper()
	const steps = 1500
	want, got := history{}, history{}
	record := &recording{Random: tick.NewRandom(l, random.Key{}.Streams(seed).Main)}
	literal := tick.New(l, record, want)
	for range steps * l.Step() {
		literal.Tick()
	}

	r := &replay{record, framesOf(l)}
	in := Inputs{Arrivals: r, Channel: r, Outcomes: r}
	if l.Period > 0 {
		in.Arrivals = newPeriodic(l, func(packet int64) int64 { return append(r.jitters, 0, 0)[min(packet-1, int64(len(r.jitters)))] })
	}
	e := New(l, in, until{got, steps + (l.PropagationDelay+l.Step()-1)/l.Step()})
	for min(e.startAt, e.decodingAt, e.source.feedbackAt, e.source.next.Step) <= steps {
		e.Step()
	}
	for _, index := range slices.Sorted(maps.Keys(want)) {
		if got[index] != want[index] {
			t.Fatalf("%+v, unit %d:\n got%s\nwant%s", l, index, got[index], want[index])
		}
	}
	if len(got) != len(want) {
		t.Fatalf("%+v: %d units, want %d", l, len(got), len(want))
	}
}

func TestEveryUnitFaresAsInTick(t *testing.T) {
	t.Parallel()
	r := rand.New(rand.NewPCG(1, 27))
	for i := range testkit.Size(1500, 10000) {
		kind := testkit.Kinds[i%len(testkit.Kinds)]
		flags := kind.TimedFlags(r)
		if i%5 == 0 {
			flags = kind.Flags(r)
		}
		agreeWithTick(t, testkit.Flags(flags), int64(i))
	}
}

func TestEveryUnitFaresAsInTickOnExtremeLinks(t *testing.T) {
	testkit.Check(t, func(r *rapid.T) {
		l := testkit.DrawGeneral(r)
		l.Processes, l.PropagationDelay = rapid.IntRange(0, 9).Draw(r, "processes"), rapid.Int64Range(0, 9).Draw(r, "flight")
		l.Jitter = rapid.Int64Range(0, max(0, l.Period-1)).Draw(r, "jitter")
		l.SlotPattern = link.PatternOf(append(rapid.SliceOfN(rapid.Bool(), 0, 6).Draw(r, "pattern"), true)...)
		if l.Mode == link.Async {
			l.Slot = rapid.Int64Range(0, 12).Draw(r, "slot")
		}
		if l.Conflict() == nil {
			agreeWithTick(t, l, 0)
		}
	})
}

func TestIdleTimeCostsNothing(t *testing.T) {
	l := testkit.Flags("--arrival-prob 1e-9 --blocklength 1000 --error-prob 0 --slot 1e6 --slot-pattern 0,0,0,1 --feedback-delay 1e6 --processes 4")
	h := history{}
	e := NewSampler(l).NewEngine(new(random.Key{}.Streams(0)), h)
	for range 4000 {
		e.Step()
	}
	if len(h) < 1333 || e.Now() < 5e11 {
		t.Errorf("4,000 events gave %d units in %d CUs", len(h), e.Now())
	}
}
