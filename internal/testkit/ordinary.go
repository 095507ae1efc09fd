package testkit

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"

	"github.com/shortq/shortq/link"
)

// OrdinaryFlags returns the flags of a random valid link of an ordinary size. docs/exact.md states the
// ranges. With uniform, the blocklength and the buffer are uniform in their ranges, and otherwise
// their logarithms are. No link has random arrivals, a buffer limit and a deadline together.
func OrdinaryFlags(r *rand.Rand, uniform bool) string {
	for {
		if flags := drawOrdinary(r, uniform); Flags(flags).Validate() == nil {
			return flags
		}
	}
}

func drawOrdinary(r *rand.Rand, uniform bool) string {
	var flags []string
	set := func(flag string, value float64) { flags = append(flags, fmt.Sprintf("--%s %.6g", flag, value)) }
	oneIn := func(n int) bool { return r.IntN(n) == 0 }
	between := func(low, high float64) float64 { return low + (high-low)*r.Float64() }
	logBetween := func(low, high float64) float64 { return math.Exp(between(math.Log(low), math.Log(high))) }
	size := func(most float64) float64 {
		if uniform {
			return math.Floor(between(1, most+1))
		}
		return math.Floor(logBetween(1, most+1))
	}

	n, errorProb := size(1000), logBetween(1e-4, 0.7)
	flags = append(flags, "--mode "+[]string{"async", "async", "sync", "slotted"}[r.IntN(4)])
	set("blocklength", n)
	set("error-prob", errorProb)
	if oneIn(3) {
		set("max-attempts", float64(1+r.IntN(8)))
	}
	if oneIn(3) {
		set("feedback-delay", math.Ceil(between(0, 2*n)))
	}
	for _, flag := range []string{"false-ack", "false-nack"} {
		if oneIn(5) {
			set(flag, logBetween(1e-4, 0.1))
		}
	}
	if oneIn(5) {
		flags = append(flags, fmt.Sprintf("--retry-error-probs %.3g,%.3g", errorProb*r.Float64(), errorProb*logBetween(1e-3, 1)))
	}
	if oneIn(3) {
		badTime := logBetween(1, 100*n)
		set("bad-error-prob", min(1, between(0.3, 1.1)))
		set("bad-time", badTime)
		set("good-time", badTime*logBetween(3, 1e4))
	}

	// The traffic is set by the load that it gives.
	holdingTime := Flags(strings.Join(flags, " ")+" --period 1e9").Load() * 1e9
	gap, periodic := holdingTime/logBetween(0.05, 2), oneIn(2)
	if periodic {
		set("period", math.Ceil(min(gap, 20*n)))
	} else {
		set("arrival-prob", min(0.9, 1/gap))
	}
	limited := false
	switch r.IntN(7) {
	case 0, 1:
		limited = true
		set("buffer", size(101)-1)
	case 2:
		limited, flags = true, append(flags, "--policy replace")
		set("buffer", size(100))
	case 3:
		flags = append(flags, "--policy "+string(link.Preempt))
	}
	if oneIn(3) && (periodic || !limited) {
		set("deadline", math.Ceil(between(n, 20*n)))
	}
	return strings.Join(flags, " ")
}
