// Package claim reads a user's own theorem, as a table or as a generating
// function, and tests it against stored tallies.
package claim

import (
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
	"github.com/shortq/shortq/validate"
)

// A Theorem is a [*Table] or a [*PGF].
type Theorem interface {
	// claim returns what it says of a subject.
	claim(s subject, as reading) (validate.Claim, error)
	// slips returns the readings that would mend common mistakes.
	slips() []reading
	// remarks says how it was read, and how deep it reaches.
	remarks(findings []Finding) []string
}

// A reading is a way to take a claim: as it should be, or with a common slip.
type reading struct {
	shift     int64 // steps to add to every value that the claim speaks of
	otherUnit bool  // frames for CUs, or CUs for frames
	hint      string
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
