package rules

import (
	"context"
	"encoding/binary"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/shortq/shortq/analytic/internal/chain"
	"github.com/shortq/shortq/analytic/internal/markov"
	"github.com/shortq/shortq/link"
)

// listed is the chain that keeps the age of every waiting unit. It serves any limited buffer, but
// its states are many. It is for a buffer together with a deadline.
type listed struct{ builder[ageList] }

// An ageList has the waiting units. Bernoulli units that form during a service are drawn only at
// its end, which saves one age in every state.
type ageList struct {
	ages string // oldest first, with four bytes each, so that the state is comparable
	// unseen is the number of the latest steps whose units are not drawn yet.
	unseen int64
}

func (l ageList) list() (ages []int64) {
	for rest := []byte(l.ages); len(rest) > 0; rest = rest[4:] {
		ages = append(ages, int64(binary.LittleEndian.Uint32(rest)))
	}
	return ages
}

// In the stage drawing, a service has ended, and its unseen steps are drawn one in each move. With
// the policy replace, the state's age is that of the next step to draw.
const drawing = ownStage

func buildListed(ctx context.Context, m model, cutOff int64) (*roundChain, error) {
	if !m.traffic.periodic() && m.listedStates(cutOff) > markov.MostStates*2/3 {
		return nil, markov.LimitError{Limit: markov.MostStates * 2 / 3, Of: "states, by a rough count"}
	}
	b := listed{newDatedBuilder[ageList](m, cutOff)}
	graph, err := b.build(ctx, b.moves)
	return &roundChain{graph: graph, model: m}, err
}

// listedStates estimates the states under Bernoulli traffic, so that a chain that is far too large is
// refused at once. They are the sets of ages that the units may have, times the sender's progress.
func (m model) listedStates(cutOff int64) float64 {
	round, sizes := float64(m.round), float64(m.traffic.largestSize())
	attempts := float64(m.arq.mostAttempts)
	if !m.channel.Bursty && m.arq.falseNACK == 0 && m.arq.errorProbs[0] == 0 {
		attempts = 1
	}
	ages := min(float64(cutOff), float64(m.places+1)*attempts*sizes*round)
	return combin.GeneralizedBinomial(ages, min(float64(m.places), math.Floor(ages/2))) * max(1, ages/round/2) * sizes
}

// with returns a state that has the given waiting units. All that are too old to start get one age.
func (b listed) with(s state[ageList], ages []int64) state[ageList] {
	packed := make([]byte, 0, 4*len(ages))
	for _, age := range ages {
		packed = binary.LittleEndian.AppendUint32(packed, uint32(min(age, b.cutOff+1)))
	}
	s.queue.ages = string(packed)
	return s
}

func (b listed) moves(s state[ageList]) {
	switch {
	case s.stage == holding:
		b.round(s)
	case b.policy == link.Replace:
		b.drawNewest(s)
	default:
		b.drawOldest(s)
	}
}

func (b listed) round(s state[ageList]) {
	t, round := &b.traffic, b.model.round
	ages := s.queue.list()
	for i := range ages {
		ages[i] += round
	}
	if t.periodic() { // under fcfs, since a backlog serves for replace
		units := t.periodicUnits(s.phase, round)
		admitted := min(units, b.places-int64(len(ages)))
		for unit := range admitted {
			ages = append(ages, round-t.stepsUntil(s.phase, unit+1)+1)
		}
		b.Earn(chain.Lost, float64(units-admitted))
	} else {
		s.queue.unseen += round
	}
	b.eachOutcome(b.with(s, ages), func(o outcome, next state[ageList], m markov.Move) {
		switch {
		case b.keeps(o, next.age, o.prob):
		case t.periodic():
			next = b.takeOldest(next, ages, o.prob)
		default:
			next.stage, next.sender, next.age = drawing, sender{}, 1
		}
		b.move(next, m)
	})
}

// drawOldest draws the oldest unseen step. Under fcfs, the first units take the free places.
func (b listed) drawOldest(s state[ageList]) {
	ages, unseen := s.queue.list(), s.queue.unseen
	if unseen == 0 || int64(len(ages)) == b.places {
		b.Earn(chain.Lost, b.traffic.p*float64(unseen))
		b.Add(b.takeOldest(s, ages, 1), markov.Move{Prob: 1})
		return
	}
	s.queue.unseen--
	b.Add(s, markov.Move{Prob: b.traffic.q})
	b.Add(b.with(s, append(ages, unseen)), markov.Move{Prob: b.traffic.p})
}

// drawNewest draws the newest unseen step. Under replace, the last units push out all others.
func (b listed) drawNewest(s state[ageList]) {
	ages, age := s.queue.list(), int64(s.age)
	firstNew := len(ages)
	for firstNew > 0 && ages[firstNew-1] < age {
		firstNew--
	}
	// Units that are too old to start are lost whether they find a place or not.
	if full := int64(len(ages)-firstNew) == b.places; full || age > min(s.queue.unseen, b.cutOff) {
		if rest := b.traffic.p * float64(s.queue.unseen-age+1); full {
			b.Earn(chain.Lost, rest)
		} else {
			b.expire(rest)
		}
		b.Add(b.takeOldest(s, ages, 1), markov.Move{Prob: 1})
		return
	}
	s.age++
	b.Add(s, markov.Move{Prob: b.traffic.q})
	if ages = slices.Insert(ages, firstNew, age); int64(len(ages)) > b.places {
		b.Earn(chain.Lost, b.traffic.p)
		ages = ages[1:]
	}
	b.Add(b.with(s, ages), markov.Move{Prob: b.traffic.p})
}

// takeOldest gives the sender the oldest waiting unit that has not expired. It counts the
// expired ones, with the probability of this move.
func (b listed) takeOldest(s state[ageList], ages []int64, prob float64) state[ageList] {
	for len(ages) > 0 && ages[0] > b.cutOff {
		b.expire(prob)
		ages = ages[1:]
	}
	if s.queue = (ageList{}); len(ages) == 0 {
		return emptied(s)
	}
	return b.holdingNew(b.with(s, ages[1:]), ages[0])
}
