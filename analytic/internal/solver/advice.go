package solver

import (
	"strings"

	"github.com/shortq/shortq/analytic/internal/saturated"
	"github.com/shortq/shortq/link"
)

// adviceFor says what would make a link's chain smaller. It names only keys that the link sets.
func adviceFor(l link.Link) string {
	places, limited := l.Buffer.Limit()
	unevenBulks := l.Mode == link.Sync && l.Period > 0 && l.Period < l.Step() && l.Step()%l.Period != 0
	switch {
	case l.IsShared() && l.Scheduler != link.TDMA && !saturated.Applies(l):
		return "use fewer sources or shorter queues; docs/exact.md lists the links that are in reach with many sources, such as those of scheduler tdma"
	case l.IsShared():
		return "use fewer sources, a shorter queue or lower error probabilities"
	case l.Processes > 1:
		return "lower processes or feedback_delay, or use longer slots, so that fewer slots pass before the feedback"
	case isTimed(l) && limited && l.Deadline > 0:
		return "leave out the buffer or the deadline"
	case places > 1 && l.Deadline > 0 && (l.Period == 0 || l.Policy == link.FCFS):
		return "leave out the buffer or the deadline, or make the buffer either 1 or far too large to fill"
	case places > 1 && unevenBulks && l.Policy == link.FCFS:
		return "lower the buffer, or choose a period that divides the blocklength"
	}

	unbounded := !limited && l.Policy == link.FCFS && l.Deadline == 0 && l.Traffic != link.AtWill
	var keys []string
	for _, key := range []struct {
		name    string
		matters bool
	}{
		{"bad_time", l.BadTime > 10*float64(l.Round())},
		{"the buffer", places > 1},
		{"the deadline", l.Deadline > l.Round()},
		{"feedback_delay", l.FeedbackDelay > int64(l.Blocklength)},
		{"age_threshold", l.AgeThreshold > l.Round()},
		{"the load", unbounded},
	} {
		if key.matters {
			keys = append(keys, key.name)
		}
	}
	var ways []string
	if l.Jitter > 0 {
		keys = append(keys, "the jitter")
	}
	if len(keys) > 0 {
		ways = append(ways, "lower "+strings.Join(keys, " or "))
	}
	if unbounded {
		ways = append(ways, "set a short deadline")
	}
	switch {
	case l.Period > 0 && l.Slot > 1 && l.Period%l.Slot != 0:
		ways = append(ways, "make the period a multiple of the slot")
	case l.Period > 0 && l.Period%l.Round() != 0:
		ways = append(ways, "make the period a multiple of an attempt with its feedback")
	case l.Mode == link.Async && l.Blocklength > 1 && l.Slot <= 1:
		ways = append(ways, "use mode slotted")
	case len(ways) == 0:
		ways = append(ways, "lower the traffic or the error probabilities")
	}
	return strings.Join(ways, ", or ")
}
