package model

import (
	"math"

	"github.com/shortq/shortq/link"
)

const (
	// Never is the value of a limit that is not set.
	Never = math.MaxInt64
	// Horizon is the CU that no chunk may pass. Sums of a few such times fit an int64.
	Horizon = 1 << 60
	// CheckEvery is the number of CUs, samples or events between two looks at whether to stop.
	CheckEvery = 1 << 16
)

// Limits are what a link allows a unit, and the durations of an attempt. Times are in steps.
type Limits struct {
	Policy       link.Policy
	Places       int   // in the buffer, or −1 for no limit
	Deadline     int64 // or Never
	MaxAttempts  int64 // for each packet, or Never
	AttemptSteps int64
	RoundSteps   int64
}

// LimitsOf returns the limits of a link.
func LimitsOf(l link.Link) Limits {
	m := Limits{
		Policy: l.Policy, Places: -1, Deadline: Never, MaxAttempts: Never,
		AttemptSteps: int64(l.Blocklength) / l.Step(), RoundSteps: l.Round() / l.Step(),
	}
	if places, limited := l.Buffer.Limit(); limited {
		m.Places = places
	}
	if l.Deadline > 0 {
		m.Deadline = l.Deadline / l.Step()
	}
	if l.MaxAttempts > 0 {
		m.MaxAttempts = l.MaxAttempts
	}
	return m
}
