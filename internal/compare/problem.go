package compare

import (
	"fmt"
	"math"
	"strings"

	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/validate"
)

// A Problem is some curves that have the same verdict for the same kind of reason.
type Problem struct {
	// Curve stands for them all. It is the first or, where they lack packets, the one that lacks most.
	*Curve
	Points []int // their numbers, rising
	Curves int
}

// Problems groups the curves that have a verdict by their reason. Each failure is a problem of its own.
func Problems(curves []Curve, verdict validate.Verdict) (problems []Problem) {
	type reason struct {
		doubt                     string
		isEmpty, isFutile, drifts bool
	}
	index := map[reason]int{}
	for _, c := range WithVerdict(curves, verdict) {
		needed := c.Result.PacketsNeeded
		why := reason{c.Doubt, c.Samples == 0, c.Doubt == "" && (needed == 0 || math.IsInf(needed, 1)), c.Drifts && verdict == validate.Inconclusive}
		if _, known := index[why]; !known || verdict == validate.Fail {
			index[why], problems = len(problems), append(problems, Problem{Curve: c})
		}
		p := &problems[index[why]]
		if p.Curves++; len(p.Points) == 0 || p.Points[len(p.Points)-1] != c.Point.Index {
			p.Points = append(p.Points, c.Point.Index)
		}
		if verdict == validate.Inconclusive && needed > p.Result.PacketsNeeded {
			p.Curve = c
		}
	}
	return problems
}

// Others returns the number of further points, or of further curves if the verdict is not one [OfPoint].
func (p Problem) Others() int {
	if OfPoint(p.Verdict) {
		return len(p.Points) - 1
	}
	return p.Curves - 1
}

// Group returns a sentence such as "4 points are unstable (points 5 to 8)", or "" if there are no [Problem.Others].
func (p Problem) Group() string {
	if p.Others() == 0 {
		return ""
	}
	text := fmt.Sprintf("%d points are %s", len(p.Points), p.Verdict)
	if !OfPoint(p.Verdict) {
		text = fmt.Sprintf("%d curves are %s", p.Curves, p.Verdict)
	}
	if named := prose.Points(p.Points); !strings.HasPrefix(text, named) {
		text += " (" + named + ")"
	}
	return text
}

// OfPoint reports a verdict that is explained once for a point, not for each metric.
func OfPoint(verdict validate.Verdict) bool { return verdict == Unstable || verdict == Unchecked }
