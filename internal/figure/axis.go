package figure

import (
	"cmp"
	"iter"
	"math"
)

// leastLog is the smallest value on a log axis. The axis extends to the next
// power of ten, which must not underflow to 0.
const leastLog = 1e-305

// shows reports whether the axis could show a value, given a wide enough range.
func (a Axis) shows(v float64) bool {
	return !math.IsNaN(v) && !math.IsInf(v, 0) && (!a.Log || v >= leastLog)
}

// An extent is the least and the largest of the values that an axis can show.
type extent struct{ low, high float64 }

func (a Axis) extentOf(values iter.Seq[float64]) extent {
	e := extent{math.Inf(1), math.Inf(-1)}
	for v := range values {
		if a.shows(v) {
			e = extent{min(e.low, v), max(e.high, v)}
		}
	}
	return e
}

// fitX returns the x axis of some panels, with a range that is never empty.
func (a Axis) fitX(panels []Panel) Axis {
	return a.fit(false, func(yield func(float64) bool) {
		for kind, p := range pointsOf(panels) {
			if kind != Level && !yield(p.X) {
				return
			}
		}
	})
}

// levelRoom is the factor that keeps a horizontal line off the edge of its panel.
const levelRoom = 1.1

// fitY returns the y axis of some panels, fitted to the points that lie within the range of x.
func (a Axis) fitY(panels []Panel, x Axis) Axis {
	return a.fit(true, func(yield func(float64) bool) {
		for kind, p := range pointsOf(panels) {
			if kind == Level && (!yield(p.Y/levelRoom) || !yield(p.Y*levelRoom)) {
				return
			}
			if kind == Level || kind == Rule || p.X < x.Min || p.X > x.Max {
				continue
			}
			if !yield(p.Y) || kind == Limits && !yield(p.Y/3) { // room for the arrow
				return
			}
			// Error bars count unless they are so long that they would flatten the rest.
			hasBar := kind == Markers && p.Low < p.High
			if hasBar && p.Low > p.Y/10 && !yield(p.Low) || hasBar && p.High < 10*p.Y && !yield(p.High) {
				return
			}
		}
	})
}

func pointsOf(panels []Panel) iter.Seq2[Kind, Point] {
	return func(yield func(Kind, Point) bool) {
		for _, panel := range panels {
			for _, s := range panel.Series {
				for _, p := range s.Points {
					if !yield(s.Kind, p) {
						return
					}
				}
			}
		}
	}
}

// fit returns the axis with its range and scale chosen for some values.
func (a Axis) fit(wholeDecades bool, values iter.Seq[float64]) Axis {
	if a.From != nil && *a.From <= 0 || a.To != nil && *a.To <= 0 {
		a.Log = false
	}
	if !(a.Min < a.Max && a.shows(a.Min) && a.shows(a.Max)) {
		data := a.extentOf(values)
		if a.Log && !a.Fixed && a.From == nil && a.To == nil && !(data.high >= 10*data.low) {
			a.Log = false
			data = a.extentOf(values)
		}
		a.span(data, wholeDecades)
	}
	if a.From != nil {
		a.Min = *a.From
	}
	if a.To != nil {
		a.Max = *a.To
	}
	// If From or To lies beyond the other end of the range, move that other end too.
	switch {
	case a.Min < a.Max:
	case a.To == nil:
		a.Max = a.Min + max(math.Abs(a.Min), 1e-300)
	default:
		a.Min = a.Max - max(math.Abs(a.Max)/2, 1e-305)
	}
	return a
}

// span gives the axis a range with some room around the data.
func (a *Axis) span(data extent, wholeDecades bool) {
	low, high := data.low, data.high
	if low > high {
		low, high = 1, 1
	}
	if a.Log {
		a.Min, a.Max = low/1.15, high*1.15
		if wholeDecades && high >= 10*low {
			a.Min, a.Max = math.Pow(10, math.Floor(math.Log10(low)-1e-9)), math.Pow(10, math.Ceil(math.Log10(high)-1e-9))
		}
		return
	}
	pad := max(0.04*(high-low), 1e-6*math.Abs(high))
	if low == high {
		pad = cmp.Or(0.1*math.Abs(high), 1e-3)
	}
	if a.Min, a.Max = low-pad, high+pad; low > 0 && low < 3*pad {
		a.Min = 0
	}
}
