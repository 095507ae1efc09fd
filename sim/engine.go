package sim

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/event"
	"github.com/shortq/shortq/sim/internal/nextevent"
	"github.com/shortq/shortq/sim/internal/plan"
	"github.com/shortq/shortq/sim/internal/splitting"
	"github.com/shortq/shortq/sim/internal/tick"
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

// partsOf lists, for each engine, the fields that each of its parts has been taught. An engine takes a
// link only if all its parts know every field that is set.
var partsOf = map[Engine][][]string{
	Tick:  {keyFields(), plan.Fields, tick.Fields},
	Event: {keyFields(), plan.Fields, event.Fields},
	Rare:  {keyFields(), plan.Fields, event.Fields, splitting.Fields},
}

// timedPartsOf is partsOf for a link that [isTimed].
var timedPartsOf = map[Engine][][]string{
	Tick:  {keyFields(), nextevent.Fields, tick.Fields},
	Event: {keyFields(), nextevent.Fields},
	Rare:  partsOf[Rare],
}

// countedMetrics are the metrics that the engines count.
var countedMetrics = []link.Metric{link.Delay, link.PeakAge, link.Age, link.LateOrLost}

// Supports returns nil if the engine models every field that is set in the link, counts the metrics,
// and can bring the link to its steady state. Otherwise its error says which of these fails, and wraps
// [errors.ErrUnsupported]. The empty engine is [Event].
func (e Engine) Supports(l link.Link, metrics ...link.Metric) error {
	e = cmp.Or(e, Event)
	if err := e.checkFields(l); err != nil {
		return err
	}
	for _, metric := range metrics {
		if !slices.Contains(countedMetrics, metric) {
			return fmt.Errorf("engine %s does not count the metric %s, only %v: %w", e, metric, countedMetrics, errors.ErrUnsupported)
		}
	}
	if l.IsBasic() {
		return nil
	}
	if err := l.Validate(); errors.Is(err, errors.ErrUnsupported) {
		return err
	} else if err != nil {
		return nil
	}
	if err := e.checkReach(l); err != nil {
		return fmt.Errorf("engine %s %w", e, err)
	}
	return nil
}

func (e Engine) checkFields(l link.Link) error {
	parts, known := partsOf[e]
	if !known {
		return fmt.Errorf("engine is %q: want %s, %s or %s", e, Event, Tick, Rare)
	}
	if l.IsBasic() {
		return nil
	}
	advice := ""
	if isTimed(l) {
		parts = timedPartsOf[e]
	}
	if e == Rare && isTimed(l) {
		advice = "; for deep tails use shortq exact"
	}
	for _, fields := range parts {
		if beyond := l.Beyond(fields...); len(beyond) > 0 {
			return fmt.Errorf("engine %s does not model %s%s: %w", e, strings.Join(beyond, ", "), advice, errors.ErrUnsupported)
		}
	}
	return nil
}

// checkReach refuses a valid link on which a chunk would take too long.
func (e Engine) checkReach(l link.Link) error {
	if isTimed(l) {
		return e.checkTimedReach(l)
	}
	if e == Tick {
		return tick.Plan(l).CheckLength(tick.MostWarmUpCUs)
	}
	p := event.Plan(l)
	if err := p.CheckLength(plan.MostCUs); err != nil || e == Event {
		return err
	}
	return splitting.CheckReach(l, p)
}

// Clump estimates the cluster size of a valid link: the packets that one long busy cycle, or one
// sojourn of the channel in its bad state, ties together. A run needs some hundreds of times as many.
// It is a rough figure from the link's parameters or from a pilot run, for planning.
func Clump(l link.Link) float64 {
	if !isTimed(l) {
		return event.Plan(l).ClusterPackets()
	}
	if p, err := timedPlan(l); err == nil {
		return p.ClusterPackets()
	}
	return math.Inf(1)
}
