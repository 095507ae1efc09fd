package rules

import "github.com/shortq/shortq/link"

// The states of a Gilbert–Elliott channel. A link with no bad state stays good.
const (
	good = iota
	bad
)

// A transition has the probability of each state of the channel, given an earlier state.
type transition [2][2]float64

// then returns one transition followed by another. Making each row sum to 1 again keeps rounding
// errors from doubling with every squaring.
func (t transition) then(next transition) (both transition) {
	for from := range t {
		toGood := t[from][good]*next[good][good] + t[from][bad]*next[bad][good]
		toBad := t[from][good]*next[good][bad] + t[from][bad]*next[bad][bad]
		both[from] = [2]float64{toGood / (toGood + toBad), toBad / (toGood + toBad)}
	}
	return both
}

// power returns a transition made some times in a row. The usual formula, with a power of the
// correlation, would subtract.
func (t transition) power(times int64) transition {
	all := transition{{1, 0}, {0, 1}}
	for ; times > 0; times, t = times/2, t.then(t) {
		if times%2 == 1 {
			all = all.then(t)
		}
	}
	return all
}

type channel struct {
	bursty  bool
	perStep transition
	known   map[int64]transition // by their steps
}

func newChannel(l link.Link) channel {
	if l.BadTime == 0 {
		return channel{}
	}
	perCU := transition{{(l.GoodTime - 1) / l.GoodTime, 1 / l.GoodTime}, {1 / l.BadTime, (l.BadTime - 1) / l.BadTime}}
	return channel{bursty: true, perStep: perCU.power(l.Step())}
}

// after returns the probability of each state some steps after a given state.
func (c *channel) after(state int16, steps int64) (probs [2]float64) {
	if !c.bursty || steps == 0 {
		probs[state] = 1
		return probs
	}
	t, known := c.known[steps]
	if !known {
		if t = c.perStep.power(steps); c.known == nil {
			c.known = map[int64]transition{}
		}
		c.known[steps] = t
	}
	return t[state]
}
