package claim

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"slices"
	"strings"

	"github.com/shortq/shortq/internal/compare"
	"github.com/shortq/shortq/internal/evidence"
	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/validate"
)

// A judgement is the test of a statement against a subject, in one reading.
type judgement struct {
	claim   validate.Claim
	listed  bool // the user chose its thresholds
	result  validate.Result
	verdict validate.Verdict
	// doubt says why the verdict is inconclusive, where that is not for lack of data.
	doubt           string
	worst, furthest *compare.Row // see [compare.Curve]
	// unresolved is the first threshold past those at which a tolerance is shown to hold, or 0.
	unresolved int64
	reach      reach // of a generating function
	oddities         // of a formula for the tail
}

// judgeTails tests a claim that has a Tail and an Error.
func (t Terms) judgeTails(claim validate.Claim, listed bool, s subject, level float64) judgement {
	j := judgement{claim: claim, listed: listed}
	j.result = t.test(j.claim, s.curve.Test)
	j.verdict = j.result.Verdict(level)
	if j.result.Tested == 0 && j.verdict != validate.Fail {
		j.verdict = validate.Inconclusive
	} else {
		j.worst = new(s.row(j.result.Worst.Threshold, claim.Tail(j.result.Worst.Threshold)))
	}
	switch {
	case t.Tolerance > 0:
		j.showWithin(t.Tolerance, s, j.rows(s))
	case t.isBound() && j.worst != nil && j.result.PValue == 1:
		j.findTightest(t, s)
	}
	if skipped := j.result.Skipped; len(skipped) > 0 && j.verdict != validate.Fail && len(s.stored) > 0 {
		advice := "list them under thresholds in a new run"
		if s.tally.Weighted() {
			advice += ", with a depth that reaches them"
		}
		j.verdict = validate.Inconclusive
		j.doubt = fmt.Sprintf("the claim is untested at %s (%s), where no exact count is stored and the nearest ones are too far apart; %s",
			prose.Count(len(skipped), "threshold"), listSome(skipped), advice)
	}
	return j
}

// thresholdsOf returns the thresholds at which a claim is tested.
func thresholdsOf(claim validate.Claim, s subject) []int64 {
	if claim.Thresholds == nil {
		return s.stored
	}
	return claim.Thresholds
}

// rows yields the comparison at each of those, and whether the claim has digits there.
func (j *judgement) rows(s subject) iter.Seq2[compare.Row, bool] {
	return func(yield func(compare.Row, bool) bool) {
		for _, threshold := range thresholdsOf(j.claim, s) {
			claimed := j.claim.Tail(threshold)
			if !yield(s.row(threshold, claimed), !evidence.IsVague(claimed, j.claim.Error(threshold))) {
				return
			}
		}
	}
}

// allRows is rows for the record. It takes those that are known from a rising list, since
// working one out takes long arithmetic.
func (j *judgement) allRows(s subject, known []compare.Row) iter.Seq[compare.Row] {
	return func(yield func(compare.Row) bool) {
		for _, threshold := range thresholdsOf(j.claim, s) {
			i, found := slices.BinarySearchFunc(known, threshold, func(r compare.Row, t int64) int { return cmp.Compare(r.Threshold, t) })
			if found && !yield(known[i]) || !found && !yield(s.row(threshold, j.claim.Tail(threshold))) {
				return
			}
		}
	}
}

// findTightest marks where a bound that no row speaks against has the least room, among the
// rows whose estimate says something.
func (j *judgement) findTightest(t Terms, s subject) {
	least := math.Inf(1)
	for r, hasDigits := range j.rows(s) {
		room := r.Reference / r.Middle()
		if t.LowerBound {
			room = 1 / room
		}
		if hasDigits && r.Middle() < 1 && r.High <= evidence.Vague*r.Middle() && room < least {
			least, j.worst = room, &r
		}
	}
}

func listSome[T int | int64](numbers []T) string {
	const shown = 5
	var parts []string
	for _, number := range numbers[:min(len(numbers), shown)] {
		parts = append(parts, fmt.Sprint(number))
	}
	if len(numbers) > shown {
		parts = append(parts, "...")
	}
	return strings.Join(parts, ", ")
}
