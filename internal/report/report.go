// Package report writes the figures of a result folder, and the pages that show them.
package report

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/shortq/shortq/internal/claim"
	"github.com/shortq/shortq/internal/compare"
	"github.com/shortq/shortq/internal/figure"
	"github.com/shortq/shortq/internal/parallel"
	"github.com/shortq/shortq/internal/pick"
	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/internal/results"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/target"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/validate"
)

// MaxDetailed is the most points that a page draws in full.
const MaxDetailed = 12

// Options say what to draw.
type Options struct {
	// Formats are the formats of the files in plots/. With none, a page has no pictures either.
	Formats []string
	Workers int
}

// Write writes report.html and its figures, for a set whose CSV files have been written.
func Write(ctx context.Context, set *results.Set, o Options) error {
	p := newRunPage(set, set.Plan.Scenario.Name, set.WithUnlisted)
	if len(o.Formats) > 0 {
		if err := p.addPictures(ctx, set, o.Workers); err != nil {
			return err
		}
	}
	return p.write(ctx, set.Folder, "report.html", o)
}

func (p *page) addPictures(ctx context.Context, set *results.Set, workers int) error {
	chosen := choose(set.Curves, 2*MaxDetailed, MaxDetailed)
	p.Undrawn = len(set.Plan.StablePoints()) - len(chosen)
	charts, needed := overviews(&set.Plan.Scenario, set.WithUnlisted), slices.Clone(chosen)
	for _, c := range charts {
		for _, s := range c.Subjects() {
			if !slices.Contains(needed, s.Point) {
				needed = append(needed, s.Point)
			}
		}
	}
	curves, err := curvesOf(ctx, set, needed, workers)
	if err != nil {
		return err
	}
	for _, c := range charts {
		overview, err := overviewPicture(ctx, c, curves)
		if err != nil {
			return err
		}
		p.Overviews = append(p.Overviews, overview)
	}
	if p.Sweeps, err = sweepPictures(ctx, &set.Plan.Scenario, set.WithUnlisted, workers); err != nil {
		return err
	}
	return p.addDetails(ctx, &set.Plan.Scenario, curves[:len(chosen)*len(metricsOf(curves))], "", nil)
}

// Files returns the names of the files that Write may give a sweep.
func Files(sweep *scenario.Sweep, o Options) []string {
	names, points := []string{"report.html"}, sweep.StablePoints()
	for _, format := range o.Formats {
		if slices.ContainsFunc(points, scenario.Point.CanLose) {
			names = append(names, plotFile(lossName, format))
		}
		for _, metric := range slices.Concat(sweep.Scenario.Metrics, target.Of(sweep).Unlisted()) {
			for _, p := range points {
				names = append(names, plotFile(p.CurveSlug(metric), format))
			}
			for _, threshold := range sweep.Scenario.Thresholds {
				names = append(names, plotFile(sweepName(metric, fmt.Sprint(threshold)), format))
			}
			for _, level := range sweep.Scenario.Quantiles {
				names = append(names, plotFile(sweepName(metric, quantileName(level)), format))
			}
			names = append(names, plotFile(sweepName(metric, "mean"), format), plotFile(overviewName(metric), format))
		}
	}
	return names
}

func plotFile(name, format string) string { return "plots/" + name + "." + format }

const lossName = "sweep_loss"

func overviewName(metric link.Metric) string { return "ccdf_" + string(metric) }

func quantileName(level float64) string { return fmt.Sprint("quantile", level) }

func sweepName(metric link.Metric, quantity string) string {
	return fmt.Sprintf("sweep_%s_%s", metric, quantity)
}

// WritePoints writes a page with the given stable points in full, and returns its name.
func WritePoints(ctx context.Context, set *results.Set, points []scenario.Point, o Options) (string, error) {
	curves, err := curvesOf(ctx, set, points, o.Workers)
	if err != nil {
		return "", err
	}
	name := fmt.Sprintf("report-point-%d.html", points[0].Index)
	if len(points) > 1 {
		name = "report-points.html"
	}
	p := newRunPage(set, set.Plan.Scenario.Name+", chosen points", curves)
	if err := p.addDetails(ctx, &set.Plan.Scenario, curves, "", nil); err != nil {
		return "", err
	}
	return name, p.write(ctx, set.Folder, name, o)
}

// A Check is the test of a user's claim.
type Check struct {
	Claim      string // as the user gave it
	Flags      string // of the command, quoted for a shell
	Terms      claim.Terms
	Confidence float64
	// Findings with Rows are drawn.
	Findings []claim.Finding
	Notes    []string
}

// CheckFile is the page that [WriteCheck] writes.
const CheckFile = "check.html"

// WriteCheck writes that page and its figures. It removes an earlier check's figures of the
// same curves, in the formats that it does not draw.
func WriteCheck(ctx context.Context, set *results.Set, check Check, o Options) error {
	const fewRows = 60 // of a table, which are marked one by one
	curves := claim.Curves(check.Findings)
	p := newPage(set, set.Plan.Scenario.Name+", against your claim", curves)
	p.Claim, p.Terms, p.Percent, p.Notes = check.Claim, check.Terms, prose.Percent(check.Confidence), append(p.Notes, check.Notes...)
	p.Repeat += "\nshortq check " + repeatDir(set) + check.Flags
	err := p.addDetails(ctx, &set.Plan.Scenario, curves, "check_", func(i int) bool { return check.Findings[i].Listed > 0 && check.Findings[i].Listed <= fewRows })
	if err != nil {
		return err
	}
	if p.Sweeps, err = meanPictures(ctx, &set.Plan.Scenario, check.Findings, o.Workers); err != nil {
		return err
	}
	var stale []string
	for _, drawn := range p.pictures() {
		for _, format := range figure.Formats() {
			stale = append(stale, plotFile(drawn.figure.Name, format))
		}
	}
	if len(o.Formats) == 0 {
		p.Details, p.Sweeps = nil, nil
	}
	return errors.Join(p.write(ctx, set.Folder, CheckFile, o), set.Folder.RemoveStale(stale...))
}

// choose returns an even choice of the failed points, and then of the other
// stable ones while there are fewer than total.
func choose(curves []compare.Curve, failures, total int) []scenario.Point {
	var failed, stable []scenario.Point
	for _, c := range curves {
		if c.Verdict == validate.Fail {
			failed = append(failed, c.Point)
		}
		if c.Verdict != compare.Unstable && (!c.Claimed || c.Verdict != compare.Unchecked) {
			stable = append(stable, c.Point)
		}
	}
	chosen := pick.Evenly(slices.Compact(failed), failures)
	rest := slices.DeleteFunc(slices.Compact(stable), func(p scenario.Point) bool { return slices.Contains(chosen, p) })
	return append(chosen, pick.Evenly(rest, total-len(chosen))...)
}

func curvesOf(ctx context.Context, set *results.Set, points []scenario.Point, workers int) (all []compare.Curve, err error) {
	err = parallel.Ordered(ctx, workers, slices.Values(points), set.CurvesOf, func(curves []compare.Curve) error {
		all = append(all, curves...)
		return nil
	})
	return all, err
}
