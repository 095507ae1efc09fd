package nextevent

import (
	"fmt"
	"maps"
	"math"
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

// A recording passes on the random decisions of the tick engine, and keeps them. The engine asks of the
// sources in turn.
type recording struct {
	tick.Random
	link            link.Link
	cu              int64
	bad             []bool // by CU from 1, and within that by source
	arrivals        [][]int64
	jitters         []int64 // by packet, and within that by source
	fractions       []float64
	failures, wrong []bool
	gains           map[[2]int64]float64 // by source and CU
	errorProbs      []float64
	mismatch        string
}

func keep[T any](list *[]T, value T) T { *list = append(*list, value); return value }

func (r *recording) Switches(bad bool) bool {
	return keep(&r.bad, bad != r.Random.Switches(bad)) != bad
}

func (r *recording) Arrives(source int) bool {
	arrives := r.Random.Arrives(source)
	if arrives {
		keep(&r.arrivals[source], r.cu)
	}
	return arrives
}

func (r *recording) Jitter(most int64) int64    { return keep(&r.jitters, r.Random.Jitter(most)) }
func (r *recording) Misreads(prob float64) bool { return keep(&r.wrong, r.Random.Misreads(prob)) }
func (r *recording) Fraction() float64          { return keep(&r.fractions, r.Random.Fraction()) }

func (r *recording) Fails(prob float64) bool {
	return keep(&r.failures, r.Random.Fails(keep(&r.errorProbs, prob)))
}

func (r *recording) Gain(source int, cu int64) float64 {
	r.gains[[2]int64{int64(source), cu}] = r.Random.Gain(source, cu)
	return r.gains[[2]int64{int64(source), cu}]
}

func (r *recording) Accesses(source int, prob float64) bool { return accessesIn(r.cu, source, prob) }

// accessesIn is random, but gives both engines the same answer whenever they ask.
func accessesIn(cu int64, source int, prob float64) bool {
	return rand.New(rand.NewPCG(uint64(cu), uint64(source))).Float64() < prob
}

// A replay gives those decisions to the next-event engine.
type replay struct{ *recording }

func take[T any](list *[]T) (first T) {
	if len(*list) > 0 {
		first, *list = (*list)[0], (*list)[1:]
	}
	return first
}

// ofSource returns a source's entry with a number from 1, in a list that has the sources in turn.
func ofSource[T any](list []T, l link.Link, source int, number int64) T {
	rest := list[min(len(list), int(number-1)*model.Sources(l)+source):]
	return take(&rest)
}

func (r replay) IsBad(source int, cu int64) bool   { return ofSource(r.bad, r.link, source, cu) }
func (r replay) Gain(source int, cu int64) float64 { return r.gains[[2]int64{int64(source), cu}] }
func (r replay) Misreads(float64) bool             { return take(&r.wrong) }
func (r replay) Fraction() float64                 { return take(&r.fractions) }

func (r replay) Fails(prob float64) bool {
	if len(r.errorProbs) > 0 && r.errorProbs[0] != prob && r.mismatch == "" {
		r.mismatch = fmt.Sprintf("an attempt fails with %g, want %g", prob, r.errorProbs[0])
	}
	take(&r.errorProbs)
	return take(&r.failures)
}

func (r replay) NextAccess(source int, from int64, prob float64) int64 {
	for s := slotsOf(r.link); !accessesIn((s.startOfOpen(from)-1)*r.link.Step()+1, source, prob); {
		from++
	}
	return from
}

func (r replay) inputs() Inputs {
	var all []Arrivals
	for source, cus := range r.arrivals {
		if r.link.Period > 0 {
			all = append(all, newPeriodic(r.link, source, func(packet int64) int64 { return ofSource(r.jitters, r.link, source, packet) }))
		} else {
			all = append(all, &listedArrivals{framesOf(r.link, source), cus})
		}
	}
	return Inputs{Arrivals: merge(all), Channel: r, Gains: r, Outcomes: r, Choices: r}
}

type listedArrivals struct {
	frames
	cus []int64
}

func (a *listedArrivals) Next() []Arrival {
	if len(a.cus) == 0 {
		return []Arrival{{Step: 1e9}}
	}
	step, packets := a.stepOf(a.cus[0]), int64(0)
	for ; len(a.cus) > 0 && a.stepOf(a.cus[0]) == step; packets++ {
		take(&a.cus)
	}
	return a.form(step, packets)
}

// A history has all that was reported of each unit.
type history map[int64]string

func (h history) add(u model.Unit, words ...any) {
	h[u.Index*1000+int64(u.Source)] += fmt.Sprint(words...)
}

func (h history) Start(u model.Unit, step int64, bad bool) { h.add(u, " start", u, step, bad) }
func (h history) Deliver(u model.Unit, step int64)         { h.add(u, " deliver", u, step) }
func (h history) Lose(u model.Unit)                        { h.add(u, " lose", u) }

func (h history) StartAlone(u model.Unit, _ int64, _ bool, arrived int64) {
	h.add(u, " alone after ", arrived)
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
	record := &recording{Random: tick.NewRandom(l, random.Key{}.Streams(seed).Main), link: l, arrivals: make([][]int64, model.Sources(l)), gains: map[[2]int64]float64{}}
	literal := tick.New(l, record, want)
	for record.cu < steps*l.Step() {
		record.cu++
		literal.Tick()
	}

	e := New(l, replay{record}.inputs(), until{got, steps + (l.PropagationDelay+l.Step()-1)/l.Step()})
	for min(e.startAt, e.decodingAt, e.feedbackAt, e.arrivalAt) <= steps {
		if seed%2 == 0 {
			stepByStep{e}.Step()
		} else {
			e.Step()
		}
	}
	if record.mismatch != "" {
		t.Fatalf("%+v: %s", l, record.mismatch)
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

func TestEveryUnitOfSeveralSourcesFaresAsInTick(t *testing.T) {
	t.Parallel()
	r := rand.New(rand.NewPCG(1, 28))
	for i := range testkit.Size(900, 12000) {
		kind, scheduler := testkit.Kinds[i/6%len(testkit.Kinds)], testkit.Schedulers[i%6]
		agreeWithTick(t, testkit.Flags(kind.SharedFlags(r, scheduler, []int{3, 3, 6, 6, 19}[i%5])), int64(i/24))
	}
}

func TestEveryUnitFaresAsInTickWhereFadesLast(t *testing.T) {
	t.Parallel()
	r := rand.New(rand.NewPCG(1, 30))
	for i := range testkit.Size(300, 3000) {
		kind := testkit.Kinds[i/2%2]
		l := testkit.Flags([]string{kind.Flags(r), kind.TimedFlags(r), kind.SharedFlags(r, testkit.Schedulers[i/12%6], 4)}[i/4%3])
		l.BadErrorProb, l.GoodTime, l.BadTime, l.SourceErrorProbs = 0, 0, 0, link.Probs{}
		if l.ErrorProb, l.RetryErrorProbs = 0.1+0.8*r.Float64(), (link.Probs{}); i%2 == 0 {
			l.RetryErrorProbs = link.ProbsOf(0.1)
		}
		agreeWithTick(t, testkit.WithDoppler(l, math.Pow(10, -3*r.Float64())), int64(i/72))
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
		l.Sources, l.Scheduler = rapid.IntRange(0, 5).Draw(r, "sources"), rapid.SampledFrom(testkit.Schedulers).Draw(r, "scheduler")
		if l.Scheduler == link.ALOHA {
			l.AccessProb = rapid.SampledFrom([]float64{0.3, 0.02, 1}).Draw(r, "access")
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
