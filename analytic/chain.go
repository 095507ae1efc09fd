package analytic

import (
	"math"
	"math/bits"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// A chain is a Markov chain with a reward in each state. State 0 is absorbing. The chain may
// start in the states 1 to packets.
type chain struct {
	packets int
	reward  []float64

	mu     sync.Mutex
	powers []*mat.Dense // the transition matrix to the powers 1, 2, 4, …
	// recent[b] is the latest result for a number of steps whose lowest set bit
	// is b. It makes a sweep over thresholds cheap without making a result
	// depend on what was asked before.
	recent [64]struct {
		steps  int64
		reward mat.VecDense
	}
}

func newChain(packets, states int) *chain {
	c := &chain{packets: packets, reward: make([]float64, states), powers: []*mat.Dense{mat.NewDense(states, states, nil)}}
	c.add(0, 0, 1)
	return c
}

func (c *chain) add(from, to int, prob float64) {
	c.powers[0].Set(from, to, c.powers[0].At(from, to)+prob)
}

// after returns the mean reward after some steps from a starting distribution.
func (c *chain) after(steps int64, start []float64) float64 {
	c.mu.Lock()
	defer c.mu.Unlock()
	return floats.Dot(start, c.rewardAfter(steps).RawVector().Data[:len(start)])
}

func (c *chain) rewardAfter(steps int64) *mat.VecDense {
	if steps == 0 {
		return mat.NewVecDense(len(c.reward), c.reward)
	}
	bit := bits.TrailingZeros64(uint64(steps))
	recent := &c.recent[bit]
	if recent.steps != steps {
		recent.steps = steps
		recent.reward.MulVec(c.power(bit), c.rewardAfter(steps-1<<bit))
	}
	return &recent.reward
}

// power returns the transition matrix for 2^bit steps. Rounding errors would
// double with every squaring; making each row sum to 1 again stops that.
func (c *chain) power(bit int) *mat.Dense {
	for len(c.powers) <= bit {
		last, square := c.powers[len(c.powers)-1], new(mat.Dense)
		square.Mul(last, last)
		for i := range c.reward {
			row := square.RawRowView(i)
			floats.Scale(1/floats.Sum(row), row)
		}
		c.powers = append(c.powers, square)
	}
	return c.powers[bit]
}

// binomial returns the first probabilities of a binomial distribution, given
// the odds p/(1−p) of a success.
func binomial(trials, odds float64, length int) []float64 {
	probs := make([]float64, length)
	probs[0] = math.Exp(-trials * math.Log1p(odds))
	for j := 1; j < length && float64(j) <= trials; j++ {
		probs[j] = probs[j-1] * odds * (trials - float64(j-1)) / float64(j)
	}
	return probs
}

// likelyAtMost returns a number of successes beyond which the binomial
// probabilities are under 1e-26 of the largest for one success or more.
func likelyAtMost(trials, odds float64) int {
	j := 1.0
	for share := 1.0; j < trials && share > 1e-26; j++ {
		share = min(1, share*odds*(trials-j)/(j+1))
	}
	return int(j)
}

// convolve returns the distribution of a sum, cut to the length of b.
func convolve(a, b []float64) []float64 {
	sum := make([]float64, len(b))
	for i, prob := range a {
		if prob != 0 {
			floats.AddScaled(sum[i:], prob, b[:len(b)-i])
		}
	}
	return sum
}
