package event

import (
	"math"
	"sort"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/model"
	"github.com/shortq/shortq/sim/internal/random"
)

// traffic says in which steps units form. [model.Periodic] is one kind, and documents the methods.
//
// Bernoulli traffic has no memory and keeps no record. So once a caller has learnt whether a unit
// forms in a step, it must not ask about that step again.
type traffic interface {
	After(step int64) int64
	Before(step int64) int64 // which may be 0 or less
	Count(from, to int64) int64
	Size(step int64) int64
}

// bernoulliTables are what the workers of a link with Bernoulli arrivals share.
type bernoulliTables struct {
	gaps     *random.GapSampler
	unitProb float64   // per step
	sizes    []float64 // P(size ≤ 1), P(size ≤ 2), …; nil if every unit is one packet
}

func newBernoulliTables(l link.Link) *bernoulliTables {
	rate := model.GapRate(l)
	t := &bernoulliTables{gaps: random.NewGapSampler(rate), unitProb: -math.Expm1(-rate)}
	if l.Mode != link.Sync {
		return t
	}
	// The first probabilities of a large bulk underflow, so the recursion is in logarithms.
	n, logOdds := float64(l.Blocklength), math.Log(l.ArrivalProb/(1-l.ArrivalProb))
	logProb, sum := -rate-math.Log(t.unitProb), 0.0
	for k := 1.0; k <= n && (sum < 0.5 || logProb > -50); k++ {
		logProb += logOdds + math.Log((n-k+1)/k)
		sum += math.Exp(logProb)
		t.sizes = append(t.sizes, sum)
	}
	return t
}

// sizeOf returns the packets of the bulk that a word stands for.
func (t *bernoulliTables) sizeOf(word uint64) int64 {
	return int64(sort.SearchFloat64s(t.sizes, random.Fraction(word)*t.sizes[len(t.sizes)-1])) + 1
}

type bernoulli struct {
	*bernoulliTables
	main  *prefetcher
	spare *random.Stream
}

func (b *bernoulli) After(step int64) int64  { return step + b.main.gap(b.spare) }
func (b *bernoulli) Before(step int64) int64 { return step - b.main.gap(b.spare) }

func (b *bernoulli) Size(int64) int64 {
	if b.sizes == nil {
		return 1
	}
	return b.sizeOf(b.main.Uint64())
}

func (b *bernoulli) Count(from, to int64) (units int64) {
	const few = 32 // up to this mean, it is quicker to go from gap to gap
	if float64(to-from)*b.unitProb > few {
		return random.Binomial(b.spare, to-from, b.unitProb)
	}
	for step := b.After(from); step <= to; step = b.After(step) {
		units++
	}
	return units
}
