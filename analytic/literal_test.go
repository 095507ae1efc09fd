package analytic

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/shortq/shortq/analytic/internal/markov"
	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
)

// This file has a second statement of the model, which shares no rule with package rules. Its state
// is the whole link at the end of a CU, with the age of information. It follows docs/model.md line
// by line, and needs no tagged unit.

// oldestAge is where ages stop counting. The tails up to it are exact.
const oldestAge = 9

type literalUnit struct{ age, packets int8 }

type literalState struct {
	clock, timer       int16 // the CU within the cycle of frames and periods, and within the round
	waiting            [3]literalUnit
	held               literalUnit
	count, forming     int8
	attempts, freshest int8
	occupied, bad      bool
	startedBad         bool
	decoded, spoiled   bool
}

// A literalPath is one way through a CU.
type literalPath struct {
	literalState
	prob             float64
	delay, peak, age int8 // the samples of this CU, or 0
	offered          bool
}

// split returns each path twice, with an event and without it.
func split(paths []literalPath, probOf func(*literalPath) float64, event func(*literalPath)) (all []literalPath) {
	for _, p := range paths {
		prob := probOf(&p)
		with, without := p, p
		with.prob, without.prob = p.prob*prob, p.prob*(1-prob)
		if with.prob > 0 {
			event(&with)
			all = append(all, with)
		}
		if without.prob > 0 {
			all = append(all, without)
		}
	}
	return all
}

func when(condition bool, prob float64) float64 {
	if condition {
		return prob
	}
	return 0
}

func (s *literalState) takeOldest() (oldest literalUnit) {
	oldest = s.waiting[0]
	s.waiting, s.count = [3]literalUnit{s.waiting[1], s.waiting[2]}, s.count-1
	return oldest
}

func (s *literalState) hold(u literalUnit) {
	s.held, s.timer, s.attempts, s.decoded, s.spoiled, s.startedBad = u, 0, 0, false, false, false
}

func literalStart(l link.Link, p *literalPath) {
	for p.timer == 0 && (p.held.packets > 0 || p.count > 0) {
		if p.held.packets == 0 {
			p.hold(p.takeOldest())
		}
		if l.Deadline > 0 && int64(p.held.age-1)*l.Step()+int64(l.Blocklength) > l.Deadline {
			p.hold(literalUnit{})
		} else {
			p.timer, p.startedBad = 1, p.bad
		}
	}
	p.occupied = p.held.packets > 0
}

func literalAdmit(l link.Link, p *literalPath) {
	u := literalUnit{packets: p.forming}
	p.forming, p.offered = 0, true
	switch places, _ := l.Buffer.Limit(); {
	case !p.occupied:
	case l.Policy == link.Preempt:
		p.hold(literalUnit{})
	case int(p.count) < places:
	case l.Policy == link.Replace:
		p.takeOldest()
	default:
		return
	}
	p.waiting[p.count], p.count = u, p.count+1
}

func literalCU(l link.Link, s literalState) []literalPath {
	step, n, probs := int16(l.Step()), int16(l.Blocklength), l.ErrorProbs()
	opens, closes := s.clock%step == 0, (s.clock+1)%step == 0
	s.clock = (s.clock + 1) % (step * int16(max(1, l.Period)))
	paths := split([]literalPath{{literalState: s, prob: 1}}, func(p *literalPath) float64 {
		return when(l.BadTime > 0, when(p.bad, 1/l.BadTime)+when(!p.bad, 1/l.GoodTime))
	}, func(p *literalPath) { p.bad = !p.bad })
	for i := range paths {
		if p := &paths[i]; opens {
			for _, age := range []*int8{&p.freshest, &p.held.age, &p.waiting[0].age, &p.waiting[1].age, &p.waiting[2].age} {
				*age = min(*age+1, oldestAge)
			}
			p.age = p.freshest
			literalStart(l, p)
		}
	}
	paths = split(paths, func(p *literalPath) float64 {
		return when(p.timer == n && !p.decoded, 1-when(p.startedBad, l.BadErrorProb)-when(!p.startedBad, probs[min(int(p.attempts), len(probs)-1)]))
	}, func(p *literalPath) {
		if p.decoded = true; p.held.packets == 1 && !p.spoiled {
			p.delay, p.peak, p.freshest = p.held.age, p.freshest, p.held.age
		}
	})
	heard := n + int16(l.FeedbackDelay)
	paths = split(paths, func(p *literalPath) float64 {
		if int64(p.attempts)+1 == l.MaxAttempts {
			return when(p.timer == heard, 1)
		}
		return when(p.timer == heard, when(p.decoded, 1-l.FalseNACK)+when(!p.decoded, l.FalseACK))
	}, func(p *literalPath) {
		spoiled := p.spoiled || !p.decoded
		p.hold(literalUnit{p.held.age, p.held.packets - 1})
		p.spoiled = spoiled && p.held.packets > 0
	})
	paths = split(paths, func(*literalPath) float64 {
		return l.ArrivalProb + when(l.Period > 0 && int64(s.clock)%l.Period == 0, 1)
	}, func(p *literalPath) {
		if p.forming == 0 || l.Mode == link.Sync {
			p.forming++
		}
	})
	for i := range paths {
		p := &paths[i]
		switch {
		case p.timer == heard:
			p.timer, p.startedBad, p.attempts = 0, false, min(p.attempts+1, int8(max(int64(len(probs)-1), l.MaxAttempts)))
		case p.timer > 0:
			p.timer++
		}
		if closes && p.forming > 0 {
			literalAdmit(l, p)
		}
		for _, u := range []*literalUnit{&p.held, &p.waiting[0], &p.waiting[1], &p.waiting[2]} {
			if u.packets == 0 {
				u.age = 0
			}
		}
	}
	return paths
}

// literalTails returns P(X ≥ steps) of each metric up to oldestAge, or nil if the chain is large.
func literalTails(t *rapid.T, l link.Link) map[link.Metric][]float64 {
	x := markov.NewExplorer[literalState]()
	x.Number(literalState{})
	graph, err := x.Explore(t.Context(), func(s literalState) {
		if len(x.States) < 6000 {
			for _, p := range literalCU(l, s) {
				x.Add(p.literalState, markov.Move{Prob: p.prob})
			}
		}
	})
	if err != nil || len(x.States) >= 6000 {
		return nil
	}
	tails, offered := map[link.Metric][]float64{}, 0.0
	for _, metric := range link.Metrics() {
		tails[metric] = make([]float64, oldestAge+1)
	}
	for i, visits := range testkit.Must(graph.Stationary(t.Context())) {
		for _, p := range literalCU(l, x.States[i]) {
			offered += when(p.offered, visits*p.prob)
			for metric, sample := range map[link.Metric]int8{link.Delay: p.delay, link.PeakAge: p.peak, link.Age: p.age} {
				for steps := range sample {
					tails[metric][steps+1] += visits * p.prob
				}
			}
		}
	}
	for steps, late := range tails[link.Delay] {
		tails[link.LateOrLost][steps] = offered - tails[link.Delay][1] + late
	}
	for _, tail := range tails {
		floats.Scale(1/tail[1], tail)
	}
	return tails
}

func TestTheSolverMeetsTheWholeChain(t *testing.T) {
	testkit.Long(t)
	testkit.CheckSlow(t, testkit.Size(60, 300), func(t *rapid.T) {
		l := testkit.DrawGeneral(t)
		l.Blocklength, l.FeedbackDelay, l.MaxAttempts = 1+l.Blocklength%3, l.FeedbackDelay%3, l.MaxAttempts%4
		if l.Period > 0 {
			l.Period = 1 + l.Period%7
		}
		if l.Deadline > 0 {
			l.Deadline = 1 + l.Deadline%((oldestAge-2)*l.Step())
		}
		if places, limited := l.Buffer.Limit(); l.Policy != link.Preempt && (!limited || places > 3) {
			l.Buffer = link.Places(3)
		}
		if l.Validate() != nil {
			t.Skip()
		}
		tails := literalTails(t, l)
		if tails == nil || math.IsNaN(tails[link.Delay][1]) { // in the steady state, every unit may expire
			t.Skip()
		}
		m := chainOf(l)
		for metric, tail := range tails {
			if err := m.Covers(metric); err != nil {
				t.Fatalf("%+v: %v", l, err)
			}
			for steps := int64(1); steps <= oldestAge; steps++ {
				// The whole chain finds the loss as a difference.
				got, slack := m.Tail(metric, steps*l.Step()), when(metric == link.LateOrLost, 1e-14)
				if !(math.Abs(got-tail[steps]) <= 1e-9*tail[steps]+slack) && !(math.IsNaN(got) && tail[steps] <= slack) {
					t.Fatalf("%+v: P(%s ≥ %d steps) is %.12g, want %.12g", l, metric, steps, got, tail[steps])
				}
			}
		}
	})
}
