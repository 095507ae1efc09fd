package rules

import (
	"math"

	"github.com/shortq/shortq/analytic/internal/chain"
	"github.com/shortq/shortq/link"
)

// Fields are the fields of a link that these rules model.
var Fields = []string{
	"mode", "arrival_prob", "blocklength", "error_prob", "period", "policy", "buffer", "deadline", "max_attempts",
	"feedback_delay", "false_ack", "false_nack", "retry_error_probs", "bad_error_prob", "good_time", "bad_time",
}

// unlimited is the value of a limit that is not set.
const unlimited = math.MaxInt64 / 4

// A model is a link's parameters in steps.
type model struct {
	policy         link.Policy
	places         int64
	oldest         int64 // the highest age at which a unit may still start an attempt
	attempt, round int64

	traffic traffic
	channel chain.Channel
	arq     arq

	// rare is the probability below which an outcome is left out, and omitted is the probability in
	// each round of meeting a limit that was left out.
	rare, omitted float64
}

func newModel(l link.Link, rare float64) model {
	step := l.Step()
	m := model{
		policy: l.Policy, places: unlimited, oldest: unlimited,
		attempt: int64(l.Blocklength) / step, round: l.Round() / step, rare: rare,
		channel: chain.ChannelOf(l), arq: newARQ(l),
	}
	m.traffic = newTraffic(l, rare)
	if places, limited := l.Buffer.Limit(); limited {
		m.places = int64(places)
	}
	if l.Deadline > 0 {
		m.oldest = l.Deadline/step - m.attempt + 1
	}
	m.dropRareDeadline()
	if m.oldest != unlimited && m.arq.mostAttempts > (m.oldest-1)/m.round { // the deadline comes first
		m.arq.mostAttempts = unlimited
	}
	m.omitted += m.arq.dropRareLimits(&m.channel, m.round, rare)
	m.dropRareBufferLimit()
	return m
}

// dropRareDeadline removes a deadline that the buffer limit keeps the units from reaching. A unit
// stays for at most its own service and one for each place.
func (m *model) dropRareDeadline() {
	if m.places == unlimited || m.oldest == unlimited {
		return
	}
	packets := (m.places + 1) * m.traffic.largestSize()
	if attempts, prob := m.arq.rareAttempts(&m.channel, m.round, m.oldest/m.round/packets, m.rare/float64(packets)); attempts != unlimited {
		m.oldest = unlimited
		m.omitted += prob * float64(packets) // the units that one long service can make late
	}
}

// dropRareBufferLimit removes a buffer limit that the deadline keeps the queue from reaching. All
// waiting units are newer than the held one, which was within its deadline a round ago.
func (m *model) dropRareBufferLimit() {
	if m.places == unlimited || m.oldest == unlimited {
		return
	}
	const rareOverflow = 1e6 // times rare. The chain with the limit is seldom within reach, so less caution is due
	steps := m.oldest + m.round - 1
	if overflow := m.traffic.mayExceed(m.places, steps); overflow*float64(m.round) <= rareOverflow*m.rare {
		m.policy, m.places = link.FCFS, unlimited
		m.omitted += overflow * float64(m.round)
	}
}

// forOneChain returns a copy that shares no cache with the model.
func (m model) forOneChain() *model {
	m.channel = m.channel.Copy()
	return &m
}
