package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"sync"

	"github.com/shortq/shortq/analytic/awgn"
	"github.com/shortq/shortq/analytic/channel"
	"github.com/shortq/shortq/link"
)

// DopplerPerCU returns the Doppler frequency in cycles per CU. Twelve digits leave out the noise of the product.
func (p Point) DopplerPerCU() float64 {
	cycles, _ := strconv.ParseFloat(strconv.FormatFloat(p.DopplerHz*float64(p.CUTime), 'g', 12, 64), 64) // it parses its own output
	return cycles
}

// radioConflict is [link.Link.Conflict] for the keys that a link does not have.
func (p Point) radioConflict() error {
	switch {
	case p.IsCodeRow() && p.ErrorProb == 0:
		return errors.New("the code file has no error rate at that snr_db, which only fading or HARQ can do without")
	case p.DopplerHz == 0:
	case p.Channel.Model() != channel.Rayleigh:
		return errors.New("doppler needs channel rayleigh, which is the only one with fading")
	case p.CUTime == 0:
		return errors.New("doppler is in Hz, and so needs cu_time, the length of a CU")
	case p.BadTime != 0:
		return errors.New("doppler makes errors come in bursts by itself, and takes no bad_time")
	case p.DopplerPerCU() > 1:
		return errors.New("doppler may be at most one cycle for each cu_time")
	}
	return nil
}

// fadingOf returns the field Doppler of a point's link.
func (m *Mover) fadingOf(p Point) (link.Fading, error) {
	if p.DopplerHz == 0 {
		return link.Fading{}, nil
	}
	f := link.Fading{Frequency: p.DopplerPerCU(), MeanSNR: p.SNR, Curve: p.CodeCurve, Chase: p.HARQ != ""}
	if p.CodeFile != "" {
		return f, nil
	}
	type code struct {
		bound                 awgn.Bound
		infoBits, blocklength int
	}
	once, _ := m.curves.LoadOrStore(code{p.Bound, p.InfoBits, p.Blocklength}, sync.OnceValues(func() (link.ErrorCurve, error) {
		return channel.ErrorCurve(p.Bound, p.InfoBits, p.Blocklength)
	}))
	var err error
	f.Curve, err = once.(func() (link.ErrorCurve, error))()
	return f, err
}

// mostFadingAttempts is the reach of [channel.CurveErrorProbs] under fading.
const mostFadingAttempts = 128

// errorProbsInOneFade returns the error probabilities of a packet's attempts under the point's own fading. It is for a point
// whose first attempt always fails. A strong gain that lasts then delivers much sooner than independent fades would.
func (p Point) errorProbsInOneFade() ([]float64, error) {
	limit := cmp.Or(p.AttemptLimit(), math.MaxInt32)
	probs, err := channel.CurveErrorProbs(channel.Rayleigh, p.Doppler.Curve, p.SNR, p.cyclesIn(float64(p.Round())), int(min(limit, mostFadingAttempts)))
	if err != nil || slices.Min(probs) < 1 {
		return probs, err
	}
	// No fading delivers more often at such an SNR than one gain for all the attempts does.
	best, err := channel.CurveErrorProbs(channel.Rayleigh, p.Doppler.Curve, p.SNR+10*math.Log10(float64(limit)), 0, 1)
	if err == nil && limit > mostFadingAttempts && best[0] < 1 {
		err = fmt.Errorf("with doppler at %g dB, a packet needs over %d attempts, which is out of reach: %w", p.SNR, mostFadingAttempts, errors.ErrUnsupported)
	}
	return []float64{1}, err
}

// mayOutlastGains reports a point at which the engines may not keep the correlation over all the attempts of a packet. That
// takes dozens of attempts over dozens of cycles, with the attempts of other packets between them.
func (p Point) mayOutlastGains() bool {
	const manyAttempts, manyCycles = 32, 32
	if p.DopplerHz == 0 {
		return false
	}
	probs, limit := p.ErrorProbs(), cmp.Or(p.AttemptLimit(), math.MaxInt32)
	attempts := 0
	for undecoded := 1.0; undecoded > 1e-6 && int64(attempts) < min(limit, mostFadingAttempts+1); attempts++ {
		undecoded *= probs[min(attempts, len(probs)-1)]
	}
	waits := p.Sources > 1 && p.Scheduler != link.TDMA
	overlaps := p.Processes > 1 && p.Period < int64(attempts)*p.Round()
	_, spacing := p.attemptSpacings()
	return attempts >= manyAttempts && float64(attempts)*spacing*p.DopplerPerCU() > manyCycles && (waits || overlaps || attempts > mostFadingAttempts)
}

// FadingWarnings returns the warnings on some points at which the model of the fading, or a code's curve, may mislead.
func (s *Scenario) FadingWarnings(points []Point) []string {
	const steady = 0.1 // cycles, over which the correlation of h stays above 0.9
	warnings := s.codeWarnings(points)
	cycles := func(p Point) float64 { return p.DopplerPerCU() * float64(p.Blocklength) }
	if p := slices.MaxFunc(points, func(a, b Point) int { return cmp.Compare(cycles(a), cycles(b)) }); cycles(p) > steady {
		warnings = append(warnings, fmt.Sprintf("at a Doppler frequency of %g Hz, an attempt of %d CUs lasts %.2f cycles, so a real gain would change within it; "+
			"the model keeps the gain of its first CU", p.DopplerHz, p.Blocklength, cycles(p)))
	}
	if slices.ContainsFunc(points, Point.mayOutlastGains) {
		warnings = append(warnings, "some packets take dozens of attempts over more than 32 cycles of doppler; the simulated gains can miss the weak correlation over "+
			"so long a time, which may move the tails of those packets by several percent, and deep tails by more")
	}
	return warnings
}

// attemptSpacings returns the CUs from one attempt of a packet to the next. No retry comes before the soonest, which takes all slots as
// open. The other is about the spacing of a retry that waits for an open slot, and for its turn among the sources.
func (p Point) attemptSpacings() (soonest, afterWaiting float64) {
	slot, sources := float64(max(p.Slot, p.Step())), float64(max(1, p.Sources))
	if p.Scheduler == link.TDMA {
		slot, sources = slot*sources, 1 // as if the source were alone, with longer slots
	}
	pattern := p.SlotPattern.Values()
	open := slices.DeleteFunc(slices.Clone(pattern), func(isOpen bool) bool { return !isOpen })
	openSlot := slot * float64(len(pattern)) / float64(len(open)) // the mean CUs from one to the next
	inSteps := func(step float64) float64 { return math.Ceil(float64(p.Round())/step) * step }
	if p.Scheduler == link.ALOHA {
		return inSteps(slot), inSteps(openSlot) + openSlot*(1/p.AccessProb-1)
	}
	return inSteps(slot), max(inSteps(openSlot), sources*max(openSlot, float64(p.Blocklength)))
}

// cyclesIn returns the cycles of the Doppler frequency in some CUs, or +Inf if the fades are independent.
func (p Point) cyclesIn(cus float64) float64 {
	if p.DopplerHz == 0 {
		return math.Inf(1)
	}
	return p.DopplerPerCU() * cus
}
