package event

import (
	"github.com/shortq/shortq/sim/internal/model"
)

// serve sends a unit from a step on, in attempts that end with at most some delay. It returns the
// last step in which the sender holds the unit.
func (s *server) serve(u model.Unit, step, longestDelay int64) int64 {
	bad, _ := s.outcomes.state(step)
	s.observer.Start(u, step, bad)
	s.goesOn() // a unit that is preempted at once is work too

	attemptsLeft := s.mostAttempts
	if longestDelay != model.Never {
		attemptsLeft = (longestDelay - (step + s.AttemptSteps - 1 - u.Arrival) + s.RoundSteps) / s.RoundSteps
	}
	for sent, received := int64(0), int64(0); sent < u.Packets && attemptsLeft > 0; sent++ {
		attempts, decodedIn := s.send(step, min(attemptsLeft, s.MaxAttempts))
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

// send makes at most some attempts for one packet. It returns how many it made, and the number of
// the attempt that was decoded, or 0.
func (s *server) send(step, most int64) (attempts, decodedIn int64) {
	for attempts < most && s.goesOn() {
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
