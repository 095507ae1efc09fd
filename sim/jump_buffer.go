package sim

import (
	"slices"

	"github.com/shortq/shortq/link"
)

// take returns the oldest unit for which it is not too late, once the sender is free.
func (j *jumper) take() unit {
	expired := j.busyUntil + j.attemptSteps - 1 - j.deadline // the last arrival that is
	for j.waiting.size > 0 {
		if u := j.waiting.pop(); u.arrival > expired {
			return u
		}
	}
	j.loseUpTo(expired)
	return j.advance()
}

// advance returns the next unit, and draws the one after.
func (j *jumper) advance() unit {
	u := j.next
	j.next = unit{index: u.index + 1, arrival: j.traffic.after(u.arrival)}
	return u
}

// loseUpTo passes over the units that arrive up to a step.
func (j *jumper) loseUpTo(step int64) {
	if j.next.arrival <= step {
		j.next = unit{index: j.next.index + 1 + j.traffic.count(j.next.arrival, step), arrival: j.traffic.after(step)}
	}
}

// admit offers the units that arrived while the sender was busy.
func (j *jumper) admit() {
	if j.places < 0 {
		return
	}
	for j.next.arrival <= j.busyUntil && j.waiting.size < j.places {
		j.waiting.push(j.advance())
	}
	if j.policy == link.Replace && j.next.arrival <= j.busyUntil {
		j.replace()
	}
	j.loseUpTo(j.busyUntil)
}

// replace admits those units to a full buffer. Only the newest can stay, so it looks
// for them backwards in time.
func (j *jumper) replace() {
	newest, step := j.newest[:0], j.busyUntil+1
	for len(newest) < j.places && step > j.next.arrival && j.goesOn() {
		step = max(j.traffic.before(step), j.next.arrival)
		newest = append(newest, unit{arrival: step})
	}
	index := j.next.index
	if step > j.next.arrival {
		index += 1 + j.traffic.count(j.next.arrival, step-1)
	}
	for _, u := range slices.Backward(newest) {
		j.waiting.pop()
		j.waiting.push(unit{index: index, arrival: u.arrival})
		index++
	}
	j.newest, j.next = newest, unit{index: index, arrival: j.traffic.after(j.busyUntil)}
}

// A ring is a queue that reuses its memory.
type ring struct {
	units      []unit // as many as a power of two
	head, size int
}

func (r *ring) clear() { r.head, r.size = 0, 0 }

func (r *ring) push(u unit) {
	if r.size == len(r.units) {
		r.units, r.head = slices.Concat(r.units[r.head:], r.units[:r.head], make([]unit, max(1, r.size))), 0
	}
	r.units[(r.head+r.size)&(len(r.units)-1)] = u
	r.size++
}

// at returns the unit with i others before it.
func (r *ring) at(i int) unit { return r.units[(r.head+i)&(len(r.units)-1)] }

func (r *ring) pop() unit {
	u := r.units[r.head]
	r.head = (r.head + 1) & (len(r.units) - 1)
	r.size--
	return u
}
