package analytic

import "math"

// A window is a moving sum of the latest width values, each times ratio^i if it came i values
// ago. Subtracting the values that leave the window would ruin a small sum by cancellation. So
// it cuts the values into blocks of its width, and adds a suffix sum of the previous block to
// the sum of the current block.
type window struct {
	width    int
	ratio    float64
	current  []float64 // the block being filled
	sum      float64   // the weighted sum of that block
	previous []float64 // the suffix sums of the previous block
	fading   float64   // ratio to the power of the values pushed since that block ended
}

func newWindow(width int, logRatio float64) *window {
	return &window{width: width, ratio: math.Exp(logRatio)}
}

// push adds a value, and returns the new sum.
func (w *window) push(x float64) float64 {
	if w.width <= 0 {
		return 0
	}
	if len(w.current) == w.width {
		weight := w.ratio
		for i := w.width - 2; i >= 0; i-- {
			w.current[i], weight = w.current[i+1]+weight*w.current[i], flushed(weight*w.ratio)
		}
		w.previous, w.current, w.sum, w.fading = w.current, w.previous[:0], 0, 1
	}
	w.current, w.sum, w.fading = append(w.current, x), w.sum*w.ratio+x, flushed(w.fading*w.ratio)
	if filled := len(w.current); filled < len(w.previous) {
		return w.sum + w.fading*w.previous[filled]
	}
	return w.sum
}
