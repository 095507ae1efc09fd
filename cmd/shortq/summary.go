package main

import (
	"fmt"
	"path/filepath"
	"slices"

	"github.com/shortq/shortq/internal/campaign"
	"github.com/shortq/shortq/internal/compare"
	"github.com/shortq/shortq/internal/pick"
	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/internal/results"
	"github.com/shortq/shortq/internal/scenario"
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
	rows := []tableRow{{cells: []string{"in CUs", "simulated", prose.Percent(s.Confidence) + " interval", "exact"}, verdict: "verdict"}}
	stable := slices.DeleteFunc(slices.Collect(slices.Chunk(set.Curves, len(s.Metrics))), func(curves []compare.Curve) bool {
		return curves[0].Verdict == compare.Unstable
	})
	shown := pick.Evenly(stable, shownRows/len(pointRows(s, stable[0])))
	for _, curves := range shown {
		rows = append(rows, pointRows(s, curves)...)
	}
	if !compare.HasReference(set.Curves) {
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
	if slices.ContainsFunc(rows, func(r tableRow) bool { return r.verdict == compare.Unresolved }) {
		out.say("%s: %s", compare.Unresolved, compare.UnresolvedMeans)
	}
	if slices.ContainsFunc(rows, func(r tableRow) bool { return slices.Contains(r.cells, compare.Bracketed) }) {
		out.say("%s: %s", compare.Bracketed, compare.BracketedMeans)
	}
	a.listProblems(set, set.Curves)
	violated := slices.DeleteFunc(slices.Clone(set.Curves), func(c compare.Curve) bool { return c.Violated == nil })
	if len(violated) > 0 {
		out.say("note: at point %d%s, %s", violated[0].Point.Index, andOthers(len(violated)-1), violated[0].ExplainNetCalc())
	}
	out.printf("Curves: %s\nFiles:  %s\n        report.html, summary.csv, thresholds.csv, ccdf/\n",
		compare.Tallied(set.Curves), filepath.Clean(set.Folder.Dir)+string(filepath.Separator))
}

// pointRows returns a point's title, its tails or else its means, and its loss. The
// age is mostly judged by its mean, so that is always there.
func pointRows(s *scenario.Scenario, curves []compare.Curve) []tableRow {
	p := curves[0].Point
	rows := []tableRow{{title: fmt.Sprintf("%d: %v", p.Index, p)}}
	if len(s.Values("seed")) > 1 {
		rows[0].title += fmt.Sprintf(", seed %d", p.Seed)
	}
	var lines []compare.Line
	for _, c := range curves {
		lines = append(lines, c.TailLines()...)
		if len(c.Requested) == 0 || c.Metric == link.Age || c.Metric == link.LateOrLost && p.CanLose() {
			lines = append(lines, c.MeanLine())
		}
		if c.ShowsLoss(s.Metrics) {
			lines = append(lines, c.LossLine())
		}
	}
	for _, l := range lines {
		rows = append(rows, tableRow{cells: []string{l.What, l.Simulated, "[" + l.Low + ", " + l.High + "]", l.Reference}, verdict: l.Verdict})
	}
	return rows
}

func andOthers(n int) string {
	if n == 0 {
		return ""
	}
	return fmt.Sprintf(" (and %d more)", n)
}

// listProblems explains the first few curves of each verdict other than pass,
// and what the run lacks.
func (a *app) listProblems(set *results.Set, curves []compare.Curve) {
	for _, verdict := range compare.Explained() {
		found := compare.Problems(curves, verdict)
		shown := shownProblems
		if verdict == compare.Unchecked {
			shown = 1 // it is no fault
		}
		for i, c := range found[:min(len(found), shown)] {
			where := fmt.Sprintf("point %d", c.Point.Index)
			if !compare.OfPoint(verdict) {
				where += ", " + c.Subject()
			}
			if i == shown-1 {
				where += andOthers(len(found) - shown)
			}
			a.out.say("%s: %s: %s", verdict, where, c.Explain())
		}
	}
	shortfalls, _ := compare.Shortfalls(&set.Plan.Scenario, curves)
	for _, shortfall := range shortfalls {
		a.out.say("note: %s", shortfall)
	}
}
