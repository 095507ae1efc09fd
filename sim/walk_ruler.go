package sim

import "math/bits"

// A ruler sorts times into bins, which widen away from a centre. Its bins never fall as
// the time grows.
type ruler struct {
	centre, unit int64
	// Near the centre, whole rounds have bins of their own, since they are often far more or
	// less likely than the times around them. round is 0 if they need none.
	round int64
	// If arrivals come much faster than rounds, a tail falls steeply after each whole round,
	// and the time beyond that is measured in this gap.
	gap int64
	// If they are very scarce, it falls steeply just before, where it takes two in a row.
	scarce bool
}

func (r ruler) bin(steps int64) int64 {
	const nearRounds, binsPerRound = 16, 128
	steps -= r.centre
	switch {
	case steps < 0:
		return -1 - coarsen(-steps/r.unit, 4)
	case steps >= nearRounds*r.round:
		return nearRounds*binsPerRound + coarsen(steps/r.unit, 6)
	}
	bin, rest := steps/r.round*binsPerRound, steps%r.round
	switch {
	case rest == 0:
		return bin
	case r.gap > 0:
		return bin + 1 + coarsen(min(rest/r.gap, 255), 5)
	case r.scarce:
		return bin + 64 - int64(bits.Len64(uint64(r.round-rest)))
	}
	return bin + 1 + rest/r.unit
}

// coarsen numbers the bins of a count. The first 2^digits are single values, and each
// later octave has half as many bins.
func coarsen(count int64, digits int) int64 {
	dropped := max(0, bits.Len64(uint64(count))-digits)
	return int64(dropped)<<(digits-1) + count>>dropped
}
