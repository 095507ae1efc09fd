package sim

// mostCoins bounds the attempts of a packet that a sprinter serves.
const mostCoins = 16

// A coinRun has the cuts for a packet's first attempts in one state of the channel.
type coinRun struct {
	cuts   [mostCoins]uint64
	length uint64 // those that dice decide by a coin each; the other cuts are 0
}

func newCoinRun(errorProbs ...float64) (r coinRun) {
	for ; r.length < mostCoins; r.length++ {
		prob := errorProbs[min(int(r.length), len(errorProbs)-1)]
		if prob >= longStreak {
			break
		}
		r.cuts[r.length] = cut(prob)
	}
	return r
}

// attempts returns those of a packet whose coins begin with some words, up to mostCoins + 1.
func (r *coinRun) attempts(words []uint64) uint64 {
	failures := uint64(0)
	for failures < mostCoins && words[failures] < r.cuts[failures] {
		failures++
	}
	return failures + 1
}

// hint is attempts with no branch, but gives 0 for more than three.
func (r *coinRun) hint(first, second, third uint64) uint32 {
	one := flag(first < r.cuts[0])
	two := one & flag(second < r.cuts[1])
	return uint32((1 + one + two) & (two&flag(third < r.cuts[2]) - 1))
}
