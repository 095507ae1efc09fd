package chain

import "github.com/shortq/shortq/link"

// The states of a Gilbert–Elliott channel. A link with no bad state stays good.
const (
	Good = iota
	Bad
)

// A transition has the probability of each state of the channel, given an earlier state.
type transition [2][2]float64

// then returns one transition followed by another. Making each row sum to 1 again keeps rounding
// errors from doubling with every squaring.
func (t transition) then(next transition) (both transition) {
	for from := range t {
		toGood := t[from][Good]*next[Good][Good] + t[from][Bad]*next[Bad][Good]
		toBad := t[from][Good]*next[Good][Bad] + t[from][Bad]*next[Bad][Bad]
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

// A Channel gives the law of a link's channel after some steps.
type Channel struct {
	Bursty  bool
	perStep transition
	known   map[int64]transition // by their steps
}

// ChannelOf returns the channel of a link.
func ChannelOf(l link.Link) Channel {
	if l.BadTime == 0 {
		return Channel{}
	}
	perCU := transition{{(l.GoodTime - 1) / l.GoodTime, 1 / l.GoodTime}, {1 / l.BadTime, (l.BadTime - 1) / l.BadTime}}
	return Channel{Bursty: true, perStep: perCU.power(l.Step())}
}

// After returns the probability of each state some steps after a given state.
func (c *Channel) After(state int16, steps int64) (probs [2]float64) {
	if !c.Bursty || steps == 0 {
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

// Copy returns a channel that shares no cache with this one.
func (c Channel) Copy() Channel {
	c.known = nil
	return c
}
