package markov

import (
	"context"
	"maps"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// A powerTail gives the far tail of a passage from the powers of its [core]'s matrix M. It serves where
// several decays are slow at once, such as a full buffer in an outage of a million rounds. Its cost
// grows only with the logarithm of the time.
type powerTail struct {
	start, tick int64
	// The mass in flight is on several grids of ticks. Each begins some steps after start.
	offsets []int64
	masses  [][]float64 // for each offset, by node

	squares []*mat.Dense // M, M², M⁴, …, until all mass has ended
	// With K the ticks from a node until it passes, these are E[1], E[K] and E[K(K+1)/2] over the paths that pass.
	value, ticks, triangular []float64
}

// newPowerTail returns nil if the mass does not end within the range of the times.
func newPowerTail(ctx context.Context, c *core, now int64, inFlight map[flight]float64) *powerTail {
	p := &powerTail{start: now, tick: c.tick}
	byOffset := map[int64][]float64{}
	for f, mass := range inFlight {
		offset := f.ahead % c.tick
		if byOffset[offset] == nil {
			byOffset[offset] = make([]float64, len(c.nodes))
		}
		byOffset[offset][c.index[flight{f.state, f.ahead / c.tick}]] = mass
	}
	p.offsets = slices.Sorted(maps.Keys(byOffset))
	for _, offset := range p.offsets {
		p.masses = append(p.masses, byOffset[offset])
	}

	const mostSquarings = 100
	m, passes, ends := c.transitions()
	for mat.Max(m) > 0 {
		if len(p.squares) == mostSquarings || ctx.Err() != nil {
			return nil
		}
		p.squares = append(p.squares, m)
		m, ends = squared(m, ends)
	}
	p.value = p.sumOfPowers(passes)
	p.ticks = p.after(1, p.sumOfPowers(p.value))
	p.triangular = p.sumOfPowers(p.ticks)
	return p
}

// squared returns the transitions for twice the time, given the probability of ending from each node.
// Making each row sum to 1 again keeps rounding errors from doubling with every squaring.
func squared(m *mat.Dense, ends []float64) (*mat.Dense, []float64) {
	var square mat.Dense
	square.Mul(m, m)
	ended := times(m, ends)
	floats.Add(ended, ends)
	for i := range ended {
		row := square.RawRowView(i)
		sum := floats.Sum(row) + ended[i]
		ended[i] /= sum
		for j := range row {
			if row[j] /= sum; row[j] < Underflow {
				row[j] = 0
			}
		}
	}
	return &square, ended
}

func times(m *mat.Dense, column []float64) []float64 {
	product := make([]float64, len(column))
	for i := range product {
		product[i] = floats.Dot(m.RawRowView(i), column)
	}
	return product
}

// sumOfPowers returns (I + M + M² + …)·column, as (I + M)(I + M²)(I + M⁴)…·column.
func (p *powerTail) sumOfPowers(column []float64) []float64 {
	sum := slices.Clone(column)
	for _, square := range p.squares {
		floats.Add(sum, times(square, sum))
	}
	return sum
}

// after returns Mᵏ·column.
func (p *powerTail) after(k int64, column []float64) []float64 {
	for bit := 0; k > 0; bit, k = bit+1, k/2 {
		switch {
		case bit == len(p.squares):
			return make([]float64, len(column))
		case k%2 == 1:
			column = times(p.squares[bit], column)
		}
	}
	return column
}

func (p *powerTail) begins() int64 { return p.start }

// sum adds up a column's values for all the mass, as it is at its first tick that is not before t.
// weight is given the steps from t to that tick.
func (p *powerTail) sum(t int64, column []float64, weight func(steps int64) float64) (sum float64) {
	ticks, within := (t-p.start)/p.tick, (t-p.start)%p.tick
	now := p.after(ticks, column)
	next := p.after(1, now)
	for i, offset := range p.offsets {
		if offset >= within {
			sum += weight(offset-within) * floats.Dot(p.masses[i], now)
		} else {
			sum += weight(offset+p.tick-within) * floats.Dot(p.masses[i], next)
		}
	}
	return sum
}

func (p *powerTail) tail(t int64) float64 { return p.sum(t, p.value, func(int64) float64 { return 1 }) }

func (p *powerTail) excess(t int64) float64 {
	return p.sum(t, p.value, func(steps int64) float64 { return float64(steps + 1) }) +
		p.sum(t, p.ticks, func(int64) float64 { return float64(p.tick) })
}

func (p *powerTail) moments() (m moments) {
	tick := float64(p.tick)
	for i, masses := range p.masses {
		x, mass, ticks := float64(p.start+p.offsets[i]), floats.Dot(masses, p.value), floats.Dot(masses, p.ticks)
		squares := 2*floats.Dot(masses, p.triangular) - ticks
		m.first += mass*x + ticks*tick
		m.second += mass*x*x + 2*x*ticks*tick + squares*tick*tick
	}
	return m
}
