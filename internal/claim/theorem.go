// Package claim reads a user's own theorem, as a table or as a formula for the
// generating function, the tail or the mean, and tests it against stored tallies.
package claim

import (
	"github.com/shortq/shortq/internal/compare"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
	"github.com/shortq/shortq/validate"
)

// A Theorem is a [*File], a [*PGF], a [*Tail] or a [*Mean].
type Theorem interface {
	// about returns what it says of a point's metric, or nil for nothing.
	about(p scenario.Point, metric link.Metric) statement
	// remarks says how it was read, and how deep it reaches.
	remarks(findings []Finding) []string
}

// A statement is a theorem at one point.
type statement interface {
	// judge tests it against a subject. Its errors are bad input.
	judge(s subject, as reading, level float64) (judgement, error)
	// slips returns the readings that would mend common mistakes.
	slips() []reading
	// values returns what it says of a subject that has no tally, up to the last of its thresholds.
	values(s subject) (Values, error)
}

// A reading is a way to take a claim: as it should be, or with a common slip.
type reading struct {
	shift int64 // steps to add to every value that the claim speaks of
	// halfSteps are added to a mean age.
	halfSteps int64
	otherUnit bool // frames for CUs, or CUs for frames
	// cusPerUnit, if not 0, takes the thresholds of a table for times in a unit of so many CUs.
	cusPerUnit float64
	hint       string
	// strict allows only the rounding that a pass may rest on.
	strict bool
}

// A subject is one simulated curve.
type subject struct {
	point  scenario.Point
	metric link.Metric
	tally  *sim.Tally
	curve  *validate.Curve
	stored []int64 // the thresholds with exact counts
}

func newSubject(p scenario.Point, metric link.Metric, tally *sim.Tally, confidence float64) (subject, error) {
	curve, err := validate.NewCurve(tally, metric, confidence)
	return subject{point: p, metric: metric, tally: tally, curve: curve, stored: tally.Thresholds(metric)}, err
}

// row sets a claimed tail beside the simulation.
func (s subject) row(threshold int64, claimed float64) compare.Row {
	r := compare.SimulatedRow(s.tally, s.curve, s.metric, threshold)
	r.Reference = claimed
	return r
}
