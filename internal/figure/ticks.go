package figure

import (
	"fmt"
	"math"
	"strconv"

	"gonum.org/v1/plot"
)

// ticks places about the given number of labelled ticks.
type ticks struct {
	log    bool
	labels float64
	bare   bool // draw the ticks without their labels
}

func (t ticks) Ticks(low, high float64) []plot.Tick {
	marks := linearTicks(low, high, t.labels)
	if t.log && high >= 10*low {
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
				mark.Label = fmt.Sprintf("10"+raised+"%d", e)
			} else if m == 3 && high < 100*low*(1-1e-9) && high > 10*low*(1+1e-9) {
				mark.Label = fmt.Sprintf("3x10"+raised+"%d", e) // or else the axis might have only one label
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
	scientific := (size >= 1e6 || size < 1e-3) && high-low > size/100 || size < 1e-6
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
			label = fmt.Sprintf("%.8gx10"+raised+"%.0f", math.Abs(v)/math.Pow(10, e), e)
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
