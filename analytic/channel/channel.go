package channel

import (
	"errors"
	"fmt"
	"math"

	"github.com/shortq/shortq/analytic/awgn"
	"github.com/shortq/shortq/analytic/internal/gaussian"
	"github.com/shortq/shortq/analytic/internal/numeric"
)

// Channel names a model of what happens to the symbols sent.
type Channel string

const (
	// AWGN carries one real symbol in each channel use, in Gaussian noise.
	AWGN Channel = "awgn"
	// ComplexAWGN carries two real symbols in each channel use, at the same SNR.
	ComplexAWGN Channel = "complex_awgn"
	// BiAWGN carries ±1 in Gaussian noise of variance 1/SNR.
	BiAWGN Channel = "bi_awgn"
	// Rayleigh is ComplexAWGN with one power gain for each attempt, which is
	// exponential with mean 1 and known to the receiver.
	Rayleigh Channel = "rayleigh"
)

// ErrorProb returns the error probability for infoBits (1 to 100,000) sent in
// blocklength channel uses (2 to 100,000) at snrDB (−50 to 50). The bound
// awgn.Shannon stands for the channel's achievability bound. On AWGN the result
// is the same as awgn.ErrorProb gives.
//
// The result is rounded to nine digits, so that processors which round
// differently still agree on it. If a computation fails its own check of
// accuracy, the error wraps errors.ErrUnsupported. The one known case is the
// converse on BiAWGN for the sizes of a Hamming code (n = 2ᵐ − 1, k = n − m),
// at 22 to 25 dB, where it is below 1e-200.
func ErrorProb(c Channel, bound awgn.Bound, snrDB float64, infoBits, blocklength int) (float64, error) {
	t, err := newTransmission(c, bound, snrDB, infoBits, blocklength)
	if err != nil {
		return 0, err
	}
	prob, err := t.errorProb()
	if t.needsQuadrature(prob.Value) {
		prob, err = t.errorProbByQuadrature()
	}
	return numeric.Round(prob.Value), err
}

// A transmission is a codeword of which the receiver combines one or more copies.
type transmission struct {
	channel                       Channel
	bound                         awgn.Bound
	snrDB                         float64 // of one copy
	infoBits, blocklength, copies int
}

// newTransmission checks the arguments, and returns the transmission of one copy.
func newTransmission(c Channel, bound awgn.Bound, snrDB float64, infoBits, blocklength int) (transmission, error) {
	err := gaussian.CheckRange(snrDB, infoBits, blocklength)
	switch {
	case c != AWGN && c != ComplexAWGN && c != BiAWGN && c != Rayleigh:
		err = fmt.Errorf("channel is %q: want %s, %s, %s or %s", c, AWGN, ComplexAWGN, BiAWGN, Rayleigh)
	case bound != awgn.Shannon && bound != awgn.Converse && bound != awgn.Normal:
		err = fmt.Errorf("bound is %q: want %s, %s or %s", bound, awgn.Shannon, awgn.Converse, awgn.Normal)
	}
	return transmission{
		channel: c, bound: bound, snrDB: snrDB, infoBits: infoBits, blocklength: blocklength, copies: 1,
	}, err
}

func (t transmission) String() string {
	return fmt.Sprintf("the %s bound on %s at %g dB with %d bits in %d channel uses",
		t.bound, t.channel, t.snrDB, t.infoBits, t.blocklength)
}

// errorProb returns the unrounded error probability.
func (t transmission) errorProb() (numeric.Prob, error) { return t.checked(t.code(false)) }

// errorProbByQuadrature is errorProb without the series of sines.go.
func (t transmission) errorProbByQuadrature() (numeric.Prob, error) { return t.checked(t.code(true)) }

func (t transmission) code(byQuadrature bool) bounder {
	code := gaussian.Code{
		Power: math.Pow(10, t.snrDB/10) * float64(t.copies),
		Bits:  float64(t.infoBits),
		N:     float64(t.blocklength),
	}
	if t.channel == ComplexAWGN || t.channel == Rayleigh {
		code.N *= 2
	}
	switch t.channel {
	case BiAWGN:
		return binaryCode(code)
	case Rayleigh:
		return fadingCode{Code: code, gains: float64(t.copies), byQuadrature: byQuadrature}
	}
	return code
}

// A bounder computes the bounds of a code on a channel. It gives NaN where it cannot vouch for
// the accuracy of a result.
type bounder interface {
	Achievability() numeric.Prob
	Converse() numeric.Prob
	NormalApproximation() numeric.Prob
}

// checked returns the model's value for the transmission's bound, if that is a probability.
func (t transmission) checked(model bounder) (numeric.Prob, error) {
	var prob numeric.Prob
	switch t.bound {
	case awgn.Shannon:
		prob = model.Achievability()
	case awgn.Converse:
		prob = model.Converse()
	default:
		prob = model.NormalApproximation()
	}
	if !(prob.Value >= 0 && prob.Value <= 1) {
		return numeric.Prob{}, fmt.Errorf("%v cannot be computed accurately: %w", t, errors.ErrUnsupported)
	}
	return prob, nil
}
