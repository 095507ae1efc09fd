package plan

import (
	"errors"
	"fmt"
	"math"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/integer"
	"github.com/shortq/shortq/sim/internal/model"
)

const (
	// relaxationTimes make a warm-up. That leaves e⁻¹⁶, or 1e-7, of the initial state's effect.
	relaxationTimes = 16
	// slowFill is the number of services beyond which a vacation fills the buffer sooner.
	slowFill = 4096
)

// planWarmUp takes the relaxation time and the time to fill the buffer, both in services.
func (p *Plan) planWarmUp(relaxation, crossing float64, allowsVacation bool) {
	l, d, wait := p.link, p.Diffusion, p.FullBufferWait()
	places, limited := l.Buffer.Limit()
	overload, deadline := max(1, d.Service/d.Gap), float64(l.Deadline/l.Step())

	// Where both the buffer and the deadline turn units away, a pattern of admissions repeats after
	// each deadline, and fades only by diffusion.
	bufferCanFill := 2*deadline > float64(places)*d.Gap      // before its oldest unit expires, with a margin
	unitsCanExpire := deadline < 2*float64(places)*d.Service // while they wait behind a full buffer
	if limited && l.Policy == link.FCFS && bufferCanFill && unitsCanExpire {
		relaxation = max(relaxation, wait*wait/4)
	}
	services, units := relaxationTimes*(relaxation+2), 0.0
	switch {
	case !allowsVacation || crossing <= slowFill: // the buffer fills by itself
		services += 2 * crossing
	case limited && d.room == float64(places)*d.Gap: // the buffer limits the queue
		// The vacation is twice the time to fill the buffer. Whole rounds keep the sender in phase.
		p.Vacation = int64(math.Ceil(2*d.room/d.Round) * d.Round)
		if l.Deadline > 0 && l.Policy == link.FCFS { // the first unit must still meet its deadline
			deadlineOnly := l
			deadlineOnly.MaxAttempts = 0
			p.Vacation = min(p.Vacation, (deadlineOnly.AttemptLimit()-1)*int64(d.Round))
		}
		units = float64(p.Vacation) / d.Gap
	default: // the deadline limits the queue
		p.Vacation = int64(math.Ceil(deadline/d.Round) * d.Round)
	}
	units += services * overload

	// The sender's rounds and the arrivals are back in phase after this many units, or would be if
	// the arrivals were periodic.
	cycle := max(1, math.Round(d.Round/d.Gap))
	if round := int64(d.Round); l.Period > 0 {
		cycle = float64(round/integer.GCD(round, p.PhaseSteps)) * math.Round(float64(p.PhaseSteps)/d.Gap)
	}
	spread := cycle * math.Ceil(PowerOfTwo(256*overload)/cycle)
	if p.patterned {
		spread = max(spread, PowerOfTwo(units)) // many times any cycle of the pattern
	}
	p.Overhead = PowerOfTwo(units) + spread + wait*overload
	p.WarmUp, p.WarmUpSpread = int64(min(PowerOfTwo(units), model.Horizon)), int64(min(spread, model.Horizon))
}

const (
	// mostServices limits the warm-up of one chunk to about a minute's work.
	mostServices = 1 << 31
	// MostCUs and mostOverload keep times and counts well short of an overflow.
	MostCUs      = 1 << 52
	mostOverload = 1 << 40
)

// CheckLength refuses a link on which a single chunk would be too long, given the most CUs of
// warm-up that the engine can afford. Its error reads on from the engine's name.
func (p *Plan) CheckLength(mostWarmUpCUs float64) error {
	d := p.Diffusion
	warmUpCUs, services := p.Overhead*d.Gap*d.StepCUs, p.Overhead/p.Prior.Overload*p.MeanSize
	switch {
	case p.Prior.Overload > mostOverload || d.Service*d.StepCUs > MostCUs/SmallestChunk:
		return fmt.Errorf("cannot count services of %.1g CUs; limit them with max_attempts or a deadline: %w",
			d.Service*d.StepCUs, errors.ErrUnsupported)
	case services > mostServices && p.patterned:
		return fmt.Errorf("cannot reach the steady state: with so few retries, the full buffer keeps a pattern of large and small bulks; "+
			"lower the buffer, or choose a period that divides the blocklength, policy replace or mode slotted: %w", errors.ErrUnsupported)
	case services > mostServices || warmUpCUs > mostWarmUpCUs:
		return fmt.Errorf("cannot reach the steady state, which at a load of %.6g takes about %.1g CUs for each chunk; "+
			"lower the buffer or the deadline: %w", d.Service/d.Gap, warmUpCUs, errors.ErrUnsupported)
	}
	return nil
}
