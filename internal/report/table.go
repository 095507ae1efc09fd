package report

import (
	"slices"

	"github.com/shortq/shortq/internal/compare"
	"github.com/shortq/shortq/internal/pick"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/validate"
)

// Bounds on the points in a page's table. The CSV files have everything.
const (
	maxRows   = 100 // of a sweep, in a row each
	maxListed = 8   // of a check, with a row for each number
)

// A listing is a point's part of a table that has a row for each number.
type listing struct {
	Point scenario.Point
	Lines []compare.Line
}

// A sweepTable has a row for each point, and a column for each key that varies and each number.
type sweepTable struct {
	Shared     string // the settings that all points have
	Keys       []string
	Quantities []string
	Rows       []sweepRow
}

type sweepRow struct {
	Point   int
	Values  []string // of the keys
	Verdict validate.Verdict
	Cells   []*compare.Line // nil where the point has no such number
}

// addTable gives a run of several points a row for each, and any other page a row for each number.
func (p *page) addTable(curves []compare.Curve) {
	points := compare.ByPoint(curves)
	if curves[0].Claimed || len(points) == 1 {
		p.list(curves)
		return
	}
	shown := points
	if len(points) > maxRows {
		chosen := choose(compare.Listed(curves), maxRows, maxRows)
		shown = slices.DeleteFunc(slices.Clone(points), func(own []compare.Curve) bool { return !slices.Contains(chosen, own[0].Point) })
	}
	p.Unlisted = len(points) - len(shown)

	t, varying := &sweepTable{}, varyingKeys(curves)
	t.Shared = curves[0].Point.Describe(func(k *scenario.Key) bool { return isShared(k, points) })
	for _, k := range varying {
		t.Keys = append(t.Keys, k.Name)
	}
	var all []compare.Line
	for _, own := range shown {
		row := sweepRow{Point: own[0].Point.Index, Verdict: gravest(own)}
		for _, k := range varying {
			row.Values = append(row.Values, k.Reading(own[0].Point))
		}
		lines := linesOf(own)
		for i, l := range lines {
			if !slices.Contains(t.Quantities, l.Name) {
				t.Quantities = append(t.Quantities, l.Name)
			}
			column := slices.Index(t.Quantities, l.Name)
			row.Cells = append(row.Cells, make([]*compare.Line, max(0, column+1-len(row.Cells)))...)
			row.Cells[column] = &lines[i]
		}
		t.Rows, all = append(t.Rows, row), append(all, lines...)
	}
	for i := range t.Rows {
		t.Rows[i].Cells = append(t.Rows[i].Cells, make([]*compare.Line, len(t.Quantities)-len(t.Rows[i].Cells))...)
	}
	p.Sweep, p.Marks = t, compare.Marks(all)
}

// varyingKeys returns the keys that were chosen differently at the points of some curves.
func varyingKeys(curves []compare.Curve) []*scenario.Key {
	points := compare.ByPoint(curves)
	return slices.DeleteFunc(slices.Clone(scenario.PointKeys()), func(k *scenario.Key) bool {
		return isShared(k, points) || !slices.ContainsFunc(points, func(own []compare.Curve) bool { return k.AppliesTo(own[0].Point) })
	})
}

func isShared(k *scenario.Key, points [][]compare.Curve) bool {
	first := k.Text(points[0][0].Point)
	return !slices.ContainsFunc(points, func(own []compare.Curve) bool { return k.Text(own[0].Point) != first })
}

// gravest returns the verdict that stands for all the curves of a point.
func gravest(curves []compare.Curve) validate.Verdict {
	for _, verdict := range compare.Explained() {
		if len(compare.WithVerdict(compare.Listed(curves), verdict)) > 0 {
			return verdict
		}
	}
	return validate.Pass
}

// list picks the points of the table: the failed ones, then an even choice of the other stable ones.
func (p *page) list(curves []compare.Curve) {
	listed := choose(compare.Listed(curves), maxListed, maxListed)
	p.Unlisted = len(choose(curves, 0, len(curves))) - len(listed)
	var all []compare.Line
	for _, own := range compare.ByPoint(curves) {
		if slices.Contains(listed, own[0].Point) {
			lines := linesOf(own)
			p.Listed, all = append(p.Listed, listing{own[0].Point, lines}), append(all, lines...)
		}
	}
	p.Marks = compare.Marks(all)
}

// linesOf returns the numbers of a point, given its curves. An unstable point has none.
func linesOf(curves []compare.Curve) (lines []compare.Line) {
	if !isStable(curves) {
		return nil
	}
	for _, c := range curves {
		lines = append(lines, c.TailLines()...)
		if !c.Unlisted {
			lines = append(lines, pick.Evenly(c.QuantileLines(), compare.KeptThresholds)...)
		}
		if !c.Claimed || c.OfMean {
			lines = append(lines, c.MeanLine())
		}
		if c.ShowsLoss(curves) && !c.Claimed {
			lines = append(lines, c.LossLine())
		}
	}
	if !curves[0].Claimed {
		lines = append(lines, compare.DiscardLines(curves[0].Point)...)
	}
	return lines
}
