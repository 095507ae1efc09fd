package event

import (
	"github.com/shortq/shortq/sim/internal/integer"
	"github.com/shortq/shortq/sim/internal/model"
)

// mostTracked is the number of units that serveBuffered can hold.
const mostTracked = 128

// serveBuffered is serveInOrder for a buffer of two or more places. The units that wait are
// arrivals[head:tail], and arrivals[tail] is the next to come. The loop ends at a service during
// which a unit finds no place.
func (f *fastPath) serveBuffered(most uint64) (served uint64, stopped bool) {
	s, p := f.server, f.prefetch
	for i := range s.waiting.size {
		f.arrivals[i] = s.waiting.at(i).Arrival
	}
	word, head, tail, busyUntil := p.next, uint64(0), uint64(s.waiting.size), s.busyUntil
	f.arrivals[tail] = s.next.Arrival
	lastTail := min(tail+most, mostTracked)
	for word < prefetchSize-lookAhead && tail < lastTail {
		// Serve the oldest unit. If none waits, the server would first draw the gap after the next one.
		empty := integer.Bit(head == tail)
		arrival, gap := f.arrivals[head%mostTracked], int64(p.gaps[word])&-int64(empty)
		u := fastUnit{arrival, gap, busyUntil - arrival, word + (empty&f.gapWords+f.sizeWords)%4}
		attempts, wait := uint64(p.hints[u.first]), u.backlog&^(u.backlog>>63)
		words, residence := attempts+f.feedback.words, wait+int64(attempts)*f.RoundSteps
		if attempts-1 < f.mostHinted && residence <= f.longestResidence && f.isSimple(u, residence) &&
			(f.feedback.words == 0 || !f.hasFalseACK(u, attempts) && !f.hasFalseNACK(u, attempts)) {
			f.deliver(arrival, residence)
			f.foundEmpty += integer.Bit(wait == 0)
		} else {
			var used int64
			if used, residence, _ = f.tryServe(u); used < 0 {
				stopped = true
				break
			}
			words = uint64(used)
		}
		next := f.arrivals[tail%mostTracked] + gap
		word, busyUntil, head, tail = u.first+words, arrival+residence, head+1, tail+empty

		// Admit the units that came during the service, if they are at most three and all find a place.
		second := next + int64(p.gaps[word])
		third := second + int64(p.gaps[word+1])
		fourth := third + int64(p.gaps[word+2])
		f.arrivals[tail], f.arrivals[tail+1], f.arrivals[tail+2], f.arrivals[tail+3] = next, second, third, fourth
		came := integer.Bit(next <= busyUntil) + integer.Bit(second <= busyUntil) + integer.Bit(third <= busyUntil)
		if fourth <= busyUntil || fourth-next >= unsettled || tail+came-head > uint64(f.Places) {
			break
		}
		word, tail = word+came&-f.gapWords, tail+came
	}
	p.next, s.busyUntil = word, busyUntil
	f.remove(int(head))
	for i := head + uint64(s.waiting.size); i < tail; i++ {
		s.waiting.push(model.Unit{Index: s.next.Index, Arrival: f.arrivals[i]})
		s.next.Index++
	}
	s.next.Arrival = f.arrivals[tail]
	s.admit()
	return head, stopped
}
