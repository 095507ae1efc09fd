package solver

import "github.com/shortq/shortq/link"

// adviceFor says what would make a link's chain smaller.
func adviceFor(l link.Link) string {
	places, limited := l.Buffer.Limit()
	switch unevenBulks := l.Mode == link.Sync && l.Period > 0 && l.Period < l.Step() && l.Step()%l.Period != 0; {
	case places > 0 && l.Deadline > 0:
		return "leave out the buffer or the deadline, or lower either"
	case places > 0 && unevenBulks && l.Policy == link.FCFS:
		return "lower the buffer, or choose a period that divides the blocklength"
	case l.BadTime > 100*float64(l.Round()):
		return "lower bad_time or bad_error_prob, or set a short deadline"
	case !limited && l.Policy == link.FCFS && l.Deadline == 0:
		return "lower the load, or set a short deadline or a small buffer"
	case l.Period > 0:
		return "lower the buffer or the deadline, or choose a period, a blocklength and a feedback delay with a large common divisor"
	}
	return "lower the buffer, the deadline or the blocklength"
}
