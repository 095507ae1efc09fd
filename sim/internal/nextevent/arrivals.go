package nextevent

import (
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/random"
)

// An Arrival is the packets of one source in one step.
type Arrival struct {
	Source  int
	Step    int64
	Packets int64 // that the unit keeps
	Arrived int64 // all the packets so far, with the discarded ones. Only a single source needs this
}

// Arrivals gives the units of some sources in the order of their steps.
type Arrivals interface {
	// Next returns one or more, which are valid until the next call.
	Next() []Arrival
}

// noArrivals is for a source that makes its packets at will.
type noArrivals struct{}

func (noArrivals) Next() []Arrival { return []Arrival{{Step: never}} }

// frames gathers packets into units.
type frames struct {
	stepCUs int64
	bulks   bool // a unit keeps all the packets of its step
	last    Arrival
	result  [1]Arrival
}

func framesOf(l link.Link, source int) frames {
	return frames{stepCUs: l.Step(), bulks: l.Mode == link.Sync, last: Arrival{Source: source}}
}

func (f *frames) stepOf(cu int64) int64 {
	if f.stepCUs == 1 {
		return cu
	}
	return (cu + f.stepCUs - 1) / f.stepCUs
}

func (f *frames) form(step, packets int64) []Arrival {
	f.last = Arrival{Source: f.last.Source, Step: step, Packets: 1, Arrived: f.last.Arrived + packets}
	if f.bulks {
		f.last.Packets = packets
	}
	f.result[0] = f.last
	return f.result[:]
}

// bernoulli has a packet in each CU with a fixed probability. It does not count discarded packets.
type bernoulli struct {
	frames
	prob    float64
	gaps    *random.GapSampler // in CUs
	streams *random.Streams
}

func (b *bernoulli) Next() []Arrival {
	cu := b.last.Step*b.stepCUs + int64(b.gaps.Draw(b.streams.Main.Uint64(), &b.streams.Spare))
	step, packets := b.stepOf(cu), int64(1)
	if b.bulks {
		packets += random.Binomial(&b.streams.Main, step*b.stepCUs-cu, b.prob)
	}
	return b.form(step, packets)
}

// periodic has packet k in the CU k·period plus its jitter.
type periodic struct {
	frames
	period, most int64
	jitter       func(packet int64) int64
	nextCU       int64 // of the first packet that is in no unit yet
}

func newPeriodic(l link.Link, source int, jitter func(packet int64) int64) *periodic {
	p := &periodic{frames: framesOf(l, source), period: l.Period, most: l.Jitter, jitter: jitter}
	p.nextCU = p.cuOf(1)
	return p
}

func (p *periodic) cuOf(packet int64) int64 {
	if p.most == 0 {
		return packet * p.period
	}
	return packet*p.period + p.jitter(packet)
}

func (p *periodic) Next() []Arrival {
	step, last := p.stepOf(p.nextCU), p.last.Arrived+1
	if p.stepCUs > p.period {
		last = max(last, (step*p.stepCUs-p.most)/p.period) // these are in the step whatever their jitter
	}
	for p.nextCU = p.cuOf(last + 1); p.nextCU <= step*p.stepCUs; p.nextCU = p.cuOf(last + 1) {
		last++
	}
	return p.form(step, last-p.last.Arrived)
}
