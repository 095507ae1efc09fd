package design

import (
	"math"

	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/table"
	"github.com/shortq/shortq/link"
)

// Status says whether a row has an answer.
type Status string

// The statuses.
const (
	Feasible   Status = "feasible"
	Infeasible Status = "infeasible" // no value meets the target
	Unstable   Status = "unstable"   // the link as given, or at every value for a minimum
	// BelowRange and AboveRange have an answer at the end of what could be searched. A value beyond
	// that end may be better.
	BelowRange Status = "below_range"
	AboveRange Status = "above_range"
	// Unknown lacks the exact values that would decide.
	Unknown Status = "unknown"
	// skipped makes no sense, or its channel has no bound. Such a row is not shown.
	skipped Status = "skipped"
)

// A Row is the answer for one point of the sweep. NaN marks what does not apply.
type Row struct {
	// Point is the link at the answer. If there is none, it is the link that comes nearest to the target.
	scenario.Point
	Status Status
	// Meets has the ranges of the key that meet the target, in rising order.
	Meets    []scenario.Range
	Min, Max float64 // arrival probabilities
	NetCalc  float64 // Max, by the printed network-calculus bound
	// Value is the curve's [Measure] at the Point.
	Value float64
	// Negligible says that Value comes from the solver and is below [theory.Negligible]. It may then be NaN.
	Negligible bool
	Loss       float64
	Warnings   []string

	carried    float64 // packets per CU, at Max
	canLose    bool    // at some value of the key
	reason     string  // why the status is Unknown or skipped
	lacksBound bool    // it is skipped because the channel gives no error probability
	// hasValue says that the Point has the value that was sought. unsettled lists the columns that follow from it.
	hasValue  bool
	unsettled []string
	isTied    bool           // other values have the same minimum
	searched  scenario.Range // of the key
	// wasSearched is false where a closed form gave the answer. mayBeJagged says that values were skipped at which
	// the tail could stray.
	wasSearched, mayBeJagged bool
	isBarelyStable           bool // the answer is the limit of stability
	mayLieBeyond             bool // the nearest miss is at an end of the given range
}

func newRow(p scenario.Point) Row {
	nan := math.NaN()
	return Row{Point: p, Status: Feasible, Min: nan, Max: nan, NetCalc: nan, Value: nan, Loss: nan, carried: nan}
}

// rank returns the value for comparisons, in which all negligible ones are equal.
func (r Row) rank() float64 {
	if r.Negligible {
		return 0
	}
	return r.Value
}

// IsUsable reports whether the row has an answer that meets any target.
func (r Row) IsUsable() bool {
	return r.Status == Feasible || r.Status == BelowRange || r.Status == AboveRange
}

// Throughput returns the bits per CU at an arrival probability, if the payload is
// known and every packet is delivered.
func (r Row) Throughput(arrivalProb float64) float64 {
	return table.NonZero(float64(r.InfoBits)) * arrivalProb
}

// Goodput returns the bits per CU that are delivered at Max. It is NaN where a bulk's
// loss depends on its size, since the loss counts bulks and not their packets.
func (r Row) Goodput() float64 {
	if r.Mode == link.Sync && r.Period < int64(r.Blocklength) && (r.MaxAttempts > 0 || r.FalseACK > 0 || r.Policy == link.Preempt || r.Deadline > 0) {
		return math.NaN()
	}
	return r.Throughput(r.carried)
}
