package main

import (
	"fmt"
	"path/filepath"
	"slices"

	"github.com/shortq/shortq/internal/campaign"
	"github.com/shortq/shortq/internal/results"
	"github.com/shortq/shortq/validate"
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
	text := fmt.Sprintf("%.3g packets in %s", o.Added, campaign.Roughly(o.Updated.Sub(o.Started).Seconds()))
	if o.Packets > o.Added {
		text += fmt.Sprintf(", added to %.3g stored", o.Packets-o.Added)
	}
	if o.TimedOut {
		text += ", until max_time"
	}
	return text
}

func (a *app) summarize(set *results.Set) {
	const layout = "  %-21s %10s  %-23s %10s  %s\n"
	s, out := &set.Plan.Scenario, a.out
	out.printf("\n"+layout, "in CUs", "simulated", fmt.Sprintf("%.10g%% interval", 100*s.Confidence), "exact", "verdict")
	rows, shown := 0, 0
	for curves := range slices.Chunk(set.Curves, len(s.Metrics)) {
		if rows >= shownRows {
			break
		}
		p := curves[0].Point
		title := fmt.Sprintf("%d: %v", p.Index, p)
		if len(s.Seeds) > 1 {
			title += fmt.Sprintf(", seed %d", p.Seed)
		}
		out.say("%s", title)
		for _, c := range curves {
			name, verdict := results.MetricName(c.Metric), out.verdict(c.Verdict)
			row := func(what string, i validate.Interval, exact float64, format func(float64) string) {
				line := fmt.Sprintf(layout, what, format(i.Value), "["+format(i.Low)+", "+format(i.High)+"]", format(exact), verdict)
				out.printf("%s", fit(line, len(verdict)-len(c.Verdict)))
				rows++
			}
			for _, r := range c.Requested {
				row(fmt.Sprintf("P(%s ≥ %d)", name, r.Threshold), r.Interval, r.Exact, results.Probability)
			}
			if len(c.Requested) == 0 {
				row("mean "+name, c.Mean, c.ExactMean, results.Length)
			}
		}
		rows++
		shown++
	}
	if more := len(set.Plan.Points) - shown; more > 0 {
		out.printf("and %d more points\n", more)
	}
	out.printf("\n")
	a.listProblems(set.Curves)
	violated := slices.DeleteFunc(slices.Clone(set.Curves), func(c results.Curve) bool { return c.Violated == nil })
	if len(violated) > 0 {
		out.say("note: at point %d%s, %s", violated[0].Point.Index, andOthers(len(violated)-1), violated[0].ExplainNetCalc())
	}
	out.printf("Curves: %s\nFiles:  %s\n        report.html, summary.csv, thresholds.csv, ccdf/\n",
		results.Tallied(set.Curves), filepath.Clean(set.Folder.Dir)+string(filepath.Separator))
}

func andOthers(n int) string {
	if n == 0 {
		return ""
	}
	return fmt.Sprintf(" (and %d more)", n)
}

// listProblems explains the first few curves of each verdict other than pass.
func (a *app) listProblems(curves []results.Curve) {
	for _, verdict := range []validate.Verdict{validate.Fail, validate.Inconclusive, results.Unstable} {
		found := results.WithVerdict(curves, verdict)
		if verdict == results.Unstable {
			found = slices.CompactFunc(found, func(a, b *results.Curve) bool { return a.Point == b.Point })
		}
		for i, c := range found[:min(len(found), shownProblems)] {
			where := fmt.Sprintf("point %d", c.Point.Index)
			if verdict != results.Unstable {
				where += ", " + results.MetricName(c.Metric)
			}
			if i == shownProblems-1 {
				where += andOthers(len(found) - shownProblems)
			}
			a.out.say("%s: %s: %s", verdict, where, c.Explain())
		}
	}
}
