package scenario

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"

	"github.com/shortq/shortq/analytic/awgn"
	"github.com/shortq/shortq/analytic/channel"
	"github.com/shortq/shortq/internal/parallel"
	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/link"
)

// A Radio says where a point's error probabilities came from: a bound on a channel, or a code
// file. Bound and CodeFile are both empty if the user gave the probabilities.
type Radio struct {
	SNR      float64 // in dB
	InfoBits int
	Bound    awgn.Bound
	Channel  Channel
	HARQ     HARQ

	CodeFile    string // the file's name, without the folder
	CodeWhere   string // the conditions that chose the file's rows
	MeasuredSNR bool   // the code file has a column for the SNR
	// CodeCurve joins all the rows of the point's code, if any point of the sweep has fading or HARQ.
	CodeCurve link.ErrorCurve
}

// A Channel is a [channel.Channel] whose zero value is the paper's.
type Channel channel.Channel

func (c Channel) String() string { return string(c.Model()) }

// Model returns the channel as its package names it.
func (c Channel) Model() channel.Channel { return cmp.Or(channel.Channel(c), channel.AWGN) }

// A HARQ is a [channel.HARQ], or zero for none.
type HARQ channel.HARQ

func (h HARQ) String() string { return cmp.Or(string(h), "none") }

// setsErrorProb reports whether the point's error probability is worked out from its SNR, by a bound on its
// channel or by its code's curve.
func (p Point) setsErrorProb() bool { return p.Bound != "" || p.usesCodeCurve() }

// usesCodeCurve reports a real code under fading or with HARQ, which is received at other SNRs than the point's own.
func (r Radio) usesCodeCurve() bool { return r.CodeFile != "" && (r.Channel != "" || r.HARQ != "") }

// IsCodeRow reports whether the error probability is simply that of a code file at the point's SNR.
func (r Radio) IsCodeRow() bool { return r.CodeFile != "" && !r.usesCodeCurve() }

// A coding is all that a point's error probabilities depend on.
type coding struct {
	Radio
	blocklength int
	attempts    int64 // the most attempts that HARQ combines, or 0
}

func codingOf(p Point) coding {
	c := coding{Radio: p.Radio, blocklength: p.Blocklength}
	if p.HARQ != "" {
		c.attempts = p.AttemptLimit()
	}
	return c
}

// errorProbs returns the error probability of the first attempt. With HARQ, the error
// probabilities of the later attempts follow it.
func (c coding) errorProbs() (probs []float64, err error) {
	switch {
	case c.CodeFile != "":
		probs, err = c.byCurve(c.CodeCurve, math.Inf(1))
	case c.HARQ == "":
		prob, err := channel.ErrorProb(c.Channel.Model(), c.Bound, c.SNR, c.InfoBits, c.blocklength)
		return []float64{prob}, err
	default:
		probs, err = channel.AttemptErrorProbs(c.Channel.Model(), c.Bound, channel.HARQ(c.HARQ), c.SNR, c.InfoBits, c.blocklength, int(c.attempts))
	}
	if err == nil && slices.Min(probs) == 1 {
		probs = probs[:1]
	}
	return probs, err
}

// applyRadio sets the error probabilities and the fading of a point that works them out from its SNR.
func (m *Mover) applyRadio(p *Point) error {
	if !p.setsErrorProb() {
		return nil
	}
	probs, err := m.errorProbs(codingOf(*p))
	if err != nil {
		return err
	}
	if p.Doppler, err = m.fadingOf(*p); err != nil {
		return err
	}
	if p.Doppler.Chase && probs[0] == 1 {
		if probs, err = p.errorProbsInOneFade(); err != nil {
			return err
		}
	}
	if p.ErrorProb = probs[0]; p.HARQ != "" {
		p.RetryErrorProbs = link.ProbsOf(probs[1:]...)
	}
	return nil
}

// applyRadios is [Mover.applyRadio] for every point. It skips a point if its channel does not support its coding.
func (s *Sweep) applyRadios(ctx context.Context, mover *Mover) error {
	type outcome struct {
		point   Point
		refusal error
	}
	var kept []Point
	err := parallel.Ordered(ctx, 2*runtime.GOMAXPROCS(0), slices.Values(s.Points), func(_ context.Context, p Point) (outcome, error) {
		err := mover.applyRadio(&p)
		if errors.Is(err, errors.ErrUnsupported) {
			return outcome{refusal: err}, nil
		}
		return outcome{point: p}, err
	}, func(o outcome) error {
		if o.refusal != nil {
			s.Skip(prose.Cause(o.refusal))
		} else {
			kept = append(kept, o.point)
		}
		return nil
	})
	s.Points = kept
	return err
}

// Instability says why the point has no steady state.
func (p Point) Instability() string {
	if p.ErrorProb == 1 && p.RetryErrorProbs == (link.Probs{}) {
		cause := fmt.Sprintf("at %g dB with %d bits in %d CUs", p.SNR, p.InfoBits, p.Blocklength)
		if p.IsCodeRow() {
			cause = "in this row of " + p.CodeFile
		} else if p.CodeFile != "" {
			cause = fmt.Sprintf("at %g dB with %s", p.SNR, p.CodeFile)
		}
		if p.HARQ != "" {
			return "the link never delivers: every attempt fails " + cause + ", up to the last that HARQ is allowed"
		}
		return "the link is unstable at any arrival probability, with an infinite load: every attempt fails " + cause
	}
	if p.IsShared() {
		return fmt.Sprintf("with %s %v", p.Describe(func(k *Key) bool { return k.Required || k.SetsTraffic || slices.Contains(sourceKeys, k) }), p.Validate())
	}
	traffic := fmt.Sprintf("λ = %g", p.ArrivalProb)
	if p.Period > 0 {
		traffic = fmt.Sprintf("a period of %d", p.Period)
	} else if p.Traffic != "" {
		traffic = "traffic " + string(p.Traffic)
	}
	text := fmt.Sprintf("with %s, n = %d and ε = %.9g %v", traffic, p.Blocklength, p.ErrorProb, p.Validate())
	if capacity := channel.Capacity(p.Channel.Model(), p.SNR); p.Bound != "" && float64(p.InfoBits) > capacity*float64(p.Blocklength) {
		text += fmt.Sprintf("; ε is so high because %d bits in %d CUs exceed the capacity at %g dB, %.3g bit/CU", p.InfoBits, p.Blocklength, p.SNR, capacity)
	}
	return text
}
