package design

import (
	"math"
	"slices"

	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/search"
	"github.com/shortq/shortq/link"
)

// MostScanned is the most whole numbers that a given range may have, for design to try each of them.
const MostScanned = 2000

// An axis is the values of a key that a search can try, by their positions.
type axis struct {
	scale         search.Scale
	grid, further []int64 // see [search.Problem]
	// noLimit is the position that stands for no limit. It lies just past the numbers that the key allows.
	noLimit int64
	// hasDips says that the tail may dip at single values, anywhere in the range.
	hasDips bool
}

func (d *designer) axisFor(p scenario.Point) axis {
	a := axis{scale: search.SixDigits}
	switch {
	case d.Key.IsWhole():
		a.scale = search.Whole
	case d.Key.InDecibels:
		a.scale = search.Thousandths
	}
	a.noLimit = a.scale.AtMost(d.Key.Numbers().To) + 1

	within, landmarks := d.Range, []float64(nil)
	if d.searchesCode(p) {
		// A measured rate need not fall from one row to the next, so the search begins with every row.
		landmarks = d.codeSNRs(p)
		within = scenario.Range{From: max(within.From, landmarks[0]), To: min(within.To, landmarks[len(landmarks)-1])}
	}
	from, to := a.scale.AtLeast(within.From), a.noLimit
	if !math.IsInf(within.To, 1) {
		to = max(from, a.scale.AtMost(within.To))
	}
	if a.scale == search.Whole && d.IsGiven && to-from < MostScanned {
		for position := from; position <= to; position++ {
			a.grid = append(a.grid, position)
		}
		return a
	}

	fineUpTo, horizon := 16.0, 16.0
	if d.Key.InCUs() {
		// A time matters most where it is about as long as an attempt or the threshold.
		landmarks = []float64{float64(p.Blocklength), float64(d.Threshold - 1)}
		fineUpTo, horizon = 4*max(16, slices.Max(landmarks)), 4*max(16, slices.Max(landmarks), longestTime(p))
	}
	if aligned := d.alignedValues(p); aligned != nil {
		for _, value := range aligned {
			landmarks = append(landmarks, value-1, value, value+1) // or else two dips would look like one range
		}
		horizon, a.hasDips = max(horizon, slices.Max(aligned)+1), true
	}
	landmarks = append(landmarks, d.rippleFrequencies(p)...)
	a.grid = a.scale.Grid(from, to, fineUpTo)
	for _, landmark := range landmarks {
		if position := a.scale.AtLeast(landmark); position > from && position < to {
			a.grid = append(a.grid, position)
		}
	}
	slices.Sort(a.grid)
	a.grid = slices.Compact(a.grid)
	if far := slices.IndexFunc(a.grid, func(position int64) bool { return a.value(position) > horizon }); far > 0 && a.scale == search.Whole && !d.IsGiven {
		a.grid, a.further = slices.Clip(a.grid[:far]), a.grid[far:]
		if to == a.noLimit {
			a.grid, a.further = append(a.grid, to), a.further[:len(a.further)-1]
		}
	}
	return a
}

// alignedValues returns the values of the key at which periodic packets always meet the same slot of their source. A
// tail can dip there, with no sign at the neighbouring values.
func (d *designer) alignedValues(p scenario.Point) (values []float64) {
	const multiples = 16
	// The slots of a pool of sources have every phase, so only a single source gains.
	ownsSlots := p.Scheduler == link.TDMA && p.Source > 0
	cycle := max(p.Slot, p.Step(), 1) * int64(len(p.SlotPattern.Values()))
	if ownsSlots {
		cycle *= int64(max(1, p.Sources))
	}
	switch d.Key.Name {
	case "period":
		for i := int64(2); i <= multiples && cycle > p.Step(); i++ {
			values = append(values, float64(i*cycle))
		}
		if values != nil {
			values = append(values, divisors(cycle)...)
		}
	case "slot":
		values = divisors(p.Period)
	case "sources", "blocklength":
		if ownsSlots {
			values = divisors(p.Period)
		}
	}
	return values
}

// rippleFrequencies returns Doppler frequencies that follow the oscillation of J₀, if the search is for that key. A tail
// rises and falls each time that two attempts in a row move half a cycle further apart.
func (d *designer) rippleFrequencies(p scenario.Point) (hertz []float64) {
	const perCycle, manyAttempts = 8, 16
	if !d.searchesDoppler() || p.CUTime == 0 {
		return nil
	}
	cycles := 32
	if limit := p.AttemptLimit(); limit > manyAttempts { // each value then takes long
		cycles = 4
	}
	for i := 1; i <= cycles*perCycle; i++ {
		hertz = append(hertz, float64(i)/perCycle/float64(p.Round())/float64(p.CUTime))
	}
	return hertz
}

func (q Question) searchesDoppler() bool { return q.Search != nil && q.Key.Name == "doppler" }

func divisors(n int64) (all []float64) {
	for i := int64(1); i*i <= n; i++ {
		if n%i == 0 {
			all = append(all, float64(i), float64(n/i))
		}
	}
	return all
}

// longestTime returns the longest of the whole numbers of CUs that describe a point.
func longestTime(p scenario.Point) (cus float64) {
	for _, k := range scenario.PointKeys() {
		if k.InCUs() && k.IsWhole() && k.AppliesTo(p) {
			cus = max(cus, k.Number(p))
		}
	}
	return cus
}

func (a axis) value(position int64) float64 {
	if position == a.noLimit {
		return math.Inf(1)
	}
	return a.scale.Value(position)
}
