package link

import (
	"fmt"
	"slices"
	"strings"
)

// Metric is a quantity that a simulation measures again and again.
type Metric string

const (
	// Delay runs from a unit's arrival to its delivery, and is counted over the
	// units that are delivered.
	Delay Metric = "delay"
	// PeakAge is the peak age of information. It runs from the arrival of the previous delivered unit to this delivery.
	PeakAge Metric = "peak_age"
	// Age is the age of information (AoI): the time since the arrival of the last delivered unit. It is counted in
	// every step, before that step's delivery.
	Age Metric = "age"
	// LateOrLost is the delay counted over all units offered, with an infinite one
	// for a unit that is never delivered. Its tail levels off at the loss, and it has
	// no mean.
	LateOrLost Metric = "late_or_lost"
)

// Metrics returns every metric. An engine or a closed form need not know them all.
func Metrics() []Metric { return []Metric{Delay, PeakAge, Age, LateOrLost} }

// Validate reports a metric that is none of [Metrics].
func (m Metric) Validate() error {
	if slices.Contains(Metrics(), m) {
		return nil
	}
	var names []string
	for _, known := range Metrics() {
		names = append(names, string(known))
	}
	return fmt.Errorf("metric is %q: want one of %s", m, strings.Join(names, ", "))
}
