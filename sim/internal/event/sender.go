package event

import (
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/model"
)

// serve sends a unit from a step on. It returns the last step in which the sender holds the unit.
func (s *server) serve(u model.Unit, step int64) int64 {
	bad, _ := s.outcomes.state(step)
	s.observer.Start(u, step, bad)
	s.goesOn() // a unit that is preempted at once is work too

	attemptsLeft := s.attemptsInTime(u.Arrival, step)
	for sent, received := int64(0), int64(0); sent < u.Packets && attemptsLeft > 0; sent++ {
		attempts, decodedIn := s.send(step, 0, min(attemptsLeft, s.MaxAttempts))
		if decodedIn > 0 {
			received++
		}
		if received == u.Packets {
			s.observer.Deliver(u, step+(decodedIn-1)*s.RoundSteps+s.AttemptSteps-1)
		}
		step += attempts * s.RoundSteps
		attemptsLeft -= attempts
	}
	return step - 1
}

// attemptsInTime returns how many attempts, from a step on, end by a unit's deadline and by any
// arrival that preempts it.
func (s *server) attemptsInTime(arrival, step int64) int64 {
	longestDelay := s.Deadline
	if s.Policy == link.Preempt {
		longestDelay = min(longestDelay, s.next.Arrival-arrival)
	}
	if longestDelay == model.Never {
		return s.mostAttempts
	}
	return (longestDelay - (step + s.AttemptSteps - 1 - arrival) + s.RoundSteps) / s.RoundSteps
}

// send goes on with a packet whose first attempt starts in a step, and that has had some NACKs for
// failed attempts. It returns the packet's attempts, up to most, and the number of the attempt that
// was decoded, or 0.
func (s *server) send(step, failed, most int64) (attempts, decodedIn int64) {
	for attempts = failed; attempts < most && s.goesOn(); {
		at := step + attempts*s.RoundSteps
		// The next attempts that have the same error probability are drawn together.
		bad, alike := s.outcomes.state(at)
		if !bad && attempts < int64(len(s.channel.ErrorProbs)-1) {
			alike = 1
		}
		alike = min(alike, most-attempts)
		failures, decoded := s.outcomes.failures(at, s.channel.ErrorProb(bad, attempts), alike)
		attempts += failures
		if failures == alike {
			continue
		}
		attempts++
		if !decoded {
			break
		}
		return attempts + s.outcomes.falseNACKs(at+failures*s.RoundSteps, most-attempts), attempts
	}
	return attempts, 0
}
