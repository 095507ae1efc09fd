package markov

import (
	"context"
	"errors"
)

// A Passage asks for the time at which a chain begins its first marked move. Mass that reaches a
// state with no moves is not counted.
type Passage struct {
	Graph  *Graph
	Starts []Start
	// Round is the duration of most moves that take time.
	Round int64
	// Shift is added to every time of the result.
	Shift int64
	// Negligible is the most mass that may be left out in all.
	Negligible float64
}

// A Start is mass that enters a state at a time, which must not be negative.
type Start struct {
	State int32
	Time  int64
	Mass  float64
}

// Solve returns the law of the passage time.
//
// There are two ways to add up the same paths. The plain one follows the mass forward in time
// (forward.go). It is slow if the mass starts in every step of a long round, since it then
// repeats the same work for each of those steps. The other way does that work once, going
// backward by whole rounds (rounds.go). It needs nearly all moves to last one round or no time.
//
// A long passage is not followed to its end. It is continued by its geometric decay (geometric.go) or
// by the powers of a small matrix (powers.go).
func (p Passage) Solve(ctx context.Context) (*Law, error) {
	if hubs, few := p.hubs(); few {
		// Going forward is slower, and gains only if it finds a far tail. That takes some dozens of
		// rounds at least, and seldom happens in a large graph.
		const fewestRounds, largeGraph = 30, 100_000
		roundWork := float64(p.Graph.Moves()) * forwardCost * float64(min(p.Round, int64(len(p.Starts))))
		hopeless := fewestRounds*roundWork > mostWork || p.Graph.Moves() > largeGraph
		if law, err := p.solveByRounds(ctx, hubs); hopeless || !errors.As(err, new(LimitError)) {
			return law, err
		}
	}
	return p.solveForward(ctx)
}
