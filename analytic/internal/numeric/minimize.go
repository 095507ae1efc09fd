package numeric

import "math"

// Minimize returns the minimum of a unimodal function between low and high, by golden-section
// search. It stops once the bracket is no wider than tolerance, and returns the lowest point
// that it evaluated. It never evaluates f at low or high.
func Minimize(f func(float64) float64, low, high, tolerance float64) (x, value float64) {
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

// Argmax returns where a unimodal function peaks between low and high, by golden-section
// search. It narrows the bracket to about 2e-9 of its width, and returns the middle.
//
// Argmax is there for the error probabilities of the channels; new code should call
// [Minimize]. The two would evaluate the same points in exact arithmetic, but Argmax measures
// each point from an end of the bracket and Minimize from the best point so far, so they round
// differently. Neither can replace the other. With Minimize here, about one AWGN bound in a
// thousand changes in its ninth digit, and stored results are no longer found. With this
// arithmetic in Minimize, about half of the network-calculus bounds change in their last
// digits.
func Argmax(f func(float64) float64, low, high float64) float64 {
	const long = math.Phi - 1
	left, right := high-long*(high-low), low+long*(high-low)
	fLeft, fRight := f(left), f(right)
	for range 42 {
		if fLeft < fRight {
			low, left, fLeft = left, right, fRight
			right = low + long*(high-low)
			fRight = f(right)
		} else {
			high, right, fRight = right, left, fLeft
			left = high - long*(high-low)
			fLeft = f(left)
		}
	}
	return (low + high) / 2
}

// MinimizeSmooth returns the minimum of a smooth unimodal function, to about 1e-11 in its
// value. It needs no bracket: it steps downhill from start, by stride, until it has one. It
// then narrows the bracket by successive parabolic interpolation. The result is NaN if f ever
// is, or if the search does not converge.
//
// It calls f about a dozen times where [Minimize] takes thirty or forty, which matters where
// each call is a contour integral. Minimize in turn needs no smoothness, and allows f to be
// infinite.
func MinimizeSmooth(f func(float64) float64, start, stride float64) Point {
	const flat = 1e-11
	at := func(x float64) Point { return Point{x, f(x)} }
	left, best, right := at(start-stride), at(start), at(start+stride)
	// The parabolas go through the best point and the two next best.
	second, third := left, right
	lastMove, moveBefore := math.Inf(1), math.Inf(1)
	for range mostSteps {
		switch {
		case math.IsNaN(left.Y + best.Y + right.Y):
			return Point{math.NaN(), math.NaN()}
		case max(left.Y, right.Y)-min(left.Y, best.Y, right.Y) < flat || right.X-left.X < 1e-6:
			return best
		case left.Y < best.Y:
			left, best, right = at(left.X-stride), left, best
			second, third = left, right
			continue
		case right.Y < best.Y:
			left, best, right = best, right, at(right.X+stride)
			second, third = left, right
			continue
		}
		move, gain := vertex(best, second, third)
		if gain >= 0 && gain < flat && math.Abs(second.X-best.X)+math.Abs(third.X-best.X) < 0.01 {
			return best
		}
		// As in Brent's method, a golden section replaces a move that is not making progress.
		if x := best.X + move; !(gain > 0 && x > left.X && x < right.X && math.Abs(move) < moveBefore/2) {
			move = (2 - math.Phi) * (right.X - best.X)
			if best.X-left.X > right.X-best.X {
				move = (2 - math.Phi) * (left.X - best.X)
			}
		}
		move = math.Copysign(max(math.Abs(move), 2e-7), move)
		lastMove, moveBefore = math.Abs(move), lastMove
		next := at(best.X + move)
		if next.Y < best.Y {
			best, next = next, best
		}
		if next.X < best.X {
			left = next
		} else {
			right = next
		}
		if next.Y < second.Y || second.Y > third.Y {
			second, third = next, lower(second, third)
		} else {
			third = lower(third, next)
		}
	}
	return Point{math.NaN(), math.NaN()}
}

func lower(p, q Point) Point {
	if p.Y < q.Y {
		return p
	}
	return q
}

// vertex locates the vertex of the parabola through p, q and r. It lies at p.X + move,
// and gain below p.Y.
func vertex(p, q, r Point) (move, gain float64) {
	toQ, toR := (q.Y-p.Y)/(q.X-p.X), (r.Y-p.Y)/(r.X-p.X)
	curvature := (toQ - toR) / (q.X - r.X)
	move = (q.X - p.X - toQ/curvature) / 2
	return move, curvature * move * move
}
