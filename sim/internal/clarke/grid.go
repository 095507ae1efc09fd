package clarke

import (
	"math"
	"slices"

	"golang.org/x/exp/rand" //nolint:staticcheck // Deprecated upstream, but pinned: stored results depend on this generator.
	"gonum.org/v1/gonum/floats"
)

// A grid has the independent processes of some sources. They are band-limited, so their values on a grid determine them. An
// autoregressive filter draws those values, and a windowed sinc interpolates between them (filters.go).
//
// After a long gap, a source's grid begins anew. Its first value is correlated with the value before the gap as it should
// be, and depends on nothing older. So a gain costs at most exactCycles of the grid, however rare the attempts are.
type grid struct {
	*filters
	frequency float64 // in cycles per CU
	normal    *rand.Rand
	processes []process
}

// A process is what is known of one source's h.
type process struct {
	latestCU int64 // the CU that was asked of last, or 0
	latest   complex128

	originCU int64 // where the grid has its value number 0
	newest   int64 // the number of the grid's last value
	// The latest values of the grid, oldest first.
	reals, imags []float64
}

func newGrid(frequency float64, sources int, normal *rand.Rand) *grid {
	return &grid{filters: sharedFilters(), frequency: frequency, normal: normal, processes: make([]process, sources)}
}

func (g *grid) Gain(source int, cu int64) float64 { return power(g.at(&g.processes[source], cu)) }

func (g *grid) at(p *process, cu int64) complex128 {
	switch gap := float64(cu-p.latestCU) * g.frequency; {
	case p.latestCU == 0:
		g.beginGrid(p, cu, 0)
	case gap > exactCycles:
		g.beginGrid(p, cu, math.J0(2*math.Pi*gap))
	default:
		g.interpolate(p, float64(cu-p.originCU)*g.frequency*gridRate)
	}
	p.latestCU = cu
	return p.latest
}

// beginGrid draws the only value of a new grid, given its correlation with the latest value.
func (g *grid) beginGrid(p *process, cu int64, correlation float64) {
	deviation := math.Sqrt((1 - correlation*correlation) / 2)
	re := correlation*real(p.latest) + deviation*g.normal.NormFloat64()
	im := correlation*imag(p.latest) + deviation*g.normal.NormFloat64()
	p.latest, p.originCU, p.newest = complex(re, im), cu, 0
	p.reals, p.imags = append(p.reals[:0], re), append(p.imags[:0], im)
}

// interpolate finds the value at a position on the grid.
func (g *grid) interpolate(p *process, position float64) {
	if len(p.reals) == 1 {
		// The values before the origin are needed too. The process has the same law backwards in time.
		for len(p.reals) < taps/2 {
			g.extend(p)
		}
		slices.Reverse(p.reals)
		slices.Reverse(p.imags)
	}
	before := int64(position)
	for ; p.newest < before+taps/2; p.newest++ {
		g.extend(p)
	}
	place := (position - float64(before)) * phases
	phase := int(place)
	earlier, later, share := g.weights[phase][:], g.weights[phase+1][:], place-float64(phase)
	of := func(values []float64) float64 {
		values = values[len(values)-taps:]
		return (1-share)*floats.Dot(earlier, values) + share*floats.Dot(later, values)
	}
	p.latest = complex(of(p.reals), of(p.imags))
}

// extend draws the next value of the grid.
func (g *grid) extend(p *process) {
	if len(p.reals) == 2*order {
		p.reals, p.imags = append(p.reals[:0], p.reals[order:]...), append(p.imags[:0], p.imags[order:]...)
	}
	size := min(len(p.reals), order)
	next, from := &g.predictors[size], len(p.reals)-size
	p.reals = append(p.reals, floats.Dot(next.weights, p.reals[from:])+next.deviation*g.normal.NormFloat64())
	p.imags = append(p.imags, floats.Dot(next.weights, p.imags[from:])+next.deviation*g.normal.NormFloat64())
}
