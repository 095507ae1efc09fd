package analytic

import (
	"math"

	"github.com/shortq/shortq/link"
)

// The theorems rearrange into sums of positive terms, around one variable: the
// backlog L, in attempts, that a sync bulk finds ahead of it. With H(j) the
// attempts that j packets need,
//
//	sync:   P(delay ≥ k frames)     = P(L + H(N) ≥ k),   N the size of a bulk
//	async:  P(delay ≥ kn − u CUs)   = P(L + H(1+N) ≥ k), N ~ Binomial(u, λ), 0 ≤ u < n.
//
// L + H(j) is the time that a small Markov chain takes to end, so the cost
// depends on neither n nor, beyond its logarithm, on the threshold. The peak
// age is max(delay, gap) + S for an independent service time S. Where a step
// has no arrival with probability p,
//
//	P(peak age ≥ t) = P(delay + S ≥ t) + p^(t−1) · E[p^−S] · P(delay + S̃ < t),
//
// and S̃, which is S with its probabilities weighted by p^−S, is again some H(j).

func (m *paper) tail(metric link.Metric, threshold int64) float64 {
	steps := m.steps(threshold)
	if steps <= m.least(metric) {
		return 1
	}
	frames := ceilDiv(threshold, int64(m.link.Blocklength))
	law := m.packetLawAt(frames*int64(m.link.Blocklength) - steps*m.link.Step())
	if metric != link.PeakAge {
		return probability(m.backlog().after(frames-1, law.delay))
	}
	tail := m.backlog().after(frames-1, law.andService)
	if longGap := math.Exp(float64((steps-1)*m.link.Step()) * m.logQ); longGap > 0 {
		tail += longGap * m.unitWeight * m.beforeGap().after(frames-1, law.delay)
	}
	return probability(tail)
}

// A packetLaw holds distributions of j, the number of packets in L + H(j). One is for the
// delay, and one for the delay plus S. They are the chain's initial distributions.
type packetLaw struct {
	u                 int64
	delay, andService []float64
}

// packetLawAt returns the packetLaw for a threshold that is u CUs short of a multiple of n. It
// caches its results, since a curve asks for the same u in every frame.
func (m *paper) packetLawAt(u int64) *packetLaw {
	known := &m.packetLaws[u%int64(len(m.packetLaws))]
	if law := known.Load(); law != nil && law.u == u {
		return law
	}
	states := m.backlog().packets + 1
	unit := m.unitSize(m.odds(), states)
	law := &packetLaw{u: u, delay: unit}
	if m.link.Mode == link.Async {
		law.delay = convolve(unit, binomial(float64(u), m.odds(), states))
	}
	law.andService = convolve(unit, law.delay)
	known.Store(law)
	return law
}

// probability removes a rounding error above 1, and values so near to underflow
// that their digits would be wrong.
func probability(p float64) float64 {
	if p < 1e-300 {
		return 0
	}
	return min(1, p)
}

func (m *paper) odds() float64 { return m.lambda / (1 - m.lambda) }

// unitSize returns the distribution of the packets in a unit, for given odds of
// an arrival, cut to the given length.
func (m *paper) unitSize(odds float64, length int) []float64 {
	if m.link.Mode == link.Async {
		size := make([]float64, length)
		size[1] = 1
		return size
	}
	size := binomial(m.n, odds, length)
	size[0] = 0
	nonEmpty := -math.Expm1(-m.n * math.Log1p(odds))
	for j := range size {
		size[j] /= nonEmpty
	}
	return size
}

// gapWeights returns E[p^−S] for one packet and for one unit. Both are finite,
// because ρ < 1 implies qⁿ > ε.
func (m *paper) gapWeights() (packet, unit float64) {
	packet = (1 - m.eps) / (1 - m.eps + math.Expm1(m.n*m.logQ))
	if m.link.Mode == link.Async {
		return packet, packet
	}
	return packet, math.Expm1(m.n*math.Log1p(m.odds()*packet)) / math.Expm1(-m.n*m.logQ)
}

// newBacklogChain returns the chain that gives P(L + H(j) > k) after k steps.
func (m *paper) newBacklogChain() *chain {
	// Deep in the tail the arrivals that matter have their odds raised by 1+pole.
	packets := likelyAtMost(2*m.n, min(1e100, m.odds()*(1+m.pole))) + 1
	c := newChain(packets, packets+1)
	m.addBacklog(c, []float64{1})
	for j := 1; j <= packets; j++ {
		c.reward[j] = 1
	}
	return c
}

// newBeforeGapChain returns the chain that gives P(L + H(j) + S̃ ≤ k) after k steps.
func (m *paper) newBeforeGapChain() *chain {
	odds, packets := m.odds()*m.packetWeight, m.backlog().packets
	last := 1
	if m.link.Mode == link.Sync {
		last = likelyAtMost(m.n, odds)
	}
	c := newChain(packets, packets+last+1)

	// State packets+j has j packets of S̃ to go.
	empty := math.Exp(m.n * m.logQ)
	for j := 1; j <= last; j++ {
		next := packets + j - 1
		if j == 1 {
			next = 0
		}
		c.add(packets+j, packets+j, m.eps/empty)
		c.add(packets+j, next, (1-m.eps)/(m.packetWeight*empty))
	}
	m.addBacklog(c, append(make([]float64, packets), m.unitSize(odds, last+1)...))
	c.reward[0] = 1
	return c
}

// addBacklog makes state j of the chain last for L + H(j) steps, after which it moves to a
// state drawn from exit. L is the sum of a geometric number of terms. Each term is H(j) with
// probability (P(N > j) + ε·P(N = j)) / ((1−ε)·qⁿ), for N ~ Binomial(n, λ). This is the
// ladder-height form of the waiting time in Theorem 1.
func (m *paper) addBacklog(c *chain, exit []float64) {
	arrivals := binomial(m.n, m.odds(), c.packets+1)
	more := 0.0
	for j := c.packets; j >= 1; j-- {
		c.add(j, j, m.eps)
		if j > 1 {
			c.add(j, j-1, 1-m.eps)
		}
		c.add(1, j, (more+m.eps*arrivals[j])/arrivals[0])
		more += arrivals[j]
	}
	for state, prob := range exit {
		c.add(1, state, prob*(1-m.eps)*m.idle/arrivals[0])
	}
}
