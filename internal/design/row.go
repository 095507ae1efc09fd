package design

import (
	"math"

	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/table"
	"github.com/shortq/shortq/internal/theory"
	"github.com/shortq/shortq/link"
)

// Status says whether a blocklength can be used.
type Status string

// The statuses.
const (
	Feasible   Status = "feasible"
	Infeasible Status = "infeasible" // no arrival probability, or no SNR, meets the target
	Unstable   Status = "unstable"   // at the given arrival probability
	// BelowRange meets the target at the lowest SNR that is allowed, or that has an answer.
	BelowRange Status = "below_range"
)

// A Row is the answer at one blocklength. NaN marks what does not apply.
type Row struct {
	scenario.Point
	Status    Status
	Min, Max  float64 // arrival probabilities
	NetCalc   float64 // Max, by the printed network-calculus bound
	Violation float64
	// Negligible says that Violation comes from the solver and is below [theory.Negligible]. It may then be NaN.
	Negligible bool
	carried    float64  // packets per CU, at Max
	Warnings   []string // on the SNR found
}

// tail returns the violation probability for comparisons, in which all negligible ones are equal.
func (r Row) tail() float64 {
	if r.Negligible {
		return 0
	}
	return r.Violation
}

func (r Row) usable() bool { return r.Status == Feasible || r.Status == BelowRange }

// Throughput returns the bits per CU at an arrival probability, if the payload is
// known and every packet is delivered.
func (r Row) Throughput(arrivalProb float64) float64 {
	return table.NonZero(float64(r.InfoBits)) * arrivalProb
}

// Goodput returns the bits per CU that are delivered at Max. It is NaN where a bulk's
// loss depends on its size, since the loss counts bulks and not their packets.
func (r Row) Goodput() float64 {
	if r.Mode == link.Sync && r.Period == 0 && (r.MaxAttempts > 0 || r.FalseACK > 0 || r.Policy == link.Preempt) {
		return math.NaN()
	}
	return r.Throughput(r.carried)
}

// carriedAt returns the packets per CU that are neither discarded nor lost.
func carriedAt(p scenario.Point, rate float64, exact theory.Exact) float64 {
	switch frame := float64(p.Step()); {
	case p.Mode == link.Slotted && p.Period > 0:
		rate = min(rate, 1/frame)
	case p.Mode == link.Slotted:
		rate = -math.Expm1(frame*math.Log1p(-rate)) / frame
	}
	if exact.Method().IsNegligible(exact.Loss()) {
		return rate
	}
	return rate * (1 - exact.Loss())
}
