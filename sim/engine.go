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
	// Event jumps from one arrival to the next.
	Event Engine = "event"
	// Tick plays out every channel use. It is slow, and is the reference for Event.
	Tick Engine = "tick"
	// Rare samples by importance, for tails beyond the reach of Event.
	Rare Engine = "rare"
)

// The fields and the metrics of the paper's link. They are part of the stored
// format, and never grow.
var (
	paperFields  = []string{"mode", "arrival_prob", "blocklength", "error_prob"}
	paperMetrics = []link.Metric{link.Delay, link.PeakAge}
)

// An ability is the fields of a link that an engine models, and the metrics that
// it counts.
type ability struct {
	fields  []string
	metrics []link.Metric
}

var abilities = map[Engine]ability{
	Event: {fields: paperFields, metrics: paperMetrics},
	Tick:  {fields: paperFields, metrics: paperMetrics},
	Rare:  {fields: paperFields, metrics: paperMetrics},
}

// Supports returns nil if the engine models every field that is set in the link,
// and counts the metrics. Otherwise its error names what it does not, and wraps
// [errors.ErrUnsupported]. The empty engine is [Event].
func (e Engine) Supports(l link.Link, metrics ...link.Metric) error {
	e = cmp.Or(e, Event)
	can, known := abilities[e]
	if !known {
		return fmt.Errorf("engine is %q: want %s, %s or %s", e, Event, Tick, Rare)
	}
	if beyond := l.Beyond(can.fields...); len(beyond) > 0 {
		return fmt.Errorf("engine %s does not model %s: %w", e, strings.Join(beyond, ", "), errors.ErrUnsupported)
	}
	for _, metric := range metrics {
		if !slices.Contains(can.metrics, metric) {
			return fmt.Errorf("engine %s does not count the metric %s: %w", e, metric, errors.ErrUnsupported)
		}
	}
	return nil
}
