package sim

// trackSize is the number of units that dashBuffered can hold.
const trackSize = 128

// dashBuffered is dash for any other buffer. The units that wait are arrivals[head:tail], and
// arrivals[tail] is the next to come. It ends at a service in which a unit finds no place.
func (s *sprinter) dashBuffered(most uint64) (served uint64, stopped bool) {
	j, t := s.jumper, s.tape
	for i := range j.waiting.size {
		s.arrivals[i] = j.waiting.at(i).arrival
	}
	word, head, tail, busyUntil := t.next, uint64(0), uint64(j.waiting.size), j.busyUntil
	s.arrivals[tail] = j.next.arrival
	lastTail := min(tail+most, trackSize)
	for word < tapeSize-unitWords && tail < lastTail {
		empty := flag(head == tail)
		arrival, gap := s.arrivals[head%trackSize], int64(t.gaps[word])&-int64(empty)
		u := runner{arrival, gap, busyUntil - arrival, word + (empty&s.gapWords+s.sizeWords)%4}
		attempts, wait := uint64(t.hints[u.first]), u.backlog&^(u.backlog>>63)
		stay := wait + int64(attempts)*s.roundSteps
		if attempts-1 < s.mostHinted && stay <= s.longestStay && s.isOrdinary(u, stay) {
			s.deliver(arrival, stay)
			s.fresh += flag(wait == 0)
		} else {
			var tries int64
			if tries, stay, _ = s.try(u); tries < 0 {
				stopped = true
				break
			}
			attempts = uint64(tries)
		}
		next := s.arrivals[tail%trackSize] + gap
		word, busyUntil, head, tail = u.first+attempts, arrival+stay, head+1, tail+empty

		second := next + int64(t.gaps[word])
		third := second + int64(t.gaps[word+1])
		fourth := third + int64(t.gaps[word+2])
		s.arrivals[tail], s.arrivals[tail+1], s.arrivals[tail+2], s.arrivals[tail+3] = next, second, third, fourth
		came := flag(next <= busyUntil) + flag(second <= busyUntil) + flag(third <= busyUntil)
		if fourth <= busyUntil || fourth-next >= unsettled || tail+came-head > uint64(s.places) {
			break
		}
		word, tail = word+came&-s.gapWords, tail+came
	}
	t.next, j.busyUntil = word, busyUntil
	s.pass(int(head))
	for i := head + uint64(j.waiting.size); i < tail; i++ {
		j.waiting.push(unit{index: j.next.index, arrival: s.arrivals[i]})
		j.next.index++
	}
	j.next.arrival = s.arrivals[tail]
	j.admit()
	return head, stopped
}
