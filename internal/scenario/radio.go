package scenario

import (
	"cmp"
	"context"
	"errors"
	"fmt"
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
}

// A Channel is a [channel.Channel] whose zero value is the paper's.
type Channel channel.Channel

func (c Channel) String() string { return string(c.Model()) }

// Model returns the channel as its package names it.
func (c Channel) Model() channel.Channel { return cmp.Or(channel.Channel(c), channel.AWGN) }

// A HARQ is a [channel.HARQ], or zero for none.
type HARQ channel.HARQ

func (h HARQ) String() string { return cmp.Or(string(h), "none") }

// setsErrorProb reports whether the point's error probability comes from a bound on its
// channel.
func (p Point) setsErrorProb() bool { return p.Bound != "" }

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
func (c coding) errorProbs() ([]float64, error) {
	if c.HARQ == "" {
		prob, err := channel.ErrorProb(c.Channel.Model(), c.Bound, c.SNR, c.InfoBits, c.blocklength)
		return []float64{prob}, err
	}
	probs, err := channel.AttemptErrorProbs(c.Channel.Model(), c.Bound, channel.HARQ(c.HARQ), c.SNR, c.InfoBits, c.blocklength, int(c.attempts))
	if err == nil && slices.Min(probs) == 1 {
		probs = probs[:1]
	}
	return probs, err
}

func (p *Point) setErrorProbs(probs []float64) {
	p.ErrorProb = probs[0]
	if p.HARQ != "" {
		p.RetryErrorProbs = link.ProbsOf(probs[1:]...)
	}
}

// applyBounds computes the error probabilities of the points that have a bound, once for each
// coding. The mover may have some already. It skips a point if its channel does not support its coding.
func (s *Sweep) applyBounds(ctx context.Context, mover *Mover) error {
	type outcome struct {
		probs   []float64
		refusal error
	}
	var codings []coding
	outcomes := map[coding]outcome{}
	for _, p := range s.Points {
		if _, listed := outcomes[codingOf(p)]; p.setsErrorProb() && !listed {
			codings, outcomes[codingOf(p)] = append(codings, codingOf(p)), outcome{}
		}
	}
	done := 0
	err := parallel.Ordered(ctx, 2*runtime.GOMAXPROCS(0), slices.Values(codings), func(_ context.Context, c coding) (outcome, error) {
		probs, err := mover.errorProbs(c)
		if errors.Is(err, errors.ErrUnsupported) {
			return outcome{refusal: err}, nil
		}
		return outcome{probs: probs}, err
	}, func(o outcome) error {
		outcomes[codings[done]] = o
		done++
		return nil
	})
	if err != nil {
		return err
	}
	kept := s.Points[:0]
	for _, p := range s.Points {
		switch o := outcomes[codingOf(p)]; {
		case o.refusal != nil:
			s.Skip(prose.Cause(o.refusal))
			continue
		case p.setsErrorProb():
			p.setErrorProbs(o.probs)
		}
		kept = append(kept, p)
	}
	s.Points = kept
	return nil
}

// Instability says why the point has no steady state.
func (p Point) Instability() string {
	if p.ErrorProb == 1 && p.RetryErrorProbs == (link.Probs{}) {
		cause := fmt.Sprintf("at %g dB with %d bits in %d CUs", p.SNR, p.InfoBits, p.Blocklength)
		if p.CodeFile != "" {
			cause = "in this row of " + p.CodeFile
		} else if p.HARQ != "" {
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
	if capacity := channel.Capacity(p.Channel.Model(), p.SNR); p.setsErrorProb() && float64(p.InfoBits) > capacity*float64(p.Blocklength) {
		text += fmt.Sprintf("; ε is so high because %d bits in %d CUs exceed the capacity at %g dB, %.3g bit/CU", p.InfoBits, p.Blocklength, p.SNR, capacity)
	}
	return text
}
