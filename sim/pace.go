package sim

import (
	"math"

	"github.com/shortq/shortq/link"
)

// A pace is a rough picture of a queue: the means and variances, in steps, of the
// gaps between units and of their services. The backlog is taken as a random walk
// between 0 and the room. It sets warm-ups and widens intervals, and never enters
// an estimate.
type pace struct {
	gap, service float64
	variance     float64 // of a service less a gap
	jitter       float64 // that of a service alone
	room         float64 // the largest backlog, as a time in which units arrive
	round        float64
	stepCUs      float64
	steady       bool // the gaps are as good as certain
}

// unlimited returns the link without its ways to shed load. Its deadline remains as
// a limit on attempts.
func unlimited(l link.Link) link.Link {
	if l.Deadline > 0 {
		fit := (l.Deadline-int64(l.Blocklength))/l.Round() + 1
		if l.MaxAttempts == 0 || fit < l.MaxAttempts {
			l.MaxAttempts = fit
		}
	}
	l.Policy, l.Buffer, l.Deadline = link.FCFS, link.Buffer{}, 0
	return l
}

// frozen returns the link with its channel held in one state.
func frozen(l link.Link, bad bool) link.Link {
	if bad {
		l.ErrorProb, l.RetryErrorProbs = l.BadErrorProb, link.Probs{}
	}
	l.BadErrorProb, l.GoodTime, l.BadTime = 0, 0, 0
	return l
}

// unitsOf returns the mean steps between units, their variance, and the mean packets in one.
func unitsOf(l link.Link) (gap, gapVariance, size float64) {
	step := float64(l.Step())
	perStep := step / float64(l.Period)
	gap = max(1, 1/perStep)
	if l.Period == 0 {
		perStep = step * l.ArrivalProb
		gap = -1 / math.Expm1(step*math.Log1p(-l.ArrivalProb))
		gapVariance = gap * (gap - 1)
	}
	if l.Mode != link.Sync {
		return gap, gapVariance, 1
	}
	return gap, gapVariance, max(1, perStep*gap)
}

// paceOf takes no service to be longer on average than longest.
func paceOf(l link.Link, longest float64) pace {
	gap, variance, size := unitsOf(l)
	open := unlimited(l)
	p := pace{gap: gap, steady: variance < 1e-12, stepCUs: float64(l.Step()), round: float64(l.Round() / l.Step()), room: math.Inf(1)}
	p.service = min(open.Load()*gap, longest+size*p.round)

	// A packet that needs a second attempt needs up to about this many.
	attempts, errorProbs := p.service/p.round/size, l.ErrorProbs()
	streak := max(attempts, 1/(1-errorProbs[len(errorProbs)-1]), 1/(1-l.FalseNACK))
	streak = min(streak, 1+longest/p.round)
	if open.MaxAttempts > 0 {
		streak = min(streak, float64(open.MaxAttempts))
	}
	p.variance = variance + size*max(0, attempts-1)*streak*p.round*p.round
	if l.Period == 0 {
		p.variance += (size - 1) * math.Pow(attempts*p.round, 2) // a bulk's size
	}
	p.jitter = p.variance - variance

	if places, limited := l.Buffer.Limit(); limited {
		p.room = float64(places) * gap
	}
	if l.Policy == link.Preempt {
		p.room = 0
	}
	if l.Deadline > 0 {
		p.room = min(p.room, float64((l.Deadline-int64(l.Blocklength))/l.Step()))
	}
	return p
}

func (p pace) overloaded() bool { return p.service > p.gap*(1+1e-13) }

// neverGains reports a sender that is too slow ever to shorten a queue.
func (p pace) neverGains() bool { return p.steady && p.round >= math.Ceil(p.gap-1e-12) }

// drift returns how far the backlog moves with each service, up or down.
func (p pace) drift() float64 { return max(math.Abs(p.gap-p.service), 1e-15*p.gap) }

// stride returns the steps over which the tail of the backlog changes much: the scatter of a
// service, or more where a high load makes that tail long.
func (p pace) stride() float64 {
	stride := math.Sqrt(p.jitter)
	if p.room == math.Inf(1) && 2*p.service > p.gap {
		stride = max(stride, p.variance/p.drift()/4)
	}
	return stride
}

// crossing returns the services in which the backlog gets from one end of its room
// to the other, by drift or by diffusion.
func (p pace) crossing() float64 {
	if p.room == 0 {
		return 0
	}
	return min(p.room/p.drift(), p.room*p.room/p.variance)
}

// memory returns the services for which the backlog remembers a disturbance near
// the end that it drifts to. A walk lingers there for 2σ²/μ² steps, and one retry
// takes round/μ services to work off.
func (p pace) memory() float64 {
	if p.variance == 0 {
		return 0
	}
	return min(p.crossing(), max(2*p.variance/p.drift(), p.round)/p.drift())
}
