package splitting

import (
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/importance"
	"github.com/shortq/shortq/sim/internal/random"
)

// Fields are the fields of a link that particles model.
var Fields = []string{
	"mode", "arrival_prob", "blocklength", "error_prob", "period", "policy", "buffer", "deadline", "max_attempts",
	"feedback_delay", "false_ack", "false_nack", "retry_error_probs", "bad_error_prob", "good_time", "bad_time",
}

// A particle is one history of a link, which stands before a binary decision. It is a small value,
// so that it can be copied at any decision. Time is in steps.
//
// Where units can wait in a limited buffer, an untagged particle scores only the units that are
// never admitted. For each of the others it sends off a copy with that unit tagged, which follows
// only the tagged unit to its end. Neither kind then needs the age of every waiting unit to know
// its own importance.
type particle struct {
	importance.Transition
	decision decision

	step          int64 // in which the current attempt starts, or the sender is free
	drawnUpTo     int64 // arrivals are known up to this step
	lastDelivered int64 // the arrival of the last delivered unit

	// The buffer is process.admitted[head:tail]. The tagged unit is, or was, at the index tagged,
	// which is 0 if no unit is tagged.
	head, tail, tagged int

	bad       bool
	channelAt int64 // the step in whose first CU the channel was in that state

	holds bool
	held

	// surprisal adds up −log₂ of the probabilities of the unlikely outcomes in the history.
	surprisal int
	faults    faultMemory
	// passedStart says that the particle has passed a start that was no entrance state.
	passedStart bool
}

// held is the unit that the sender holds, and its current packet.
type held struct {
	arrival, sent, attempts int64
	isLast, decoded         bool
	incomplete              bool // an earlier packet of the unit was lost
}

type decision uint8

const (
	arrives         decision = iota // does a unit arrive in the next interval of time?
	isTagged                        // both outcomes are taken in full
	switchesAtStart                 // has the channel changed its state, at a unit's first attempt?
	switchesLater                   // has it, at a later attempt?
	hasMore                         // does the unit have a packet after this one?
	fails                           // does the attempt fail?
	misreads                        // does the sender misread the feedback?
	ended                           // the particle has no more decisions
)

// A scorer takes what particles find.
type scorer interface {
	deliver(p *particle, delay, peak int64)
	lose(p *particle, units float64)
}

// A process moves particles by the rules of a link.
type process struct {
	*rules
	scorer scorer
	stream random.Stream
	// admitted has the arrivals of the units that entered the buffer. All the particles of a tree
	// share it. They are followed depth first, so none overwrites what another still needs.
	admitted []int64
}

// apply gives a particle the outcome of its decision, and takes it to the next decision.
func (m *process) apply(p *particle, yes bool) {
	switch p.decision {
	case arrives:
		m.arrive(p, yes)
	case isTagged:
		if yes {
			p.tagged = p.tail - 1
		}
		m.resume(p)
	case switchesAtStart:
		p.bad, p.channelAt, p.decision = p.bad != yes, p.step, hasMore
		if p.tagged == 0 && p.faults.countStart(p.step > p.arrival+1) && m.entrances.contains(m.stateOf(p)) {
			p.decision = ended
		}
		p.passedStart = true
	case switchesLater:
		p.bad, p.channelAt, p.decision = p.bad != yes, p.step, fails
	case hasMore:
		p.isLast = !yes
		m.resume(p)
	case fails:
		if yes {
			m.rare.noteFailure(&p.faults, p.bad, m.ErrorProb(p.bad, p.attempts))
		}
		m.decode(p, !yes)
	case misreads:
		if yes && !p.decoded {
			m.rare.note(&p.faults, m.FalseACK)
		}
		m.hearFeedback(p, p.decoded != yes)
	case ended:
	}
}

// resume finds a particle's next decision between two attempts.
func (m *process) resume(p *particle) {
	if m.Places >= 0 && m.Policy != link.Preempt && m.admit(p) {
		return
	}
	if p.holds && p.step+m.AttemptSteps-1-p.arrival > m.Deadline && !m.release(p) {
		return
	}
	switch {
	case !p.holds:
		m.take(p)
	case m.Policy == link.Preempt && m.undrawn(p) > 0:
		p.decision = arrives
	case p.attempts < 0:
		p.attempts, p.decision = 0, hasMore
	case p.decoded:
		m.rare.note(&p.faults, m.FalseNACK)
		p.decision = misreads
	case m.Bursty && p.channelAt < p.step:
		p.decision = switchesLater
	default:
		p.decision = fails
	}
}

// decode ends an attempt at the receiver.
func (m *process) decode(p *particle, decoded bool) {
	p.decoded, p.decision = decoded, misreads
	if !decoded || !p.isLast || p.incomplete {
		return
	}
	if delivery := p.step + m.AttemptSteps - 1; m.scoresHeld(p) {
		m.scorer.deliver(p, delivery-p.arrival, delivery-p.lastDelivered)
		if m.tags {
			p.decision = ended
		}
	}
	p.lastDelivered, p.faults.untilDelivery = p.arrival, false
}

// hearFeedback ends an attempt at the sender.
func (m *process) hearFeedback(p *particle, ack bool) {
	p.step += m.RoundSteps
	p.attempts++
	if ack || p.attempts == m.MaxAttempts {
		if p.isLast && !m.release(p) {
			return
		}
		// The next packet has −1 attempts until it is known whether it is the last.
		p.held = held{arrival: p.arrival, sent: p.sent + 1, attempts: -1, incomplete: p.incomplete || !p.decoded}
	}
	m.resume(p)
}

// release frees the sender, and reports whether the particle goes on.
func (m *process) release(p *particle) bool {
	p.holds = false
	if p.lastDelivered == p.arrival || !m.scoresHeld(p) {
		return true
	}
	return m.drop(p)
}

// scoresHeld reports whether the particle scores the unit that the sender holds.
func (m *process) scoresHeld(p *particle) bool {
	return !m.tags || p.tagged > 0 && m.admitted[p.tagged] == p.arrival
}

// drop scores the loss of one unit, and reports whether the particle goes on.
func (m *process) drop(p *particle) bool {
	m.scorer.lose(p, 1)
	if m.tags {
		p.decision = ended
	}
	return !m.tags
}
