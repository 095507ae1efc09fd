package plot

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/shortq/shortq/internal/chart"
	"github.com/shortq/shortq/internal/compare"
	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/internal/results"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/validate"
)

// OfRuns returns the plot of some points of result folders. The points chosen from sets[i]
// are points[i], and are all stable. unstable counts the points left out for not being so.
func OfRuns(ctx context.Context, r Request, sets []*results.Set, points [][]scenario.Point, unstable int) (*Plot, error) {
	p := &Plot{request: r, sets: sets, folders: nameFolders(sets)}
	if err := p.arrange(points, unstable); err != nil {
		return nil, err
	}
	if r.Quantity == chart.CCDF {
		return p, p.loadCCDFs(ctx)
	}
	return p, p.forEach(ctx, func(s *chart.Subject) (err error) {
		s.Curve, err = p.setOf(s).CurveAt(ctx, s.Point, s.Metric, s.Thresholds(), s.Levels()...)
		return err
	})
}

// nameFolders returns the folders' last names, or their paths if those are not all different.
func nameFolders(sets []*results.Set) (names []string) {
	var paths []string
	for _, set := range sets {
		absolute, _ := filepath.Abs(set.Folder.Dir) // it has been opened
		names, paths = append(names, filepath.Base(absolute)), append(paths, filepath.Clean(set.Folder.Dir))
	}
	if len(slices.Compact(slices.Sorted(slices.Values(names)))) < len(names) {
		return paths
	}
	return names
}

func (p *Plot) setOf(s *chart.Subject) *results.Set { return p.sets[slices.Index(p.folders, s.Folder)] }

// loadCCDFs gives each subject its whole curve. It extends a short curve to the end of the x
// axis, so that its formula and any loss are drawn there too.
func (p *Plot) loadCCDFs(ctx context.Context) error {
	err := p.forEach(ctx, func(s *chart.Subject) (err error) {
		s.Curve, err = p.setOf(s).Curve(ctx, s.Point, s.Metric)
		return err
	})
	if err != nil {
		return err
	}
	end := p.Chart.End()
	return p.forEach(ctx, func(s *chart.Subject) error {
		s.DropFarRows()
		rows := s.Curve.Rows
		if len(rows) == 0 || rows[len(rows)-1].Threshold >= end {
			return nil
		}
		further, err := p.setOf(s).CurveAt(ctx, s.Point, s.Metric, chart.Thresholds(s.Point, rows[len(rows)-1].Threshold+1, end))
		if err == nil {
			s.Curve.Rows = append(s.Curve.Rows, further.Rows...)
		}
		return err
	})
}

// RunWarnings says what the figure cannot show: that a run is unfinished or too short, that
// it contradicts its exact values, or that its scenario had a caveat. Runs with the same warning share it.
func (p *Plot) RunWarnings() (warnings []string) {
	dirs := map[string][]string{}
	for _, set := range p.sets {
		var curves []compare.Curve
		for _, s := range p.Chart.Subjects() {
			if p.setOf(s) == set {
				curves = append(curves, *s.Curve)
			}
		}
		slices.SortStableFunc(curves, func(a, b compare.Curve) int { return cmp.Compare(a.Point.Index, b.Point.Index) })
		curves = slices.CompactFunc(curves, func(a, b compare.Curve) bool { return a.Point == b.Point && a.Metric == b.Metric })
		notes, _ := compare.Shortfalls(&set.Plan.Scenario, curves)
		if failed := compare.WithVerdict(curves, validate.Fail); len(failed) > 0 {
			notes = append(notes, fmt.Sprintf("the simulation contradicts the exact %s at point %d", failed[0].Subject(), failed[0].Point.Index))
		}
		if len(curves) > 0 {
			notes = append(notes, set.Plan.Caveats...)
		}
		for _, note := range notes {
			if dirs[note] == nil {
				warnings = append(warnings, note)
			}
			dirs[note] = append(dirs[note], set.Folder.Dir)
		}
	}
	for i, note := range warnings {
		warnings[i] = prose.List(dirs[note], "and") + ": " + note
	}
	return warnings
}
