package scenario

import (
	"errors"
	"math"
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
		return errors.New("doppler needs channel rayleigh, since no other fades")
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

// periodsApart returns the periods of the Doppler frequency between two attempts of a packet that does not wait, or +Inf.
func (p Point) periodsApart() float64 {
	if p.DopplerHz == 0 {
		return math.Inf(1)
	}
	return p.DopplerPerCU() * float64(p.Round())
}
