package claim

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/validate"
)

// Terms say in what sense a theorem is claimed. The zero Terms claim that it is exact.
// At most one of the bounds and the tolerance is set.
type Terms struct {
	UpperBound, LowerBound bool
	// Tolerance is the share of the true value by which the claim may be off.
	Tolerance float64
	// From and To are the first and the last threshold that the claim is for, or 0 for no limit.
	From, To int64
}

// ParseTolerance reads a share such as 25% or 0.25.
func ParseTolerance(text string) (float64, error) {
	const most = 10
	number, err := input.ParseCell(strings.TrimSpace(text))
	switch share := number.Float(); {
	case err != nil:
		return 0, input.Errorf("--tolerance: %s %v; want a share such as 25%% or 0.25", input.Quote(text), err)
	case share >= 1 && !strings.Contains(text, "%"):
		return 0, input.Errorf("--tolerance: %s could be a share or a percentage; write it with its %%, as in 25%%", input.Quote(text))
	case !(share > 0 && share <= most):
		return 0, input.Errorf("--tolerance: %s is out of range; want above 0 and up to %s", input.Quote(text), prose.Percent(most))
	default:
		return share, nil
	}
}

// String completes "tested", or is "" for an exact claim.
func (t Terms) String() string {
	switch {
	case t.UpperBound:
		return "as an upper bound"
	case t.LowerBound:
		return "as a lower bound"
	case t.Tolerance > 0:
		return "to within " + prose.Percent(t.Tolerance)
	}
	return ""
}

func (t Terms) isBound() bool { return t.UpperBound || t.LowerBound }

// sides returns the claims that must all hold for one to hold on these terms. To be
// within a tolerance is to be a bound on either side, once scaled.
func (t Terms) sides(c validate.Claim) []validate.Claim {
	if t.Tolerance == 0 {
		c.UpperBound, c.LowerBound = t.UpperBound, t.LowerBound
		return []validate.Claim{c}
	}
	lower, upper := scaled(c, 1/(1+t.Tolerance)), scaled(c, 1/(1-t.Tolerance))
	lower.LowerBound, upper.UpperBound = true, true
	if t.Tolerance >= 1 { // no claim is more than 100% too low
		return []validate.Claim{lower}
	}
	return []validate.Claim{lower, upper}
}

func scaled(c validate.Claim, factor float64) validate.Claim {
	tail, slack := c.Tail, c.Error
	c.Mean *= factor
	if tail != nil {
		c.Tail = func(threshold int64) float64 { return factor * min(1, tail(threshold)) }
		c.Error = func(threshold int64) float64 { return factor * slack(threshold) }
	}
	return c
}

// test returns the result of the side that fares worst, with Bonferroni's correction.
func (t Terms) test(c validate.Claim, test func(validate.Claim) validate.Result) validate.Result {
	sides := t.sides(c)
	worst := validate.Result{PValue: math.Inf(1)}
	var skipped []int64
	for _, side := range sides {
		result := test(side)
		skipped = append(skipped, result.Skipped...)
		if result.PValue < worst.PValue || result.PValue == worst.PValue && math.Abs(result.Worst.Sigmas) > math.Abs(worst.Worst.Sigmas) {
			worst = result
		}
	}
	worst.PValue = min(1, worst.PValue*float64(len(sides)))
	slices.Sort(skipped)
	skipped = slices.Compact(skipped)
	worst.Tested, worst.Skipped = worst.Tested+len(worst.Skipped)-len(skipped), skipped
	return worst
}

// covers reports a threshold that the claim is for.
func (t Terms) covers(threshold int64) bool {
	return threshold >= t.From && (t.To == 0 || threshold <= t.To)
}

// among returns the part of some rising thresholds that the claim is for.
func (t Terms) among(thresholds []int64) []int64 {
	first, _ := slices.BinarySearch(thresholds, t.From)
	end, _ := slices.BinarySearch(thresholds, cmp.Or(t.To, math.MaxInt64-1)+1)
	return thresholds[first:end]
}

// thresholdsOf returns the thresholds at which a formula is tested, or nil for all that are stored.
// Past the largest finite sample the tail of a curve with a loss stays at the loss, and so must its formula.
func (t Terms) thresholdsOf(s subject) ([]int64, error) {
	isLevel := s.metric == link.LateOrLost && s.point.CanLose()
	if len(s.stored) == 0 || t.From == 0 && t.To == 0 && !isLevel {
		return nil, nil
	}
	step, last := s.point.Step(), s.stored[len(s.stored)-1]
	thresholds := slices.Clone(s.stored)
	if t.From > last {
		last = (t.From + step - 1) / step * step
		thresholds = append(thresholds, last)
	}
	for threshold := 2 * last; isLevel && threshold <= longestThreshold; threshold *= 2 {
		if _, exact := s.tally.Tail(s.metric, threshold); exact {
			thresholds = append(thresholds, threshold)
		}
	}
	if thresholds = t.among(thresholds); len(thresholds) == 0 {
		return nil, input.Errorf("--to: point %d has no stored threshold from %d to %d CUs", s.point.Index, t.From, t.To)
	}
	return thresholds, nil
}
