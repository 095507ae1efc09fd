package sim

import (
	"math"
	"sort"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/shortq/shortq/link"
)

// traffic says in which steps units form. Random traffic has no memory and keeps no
// record, so what a caller has learnt of a step it must not ask again.
type traffic interface {
	after(step int64) int64  // the first such step after this one
	before(step int64) int64 // the last before it, which may be 0 or less
	// count returns the number of them after one step, up to and including another.
	count(from, to int64) int64
	size(step int64) int64 // the packets of the unit that formed in it
}

func newTraffic(l link.Link, tables *trafficTables, d *dice) traffic {
	if l.Period > 0 {
		return periodicOf(l)
	}
	d.main.sampler = tables.gaps
	return &bernoulli{trafficTables: tables, main: &d.main, spare: &d.spare}
}

type periodic struct {
	period, stepCUs int64
	bulks           bool
}

func periodicOf(l link.Link) periodic {
	return periodic{period: l.Period, stepCUs: l.Step(), bulks: l.Mode == link.Sync}
}

func (p periodic) packetsUpTo(step int64) int64 { return step * p.stepCUs / p.period }
func (p periodic) stepOf(packet int64) int64    { return (packet*p.period + p.stepCUs - 1) / p.stepCUs }

func (p periodic) after(step int64) int64  { return p.stepOf(p.packetsUpTo(step) + 1) }
func (p periodic) before(step int64) int64 { return p.stepOf(p.packetsUpTo(step - 1)) }

func (p periodic) count(from, to int64) int64 {
	return min(to-from, p.packetsUpTo(to)-p.packetsUpTo(from))
}

func (p periodic) size(step int64) int64 {
	if !p.bulks {
		return 1
	}
	return p.packetsUpTo(step) - p.packetsUpTo(step-1)
}

// trafficTables are what the workers of a link with random traffic share.
type trafficTables struct {
	gaps     *gapSampler
	unitProb float64   // per step
	sizes    []float64 // P(size ≤ 1), P(size ≤ 2), …; nil if every unit is one packet
}

func newTrafficTables(l link.Link) *trafficTables {
	if l.Period > 0 {
		return nil
	}
	rate := -float64(l.Step()) * math.Log1p(-l.ArrivalProb)
	t := &trafficTables{gaps: newGapSampler(rate), unitProb: -math.Expm1(-rate)}
	if l.Mode != link.Sync {
		return t
	}
	// The first probabilities of a large bulk underflow, so they go by logarithms.
	n, logOdds := float64(l.Blocklength), math.Log(l.ArrivalProb/(1-l.ArrivalProb))
	logProb, sum := -rate-math.Log(t.unitProb), 0.0
	for k := 1.0; k <= n && (sum < 0.5 || logProb > -50); k++ {
		logProb += logOdds + math.Log((n-k+1)/k)
		sum += math.Exp(logProb)
		t.sizes = append(t.sizes, sum)
	}
	return t
}

func (t *trafficTables) sizeOf(word uint64) int64 {
	return int64(sort.SearchFloat64s(t.sizes, fractionOf(word)*t.sizes[len(t.sizes)-1])) + 1
}

type bernoulli struct {
	*trafficTables
	main  *tape
	spare *stream
}

func (b *bernoulli) after(step int64) int64  { return step + b.main.gap(b.spare) }
func (b *bernoulli) before(step int64) int64 { return step - b.main.gap(b.spare) }

func (b *bernoulli) size(int64) int64 {
	if b.sizes == nil {
		return 1
	}
	return b.sizeOf(b.main.Uint64())
}

// count goes from gap to gap where it expects only a few.
func (b *bernoulli) count(from, to int64) (units int64) {
	if float64(to-from)*b.unitProb > fewUnits {
		return b.spare.binomial(to-from, b.unitProb)
	}
	for step := b.after(from); step <= to; step = b.after(step) {
		units++
	}
	return units
}

const fewUnits = 32

// binomial returns the successes in some trials, in a time that hardly grows with
// them. It thinks of a uniform number for each trial, draws the one whose rank is
// nearest to the mean, and goes on with those on one side of it (Devroye's method).
// distuv.Binomial takes differences of ln Γ, which lose their digits at 1e12 trials.
func (s *stream) binomial(trials int64, prob float64) (successes int64) {
	if prob > 0.5 {
		return trials - s.binomial(trials, 1-prob)
	}
	if rank := int64(float64(trials) * prob); rank > 2 {
		middle := distuv.Beta{Alpha: float64(rank), Beta: float64(trials + 1 - rank), Src: s}.Rand()
		if middle > prob {
			return s.binomial(rank-1, prob/middle)
		}
		return rank + s.binomial(trials-rank, (prob-middle)/(1-middle))
	}
	for rate := -math.Log1p(-prob); prob > 1e-18; successes++ {
		trials -= int64(min(s.geometric(rate), horizon)) + 1
		if trials < 0 {
			break
		}
	}
	return successes
}
