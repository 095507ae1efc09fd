package event

import (
	"github.com/shortq/shortq/sim/internal/collect"
	"github.com/shortq/shortq/sim/internal/integer"
)

// firstWordLimit is a word before which, after a refill, a unit's attempts are sure to begin.
const firstWordLimit = prefetchSize - lookAhead + 2

// serveInOrder serves up to some units, for a buffer with no limit or with at most one place. The
// server draws one gap between two services there, until a unit finds no place. That ends the loop.
// stopped says that the next unit is not simple.
func (f *fastPath) serveInOrder(most uint64) (served uint64, stopped bool) {
	s, p := f.server, f.prefetch
	u := fastUnit{arrival: s.next.Arrival, gap: int64(p.gaps[p.next]), first: p.next + f.leadWords}
	if s.waiting.size > 0 {
		u.arrival, u.first = s.waiting.at(0).Arrival, p.next+f.sizeWords
		u.gap = s.next.Arrival - u.arrival
	}
	u.backlog = s.busyUntil - u.arrival

	// A bound on the words is a bound on the units. On a link that ever delivers, each unit takes a
	// word for its gap or for an attempt.
	delivered := f.delivered
	for end := min(u.first+most, firstWordLimit); ; {
		if u = f.serveHinted(u, end); u.first >= end || f.overflows(u) {
			break
		}
		words, residence, delivers := f.tryServe(u)
		if stopped = words < 0; stopped {
			break
		}
		served += integer.Bit(!delivers)
		u = f.after(u, uint64(words), residence)
	}
	if served += uint64(f.delivered - delivered); served > 0 {
		f.remove(int(served))
		p.next, s.busyUntil, s.next.Arrival = u.first-f.leadWords, u.arrival+u.backlog, u.arrival
		s.admit()
	}
	return served, stopped
}

// serveHinted is the innermost loop. It serves units for as long as their hints mean a delivery, and
// their attempts begin before some word. It makes no call, so that its variables can stay in registers.
func (f *fastPath) serveHinted(u fastUnit, end uint64) fastUnit {
	p, delivered := f.prefetch, f.delivered
	for u.first < end && u.first < firstWordLimit && !f.overflows(u) {
		attempts, wait := uint64(p.hints[u.first]), u.backlog&^(u.backlog>>63)
		residence := wait + int64(attempts)*f.RoundSteps
		if attempts-1 >= f.mostHinted || residence > f.longestResidence || residence+f.feedback.spareSteps > u.gap|f.notPreempted || !f.isSimple(u, residence) {
			break
		}
		if f.feedback.words != 0 && (f.hasFalseACK(u, attempts) || f.hasFalseNACK(u, attempts)) {
			break
		}
		f.deliveries[delivered] = collect.Delivery{Arrival: u.arrival, Delay: residence - f.feedbackSteps}
		delivered++
		f.foundEmpty += integer.Bit(wait == 0)
		u = f.after(u, attempts+f.feedback.words, residence)
	}
	f.delivered = delivered
	return u
}

// after returns the unit that follows a unit with some residence, and some words from its first attempt on.
func (f *fastPath) after(u fastUnit, words uint64, residence int64) fastUnit {
	word := u.first + words
	return fastUnit{u.arrival + u.gap, int64(f.prefetch.gaps[word]), residence - u.gap, word + f.leadWords}
}

// overflows reports that this unit or the next finds no place.
func (f *fastPath) overflows(u fastUnit) bool {
	return f.Places >= 0 && u.gap*int64(f.Places) <= u.backlog
}
