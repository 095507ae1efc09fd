package chart

import (
	"cmp"

	"github.com/shortq/shortq/internal/scenario"
)

// One key varies along each line. That is the key of the x axis, unless the x axis has the load or a key that follows
// others. The line then runs along a key that sets x, and that may differ from one kind of point to another.

// kindOf returns what the points of one kind share: their kind of traffic for the load, and otherwise the formula of x.
func (c *Chart) kindOf(p scenario.Point) string {
	if c.X != scenario.Load {
		return c.X.FormulaAt(p)
	}
	for _, k := range scenario.PointKeys() {
		if k.SetsTraffic && k.AppliesTo(p) {
			return k.Name
		}
	}
	return ""
}

// chooseAlong chooses the key along the lines of each kind of point.
func (c *Chart) chooseAlong(subjects []*Subject) {
	byKind := map[string][]scenario.Point{}
	for _, s := range subjects {
		byKind[c.kindOf(s.Point)] = append(byKind[c.kindOf(s.Point)], s.Point)
	}
	c.along = map[string]*scenario.Key{}
	for kind, points := range byKind {
		least := 1
		if c.X != scenario.Load {
			least = max(1, len(byKind)-1) // many formulas are a sweep of x itself
		}
		c.along[kind] = c.widestKey(points, least)
	}
}

// widestKey returns the key with the most values among those that set x, if it has more than some least number. For the load, the traffic comes first.
func (c *Chart) widestKey(points []scenario.Point, least int) *scenario.Key {
	best, most := c.X, least
	for _, k := range scenario.PointKeys() {
		setsX := c.X == scenario.Load && k.Axis != "" && !k.IsViewpoint && k.DescribesLink() || c.X.Follows(k, points[0])
		values := map[string]bool{}
		for _, p := range points {
			if setsX && k.AppliesTo(p) && !k.IsMeasured(p) && (k.SetsTraffic || k.FormulaAt(p) == "") {
				values[cmp.Or(k.FormulaAt(p), k.Text(p))] = true
			}
		}
		if c.X == scenario.Load && k.SetsTraffic && len(values) > 1 {
			return k
		}
		if len(values) > most {
			best, most = k, len(values)
		}
	}
	return best
}

// alongAt returns the key that varies along a point's line, or nil in a chart of CCDFs.
func (c *Chart) alongAt(p scenario.Point) *scenario.Key {
	if c.X == nil {
		return nil
	}
	return c.along[c.kindOf(p)]
}

// placeOf returns how far along its line a subject lies.
func (c *Chart) placeOf(s *Subject) float64 {
	if c.X == nil {
		return 0
	}
	return c.alongAt(s.Point).Number(s.Point)
}

// withCombinations repeats each subject for each combination of the sweep that gave its point, since
// each may belong to another line.
func withCombinations(subjects []Subject) (all []Subject) {
	for _, s := range subjects {
		for _, p := range s.Point.Combinations() {
			s.Point = p
			all = append(all, s)
		}
	}
	return all
}
