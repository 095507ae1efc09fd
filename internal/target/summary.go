package target

import (
	"fmt"
	"slices"
	"strings"

	"github.com/shortq/shortq/internal/compare"
	"github.com/shortq/shortq/internal/pick"
	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/internal/theory"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
)

// mostTails bounds the tails that a summary goes through. thresholds.csv has them all.
const mostTails = 6

// A Summary is the answers of a run, in words.
type Summary struct {
	// Answer is Met if every tail is, Missed if any is, and otherwise Undecided.
	Answer   compare.Answer
	Headline string
	Tails    []Tail
	// Remarks are sentences on how the answers were reached.
	Remarks []string
	// Counts is a phrase such as "1 met, 2 missed", or "" if nothing was judged.
	Counts string
}

// A Tail says where one tail meets the target.
type Tail struct {
	Text string
	// Crossings say between which values of a key the answer changes.
	Crossings []string
}

// Summarize describes the answers of some points' curves, or returns nil if there is no target.
func (t Target) Summarize(curves []compare.Curve) *Summary {
	if t.Limit == 0 {
		return nil
	}
	judged := slices.DeleteFunc(slices.Clone(curves), func(c compare.Curve) bool { return c.Answers == nil })
	if len(judged) == 0 {
		return &Summary{
			Answer: compare.Undecided, Headline: fmt.Sprintf("The target of %g is not judged", t.Limit),
			Remarks: []string{"It limits the tails at the thresholds, and the scenario has none. Add thresholds and run it again."},
		}
	}
	s, counts := new(Summary), countAnswers(judged)
	s.Answer, s.Headline = t.headline(counts, len(judged)/len(t.Metrics))
	if counts[compare.Met] > 0 && slices.ContainsFunc(judged, func(c compare.Curve) bool { return c.Point.DiscardedShare() > 0 }) {
		s.Headline += ", not counting discarded packets"
	}
	s.Counts = counts.phrase(func(answer compare.Answer, n int) string { return fmt.Sprintf("%d %v", n, answer) }, ", ")
	for _, metric := range t.Metrics {
		s.Tails = append(s.Tails, t.tailsOf(slices.DeleteFunc(slices.Clone(judged), func(c compare.Curve) bool { return c.Metric != metric }))...)
	}
	s.Remarks = t.remarks(judged, len(s.Tails))
	return s
}

// answerCounts has the number of tails with each answer.
type answerCounts map[compare.Answer]int

var answers = []compare.Answer{compare.Met, compare.Missed, compare.Undecided}

func countAnswers(curves []compare.Curve) answerCounts {
	counts := answerCounts{}
	for i := range curves {
		for _, answer := range curves[i].Answers {
			counts[answer]++
		}
	}
	return counts
}

// phrase joins some words for each answer that occurs.
func (c answerCounts) phrase(words func(compare.Answer, int) string, separator string) string {
	var parts []string
	for _, answer := range answers {
		if c[answer] > 0 {
			parts = append(parts, words(answer, c[answer]))
		}
	}
	return strings.Join(parts, separator)
}

func (t Target) headline(counts answerCounts, points int) (compare.Answer, string) {
	subject := "Every point"
	if points == 1 {
		subject = "The link"
	}
	switch total := points * len(t.Metrics) * len(t.Thresholds); total {
	case counts[compare.Met]:
		return compare.Met, fmt.Sprintf("%s meets the target of %g", subject, t.Limit)
	case counts[compare.Missed]:
		return compare.Missed, fmt.Sprintf("%s misses the target of %g", subject, t.Limit)
	case counts[compare.Undecided]:
		return compare.Undecided, fmt.Sprintf("The run cannot tell whether the target of %g is met", t.Limit)
	default:
		text := describeCounts(counts, total, points, t.Limit)
		if counts[compare.Missed] > 0 {
			return compare.Missed, text
		}
		return compare.Undecided, text
	}
}

// describeCounts returns words such as "Of 3 points, 2 meet the target of 0.001 and 1 misses it".
func describeCounts(counts answerCounts, total, points int, limit float64) string {
	subject := func(answer compare.Answer, singular, plural string) string {
		if counts[answer] == 1 {
			return "1 " + singular
		}
		return fmt.Sprintf("%d %s", counts[answer], plural)
	}
	parts := []string{fmt.Sprintf("%s the target of %g", subject(compare.Met, "meets", "meet"), limit)}
	if counts[compare.Met] == 0 {
		parts[0] = fmt.Sprintf("none is shown to meet the target of %g", limit)
	}
	if counts[compare.Missed] > 0 {
		parts = append(parts, subject(compare.Missed, "misses", "miss")+" it")
	}
	if counts[compare.Undecided] > 0 {
		parts = append(parts, subject(compare.Undecided, "is", "are")+" undecided")
	}
	unit := "point"
	if total > points {
		unit = "tail"
	}
	return fmt.Sprintf("Of %s, %s", prose.Count(total, unit), prose.List(parts, "and"))
}

// tailsOf describes some of the thresholds of one metric, given its curve at each point.
func (t Target) tailsOf(curves []compare.Curve) (tails []Tail) {
	first := &curves[0]
	shown := pick.Evenly(pick.Evenly(t.Thresholds, compare.KeptThresholds), mostTails/len(t.Metrics))
	if len(curves) == 1 {
		shown = aroundCrossing(first, shown)
	}
	for _, threshold := range shown {
		tail := Tail{Text: first.Quantity(threshold) + ": "}
		if len(curves) == 1 {
			tail.Text += t.describeOne(first, threshold)
		} else {
			tail.Text, tail.Crossings = tail.Text+listPoints(curves, threshold), t.crossings(curves, threshold)
		}
		tails = append(tails, tail)
	}
	return tails
}

// aroundCrossing returns the last threshold that a curve misses and the first that it meets,
// if the shown ones leave out any. Otherwise it returns those.
func aroundCrossing(c *compare.Curve, shown []int64) []int64 {
	met := slices.Index(c.Answers, compare.Met)
	for missed := met - 1; missed >= 0 && len(shown) < len(c.Asked); missed-- {
		if c.Answers[missed] == compare.Missed {
			return []int64{c.Asked[missed], c.Asked[met]}
		}
	}
	return shown
}

// describeOne gives an answer with the numbers that decide it, if the curve has kept them.
func (t Target) describeOne(c *compare.Curve, threshold int64) string {
	switch r, answer := c.RequestedAt(threshold), c.AnswerAt(threshold); {
	case c.IsImpossible(r):
		return fmt.Sprintf("%v, since it is impossible", answer)
	case decidesExactly(c, r):
		return fmt.Sprintf("%v, with an exact value of %s", answer, apartFrom(t.Limit, r.Reference))
	case t.isMetByFar(c, r):
		return fmt.Sprintf("%v, with an exact value below %g", answer, theory.Negligible)
	case r.High >= 0 && answer == compare.Undecided && !c.IsReliable():
		return fmt.Sprintf("%v, with an interval of [%s, %s] that is not reliable yet", answer, prose.Probability(r.Low), prose.Probability(r.High))
	case r.High >= 0:
		return fmt.Sprintf("%v, with a simulated interval of [%s, %s]", answer, prose.Probability(r.Low), prose.Probability(r.High))
	default:
		return answer.String()
	}
}

// listPoints returns a phrase such as "met at points 3 to 5; missed at points 1 and 2".
func listPoints(curves []compare.Curve, threshold int64) string {
	counts, points := answerCounts{}, map[compare.Answer][]int{}
	for i := range curves {
		answer := curves[i].AnswerAt(threshold)
		counts[answer]++
		points[answer] = append(points[answer], curves[i].Point.Index)
	}
	return counts.phrase(func(answer compare.Answer, n int) string {
		if n == len(curves) {
			return fmt.Sprintf("%v at every point", answer)
		}
		return fmt.Sprintf("%v at %s", answer, prose.Points(points[answer]))
	}, "; ")
}

func (t Target) remarks(judged []compare.Curve, shown int) (remarks []string) {
	some := func(test func(compare.Curve) bool) bool { return slices.ContainsFunc(judged, test) }
	switch {
	case t.Thresholds[0] == compare.Lost:
		remarks = append(remarks, "With no thresholds, the target applies to the loss alone.")
	case t.lossy && slices.Contains(t.scenario.Metrics, link.Delay):
		remarks = append(remarks, "The delay is judged with the losses: a lost unit counts as late.")
	}
	if some(func(c compare.Curve) bool { return c.Verdict == compare.Unstable }) {
		remarks = append(remarks, "An unstable point counts as missed.")
	}
	if some(func(c compare.Curve) bool { return !c.ByExact }) {
		remarks = append(remarks, "Where the simulation contradicts a formula, the simulated interval decides.")
	}
	isUndecided := func(c compare.Curve) bool { return slices.Contains(c.Answers, compare.Undecided) }
	if some(func(c compare.Curve) bool { return isUndecided(c) && !c.IsReliable() }) {
		remarks = append(remarks, "A tail is undecided while the run is too short for reliable intervals. More packets mend that.")
	}
	if some(func(c compare.Curve) bool { return isUndecided(c) && c.IsReliable() }) {
		deeper := "engine rare"
		if t.scenario.Engine == sim.Rare {
			deeper = "a lower depth"
		}
		remarks = append(remarks, "A tail is undecided while its interval includes the target. More packets may decide it, or else "+deeper+".")
	}
	if shown < len(t.Metrics)*len(t.Thresholds) {
		remarks = append(remarks, "thresholds.csv has the answer at every threshold.")
	}
	return remarks
}
