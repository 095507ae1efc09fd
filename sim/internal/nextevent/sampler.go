package nextevent

import (
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/clarke"
	"github.com/shortq/shortq/sim/internal/model"
	"github.com/shortq/shortq/sim/internal/random"
)

// Inputs are all that is random on a link. Tests give an engine the inputs of a run of the tick engine.
type Inputs struct {
	Arrivals Arrivals
	Channel  Channel
	Gains    clarke.Gains // nil unless the fades last
	Outcomes Outcomes
	Choices  Choices
}

// A Sampler draws the inputs of a link. It is safe for concurrent use.
type Sampler struct {
	link link.Link
	// Bernoulli arrivals have one of these two. The second is for a shared link.
	gaps    *random.GapSampler
	classes []rateClass

	accessGaps *random.GapSampler
}

// NewSampler prepares the tables of a valid link.
func NewSampler(l link.Link) *Sampler {
	s := &Sampler{link: l}
	switch {
	case l.Alone(1).ArrivalProb == 0:
	case l.IsShared():
		s.classes = rateClassesOf(l)
	default:
		s.gaps = random.NewGapSampler(rateOf(l.ArrivalProb))
	}
	if l.AccessProb > 0 && l.AccessProb < 1 {
		s.accessGaps = random.NewGapSampler(rateOf(l.AccessProb))
	}
	return s
}

// NewEngine returns an empty link that draws from some streams.
func (s *Sampler) NewEngine(streams *random.Streams, o model.FateObserver) *Engine {
	l := s.link
	var gains clarke.Gains
	if l.HasDoppler() {
		gains = clarke.New(l, &streams.Main)
	}
	return New(l, Inputs{
		Arrivals: s.newArrivals(streams),
		Channel:  &gilbertElliott{Channel: model.ChannelOf(l), stream: &streams.Main, latest: make([]channelState, model.Sources(l))},
		Gains:    gains,
		Outcomes: independent{&streams.Main},
		Choices:  &randomChoices{streams: streams, accessProb: l.AccessProb, gaps: s.accessGaps},
	}, o)
}

func (s *Sampler) newArrivals(streams *random.Streams) Arrivals {
	l := s.link
	var all []Arrivals
	switch {
	case l.Traffic == link.AtWill:
		return noArrivals{}
	case l.Period > 0:
		jitter := func(int64) int64 { return int64(random.Below(&streams.Main, uint64(l.Jitter)+1)) }
		for source := range model.Sources(l) {
			all = append(all, newPeriodic(l, source, jitter))
		}
	case s.gaps != nil:
		return &bernoulli{frames: framesOf(l, 0), prob: l.ArrivalProb, gaps: s.gaps, streams: streams}
	}
	for _, class := range s.classes {
		all = append(all, &superposed{rateClass: class, frames: framesOf(l, 0), streams: streams, step: 1})
	}
	return merge(all)
}
