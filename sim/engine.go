package sim

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/shortq/shortq/link"
)

// Engine selects a way to simulate the link.
type Engine string

const (
	// Event jumps from one unit to the next.
	Event Engine = "event"
	// Tick plays out every channel use. It is slow, and is the reference for Event.
	Tick Engine = "tick"
	// Rare steers weighted samples, for tails beyond the reach of Event.
	Rare Engine = "rare"
)

// The fields and the metrics of the paper's link. They are part of the stored
// format, and never grow.
var (
	paperFields  = []string{"mode", "arrival_prob", "blocklength", "error_prob"}
	paperMetrics = []link.Metric{link.Delay, link.PeakAge}
)

var (
	generalFields = append([]string{
		"period", "policy", "buffer", "deadline", "max_attempts", "feedback_delay", "false_ack", "false_nack",
		"retry_error_probs", "bad_error_prob", "good_time", "bad_time",
	}, paperFields...)
	generalMetrics = []link.Metric{link.Delay, link.PeakAge, link.Age, link.LateOrLost}
)

// An ability is the fields of a link that an engine models, and the metrics that
// it counts.
type ability struct {
	fields  []string
	metrics []link.Metric
}

var abilities = map[Engine]ability{
	Event: {fields: generalFields, metrics: generalMetrics},
	Tick:  {fields: generalFields, metrics: generalMetrics},
	Rare:  {fields: generalFields, metrics: generalMetrics},
}

// isPlain reports a link that sets only the paper's fields, in any mode.
func isPlain(l link.Link) bool { return len(l.Beyond(paperFields...)) == 0 }

// Supports returns nil if the engine models every field that is set in the link,
// counts the metrics, and can bring the link to its steady state. Otherwise its
// error names what it does not, and wraps [errors.ErrUnsupported]. The empty engine
// is [Event].
func (e Engine) Supports(l link.Link, metrics ...link.Metric) error {
	e = cmp.Or(e, Event)
	if err := e.models(l); err != nil {
		return err
	}
	for _, metric := range metrics {
		if !slices.Contains(abilities[e].metrics, metric) {
			return fmt.Errorf("engine %s does not count the metric %s, only %v: %w", e, metric, abilities[e].metrics, errors.ErrUnsupported)
		}
	}
	if isPlain(l) || l.Validate() != nil {
		return nil
	}
	r := newRegime(l, e != Tick)
	if err := e.reaches(r); err != nil || e != Rare {
		return err
	}
	return walkersReach(l, r)
}

func (e Engine) models(l link.Link) error {
	can, known := abilities[e]
	if !known {
		return fmt.Errorf("engine is %q: want %s, %s or %s", e, Event, Tick, Rare)
	}
	if beyond := l.Beyond(can.fields...); len(beyond) > 0 {
		return fmt.Errorf("engine %s does not model %s: %w", e, strings.Join(beyond, ", "), errors.ErrUnsupported)
	}
	return nil
}

// Limits on the warm-up of one chunk, at about a minute's work, and on times and
// counts, well short of an overflow.
const (
	mostServices = 1 << 31
	mostTicks    = 1 << 34
	mostCUs      = 1 << 52
	mostCrowd    = 1 << 40
)

// reaches refuses a link on which a single chunk would be too long.
func (e Engine) reaches(r regime) error {
	p := r.pace
	warmUpCUs, services := r.overhead*p.gap*p.stepCUs, r.overhead/r.guess.crowd*r.meanSize
	switch {
	case r.guess.crowd > mostCrowd || p.service*p.stepCUs > mostCUs/smallestChunk:
		return fmt.Errorf("engine %s cannot count services of %.1g CUs; limit them with max_attempts or a deadline: %w",
			e, p.service*p.stepCUs, errors.ErrUnsupported)
	case services > mostServices && r.patterned:
		return fmt.Errorf("engine %s cannot reach the steady state: with so few retries, the full buffer keeps a pattern of large and small bulks; "+
			"lower the buffer, or choose a period that divides the blocklength, policy replace or mode slotted: %w", e, errors.ErrUnsupported)
	case services > mostServices || warmUpCUs > mostCUs || e == Tick && warmUpCUs > mostTicks:
		return fmt.Errorf("engine %s cannot reach the steady state, which at a load of %.6g takes about %.1g CUs for each chunk; "+
			"lower the buffer or the deadline: %w", e, p.service/p.gap, warmUpCUs, errors.ErrUnsupported)
	}
	return nil
}

// Clump estimates the packets that one long busy cycle or spell of the channel ties
// together on a valid link. A run needs some hundreds of times as many. It is a rough
// figure from the link's inputs, for planning.
func Clump(l link.Link) float64 {
	r := newRegime(l, true)
	return r.guess.clump * r.guess.crowd * r.meanSize
}
