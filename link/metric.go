package link

import (
	"fmt"
	"slices"
	"strings"
)

// Metric is a quantity that a simulation measures again and again.
type Metric string

const (
	// Delay runs from a unit's arrival to its last ACK.
	Delay Metric = "delay"
	// PeakAge runs from the previous unit's arrival to this unit's last ACK.
	PeakAge Metric = "peak_age"
)

// Metrics returns every metric. An engine or a closed form need not know them all.
func Metrics() []Metric { return []Metric{Delay, PeakAge} }

// Validate reports a metric that is none of [Metrics].
func (m Metric) Validate() error {
	if slices.Contains(Metrics(), m) {
		return nil
	}
	var names []string
	for _, known := range Metrics() {
		names = append(names, string(known))
	}
	return fmt.Errorf("metric is %q: want %s", m, strings.Join(names, " or "))
}
