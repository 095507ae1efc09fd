package main

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/shortq/shortq/internal/campaign"
	"github.com/shortq/shortq/internal/compare"
	"github.com/shortq/shortq/internal/pick"
	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/internal/results"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/scenario/convention"
	"github.com/shortq/shortq/internal/target"
	"github.com/shortq/shortq/link"
)

// Bounds on the terminal summary. The files have everything.
const (
	shownRows     = 48
	shownProblems = 5 // of each kind
)

func describeWork(o campaign.Outcome) string {
	if o.Added == 0 && o.PointsDone == o.Points {
		return "all packets were stored already"
	}
	text := fmt.Sprintf("%.3g packets in %s", o.Added, prose.Roughly(o.Updated.Sub(o.Started).Seconds()))
	if o.Packets > o.Added {
		text += fmt.Sprintf(", added to %.3g stored", o.Packets-o.Added)
	}
	if o.TimedOut {
		text += ", until max_time"
	}
	return text
}

func (a *app) summarize(set *results.Set) {
	s, out := &set.Plan.Scenario, a.out
	answers := set.Target.Summarize(set.WithUnlisted)
	conventions := convention.Notes(convention.ShownBy(s), set.Plan.StablePoints())
	if answers != nil {
		a.answerTarget(answers, conventions)
		conventions = nil
	}
	stable := slices.DeleteFunc(compare.ByPoint(set.WithUnlisted), func(curves []compare.Curve) bool { return curves[0].Verdict == compare.Unstable })
	shown := pick.Evenly(stable, max(1, shownRows/(1+len(pointLines(stable[0])))))
	rows := []tableRow{{cells: []string{"in CUs", "simulated", prose.Percent(s.Confidence) + " interval", "exact"}, verdict: "verdict"}}
	var lines []compare.Line
	for _, curves := range shown {
		own := pointLines(curves)
		rows, lines = append(rows, pointRows(s, curves[0].Point, own)...), append(lines, own...)
	}
	if !compare.HasReference(set.WithUnlisted) {
		for i := range rows {
			rows[i].cells = rows[i].cells[:min(len(rows[i].cells), 3)]
		}
	}
	out.printf("\n")
	out.table(rows)
	if len(shown) < len(stable) {
		out.printf("These are %d of %d points. report.html plots the sweep.\n", len(shown), len(stable))
	}
	out.printf("\n")
	for _, mark := range compare.Marks(lines) {
		out.say("%s: %s", mark.Name, mark.Meaning)
	}
	a.listProblems(set, set.Curves)
	violated := slices.DeleteFunc(slices.Clone(set.Curves), func(c compare.Curve) bool { return c.Violated == nil })
	if len(violated) > 0 {
		out.say("note: at point %d%s, %s", violated[0].Point.Index, andOthers(len(violated)-1), violated[0].ExplainNetCalc())
	}
	for _, note := range conventions {
		out.say("note: %s", note)
	}
	out.printf("Curves: %s\n", compare.Tallied(set.Curves))
	if answers != nil && answers.Counts != "" {
		out.printf("Target: %s\n", out.answer(answers.Answer, answers.Counts))
	}
	tables := "summary.csv, thresholds.csv"
	if len(s.Quantiles) > 0 {
		tables += ", quantiles.csv"
	}
	out.printf("Files:  %s\n        report.html, %s, ccdf/\n", filepath.Clean(set.Folder.Dir)+string(filepath.Separator), tables)
}

// answerTarget prints whether the link meets its target, and the conventions that qualify the
// answer. A verdict does not say this: it says only whether simulation and formula agree.
func (a *app) answerTarget(answers *target.Summary, conventions []string) {
	a.out.printf("\n%s\n", a.out.answer(answers.Answer, hang(answers.Headline+".", "")))
	for _, tail := range answers.Tails {
		a.out.printf("%s\n", hang(tail.Text, "  "))
		for _, crossing := range tail.Crossings {
			a.out.printf("%s\n", hang(crossing, "    "))
		}
	}
	if len(answers.Remarks) > 0 {
		a.out.printf("%s\n", wrap(strings.Join(answers.Remarks, " "), "  "))
	}
	for _, note := range conventions {
		a.out.say("note: %s", note)
	}
}

// pointLines returns the lines of a point in the summary: its tails, or its means if there are
// no thresholds, and its loss. The mean age is always listed, since the age of information is
// mostly judged by its mean.
func pointLines(curves []compare.Curve) (lines []compare.Line) {
	p := curves[0].Point
	for _, c := range curves {
		lines = append(lines, c.TailLines()...)
		if len(c.Requested) == 0 || c.Metric == link.Age || c.Metric == link.LateOrLost && p.CanLose() {
			lines = append(lines, c.MeanLine())
		}
		if c.ShowsLoss(curves) {
			lines = append(lines, c.LossLine())
		}
	}
	lines = append(lines, compare.DiscardLines(p)...)
	for _, c := range compare.Listed(curves) {
		lines = append(lines, pick.Evenly(c.QuantileLines(), compare.KeptThresholds)...)
	}
	return lines
}

func pointRows(s *scenario.Scenario, p scenario.Point, lines []compare.Line) []tableRow {
	rows := []tableRow{{title: fmt.Sprintf("%d: %v", p.Index, p)}}
	if len(s.Values("seed")) > 1 {
		rows[0].title += fmt.Sprintf(", seed %d", p.Seed)
	}
	for _, l := range lines {
		if l.Sentence != "" {
			rows = append(rows, tableRow{sentence: l.Sentence})
			continue
		}
		interval := ""
		if l.Low != "" {
			interval = "[" + l.Low + ", " + l.High + "]"
		}
		row := tableRow{cells: []string{l.What(), l.Simulated, interval, l.Reference}, verdict: l.Verdict, hasTarget: s.Target > 0, target: l.Target}
		rows = append(rows, row)
	}
	return rows
}

func andOthers(n int) string {
	if n == 0 {
		return ""
	}
	return fmt.Sprintf(" (and %d more)", n)
}

// listProblems explains the first few curves of each verdict other than pass. It also says
// where the run was too short or unfinished.
func (a *app) listProblems(set *results.Set, curves []compare.Curve) {
	for _, verdict := range compare.Explained() {
		found := compare.Problems(curves, verdict)
		for i, c := range found {
			if i == shownProblems && verdict != compare.Unchecked { // whose reasons are few
				break
			}
			where := fmt.Sprintf("point %d", c.Point.Index)
			if !compare.OfPoint(verdict) {
				where += ", " + c.Subject()
			}
			others := c.Others()
			if i == shownProblems-1 && verdict != compare.Unchecked {
				others += len(found) - shownProblems
			}
			where += andOthers(others)
			a.out.say("%s: %s: %s", verdict, where, c.Explain())
		}
	}
	shortfalls, _ := compare.Shortfalls(&set.Plan.Scenario, curves)
	for _, shortfall := range shortfalls {
		a.out.say("note: %s", shortfall)
	}
}
