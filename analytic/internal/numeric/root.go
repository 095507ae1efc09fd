package numeric

import "math"

// A Point is an argument with the value of a function there.
type Point struct{ X, Y float64 }

// mostSteps ends a search that does not converge.
const mostSteps = 100

// Bisect returns the last point, from low towards high, at which holds is true. It assumes
// that holds is true up to some point and false beyond, and halves the bracket the given
// number of times. It returns low if holds was never true.
func Bisect(holds func(float64) bool, low, high float64, halvings int) float64 {
	for range halvings {
		if middle := (low + high) / 2; holds(middle) {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}

// LastInside returns the point nearest to outside at which f ≤ 0, given that f(inside) ≤ 0 and
// that f changes sign at most once between the two. Unlike [Root], it never returns a point at
// which f > 0, so a design that it finds does meet its target. It uses the Illinois form of
// false position, and bisects when that makes no headway.
func LastInside(f func(float64) float64, inside, outside, tolerance float64) float64 {
	fIn, fOut := f(inside), f(outside)
	if fOut <= 0 {
		return outside
	}
	movedInside := false
	for i := 1; math.Abs(outside-inside) > tolerance && fIn != 0; i++ {
		share := fIn / (fIn - fOut)
		if i%4 == 0 || !(share > 0 && share < 1) {
			share = 0.5
		}
		x := inside + share*(outside-inside)
		v := f(x)
		if v <= 0 {
			if inside, fIn = x, v; movedInside {
				fOut /= 2
			}
		} else if outside, fOut = x, v; !movedInside {
			fIn /= 2
		}
		movedInside = v <= 0
	}
	return inside
}

// Root returns where an increasing f crosses 0 between low and high, to within
// tolerance, by Chandrupatla's method. It is NaN if f ever is, or if the search fails.
func Root(f func(float64) float64, low, high Point, tolerance float64) float64 {
	newest, opposite := low, high
	share := 0.5
	for range mostSteps {
		if bracketed := newest.Y*opposite.Y <= 0; !bracketed {
			break
		}
		margin := tolerance / math.Abs(opposite.X-newest.X)
		if margin > 0.5 || newest.Y == 0 || opposite.Y == 0 {
			if math.Abs(opposite.Y) < math.Abs(newest.Y) {
				return opposite.X
			}
			return newest.X
		}
		x := newest.X + min(max(share, margin), 1-margin)*(opposite.X-newest.X)
		next, dropped := Point{x, f(x)}, newest
		if (next.Y < 0) != (newest.Y < 0) {
			dropped, opposite = opposite, newest
		}
		newest = next
		share = interpolate(newest, opposite, dropped)
	}
	return math.NaN()
}

// interpolate returns the share of the way from a to b at which the inverse
// parabola through a, b and c crosses 0, or ½ if that parabola is not monotone.
func interpolate(a, b, c Point) float64 {
	x, y := (a.X-b.X)/(c.X-b.X), (a.Y-b.Y)/(c.Y-b.Y)
	if !(y*y < x && (1-y)*(1-y) < 1-x) {
		return 0.5
	}
	return a.Y/(b.Y-a.Y)*c.Y/(b.Y-c.Y) + (c.X-a.X)/(b.X-a.X)*a.Y/(c.Y-a.Y)*b.Y/(c.Y-b.Y)
}
