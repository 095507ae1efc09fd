package analytic

import "math"

// minimize finds the minimum of a unimodal function by golden-section search.
func minimize(f func(float64) float64, low, high, tolerance float64) (x, value float64) {
	const short = 2 - math.Phi
	x = low + short*(high-low)
	value = f(x)
	for high-low > tolerance {
		probe := x + short*(high-x)
		if x-low > high-x {
			probe = x - short*(x-low)
		}
		switch v := f(probe); {
		case v < value && probe > x:
			low, x, value = x, probe, v
		case v < value:
			high, x, value = x, probe, v
		case probe > x:
			high = probe
		default:
			low = probe
		}
	}
	return x, value
}

// lastInside returns the point nearest to outside at which f ≤ 0, given that
// f(inside) ≤ 0 and that f changes sign at most once between the two. It uses
// the Illinois form of false position, and bisects when that makes no headway.
func lastInside(f func(float64) float64, inside, outside, tolerance float64) float64 {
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
