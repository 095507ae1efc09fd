package plan

import (
	"math"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/model"
)

// A Diffusion approximates a queue by the means and variances of the gaps between its units and
// of their services. It takes the backlog, which is the work that waits, as a random walk between
// 0 and an upper barrier. Times are in steps.
type Diffusion struct {
	Gap, Service    float64 // the means
	ServiceVariance float64
	Round           float64
	StepCUs         float64

	variance float64 // of a service minus a gap
	room     float64 // the barrier: the largest backlog, as a time in which units arrive
	regular  bool    // the gaps are as good as certain
}

// unlimited returns the link without its ways to shed load. Its deadline remains as a limit on
// attempts.
func unlimited(l link.Link) link.Link {
	l.MaxAttempts = l.AttemptLimit()
	l.Policy, l.Buffer, l.Deadline = link.FCFS, link.Buffer{}, 0
	return l
}

// unitsOf returns the mean steps between units, their variance, and the mean packets in a unit.
func unitsOf(l link.Link) (gap, gapVariance, size float64) {
	step := float64(l.Step())
	perStep := step / float64(l.Period)
	gap = max(1, 1/perStep)
	if l.Period == 0 {
		perStep = step * l.ArrivalProb
		gap = -1 / math.Expm1(-model.GapRate(l))
		gapVariance = gap * (gap - 1)
	}
	if l.Mode != link.Sync {
		return gap, gapVariance, 1
	}
	return gap, gapVariance, max(1, perStep*gap)
}

// diffusionOf approximates a link whose retries go on for at most longest steps, on average.
func diffusionOf(l link.Link, longest float64) Diffusion {
	gap, variance, size := unitsOf(l)
	open := unlimited(l)
	d := Diffusion{Gap: gap, regular: variance < 1e-12, StepCUs: float64(l.Step()), Round: float64(l.Round() / l.Step()), room: math.Inf(1)}
	d.Service = min(open.Load()*gap, longest+size*d.Round)

	// A packet that needs a second attempt needs up to about streak attempts.
	attempts, errorProbs := d.Service/d.Round/size, l.ErrorProbs()
	streak := max(attempts, 1/(1-errorProbs[len(errorProbs)-1]), 1/(1-l.FalseNACK))
	streak = min(streak, 1+longest/d.Round)
	if open.MaxAttempts > 0 {
		streak = min(streak, float64(open.MaxAttempts))
	}
	d.variance = variance + size*max(0, attempts-1)*streak*d.Round*d.Round
	if l.Period == 0 {
		d.variance += (size - 1) * math.Pow(attempts*d.Round, 2) // from the size of a bulk
	}
	d.ServiceVariance = d.variance - variance

	if places, limited := l.Buffer.Limit(); limited {
		d.room = float64(places) * gap
	}
	if l.Policy == link.Preempt {
		d.room = 0
	}
	if l.Deadline > 0 {
		d.room = min(d.room, float64((l.Deadline-int64(l.Blocklength))/l.Step()))
	}
	return d
}

// Overloaded reports that services are longer than gaps, on average.
func (d Diffusion) Overloaded() bool { return d.Service > d.Gap*(1+1e-13) }

// NeverCatchesUp reports a sender that is too slow ever to shorten a queue.
func (d Diffusion) NeverCatchesUp() bool { return d.regular && d.Round >= math.Ceil(d.Gap-1e-12) }

// drift returns how far the backlog moves with each service, up or down.
func (d Diffusion) drift() float64 { return max(math.Abs(d.Gap-d.Service), 1e-15*d.Gap) }

// TailScale returns the steps over which the tail of the backlog changes much. That is the standard
// deviation of a service, or more where a high load makes the tail long.
func (d Diffusion) TailScale() float64 {
	scale := math.Sqrt(d.ServiceVariance)
	if d.room == math.Inf(1) && 2*d.Service > d.Gap {
		scale = max(scale, d.variance/d.drift()/4)
	}
	return scale
}

// crossingTime returns the services in which the backlog gets from one barrier to the other, by
// drift or by diffusion.
func (d Diffusion) crossingTime() float64 {
	if d.room == 0 {
		return 0
	}
	return min(d.room/d.drift(), d.room*d.room/d.variance)
}

// RelaxationTime returns the services for which a disturbance of the backlog lasts, near the
// barrier that the backlog drifts to. For a random walk with drift μ and variance σ² it is 2σ²/μ².
// One retry takes round/μ services to work off.
func (d Diffusion) RelaxationTime() float64 {
	if d.variance == 0 {
		return 0
	}
	return min(d.crossingTime(), max(2*d.variance/d.drift(), d.Round)/d.drift())
}
