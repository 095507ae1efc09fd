package splitting

import "math/bits"

// A binning sorts times into bins, which widen away from a centre. A longer time never has a lower bin.
type binning struct {
	centre, unit int64
	// Near the centre, each whole number of rounds has a bin of its own. Such a time is often far more
	// or less likely than the times around it. round is 0 if that is not needed.
	round int64
	// If arrivals come much faster than rounds, a tail falls steeply after each whole round. The time
	// beyond the round is then measured in this gap.
	gap int64
	// If arrivals are very scarce, a tail falls steeply just before each whole round, because such a
	// time takes two arrivals in a row.
	scarce bool
}

func (b binning) bin(steps int64) int64 {
	const nearRounds, binsPerRound = 16, 128
	steps -= b.centre
	switch {
	case steps < 0:
		return -1 - logBin(-steps/b.unit, 4)
	case steps >= nearRounds*b.round:
		return nearRounds*binsPerRound + logBin(steps/b.unit, 6)
	}
	bin, rest := steps/b.round*binsPerRound, steps%b.round
	switch {
	case rest == 0:
		return bin
	case b.gap > 0:
		return bin + 1 + logBin(min(rest/b.gap, 255), 5)
	case b.scarce:
		return bin + 64 - int64(bits.Len64(uint64(b.round-rest)))
	}
	return bin + 1 + rest/b.unit
}

// logBin returns the bin of a count by its leading binary digits. The first 2^digits bins are single
// values, and each later octave has half as many bins as that.
func logBin(count int64, digits int) int64 {
	dropped := max(0, bits.Len64(uint64(count))-digits)
	return int64(dropped)<<(digits-1) + count>>dropped
}
