package model

import (
	"math"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/integer"
)

// GapRate returns the rate of the geometric gaps between units under Bernoulli arrivals:
// P(gap > j steps) = exp(−rate·j).
func GapRate(l link.Link) float64 { return -float64(l.Step()) * math.Log1p(-l.ArrivalProb) }

// PhaseSteps returns the number of steps after which periodic arrivals are at the same CU of
// their step again. It is 1 for Bernoulli arrivals.
func PhaseSteps(l link.Link) int64 { return max(1, l.Period/integer.GCD(l.Period, l.Step())) }

// Periodic says in which steps the units of periodic traffic form.
type Periodic struct {
	period, stepCUs int64
	bulks           bool
}

// PeriodicOf returns the traffic of a link that has a period.
func PeriodicOf(l link.Link) Periodic {
	return Periodic{period: l.Period, stepCUs: l.Step(), bulks: l.Mode == link.Sync}
}

func (p Periodic) packetsUpTo(step int64) int64 { return step * p.stepCUs / p.period }
func (p Periodic) stepOf(packet int64) int64    { return (packet*p.period + p.stepCUs - 1) / p.stepCUs }

// After returns the first step after a given one in which a unit forms.
func (p Periodic) After(step int64) int64 { return p.stepOf(p.packetsUpTo(step) + 1) }

// Before returns the last step before a given one in which a unit forms, or 0 if there is none.
func (p Periodic) Before(step int64) int64 { return p.stepOf(p.packetsUpTo(step - 1)) }

// Count returns the number of units that form after one step, up to and including another.
func (p Periodic) Count(from, to int64) int64 {
	return min(to-from, p.packetsUpTo(to)-p.packetsUpTo(from))
}

// Size returns the packets of the unit that forms in a step.
func (p Periodic) Size(step int64) int64 {
	if !p.bulks {
		return 1
	}
	return p.packetsUpTo(step) - p.packetsUpTo(step-1)
}

// Phase cuts a step into some equal parts, and returns the part in which the first packet after
// a given step arrives.
func (p Periodic) Phase(step, parts int64) int64 {
	return (p.packetsUpTo(step) + 1) * p.period % p.stepCUs * parts / p.stepCUs
}
