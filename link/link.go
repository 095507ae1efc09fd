// Package link names the parameters of a short-packet link. It is the only
// thing that the simulator and the closed forms have in common.
//
// Time is counted in channel uses (CUs). In each CU a packet arrives with a
// fixed probability and joins an unbounded first-come first-served buffer. An
// attempt to send it lasts one blocklength and is repeated until it succeeds.
package link

import "fmt"

// Limits of the parameters that [Link.Validate] accepts.
const (
	MinArrivalProb = 1e-9
	MaxBlocklength = 100_000
)

// Mode says when an idle transmitter may start.
type Mode string

const (
	// Sync starts attempts at frame boundaries, one blocklength apart. The unit
	// observed is a bulk: all the packets that arrived in one frame.
	Sync Mode = "sync"
	// Async starts in the CU after an arrival. The unit observed is a packet.
	Async Mode = "async"
)

// Link is one choice of the model's parameters. It is comparable, and any field
// that a later release adds leaves this model as it is while it is zero.
type Link struct {
	Mode        Mode
	ArrivalProb float64 // λ, per CU
	Blocklength int     // n, the CUs of one attempt
	ErrorProb   float64 // ε, per attempt
}

// Load returns ρ = λn/(1−ε), the share of time that the transmitter is busy.
// A steady state exists only below 1.
func (l Link) Load() float64 {
	return l.ArrivalProb * float64(l.Blocklength) / (1 - l.ErrorProb)
}

// Step returns the resolution of delay and peak age in CUs: a frame in sync
// mode, one CU in async mode.
func (l Link) Step() int64 {
	if l.Mode == Sync {
		return int64(l.Blocklength)
	}
	return 1
}

// Stable reports whether the link has a steady state. A load within rounding
// error of 1, such as that of λ = 0.007, n = 100, ε = 0.3, counts as 1.
func (l Link) Stable() bool {
	return l.ArrivalProb*float64(l.Blocklength)+l.ErrorProb < 1-1e-15
}

// Validate reports a parameter out of range, or a link with no steady state.
func (l Link) Validate() error {
	switch {
	case l.Mode != Sync && l.Mode != Async:
		return fmt.Errorf("mode is %q: want %s or %s", l.Mode, Sync, Async)
	case !(l.ArrivalProb >= MinArrivalProb && l.ArrivalProb < 1):
		return fmt.Errorf("arrival probability is %g: want at least %g and below 1", l.ArrivalProb, MinArrivalProb)
	case l.Blocklength < 1 || l.Blocklength > MaxBlocklength:
		return fmt.Errorf("blocklength is %d: want 1 to %d", l.Blocklength, MaxBlocklength)
	case !(l.ErrorProb >= 0 && l.ErrorProb < 1):
		return fmt.Errorf("error probability is %g: want at least 0 and below 1", l.ErrorProb)
	case !l.Stable():
		return fmt.Errorf("the link is unstable: its load is %.6g and must be below 1; the largest stable arrival probability is just under %.6g",
			l.Load(), (1-l.ErrorProb)/float64(l.Blocklength))
	}
	return nil
}
