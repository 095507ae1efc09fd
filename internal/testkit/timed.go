package testkit

import (
	"fmt"
	"math/rand/v2"
	"regexp"

	"github.com/shortq/shortq/link"
)

// TimedFlags draws the flags of a small valid link of this kind that sets at least one key of timing.
func (k Kind) TimedFlags(r *rand.Rand) string {
	for {
		flags := k.Flags(r)
		l, plain := Flags(flags), len(flags)
		add := func(oneIn int, flag string, value any) {
			if r.IntN(oneIn) == 0 {
				flags += fmt.Sprint(" --", flag, " ", value)
			}
		}
		if r.IntN(4) == 0 {
			flags = regexp.MustCompile(` ?--(arrival-prob|period|buffer|policy) \S+`).ReplaceAllString(flags, "") + " --traffic at_will"
			add(2, "age-threshold", 1+r.Int64N(6*l.Round()))
			plain = 0
		} else if l.Period > 1 {
			add(2, "jitter", 1+r.Int64N(l.Period-1))
		}
		if l.Mode == link.Async {
			add(2, "slot", 2+r.IntN(6))
		}
		add(3, "slot-pattern", []string{"0,1", "1,1,0", "0,0,0,1,1", "1,0,1,1"}[r.IntN(4)])
		add(3, "propagation-delay", 1+r.IntN(8))
		if r.IntN(3) == 0 {
			add(1, "processes", 2+r.IntN(2))
			add(1, "feedback-delay", 1+r.IntN(3*l.Blocklength))
		}
		if len(flags) != plain && Flags(flags).Validate() == nil {
			return flags
		}
	}
}
