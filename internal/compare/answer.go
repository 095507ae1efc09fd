package compare

import "slices"

// An Answer says whether a tail meets the scenario's target. That is another question than
// a verdict's, which is whether a formula agrees with the simulation.
type Answer uint8

// The answers. NotAsked is the answer for a tail to which no target applies.
const (
	NotAsked Answer = iota
	Met
	Missed
	Undecided
)

// Cell returns the answer as the column meets_target has it.
func (a Answer) Cell() string { return [...]string{"", "yes", "no", "undecided"}[a] }

// String returns the answer as a word for people.
func (a Answer) String() string { return [...]string{"", "met", "missed", "undecided"}[a] }

// AnswerAt returns the curve's answer at a threshold, which is [Lost] for the loss.
func (c *Curve) AnswerAt(threshold int64) Answer {
	if i, found := slices.BinarySearch(c.Asked, threshold); found {
		return c.Answers[i]
	}
	return NotAsked
}
