package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/shortq/shortq/internal/compare"
	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/validate"
)

// Bounds on the curves that the answer explains.
var problemLimits = map[validate.Verdict]int{validate.Fail: 20, compare.Unchecked: 20}

const maxProblems = 4 // of each other verdict

// answer fills in the box that says whether simulation and formulas agree.
func (p *page) answer(s *scenario.Scenario, curves []compare.Curve) {
	shortfalls, unfinished := compare.Shortfalls(s, curves)
	anyTested := slices.ContainsFunc(curves, func(c compare.Curve) bool { return !compare.OfPoint(c.Verdict) })
	switch {
	case len(compare.WithVerdict(curves, validate.Fail)) > 0:
		p.Verdict, p.Headline = validate.Fail, "The simulation contradicts the formulas"
	case unfinished:
		p.Verdict, p.Headline = validate.Inconclusive, "No disagreement so far, but the run is unfinished"
	case len(compare.WithVerdict(curves, validate.Inconclusive)) > 0:
		p.Verdict, p.Headline = validate.Inconclusive, "No disagreement, but not enough evidence everywhere"
	case !anyTested:
		p.Verdict, p.Headline = compare.Unchecked, "Simulated, with no exact values to compare with"
	case len(compare.WithVerdict(curves, compare.Unchecked)) > 0:
		p.Verdict, p.Headline = compare.Unchecked, "No disagreement, but not every curve has exact values to compare with"
	case curves[0].Tolerance > 0:
		p.Verdict, p.Headline = validate.Pass, "The claim is within "+prose.Percent(curves[0].Tolerance)+", as deep as the simulation can tell"
	default:
		p.Verdict, p.Headline = validate.Pass, "The simulation agrees with the formulas"
	}
	for _, shortfall := range shortfalls {
		p.Facts = append(p.Facts, prose.Sentence(shortfall)+".")
	}
	tallied := fmt.Sprintf("Curves: %s.", compare.Tallied(curves))
	if anyTested {
		tallied += fmt.Sprintf(" The chance that true formulas would get any fail is at most %g.", s.Alpha)
	}
	p.Facts = append(p.Facts, tallied)
	p.Facts = append(p.Facts, extremes(curves)...)

	for _, verdict := range compare.Explained() {
		found := compare.Problems(curves, verdict)
		limit := cmp.Or(problemLimits[verdict], maxProblems)
		p.Problems = append(p.Problems, problems{verdict, found[:min(len(found), limit)], max(0, len(found)-limit)})
	}
	if i := slices.IndexFunc(curves, func(c compare.Curve) bool { return c.Violated != nil }); i >= 0 {
		p.Notes = append(p.Notes, fmt.Sprintf("At point %d, %s.", curves[i].Point.Index, curves[i].ExplainNetCalc()))
	}
}

// extremes describes the worst deviation and the depths resolved.
func extremes(curves []compare.Curve) (facts []string) {
	var worst *compare.Curve
	deepest, shallowest := math.Inf(1), 0.0
	for i := range curves {
		c := &curves[i]
		if c.Result.Tested > 0 && (worst == nil || c.Result.PValue < worst.Result.PValue ||
			c.Result.PValue == worst.Result.PValue && math.Abs(c.Result.Worst.Sigmas) > math.Abs(worst.Result.Worst.Sigmas)) {
			worst = c
		}
		if depth := c.Result.ResolvedTo; depth > 0 {
			deepest, shallowest = min(deepest, depth), max(shallowest, depth)
		}
	}
	switch furthest := compare.Furthest(curves); {
	case furthest != nil:
		facts = append(facts, fmt.Sprintf("Largest deviation, at point %d: %s.", furthest.Point.Index, furthest.DescribeMisfit(*furthest.Furthest)))
	case worst == nil:
	case worst.Verdict != validate.Fail && worst.Result.Worst.Sigmas == 0:
		facts = append(facts, "Worst deviation: none; the simulated values lie within what the formulas allow.")
	default:
		facts = append(facts, fmt.Sprintf("Worst deviation, at point %d (p = %.2g): %s.", worst.Point.Index, worst.Result.PValue, worst.Deviation()))
	}
	if shallowest > deepest {
		facts = append(facts, fmt.Sprintf("Depth resolved: from %.1e on the shallowest curve to %.1e on the deepest.", shallowest, deepest))
	} else if shallowest > 0 {
		facts = append(facts, fmt.Sprintf("Depth resolved: %.1e.", deepest))
	}
	return facts
}
