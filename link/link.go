// Package link names the parameters of a short-packet link. It is the only
// thing that the simulator and the exact values have in common.
//
// Time is counted in channel uses (CUs). With only the first four fields of a [Link] set, a
// packet arrives in each CU with a fixed probability (Bernoulli arrivals) and joins an
// unbounded first-come first-served buffer. An attempt to send it lasts one
// blocklength and is repeated until it succeeds. Each other field changes one part
// of that. docs/model.md states the whole model.
package link

// Mode says when an idle sender may start, and what a unit is: the thing that is
// observed, admitted, dropped or replaced, always whole.
type Mode string

const (
	// Sync starts attempts at frame boundaries, one blocklength apart. A unit is a
	// bulk: all the packets that arrived in one frame.
	Sync Mode = "sync"
	// Async starts in the CU after an arrival. A unit is a packet.
	Async Mode = "async"
	// Slotted is Sync with only one of a frame's packets kept.
	Slotted Mode = "slotted"
)

// Link is one choice of the model's parameters. It is comparable, and any field
// that a later release adds leaves this model as it is while it is zero.
type Link struct {
	Mode        Mode
	ArrivalProb float64 // λ, per CU
	Blocklength int     // n, the CUs of one attempt
	ErrorProb   float64 // ε, per attempt

	// Period, in place of ArrivalProb, brings a packet in the CUs Period, 2·Period, ….
	Period int64

	Policy Policy
	Buffer Buffer
	// Deadline is the longest delay, in CUs, for which an attempt is still made.
	Deadline    int64
	MaxAttempts int64 // for each packet

	// FeedbackDelay is the CUs from the end of an attempt to its ACK or NACK.
	FeedbackDelay int64
	FalseACK      float64 // the probability of an ACK for a packet that the receiver lacks
	FalseNACK     float64 // the probability of a NACK for a packet that the receiver has
	// RetryErrorProbs replace ErrorProb in a packet's second and later attempts.
	// The last one repeats.
	RetryErrorProbs Probs

	// These three make a Gilbert–Elliott channel. An attempt that starts in its bad state fails
	// with BadErrorProb. Its sojourns in the two states are geometric, with these means in CUs.
	BadErrorProb      float64
	GoodTime, BadTime float64

	// Slot is the CUs from one chance to start an attempt to the next, in async mode. 0 stands for 1. In the
	// other modes a slot is a frame. SlotPattern says in which slots an attempt may start.
	Slot        int64
	SlotPattern Pattern
	// Jitter delays each periodic packet by 0 to this many CUs, uniformly. It must be below the period.
	Jitter int64
	// PropagationDelay, in CUs and rounded up to whole steps, adds to every delay and age.
	PropagationDelay int64
	// Traffic may be AtWill, in place of ArrivalProb. No new packet is then made until the newest
	// acknowledged one is AgeThreshold CUs old.
	Traffic      Traffic
	AgeThreshold int64
	// Processes is the most units that the sender holds at a time. It sends one while the others await
	// their feedback. 0 stands for 1.
	Processes int

	// Sources share the transmitter. Each has its own arrivals, channel state, buffer and processes. 0 stands for 1.
	Sources int
	// Source is the one whose units are counted, from 1. With 0, the units of all are pooled.
	Source     int
	Scheduler  Scheduler
	AccessProb float64 // for ALOHA
	// Each of these is empty, or has a value for each source. The first two stand in place of ArrivalProb and
	// ErrorProb. The weights are for MaxAge and Random, and are equal by default.
	SourceArrivalProbs, SourceErrorProbs, SourceWeights Probs

	// Doppler, if it is set, decides which attempts fail. ErrorProb and RetryErrorProbs must then be what they
	// would be if each attempt had a fade of its own, or for the retries an estimate. [Link.Load] and the planning of a run go by them.
	Doppler Fading
}

// Step returns the resolution of all metrics in CUs: one CU in async mode, and
// otherwise a frame.
func (l Link) Step() int64 {
	if l.Mode == Sync || l.Mode == Slotted {
		return int64(l.Blocklength)
	}
	return 1
}

// Round returns the CUs from the start of an attempt to the earliest start of the
// next for the same unit: the attempt and the wait for its feedback, rounded up to whole steps.
func (l Link) Round() int64 {
	return ceilDiv(int64(l.Blocklength)+l.FeedbackDelay, max(1, l.Step())) * l.Step()
}

// AttemptLimit returns the most attempts that a packet can get: MaxAttempts, or the number
// that end within the deadline if that is less. It is 0 if there is no limit.
func (l Link) AttemptLimit() int64 {
	if l.Deadline <= 0 {
		return l.MaxAttempts
	}
	fit := max(0, l.Deadline-l.flight()-int64(l.Blocklength))/max(1, l.Round()) + 1
	if l.MaxAttempts == 0 {
		return fit
	}
	return min(fit, l.MaxAttempts)
}

// IsBasic reports whether only the first four fields are set. In any mode, such a link has
// Bernoulli arrivals and independent errors, and delivers every unit in order.
func (l Link) IsBasic() bool {
	return l.plain() == Link{Mode: l.Mode, ArrivalProb: l.ArrivalProb, Blocklength: l.Blocklength, ErrorProb: l.ErrorProb}
}

// IsPapers reports whether this is the link of the paper that shortq began with: a basic
// link that is not slotted. The paper's theorems, approximations and bounds apply to it.
func (l Link) IsPapers() bool { return l.IsBasic() && l.Mode != Slotted }

// ErrorProbs returns the error probabilities of a packet's attempts while the channel is
// good, from the first attempt on. The last one repeats. With SourceErrorProbs, ask [Link.Alone] first.
func (l Link) ErrorProbs() []float64 {
	return append([]float64{l.ErrorProb}, l.RetryErrorProbs.Values()...)
}

func (l Link) bursty() bool { return l.GoodTime != 0 || l.BadTime != 0 }

func ceilDiv(a, b int64) int64 { return (a + b - 1) / b }
