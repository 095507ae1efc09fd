package search

import "math"

// locateCrossing narrows a gap, of which only one end is within the limit, until no position is left
// in it or a value is not known. It returns the samples that it took.
//
// It uses Chandrupatla's method on the logarithm of the value: inverse quadratic interpolation where
// the last three samples allow that, and otherwise bisection.
func (p Problem) locateCrossing(newest, opposite Sample) (taken Samples) {
	share := 0.5
	for {
		low, high := min(newest.At, opposite.At), max(newest.At, opposite.At)
		if high-low == 1 {
			return taken
		}
		position := p.Scale.middle(low, high)
		if share != 0.5 {
			position = min(max(newest.At+int64(math.Round(share*float64(opposite.At-newest.At))), low+1), high-1)
		}
		next, dropped := Sample{position, p.F(position)}, newest
		if taken = append(taken, next); next.IsUnknown() {
			return taken
		}
		if p.meets(next) != p.meets(newest) {
			dropped, opposite = opposite, newest
		}
		newest = next
		share = p.interpolate(newest, opposite, dropped)
	}
}

// interpolate returns the share of the way from a to b at which the inverse parabola through a, b and c
// reaches the limit. It returns ½ if that parabola is not monotone, or if a value is 0 or infinite.
func (p Problem) interpolate(a, b, c Sample) float64 {
	ya, yb, yc := math.Log(a.Value/p.Limit), math.Log(b.Value/p.Limit), math.Log(c.Value/p.Limit)
	x, y := float64(a.At-b.At)/float64(c.At-b.At), (ya-yb)/(yc-yb)
	if !(y*y < x && (1-y)*(1-y) < 1-x) {
		return 0.5
	}
	return ya/(yb-ya)*yc/(yb-yc) + float64(c.At-a.At)/float64(b.At-a.At)*ya/(yc-ya)*yb/(yc-yb)
}
