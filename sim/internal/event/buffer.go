package event

import (
	"slices"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/model"
)

// take returns the oldest unit that can still meet its deadline once the sender is free.
func (s *server) take() model.Unit {
	lastExpired := s.lastExpired()
	for s.waiting.size > 0 {
		if u := s.waiting.pop(); u.Arrival > lastExpired {
			return u
		}
	}
	s.loseUpTo(lastExpired)
	return s.advance()
}

// lastExpired returns a step such that a unit that arrived by then cannot meet its deadline.
func (s *server) lastExpired() int64 { return s.busyUntil + s.AttemptSteps - 1 - s.Deadline }

// advance returns the next unit, and draws the one after it.
func (s *server) advance() model.Unit {
	u := s.next
	s.next = model.Unit{Index: u.Index + 1, Arrival: s.traffic.After(u.Arrival)}
	return u
}

// loseUpTo passes over the units that arrive up to a step.
func (s *server) loseUpTo(step int64) {
	if s.next.Arrival <= step {
		s.next = model.Unit{Index: s.next.Index + 1 + s.traffic.Count(s.next.Arrival, step), Arrival: s.traffic.After(step)}
	}
}

// admit offers a limited buffer the units that arrived while the sender was busy.
func (s *server) admit() {
	if s.Places < 0 {
		return
	}
	for s.next.Arrival <= s.busyUntil && s.waiting.size < s.Places {
		s.waiting.push(s.advance())
	}
	if s.Policy == link.Replace && s.next.Arrival <= s.busyUntil {
		s.replace()
	}
	s.loseUpTo(s.busyUntil)
}

// replace admits the rest of those units to a full buffer. Only the newest can stay, so it draws
// them backwards in time.
func (s *server) replace() {
	newest, step := s.newest[:0], s.busyUntil+1
	for len(newest) < s.Places && step > s.next.Arrival && s.goesOn() {
		step = max(s.traffic.Before(step), s.next.Arrival)
		newest = append(newest, model.Unit{Arrival: step})
	}
	index := s.next.Index
	if step > s.next.Arrival {
		index += 1 + s.traffic.Count(s.next.Arrival, step-1)
	}
	for _, u := range slices.Backward(newest) {
		s.waiting.pop()
		s.waiting.push(model.Unit{Index: index, Arrival: u.Arrival})
		index++
	}
	s.newest, s.next = newest, model.Unit{Index: index, Arrival: s.traffic.After(s.busyUntil)}
}

// A ring is a queue that reuses its memory.
type ring struct {
	units      []model.Unit // its length is a power of two
	head, size int
}

func (r *ring) clear() { r.head, r.size = 0, 0 }

func (r *ring) push(u model.Unit) {
	if r.size == len(r.units) {
		r.units, r.head = slices.Concat(r.units[r.head:], r.units[:r.head], make([]model.Unit, max(1, r.size))), 0
	}
	r.units[(r.head+r.size)&(len(r.units)-1)] = u
	r.size++
}

// at returns the unit that has i others before it.
func (r *ring) at(i int) model.Unit { return r.units[(r.head+i)&(len(r.units)-1)] }

func (r *ring) pop() model.Unit {
	u := r.units[r.head]
	r.head = (r.head + 1) & (len(r.units) - 1)
	r.size--
	return u
}
