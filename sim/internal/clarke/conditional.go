package clarke

import (
	"math"

	"golang.org/x/exp/rand" //nolint:staticcheck // Deprecated upstream, but pinned: stored results depend on this generator.
	"gonum.org/v1/gonum/floats"
)

// A conditional draws each value of h from its Gaussian law given the source's latest values. Any depth + 1
// values in a row then have exactly their joint law, however far apart they are.
type conditional struct {
	frequency float64 // in cycles per CU
	depth     int
	normal    *rand.Rand
	histories []history
	rotations []rotation // for forgetOldest
}

// A history has the latest values of one source as L·z. L is the Cholesky factor of their correlation matrix, and z are
// independent normal numbers.
type history struct {
	cus          []int64
	rows         [][]float64 // of L, each up to the diagonal
	reals, imags []float64   // of z
}

// historyNoise is the power of a white noise that keeps the correlation matrix from being singular.
const historyNoise = 1e-6

func newConditional(frequency float64, sources, depth int, normal *rand.Rand) *conditional {
	return &conditional{frequency: frequency, depth: depth, normal: normal, histories: make([]history, sources), rotations: make([]rotation, depth)}
}

func (c *conditional) Gain(source int, cu int64) float64 {
	return power(c.at(&c.histories[source], cu))
}

func (c *conditional) at(h *history, cu int64) complex128 {
	var row []float64
	if len(h.cus) > c.depth {
		row = c.forgetOldest(h)
	} else {
		row = make([]float64, 0, c.depth+1)
	}
	for i, earlier := range h.rows {
		correlation := math.J0(2 * math.Pi * c.frequency * float64(cu-h.cus[i]))
		row = append(row, (correlation-floats.Dot(earlier[:i], row))/earlier[i])
	}
	row = append(row, math.Sqrt(1+historyNoise-floats.Dot(row, row)))

	h.cus, h.rows = append(h.cus, cu), append(h.rows, row)
	h.reals, h.imags = append(h.reals, c.normal.NormFloat64()/math.Sqrt2), append(h.imags, c.normal.NormFloat64()/math.Sqrt2)
	return complex(floats.Dot(row, h.reals), floats.Dot(row, h.imags))
}

// A rotation is a Givens rotation.
type rotation struct{ cos, sin float64 }

func (r rotation) apply(kept, dropped float64) (float64, float64) {
	return r.cos*kept + r.sin*dropped, r.cos*dropped - r.sin*kept
}

// forgetOldest removes the first row of L. It rotates the first column into the others, and z alike, so
// that L is triangular again and the other values stay as they are. It returns the row's memory.
func (c *conditional) forgetOldest(h *history) []float64 {
	spare, re, im := h.rows[0][:0], h.reals[0], h.imags[0]
	for i, row := range h.rows[1:] {
		first := row[0]
		for j, r := range c.rotations[:i] {
			row[j], first = r.apply(row[j+1], first)
		}
		length := math.Sqrt(row[i+1]*row[i+1] + first*first)
		c.rotations[i] = rotation{row[i+1] / length, first / length}
		row[i] = length
		h.cus[i], h.rows[i] = h.cus[i+1], row[:i+1]
		h.reals[i], re = c.rotations[i].apply(h.reals[i+1], re)
		h.imags[i], im = c.rotations[i].apply(h.imags[i+1], im)
	}
	h.cus, h.rows, h.reals, h.imags = h.cus[:c.depth], h.rows[:c.depth], h.reals[:c.depth], h.imags[:c.depth]
	return spare
}
