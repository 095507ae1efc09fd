package figure

import (
	"fmt"
	"math"
	"strconv"

	"gonum.org/v1/plot"
)

// leastLog is the smallest value on a log axis. The axis reaches on to the next
// power of ten, which must not underflow to 0.
const leastLog = 1e-305

// shows reports whether a value has a place on the axis, if it is long enough.
func (a Axis) shows(v float64) bool {
	return !math.IsNaN(v) && !math.IsInf(v, 0) && (!a.Log || v >= leastLog)
}

// fitted returns the axis with a range that is never empty.
func (a Axis) fitted(panels []Panel, isX bool) Axis {
	if a.Min < a.Max && a.shows(a.Min) && a.shows(a.Max) {
		return a
	}
	low, high := math.Inf(1), math.Inf(-1)
	for _, panel := range panels {
		for _, s := range panel.Series {
			for _, p := range s.Points {
				v := p.Y
				if isX {
					v = p.X
				}
				if a.shows(v) {
					low, high = min(low, v), max(high, v)
				}
			}
		}
	}
	if low > high {
		low, high = 1, 1
	}
	if a.Log {
		a.Min, a.Max = low/1.15, high*1.15
		if !isX || high < 10*low {
			a.Min, a.Max = math.Pow(10, math.Floor(math.Log10(low)-1e-9)), math.Pow(10, math.Ceil(math.Log10(high)-1e-9))
			a.Max = max(a.Max, 10*a.Min)
		}
		return a
	}
	pad := max(0.03*(high-low), 1e-6*math.Abs(high))
	if low == high {
		pad = max(0.1*math.Abs(high), 1e-3)
	}
	if a.Min, a.Max = low-pad, high+pad; low >= 0 && low < 4*pad {
		a.Min = 0
	}
	return a
}

// ticks places about the given number of labelled ticks.
type ticks struct {
	log    bool
	labels float64
	bare   bool // without their labels
}

func (t ticks) Ticks(low, high float64) []plot.Tick {
	marks := linearTicks(low, high, t.labels)
	if t.log {
		marks = logTicks(low, high, t.labels)
	}
	for i := range marks {
		if t.bare && marks[i].Label != "" {
			marks[i].Label = " " // an empty label would make the tick a minor one
		}
	}
	return marks
}

// roundStep returns the least of 1, 2 and 5 times a power of ten that is at least x.
func roundStep(x float64) float64 {
	unit := math.Pow(10, math.Floor(math.Log10(x)))
	for _, m := range []float64{1, 2, 5} {
		if m*unit >= x {
			return m * unit
		}
	}
	return 10 * unit
}

func logTicks(low, high, labels float64) []plot.Tick {
	first, last := int(math.Floor(math.Log10(low))), int(math.Ceil(math.Log10(high)))
	every := int(roundStep(max(1, float64(last-first)/(labels+2))))
	var marks []plot.Tick
	for e := first; e <= last; e++ {
		for m := 1.0; m < 10 && (m == 1 || last-first <= 6); m++ {
			mark := plot.Tick{Value: m * math.Pow(10, float64(e))}
			if m == 1 && e%every == 0 {
				mark.Label = fmt.Sprintf("10^%d", e)
			}
			if mark.Value >= low*(1-1e-9) && mark.Value <= high*(1+1e-9) && (every <= 5 || mark.Label != "") {
				mark.Value = max(low, min(high, mark.Value))
				marks = append(marks, mark)
			}
		}
	}
	return marks
}

func linearTicks(low, high, labels float64) []plot.Tick {
	size := max(math.Abs(low), math.Abs(high))
	scientific := (size >= 1e6 || size < 1e-3) && high-low > size/100
	if scientific || size >= 1e6 {
		labels = min(labels, 4) // they are wider
	}
	step := roundStep((high - low) / labels)
	var marks []plot.Tick
	for i := math.Ceil(low / step); i*step <= high && len(marks) < 20; i++ {
		v := i * step
		label := strconv.FormatFloat(math.Abs(v), 'f', max(0, -int(math.Floor(math.Log10(step)))), 64)
		if scientific && v != 0 {
			e := math.Floor(math.Log10(math.Abs(v)) + 1e-9)
			label = fmt.Sprintf("%.4gx10^%.0f", math.Abs(v)/math.Pow(10, e), e)
		} else if scientific {
			label = "0"
		}
		if v < 0 {
			label = "-" + label
		}
		marks = append(marks, plot.Tick{Value: v, Label: label})
	}
	return marks
}
