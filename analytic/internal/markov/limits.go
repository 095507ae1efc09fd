package markov

import "fmt"

// The limits keep one chain within a few seconds and under 1 GB.
const (
	// MostStates and MostMoves limit a graph.
	MostStates = 1_500_000
	MostMoves  = 8_000_000
	// MostStarts limits the starts of a passage.
	MostStarts = 4_000_000

	mostEntries    = 40_000_000     // of the matrices and vectors that are held at one time
	mostVectorWork = 12_000_000_000 // multiplications in vector operations
	mostTimes      = 1 << 22        // at which a law has mass, before its geometric decay
	mostWork       = 1_500_000_000  // other multiplications
)

// Underflow is the probability below which a value is taken as 0. Products of two values then
// stay clear of subnormal numbers, which are slow and inexact.
const Underflow = 1e-150

// A LimitError says which limit a chain exceeds.
type LimitError struct {
	Limit float64
	Of    string // a plural noun
}

func (e LimitError) Error() string { return fmt.Sprintf("over %.2g %s", e.Limit, e.Of) }

// The errors of the limits.
var (
	ErrStates = LimitError{MostStates, "states"}
	ErrMoves  = LimitError{MostMoves, "moves"}
	ErrStarts = LimitError{MostStarts, "starting points"}

	errEntries    = LimitError{mostEntries, "matrix entries"}
	errVectorWork = LimitError{mostVectorWork, "operations"}
	errTimes      = LimitError{mostTimes, "time steps"}
	errWork       = LimitError{mostWork, "operations"}
)

// checkEvery is the number of states between two looks at whether to stop.
const checkEvery = 1 << 12
