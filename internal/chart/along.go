package chart

import (
	"cmp"

	"github.com/shortq/shortq/internal/scenario"
)

// chooseAlong returns the key that varies along each line. That is the key of the x axis, unless
// the x axis has the load or a key that follows others. It is then the key that sets x and has the most
// values. For the load, the traffic comes first.
func (c *Chart) chooseAlong(subjects []*Subject) *scenario.Key {
	best, most := c.X, 1
	for _, k := range scenario.PointKeys() {
		setsLoad := c.X == scenario.Load && k.Axis != "" && !k.IsViewpoint && k.DescribesLink()
		values := map[string]bool{}
		for _, s := range subjects {
			isOfX := setsLoad || c.X != nil && c.X.Follows(k, s.Point)
			if isOfX && k.AppliesTo(s.Point) && !k.IsMeasured(s.Point) && (k.SetsTraffic || k.FormulaAt(s.Point) == "") {
				values[cmp.Or(k.FormulaAt(s.Point), k.Text(s.Point))] = true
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

// placeOf returns how far along its line a subject lies.
func (c *Chart) placeOf(s *Subject) float64 {
	if c.along == nil {
		return 0
	}
	return c.along.Number(s.Point)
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
