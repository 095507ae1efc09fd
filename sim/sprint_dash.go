package sim

// firstLimit is a word before which, after reserve, a unit's coins are sure to begin.
const firstLimit = tapeSize - unitWords + 2

// A runner is the unit whose turn it is.
type runner struct {
	arrival, gap int64  // the gap to the next unit, or 0 if dashBuffered has that already
	backlog      int64  // the steps for which it waits, if positive
	first        uint64 // the word of its first coin
}

// dash is jump, over and over, for a buffer with no limit or with at most one place. Those draw
// one gap between services, until a unit finds no place. That ends the dash.
func (s *sprinter) dash(most uint64) (served uint64, stopped bool) {
	j, t := s.jumper, s.tape
	u := runner{arrival: j.next.arrival, gap: int64(t.gaps[t.next]), first: t.next + s.leadWords}
	if j.waiting.size > 0 {
		u.arrival, u.first = j.waiting.at(0).arrival, t.next+s.sizeWords
		u.gap = j.next.arrival - u.arrival
	}
	u.backlog = j.busyUntil - u.arrival

	// Words bound the units. Each takes one for its gap or for a coin, if the link ever delivers.
	delivered := s.delivered
	for end := min(u.first+most, firstLimit); ; {
		if u = s.glide(u, end); u.first >= end || s.crowds(u) {
			break
		}
		attempts, stay, delivers := s.try(u)
		if stopped = attempts < 0; stopped {
			break
		}
		served += flag(!delivers)
		u = s.after(u, uint64(attempts), stay)
	}
	if served += uint64(s.delivered - delivered); served > 0 {
		s.pass(int(served))
		t.next, j.busyUntil, j.next.arrival = u.first-s.leadWords, u.arrival+u.backlog, u.arrival
		j.admit()
	}
	return served, stopped
}

// glide serves the plainest units, whose coins begin before some word. It makes no call, so
// that its variables can stay in registers.
func (s *sprinter) glide(u runner, end uint64) runner {
	t, delivered := s.tape, s.delivered
	for u.first < end && u.first < firstLimit && !s.crowds(u) {
		attempts, wait := uint64(t.hints[u.first]), u.backlog&^(u.backlog>>63)
		stay := wait + int64(attempts)*s.roundSteps
		if attempts-1 >= s.mostHinted || stay > s.longestStay || stay > u.gap|s.unhurried || !s.isOrdinary(u, stay) {
			break
		}
		s.passages[delivered] = passage{u.arrival, stay - s.feedbackSteps}
		delivered++
		s.fresh += flag(wait == 0)
		u = s.after(u, attempts, stay)
	}
	s.delivered = delivered
	return u
}

// after returns the unit that follows one with some attempts and some stay in the link.
func (s *sprinter) after(u runner, attempts uint64, stay int64) runner {
	word := u.first + attempts
	return runner{u.arrival + u.gap, int64(s.tape.gaps[word]), stay - u.gap, word + s.leadWords}
}

// crowds reports that a unit finds no place, this one or the next.
func (s *sprinter) crowds(u runner) bool {
	return s.places >= 0 && u.gap*int64(s.places) <= u.backlog
}
