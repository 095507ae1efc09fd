package sim

// A branch that goes either way at random costs as much as all the rest of a unit. So these
// loops look at more words than they need, and work out by arithmetic how many they have used.

const (
	sureArrivals = 3   // are looked at after each service
	sureCoins    = 3   // and for each packet
	mostCoins    = 16  // a packet with more attempts is not ordinary
	trackSize    = 128 // units that dashBuffered can hold
)

// bit returns 1 for true and 0 for false, with no branch.
func bit(b bool) (n uint64) {
	if b {
		n = 1
	}
	return n
}

// A coinRun has the cuts for a packet's first attempts in one state of the channel.
type coinRun struct {
	cuts   [mostCoins]uint64
	length uint64 // those that dice decide by a coin each; the other cuts are 0
}

func newCoinRun(errorProbs ...float64) (r coinRun) {
	for ; r.length < mostCoins; r.length++ {
		prob := errorProbs[min(int(r.length), len(errorProbs)-1)]
		if prob >= longStreak {
			break
		}
		r.cuts[r.length] = cut(prob)
	}
	return r
}

// attempts returns those of a packet with these first coins, or sureCoins + 1 if all fail.
func (r *coinRun) attempts(first, second, third uint64) uint64 {
	one := bit(first < r.cuts[0])
	two := one & bit(second < r.cuts[1])
	return (1 + one) + (two + two&bit(third < r.cuts[2]))
}

// moreAttempts goes on from there, up to mostCoins + 1.
func (r *coinRun) moreAttempts(words []uint64) uint64 {
	failures := uint64(sureCoins)
	for failures < mostCoins && words[failures] < r.cuts[failures] {
		failures++
	}
	return failures + 1
}

// cutShort returns the attempts that a unit gets, if it cannot have all that it needs.
func (s *sprinter) cutShort(wait, patience int64) uint64 {
	if patience == never {
		return uint64(s.maxAttempts)
	}
	return uint64(min(s.maxAttempts, (patience-wait+s.feedbackSteps)/s.roundSteps))
}

// dash is jump, over and over, for a buffer with no limit or with at most one place. Those draw
// one gap between services, until a unit finds no place. That ends the dash.
func (s *sprinter) dash() (served uint64, stopped bool) {
	j, t := s.jumper, &s.dice.main
	word, arrival, busyUntil := t.next, j.next.arrival, j.busyUntil
	gap, first := int64(t.gaps[word]), word+s.leadWords
	if j.waiting.size > 0 {
		arrival = j.waiting.at(0).arrival
		gap, first = j.next.arrival-arrival, word+s.sizeWords
	}
	for word < tapeSize-unitWords && served < s.most {
		attempts := s.coins.attempts(t.words[first], t.words[first+1], t.words[first+2])
		if attempts > sureCoins {
			attempts = s.coins.moreAttempts(t.words[first:])
		}
		wait := busyUntil - arrival
		wait &^= wait >> 63
		stay := wait + int64(attempts)*s.roundSteps
		if gap >= unsettled || attempts > s.coins.length || arrival+stay > s.lastBusy || s.sizeWords > 0 && t.words[first-1] > s.single {
			stopped = true
			break
		}

		patience := s.deadline
		if s.preempts {
			patience = min(patience, gap)
		}
		if delay := stay - s.feedbackSteps; delay <= patience && int64(attempts) <= s.maxAttempts {
			s.deliver(arrival, delay)
		} else if stopped = wait+s.attemptSteps > s.deadline; stopped {
			break
		} else {
			attempts = s.cutShort(wait, patience)
			stay = wait + int64(attempts)*s.roundSteps
		}
		if s.preempts {
			stay = min(stay, gap)
		}
		s.fresh += bit(wait == 0)
		served, word, busyUntil, arrival = served+1, first+attempts, arrival+stay, arrival+gap
		gap, first = int64(t.gaps[word]), word+s.leadWords
		if s.places >= 0 && arrival+gap*int64(s.places) <= busyUntil {
			break
		}
	}
	if served > 0 {
		t.next, j.busyUntil = word, busyUntil
		s.pass(int(served))
		j.next.arrival = arrival
		j.admit()
	}
	return served, stopped
}

// dashBuffered is dash for any other buffer. The units that wait are arrivals[head:tail], and
// arrivals[tail] is the next to come. It ends at a service in which a unit finds no place.
func (s *sprinter) dashBuffered() (served uint64, stopped bool) {
	j, t := s.jumper, &s.dice.main
	for i := range j.waiting.size {
		s.arrivals[i] = j.waiting.at(i).arrival
	}
	word, head, tail, busyUntil := t.next, uint64(0), uint64(j.waiting.size), j.busyUntil
	s.arrivals[tail] = j.next.arrival
	lastTail := min(tail+s.most, trackSize)
	for word < tapeSize-unitWords && tail < lastTail {
		empty := bit(head == tail)
		arrival, gap := s.arrivals[head%trackSize], int64(t.gaps[word])&-int64(empty)
		next, first := s.arrivals[tail%trackSize]+gap, word+(empty&s.gapWords+s.sizeWords)%4
		attempts := s.coins.attempts(t.words[first], t.words[first+1], t.words[first+2])
		if attempts > sureCoins {
			attempts = s.coins.moreAttempts(t.words[first:])
		}
		wait := busyUntil - arrival
		wait &^= wait >> 63
		stay := wait + int64(attempts)*s.roundSteps
		if gap >= unsettled || attempts > s.coins.length || arrival+stay > s.lastBusy || s.sizeWords > 0 && t.words[first-1] > s.single {
			stopped = true
			break
		}

		if delay := stay - s.feedbackSteps; delay <= s.deadline && int64(attempts) <= s.maxAttempts {
			s.deliver(arrival, delay)
		} else if stopped = wait+s.attemptSteps > s.deadline; stopped {
			break
		} else {
			attempts = s.cutShort(wait, s.deadline)
			stay = wait + int64(attempts)*s.roundSteps
		}
		s.fresh += bit(wait == 0)
		word, busyUntil, head, tail = first+attempts, arrival+stay, head+1, tail+empty

		second := next + int64(t.gaps[word])
		third := second + int64(t.gaps[word+1])
		fourth := third + int64(t.gaps[word+2])
		s.arrivals[tail], s.arrivals[tail+1], s.arrivals[tail+2], s.arrivals[tail+3] = next, second, third, fourth
		came := bit(next <= busyUntil) + bit(second <= busyUntil) + bit(third <= busyUntil)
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

// pass takes the units that have been served off the jumper's buffer, and then off those to come.
func (s *sprinter) pass(served int) {
	j := s.jumper
	for ; served > 0 && j.waiting.size > 0; served-- {
		s.census.latest = j.waiting.pop().index
	}
	if served > 0 {
		j.next.index += int64(served)
		s.census.latest = j.next.index - 1
	}
}
