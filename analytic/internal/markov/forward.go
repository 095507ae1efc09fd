package markov

import (
	"context"
	"math"
	"slices"
	"sync"
)

// A forward pass moves the mass of a passage from one instant to the next, as an event-driven
// simulation would move one sample. Its cost follows the states that hold mass, not the steps.
type forward struct {
	graph    *Graph
	calendar calendar
	smallest float64 // the mass that is still followed

	// The mass of the current instant, and the states that have it, by depth.
	mass    []float64
	depth   []int32
	byDepth [][]int32
	deepest int32

	passed        histogram
	work, dropped float64

	period     func() int64
	test       decayTest
	testAt     int64   // the time of the next test, or 0
	lookedWork float64 // the work at the last look for a far tail
}

// forwardCost is the work of following one move, in the units of mostWork.
const forwardCost = 6

func (p Passage) solveForward(ctx context.Context) (*Law, error) {
	f := forward{graph: p.Graph, smallest: p.Negligible / mostWork, mass: make([]float64, p.Graph.States())}
	f.period, f.test.negligible = sync.OnceValue(p.Graph.period), 1e3*f.smallest
	f.depth, _ = p.Graph.depths()
	f.byDepth = make([][]int32, slices.Max(f.depth)+1)
	for _, s := range p.Starts {
		f.calendar.add(s.Time, s.State, s.Mass)
	}

	var checkedWork float64
	for !f.calendar.empty() {
		now := f.calendar.next()
		if far := f.findFarTail(ctx, now); far != nil {
			return f.law(far, p.Shift), nil
		}
		f.advance(now)
		switch {
		case f.work > mostWork:
			return nil, errWork
		case len(f.passed.times) > mostTimes:
			return nil, errTimes
		case f.calendar.room > mostEntries/4:
			return nil, errEntries
		case f.work > checkedWork+1e6:
			if checkedWork = f.work; ctx.Err() != nil {
				return nil, ctx.Err()
			}
		}
	}
	return f.law(nil, p.Shift), nil
}

func (f *forward) law(far farTail, shift int64) *Law {
	law := newLaw(f.passed, far, shift, f.dropped)
	law.Work = f.work
	return law
}

// findFarTail looks from time to time for a formula for all that follows an instant. It returns nil
// if it finds none.
func (f *forward) findFarTail(ctx context.Context, now int64) farTail {
	// A look costs as much as following each parcel some dozens of times.
	const mostParcels = 1_000_000
	if parcels := f.calendar.room; parcels < mostParcels && f.work-f.lookedWork > max(1e4, f.lookedWork/4, 200*float64(parcels)) {
		f.lookedWork = f.work
		if far := f.findPowerTail(ctx, now); far != nil {
			return far
		}
		if period := f.period(); period > 0 && f.testAt == 0 {
			f.testAt = (now/period + 1) * period
		}
	}
	if f.testAt == 0 || now < f.testAt {
		return nil
	}
	inFlight, total := f.calendar.inFlight(f.testAt)
	far := f.test.compare(f.testAt, inFlight, total, f.passed)
	if f.testAt = 0; far == nil {
		return nil
	}
	f.dropped += f.test.negligible * float64(len(inFlight))
	return far
}

// findPowerTail returns nil until the steps so far have cost more than the powers would. Each
// threshold of a power tail is slow, too, so the other ways get a good try first.
func (f *forward) findPowerTail(ctx context.Context, now int64) *powerTail {
	const leastWork, workPerCube = 2e7, 10
	if f.work < leastWork {
		return nil
	}
	inFlight, _ := f.calendar.inFlight(now)
	c := coreOf(f.graph, inFlight)
	if c == nil || f.work < workPerCube*math.Pow(float64(len(c.nodes)), 3) {
		return nil
	}
	return newPowerTail(ctx, c, now, inFlight)
}

// advance moves on all the mass that is due at the calendar's next instant.
func (f *forward) advance(now int64) {
	const instantCost = 100
	shallowest := int32(len(f.byDepth))
	f.deepest = 0
	f.calendar.takeNext(func(due []parcel) {
		for _, p := range due {
			f.gather(p.state, p.mass)
			shallowest = min(shallowest, f.depth[p.state])
		}
	})
	var passed float64
	for depth := shallowest; depth <= f.deepest; depth++ {
		for _, state := range f.byDepth[depth] {
			passed += f.leave(state, now)
		}
		f.byDepth[depth] = f.byDepth[depth][:0]
	}
	f.passed.add(now, passed)
	f.test.ended += passed
	f.work += instantCost + float64(max(0, f.deepest-shallowest))
}

func (f *forward) gather(state int32, mass float64) {
	if f.mass[state] == 0 && mass > 0 {
		depth := f.depth[state]
		f.byDepth[depth], f.deepest = append(f.byDepth[depth], state), max(f.deepest, depth)
	}
	f.mass[state] += mass
}

// leave sends the mass of a state along its moves, and returns the part that takes a marked one.
func (f *forward) leave(state int32, now int64) (passed float64) {
	mass, edges := f.mass[state], f.graph.from(state)
	f.mass[state] = 0
	f.work += forwardCost * float64(1+len(edges))
	switch {
	case len(edges) == 0:
		f.test.ended += mass
	case mass < f.smallest:
		f.dropped += mass
		return 0
	}
	for _, e := range edges {
		switch {
		case e.marked():
			passed += mass * e.prob
		case e.steps == 0:
			f.gather(e.to, mass*e.prob)
		default:
			f.calendar.add(now+int64(e.steps), e.to, mass*e.prob)
		}
	}
	return passed
}
