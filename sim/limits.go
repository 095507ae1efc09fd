package sim

import "github.com/shortq/shortq/link"

// limits are what a link allows a unit, with times in steps.
type limits struct {
	policy       link.Policy
	places       int   // or −1 for no limit
	deadline     int64 // or never
	maxAttempts  int64 // or never
	attemptSteps int64
	roundSteps   int64
	errorProbs   []float64
	badErrorProb float64
}

func limitsOf(l link.Link) limits {
	m := limits{
		policy: l.Policy, places: -1, deadline: never, maxAttempts: never,
		attemptSteps: int64(l.Blocklength) / l.Step(), roundSteps: l.Round() / l.Step(),
		errorProbs: l.ErrorProbs(), badErrorProb: l.BadErrorProb,
	}
	if places, limited := l.Buffer.Limit(); limited {
		m.places = places
	}
	if l.Deadline > 0 {
		m.deadline = l.Deadline / l.Step()
	}
	if l.MaxAttempts > 0 {
		m.maxAttempts = l.MaxAttempts
	}
	return m
}
