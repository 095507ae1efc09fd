package design

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/theory"
	"github.com/shortq/shortq/link"
)

// MostDescribed is the number of curves that [Result.Sentences] describes.
const MostDescribed = 48

// Sentences returns the answer of each of the first curves in words, after the settings that tell it from the others.
func (r *Result) Sentences() (sentences []string) {
	for _, c := range r.Curves[:min(len(r.Curves), MostDescribed)] {
		p := c.Rows[0].Point
		name := fmt.Sprintf("%s, %s", p.Mode, prose.Metric(c.Metric))
		for _, k := range r.Varying {
			if k.FormulaAt(p) != "" {
				name += ", " + k.PlainLabel(p)
			} else if !k.SelectsModel && !k.IsDesignAxis() {
				name += ", " + k.Label(p)
			}
		}
		sentences = append(sentences, name+": "+strings.Join(c.clauses(), "; "))
	}
	return sentences
}

func (c Curve) clauses() []string {
	if c.Best < 0 {
		return c.describeMiss()
	}
	best := c.Rows[c.Best]
	clauses := []string{c.describeAnswer(best)}
	// A reader assumes one range, which goes on from the answer to the end of the search.
	if c.Solves() && (len(best.Meets) > 1 || c.Key.SeeksLeast() && best.Meets[0].To < best.searched.To || !c.Key.SeeksLeast() && best.Meets[0].From > best.searched.From) {
		clauses = append(clauses, "the target is met "+c.describeRanges(best))
	}
	if best.isTied {
		clauses = append(clauses, "other values do just as well")
	}
	if best.isBarelyStable {
		clauses = append(clauses, "that is the limit of stability, where the queue is very long"+only(c.Measure() != Tail, "; --thresholds makes the delay count too"))
	}
	if best.Status != Feasible {
		clauses = append(clauses, fmt.Sprintf("%s values were not searched, and may do %s",
			map[Status]string{BelowRange: "lower", AboveRange: "higher"}[best.Status], map[bool]string{true: "too", false: "better"}[c.Solves()]))
	}
	return append(clauses, c.describeOthers(best)...)
}

// describeAnswer gives the best blocklength if there is a choice, and the value of the key.
func (c Curve) describeAnswer(best Row) string {
	withValue := fmt.Sprintf("with a %s %s", c.measureName(), strings.Replace("of "+best.reading(c.Measure()), "of below", "below", 1))
	if (c.Measure() == Mean || isAge(c.Metric)) && best.Loss > 0 {
		withValue += fmt.Sprintf(" and a loss of %.3g", best.Loss)
	}
	blocklength := fmt.Sprintf("the best blocklength is %d", best.Blocklength)
	if len(c.Rows) == 1 {
		blocklength = "the link is " + string(best.Status)
	}
	var text string
	switch {
	case c.Solves() && best.Status != Feasible:
		text = fmt.Sprintf("%s %s is enough, %s", c.Key.Name, c.Key.Reading(best.Point), withValue)
		if len(c.Rows) > 1 {
			text = fmt.Sprintf("at blocklength %d, %s", best.Blocklength, text)
		}
	case c.Search == nil && best.ArrivalProb == 0:
		return blocklength + ", " + withValue
	case c.Search == nil, c.Solves() && c.Key.IsRate() && len(c.Rows) > 1:
		text = fmt.Sprintf("%s, %s at λ = %s", blocklength, withValue, scenario.FindKey("arrival_prob").Reading(best.Point))
	case len(c.Rows) == 1:
		text = fmt.Sprintf("the %s %s is %s, %s", c.Superlative(), c.Key.Noun(), c.Key.Reading(best.Point), withValue)
	case c.Solves() && c.Key.InDecibels:
		text = fmt.Sprintf("%s, which needs %.3f dB", blocklength, best.SNR)
	default:
		text = fmt.Sprintf("%s, where the %s %s is %s, %s", blocklength, c.Superlative(), c.Key.Noun(), c.Key.Reading(best.Point), withValue)
	}
	if best.Goodput() > 0 && (c.Search == nil || c.Key.SetsTraffic) {
		text += "; it delivers " + best.throughputReading() + only(best.Sources > 1, " for each source")
	}
	return text
}

func (c Curve) measureName() string {
	if c.Measure() == Mean {
		return "mean " + prose.Metric(c.Metric)
	}
	return string(c.Measure())
}

// Superlative returns the word for the value that is sought.
func (q Question) Superlative() string {
	switch {
	case q.Minimizes:
		return "best"
	case q.Key.InCUs() && q.Key.SeeksLeast():
		return "shortest"
	case q.Key.InCUs():
		return "longest"
	case q.Key.SeeksLeast():
		return "least"
	}
	return "largest"
}

// reading formats the row's value.
func (r Row) reading(m Measure) string {
	switch {
	case r.Negligible && r.Value != 0:
		return fmt.Sprintf("below %g", theory.Negligible)
	case math.IsNaN(r.Value):
		return ""
	case m == Mean && r.CUTime > 0:
		return r.CUTime.Of(r.Value)
	case m == Mean:
		return prose.Length(r.Value) + " CUs"
	}
	return fmt.Sprintf("%.4g", r.Value)
}

func (r Row) throughputReading() string {
	switch {
	case math.IsNaN(r.Goodput()):
		return ""
	case r.CUTime > 0:
		return r.CUTime.BitRate(r.Goodput())
	}
	return fmt.Sprintf("%#.5g bit/CU", r.Goodput())
}

// keyReading formats a value of the search's key.
func (q Question) keyReading(r Row, value float64) string {
	p, _ := q.Key.With(r.Point, value) // the search has been at this value
	return q.Key.Reading(p)
}

// describeRanges returns words such as "from 3 to 5, and from 9 on".
func (q Question) describeRanges(r Row) string {
	const most = 4
	var parts []string
	for _, span := range r.Meets[:min(len(r.Meets), most)] {
		from, to := q.keyReading(r, span.From), q.keyReading(r, span.To)
		switch {
		case span.From == span.To:
			parts = append(parts, "at "+from)
		case !q.IsGiven && span.To == r.searched.To && q.Key.SeeksLeast():
			parts = append(parts, "from "+from+" on")
		case !q.IsGiven && span.From == r.searched.From && !q.Key.SeeksLeast():
			parts = append(parts, "up to "+to)
		default:
			parts = append(parts, "from "+from+" to "+to)
		}
	}
	if more := len(r.Meets) - most; more > 0 {
		parts = append(parts, "in "+prose.Count(more, "more range"))
	}
	return prose.List(parts, "and")
}

// describeOthers says how the other blocklengths qualify the best one.
func (c Curve) describeOthers(best Row) (clauses []string) {
	switch ties := c.Ties(); {
	case ties > 0 && best.Negligible && !c.Solves():
		clauses = append(clauses, fmt.Sprintf("it is only the first of %d that are below that, and cannot be ranked", ties+1))
	case ties > 0:
		clauses = append(clauses, fmt.Sprintf("it is only the first of %d that tie", ties+1))
	case c.BestAtEnd():
		clauses = append(clauses, "that blocklength is at an end of their range, and a wider range may hold a better one")
	}
	if open := c.With(BelowRange, AboveRange, Unknown); len(open) > 0 && best.Status == Feasible {
		clauses = append(clauses, fmt.Sprintf("%s could not be searched to the end, first %d, and may do better", prose.Count(len(open), "blocklength"), open[0].Blocklength))
	}
	for _, status := range []Status{Infeasible, Unstable} {
		if out := c.With(status); len(out) > 0 {
			clauses = append(clauses, fmt.Sprintf("%d of %d blocklengths are %s", len(out), len(c.Rows), status))
		}
	}
	return clauses
}

// describeMiss says that nothing is feasible, what comes nearest, and why it misses.
func (c Curve) describeMiss() []string {
	r, subject, where := c.nearest(), "blocklength", []string(nil)
	if r.hasValue { // it is a minimum
		return slices.DeleteFunc([]string{c.describeAnswer(r), "even that misses the target", c.cause}, func(clause string) bool { return clause == "" })
	}
	if len(c.Rows) > 1 {
		where = append(where, fmt.Sprint(r.Blocklength))
	} else if c.Search != nil {
		subject = c.Key.Name
	}
	// The closed form's search does not say at which arrival probability it came nearest.
	if c.Search != nil && (r.wasSearched || !isAge(c.Metric)) {
		where = append(where, c.Key.Reading(r.Point))
	}
	clauses := []string{"no " + subject + " is feasible"}
	if len(c.With(Unknown)) > 0 {
		clauses[0] = "no " + subject + " is known to be feasible"
	}
	if c.Search != nil && c.IsGiven {
		clauses[0] += fmt.Sprintf(" with %s from %s to %s", c.Key.Name, c.keyReading(r, r.searched.From), c.keyReading(r, r.searched.To))
		clauses[0] = strings.Replace(clauses[0], "no "+c.Key.Name+" is", "nothing is", 1)
	}
	switch {
	case c.Search == nil && len(c.Rows) == 1:
		clauses[0] = "the link misses the target" + only(r.Stable(), fmt.Sprintf(", with a %s of %s", c.measureName(), r.reading(c.Measure())))
	case math.IsNaN(r.Value) || !r.Stable():
	case len(where) == 0:
		clauses = append(clauses, fmt.Sprintf("the smallest %s is %s", c.measureName(), r.reading(c.Measure())))
	case len(where) == 2:
		clauses = append(clauses, fmt.Sprintf("the nearest is %s with %s %s, at a %s of %s", where[0], c.Key.Name, where[1], c.measureName(), r.reading(c.Measure())))
	default:
		clauses = append(clauses, fmt.Sprintf("the nearest is %s, with a %s of %s", where[0], c.measureName(), r.reading(c.Measure())))
	}
	if c.cause != "" {
		clauses = append(clauses, c.cause)
	}
	return clauses
}

// Notes returns remarks on how the answers must be read.
func (r *Result) Notes() (notes []string) {
	rows := r.rows()
	if slices.ContainsFunc(rows, func(row Row) bool { return row.mayBeJagged }) {
		notes = append(notes, fmt.Sprintf("the search has skipped some values, and this tail can jump at a single one; to try each, give a range of up to %d values, --%s FROM:TO",
			MostScanned, r.Key.Flag()))
	}
	if r.searchesDoppler() {
		notes = append(notes, "a tail rises and falls with doppler once the attempts are over a third of a cycle apart, and the search can miss a narrow range there")
	}
	if slices.ContainsFunc(r.Curves, func(c Curve) bool { return c.Measure() == Mean && c.Metric == link.Delay && c.Rows[0].canLose }) {
		notes = append(notes, "the mean delay leaves out lost units, so it favours a link that loses many; with --thresholds, design counts them as late")
	}
	return notes
}

// Points returns the point of each curve's best row. For a curve with no feasible row it returns all its points.
func (r *Result) Points() (points []scenario.Point) {
	for _, c := range r.Curves {
		for i, row := range c.Rows {
			if i == c.Best || c.Best < 0 {
				points = append(points, row.Point)
			}
		}
	}
	return points
}

// Warnings returns the distinct warnings, beginning with those of the best rows.
func (r *Result) Warnings() (warnings []string) {
	best, others := slices.Clone(r.fadingWarnings), []string(nil)
	for _, c := range r.Curves {
		for i, row := range c.Rows {
			if i == c.Best {
				best = append(best, row.Warnings...)
			} else {
				others = append(others, row.Warnings...)
			}
		}
	}
	for _, reason := range r.Skipped {
		others = append(others, "skipping the points at which "+reason)
	}
	said := map[string]bool{}
	return slices.DeleteFunc(append(best, others...), func(warning string) bool {
		repeats := said[warning]
		said[warning] = true
		return repeats
	})
}
