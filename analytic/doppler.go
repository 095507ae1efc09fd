package analytic

import (
	"errors"
	"fmt"
	"math"

	"github.com/shortq/shortq/analytic/channel"
	"github.com/shortq/shortq/link"
)

// On a link that never queues, a packet starts at a time that does not depend on the fading, and its attempts are evenly
// spaced. Each packet then fares as it would on a link with independent packets and the right error probability for each attempt. That
// link has the same delay and loss. Its ages differ, since a fade that lasts takes several packets in a row.

var errFadingAges = fmt.Errorf("with doppler, the ages have no exact value: %w", errors.ErrUnsupported)

func (m *Model) isFadingAge(metric link.Metric) bool {
	return m.lacksAges && (metric == link.PeakAge || metric == link.Age)
}

// newFadingModel returns the model of a link whose fades last, given the constructor for other links.
func newFadingModel(l link.Link, newModel func(link.Link) (*Model, error)) (*Model, error) {
	if err := l.Validate(); err != nil {
		return nil, err
	}
	spacing, attempts, ok := attemptsWithoutQueue(l)
	if !ok {
		return nil, fmt.Errorf("with doppler, only a link that never queues has exact values, such as a periodic one whose attempts all fit in the period: %w", errors.ErrUnsupported)
	}
	f := l.Doppler
	if !f.Chase && attempts != 1 {
		return nil, fmt.Errorf("with doppler, retries have exact values only with harq chase: %w", errors.ErrUnsupported)
	}
	probs, err := channel.CurveErrorProbs(channel.Rayleigh, f.Curve, f.MeanSNR, f.Frequency*float64(spacing), int(min(attempts, math.MaxInt32)))
	if err != nil {
		return nil, fmt.Errorf("with doppler, %w", err)
	}
	l.Doppler, l.ErrorProb, l.RetryErrorProbs = link.Fading{}, probs[0], link.ProbsOf(probs[1:]...)
	m, err := newModel(l)
	if err == nil {
		m.lacksAges = true
	}
	return m, err
}

// attemptsWithoutQueue returns the CUs from one attempt of a packet to the next, and the most attempts that a packet gets, or 0
// for no limit. It reports false unless that spacing is fixed, and no packet ever waits for another or shares a unit with it.
func attemptsWithoutQueue(l link.Link) (spacing, attempts int64, ok bool) {
	// A source may start once in so many CUs.
	grid := max(1, l.Slot, l.Step()) * int64(max(1, l.Sources))
	ownsSlots := l.Scheduler == link.TDMA || l.Sources <= 1 && l.Scheduler != link.ALOHA
	hasBulks := l.Mode == link.Sync && l.Blocklength > 1 && l.Period-l.Jitter < l.Step()
	if !ownsSlots || hasBulks || l.SlotPattern != (link.Pattern{}) {
		return 0, 0, false
	}
	spacing, attempts = ceilDiv(l.Round(), grid)*grid, l.AttemptLimit()
	if l.Policy == link.Preempt {
		if untilNext := ceilDiv(l.Period+l.Jitter, spacing) + 1; l.Period > 0 && (attempts == 0 || untilNext < attempts) {
			attempts = untilNext
		}
		return spacing, attempts, true
	}
	room := (l.Period - l.Jitter) / grid * grid // from one packet's first attempt to that of the next
	if l.Buffer == link.Places(0) {
		room -= grid // the next is dropped if it arrives while this one is held
	}
	return spacing, attempts, attempts > 0 && attempts <= room/spacing
}
