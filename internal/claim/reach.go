package claim

import (
	"cmp"
	"fmt"
	"math"

	"github.com/shortq/shortq/internal/evidence"
	"github.com/shortq/shortq/validate"
)

// A reach says how much of a generating function its inversion got right.
type reach struct {
	trustedTo float64 // the smallest tail that the test could use
	end       int64   // the first stored threshold beyond that, or 0 for none
	// cutShort reports that the run has evidence from there on, which went unused.
	cutShort bool
}

func reachOf(claim validate.Claim, s subject) reach {
	const accuracy = 1e-3 // of analytic.Invert
	var r reach
	for _, threshold := range s.stored {
		if tail := claim.Tail(threshold); tail > 0 {
			r.trustedTo = tail
			continue
		}
		// A tail that drops to 0 is known far below its last value.
		r.end, r.trustedTo = threshold, min(cmp.Or(r.trustedTo, 1), claim.Error(threshold)/accuracy)
		e, _ := s.tally.Tail(s.metric, threshold)
		r.cutShort = e.Value > 0 && e.Value >= evidence.MinIncrements*e.Grain
		break
	}
	return r
}

func (g *PGF) remarks(findings []Finding) []string {
	return append(g.expression.remarks(findings), describeReach(findings)...)
}

func describeReach(findings []Finding) []string {
	var shallowest *Finding // of the inversions that end before the stored rows do
	deepest := math.Inf(1)
	for i := range findings {
		f := &findings[i]
		if f.reach.trustedTo > 0 {
			deepest = min(deepest, f.reach.trustedTo)
		}
		if f.reach.end > 0 && (shallowest == nil || f.reach.trustedTo > shallowest.reach.trustedTo) {
			shallowest = f
		}
	}
	switch f := shallowest; {
	case f != nil:
		return []string{fmt.Sprintf("The inversion can be trusted down to a tail of %.1e at worst (point %d). "+
			"From %d CUs on, the test there asks only that the tail be no higher.", f.reach.trustedTo, f.Point.Index, f.reach.end)}
	case deepest <= 1:
		return []string{fmt.Sprintf("The inversion can be trusted at every stored threshold, down to a tail of %.1e.", deepest)}
	}
	return nil
}
