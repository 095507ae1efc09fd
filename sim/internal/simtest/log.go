package simtest

import (
	"github.com/shortq/shortq/sim/internal/model"
)

// A Log is the observer that writes everything down.
type Log struct {
	Starts     []Start
	Deliveries []Delivery
}

// A Start is a unit's first attempt.
type Start struct {
	model.Unit
	Step int64
	Bad  bool
}

// A Delivery has its metrics, in steps. The first has no peak age.
type Delivery struct {
	model.Unit
	Step, Delay, PeakAge int64
	FoundEmpty           bool
}

// Start appends to Starts.
func (l *Log) Start(u model.Unit, step int64, bad bool) {
	l.Starts = append(l.Starts, Start{u, step, bad})
}

// Deliver appends to Deliveries.
func (l *Log) Deliver(u model.Unit, step int64) {
	next := Delivery{Unit: u, Step: step, Delay: step - u.Arrival, FoundEmpty: l.Starts[len(l.Starts)-1].Step == u.Arrival+1}
	if len(l.Deliveries) > 0 {
		next.PeakAge = step - l.Deliveries[len(l.Deliveries)-1].Arrival
	}
	l.Deliveries = append(l.Deliveries, next)
}
