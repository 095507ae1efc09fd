package search

import (
	"fmt"
	"math"
	"slices"
	"strconv"
)

// A Scale numbers the values that a variable can take, in rising order.
type Scale int

const (
	// Whole has the whole numbers. The function may jump between any two of them.
	Whole Scale = iota
	// Thousandths has the multiples of 0.001, for a variable such as decibels.
	Thousandths
	// SixDigits has 0, and the numbers of six significant digits from 1e-300 on.
	SixDigits
)

const (
	perDecade     = 900_000 // numbers of six digits
	leastMantissa = 100_000
	leastExponent = -300
)

// Value returns the value at a position.
func (s Scale) Value(position int64) float64 {
	switch {
	case s == Whole || position == 0:
		return float64(position)
	case s == Thousandths:
		return float64(position) / 1000
	}
	decade, mantissa := (position-1)/perDecade, (position-1)%perDecade+leastMantissa
	value, _ := strconv.ParseFloat(fmt.Sprintf("%de%d", mantissa, decade+leastExponent-5), 64) // it is a number
	return value
}

// AtLeast returns the first position whose value is x or more.
func (s Scale) AtLeast(x float64) int64 {
	position := s.nearest(x)
	if s.Value(position) < x {
		position++
	}
	return position
}

// AtMost returns the last position whose value is x or less.
func (s Scale) AtMost(x float64) int64 {
	position := s.nearest(x)
	if s.Value(position) > x {
		position--
	}
	return position
}

func (s Scale) nearest(x float64) int64 {
	switch {
	case s == Whole:
		return int64(math.Round(x))
	case s == Thousandths:
		return int64(math.Round(1000 * x))
	case x < math.Pow10(leastExponent):
		return 0
	}
	var units, fraction, exponent int64
	_, _ = fmt.Sscanf(fmt.Sprintf("%.5e", x), "%d.%de%d", &units, &fraction, &exponent) // it reads its own format
	return (exponent-leastExponent)*perDecade + (units-1)*leastMantissa + fraction + 1
}

// middle returns the position at which to divide a gap.
func (s Scale) middle(low, high int64) int64 {
	if s == Whole && low > 0 && high > 4*low {
		return int64(math.Sqrt(float64(low)) * math.Sqrt(float64(high)))
	}
	return low + (high-low)/2
}

// AreClose reports whether two positions are within 1 dB, or within 3% of each other.
func (s Scale) AreClose(low, high int64) bool {
	if s == Thousandths {
		return high-low <= 1000
	}
	return high-low <= 1 || s.Value(high) <= 1.03*s.Value(low)
}

// Grid returns the positions at which to begin a search from one position to another, with both of those.
//
// Thousandths are 10 apart. Numbers of six digits go 1, 2, 5, 10 from 1e-9 on. Whole numbers grow
// by √2 up to fineUpTo, and then by 4.
func (s Scale) Grid(from, to int64, fineUpTo float64) []int64 {
	const leastPoints = 8
	grid := []int64{from, to}
	add := func(x float64) {
		if position := s.nearest(x); position > from && position < to {
			grid = append(grid, position)
		}
	}
	switch last := s.Value(to); s {
	case Whole:
		for x := 1.0; x < last; x *= math.Sqrt2 {
			if add(x); x > fineUpTo {
				x *= 4 / math.Sqrt2
			}
		}
	case Thousandths:
		for x := 10 * math.Ceil(s.Value(from)/10); x < last; x += 10 {
			add(x)
		}
	case SixDigits:
		for exponent := -9; math.Pow10(exponent) < last; exponent++ {
			for _, mantissa := range []float64{1, 2, 5} {
				add(mantissa * math.Pow10(exponent))
			}
		}
	}
	if len(grid) < leastPoints { // the range is narrow
		for i := range int64(leastPoints) {
			grid = append(grid, from+i*(to-from)/leastPoints)
		}
	}
	slices.Sort(grid)
	return slices.Compact(grid)
}
