package claim

import (
	"cmp"
	"fmt"
	"iter"
	"math"

	"github.com/shortq/shortq/internal/compare"
	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/validate"
)

// Not to be contradicted is too little for a claim to pass with a tolerance: with few
// packets, any would. The whole interval of each row must lie within the tolerance, from
// the first row down to the depth that the pass is for. That is a fixed sequence of
// one-sided tests, which needs no correction for their number.

// leastConfidence is the confidence level of the rows' intervals, if the run's own level is lower.
const leastConfidence = 0.95

// Every run has rows that are too deep to tell, so those cannot count against a pass.
// These are the rows that are not.
const (
	// bodyTail is the tail down to which a pass must reach.
	bodyTail = 0.1
	// sharp is the half-width, as a share of the tolerance, at which an interval that
	// crosses the limit does so because the claim is close to it.
	sharp = 0.1
)

// showWithin turns a verdict that is no fail into a pass, if the rows show that the claim
// is within the tolerance, and otherwise into inconclusive.
func (j *judgement) showWithin(tolerance float64, s subject, rows iter.Seq2[compare.Row, bool]) {
	var obstacle, open, furthestShown *compare.Row
	resolvedTo, furthest := 0.0, math.SmallestNonzeroFloat64
	for r, hasDigits := range rows {
		misfit := r.Misfit()
		shown := hasDigits && !r.Thin && misfit.Low >= -tolerance && misfit.High <= tolerance
		telling := !shown && hasDigits && j.tellsAgainst(r, tolerance)
		if !shown && open == nil {
			open = &r
		}
		if open == nil && r.Middle() != 1 {
			resolvedTo = r.Reference
		}
		if telling && (obstacle == nil || r.Distance() > obstacle.Distance()) {
			obstacle = &r
		}
		// The estimate of a deep row is mostly noise, so that counts only with its whole interval.
		distance := r.LeastDistance()
		if open == nil || telling {
			distance = r.Distance()
		}
		if (hasDigits || j.verdict == validate.Fail && r.Threshold == j.worst.Threshold) && !r.Thin && distance > furthest {
			j.furthest, furthest = &r, distance
		}
		if open == nil {
			furthestShown = j.furthest
		}
	}
	if obstacle == nil && resolvedTo == 0 && open != nil && open.Reference > 0 && open.Middle() > 0 {
		obstacle, j.furthest = open, cmp.Or(j.furthest, open)
	}

	j.furthest = cmp.Or(j.furthest, j.worst) // where it is nowhere off
	j.result.ResolvedTo, j.result.PacketsNeeded = resolvedTo, 0
	if j.verdict == validate.Fail {
		return
	}
	j.verdict, j.worst = validate.Inconclusive, j.furthest
	switch {
	case !s.curve.Reliable():
		j.result.ResolvedTo, j.result.PacketsNeeded = 0, s.curve.Shortfall()*float64(s.tally.Packets())
	case obstacle != nil:
		j.worst, j.doubt = obstacle, explainObstacle(*obstacle, tolerance, s)
	case resolvedTo == 0:
		j.doubt = "the claim has no threshold at which both it and the simulated tail are between 0 and 1, so nothing shows how close it is"
	case open != nil:
		j.verdict, j.unresolved = validate.Pass, open.Threshold
		j.furthest = cmp.Or(furthestShown, j.furthest) // a pass speaks of the rows that it is for
		j.worst = j.furthest
	default:
		j.verdict = validate.Pass
	}
}

// tellsAgainst reports that a row which is not shown to be within the tolerance cannot be
// put down to its depth.
func (j *judgement) tellsAgainst(r compare.Row, tolerance float64) bool {
	halfWidth := (r.High - r.Low) / (2 * r.Middle())
	switch {
	case r.Thin:
		return false
	case r.Middle() >= bodyTail, halfWidth <= sharp*tolerance:
		return true
	case r.Distance() <= tolerance:
		return false
	}
	// The estimate is outside. That tells if it is far from 0 by its own interval, or if
	// the user asked about this very row, and an exact claim could have been shown to hold.
	return r.LeastDistance() > tolerance/2 || j.listed && halfWidth <= tolerance
}

func explainObstacle(r compare.Row, tolerance float64, s subject) string {
	c := compare.Blank(s.point, s.metric, validate.Inconclusive)
	text := fmt.Sprintf("the data do not show that the claim is within %s: %s", prose.Percent(tolerance), c.DescribeMisfit(r))
	misfit := r.Misfit()
	room := tolerance - math.Abs(misfit.Value)
	switch halfWidth := (r.High - r.Low) / (2 * r.Middle()) * (1 + misfit.Value); {
	case r.Bracketed:
		return text + "; no exact count is stored there, so list it under thresholds in a new run"
	case room > 0:
		// An interval of half the room leaves the estimate space to move.
		return text + fmt.Sprintf("; it takes about %.0e packets", float64(s.tally.Packets())*max(2, math.Pow(2*halfWidth/room, 2)))
	}
	return text + "; a longer run may settle that, and --to leaves out deep thresholds"
}
