package tilt

import (
	"context"
	"math"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/basic"
	"github.com/shortq/shortq/sim/internal/collect"
	"github.com/shortq/shortq/sim/internal/random"
	"github.com/shortq/shortq/sim/internal/tally"
)

// A ladder is one path's estimate of a whole tail, as a step function. Its points rise in value.
type ladder []ladderPoint

// A ladderPoint says that the estimate is weight for the values above that of the previous point,
// up to and including its own.
type ladderPoint struct {
	value  uint64
	weight float64
}

// A Worker simulates one chunk of paths at a time.
type Worker struct {
	*Engine
	source      basic.Source
	lastPackets uint64 // those of the last services, which the source does not draw
	draws       [basic.BlockSize]basic.Draw

	stratum     uint64  // the width of a stratum of gaps
	stratumTail float64 // P(gap > stratum)

	delay, gap, peak ladder // of the current path
	delays, peaks    *histogram

	// The age draws from streams of its own, so that counting it changes no other sample.
	ageSource basic.Source
	ages      *histogram // nil unless the age is counted
}

// NewWorker returns a worker with memory of its own.
func (e *Engine) NewWorker(o collect.Options) *Worker {
	stratum := e.envelope.Stratum()
	w := &Worker{
		Engine: e, source: e.walk, ageSource: e.walk,
		stratum: uint64(stratum), stratumTail: math.Exp(-e.envelope.GapRate * stratum),
		delays: newHistogram(&e.envelope, link.Delay, o.Grid, e.delayTop),
		peaks:  newHistogram(&e.envelope, link.PeakAge, o.Grid, e.peakTop),
	}
	if o.Age {
		w.ages = newHistogram(&e.envelope, link.Age, o.Grid, e.peakTop)
	}
	return w
}

// Simulate runs paths with about some packets in all. It fixes the number of paths beforehand.
// Stopping at a count of packets would tie that number to the weights, and bias their average.
func (w *Worker) Simulate(ctx context.Context, packets uint64, s random.Streams) (tally.Chunk, error) {
	w.source.Reset(s)
	w.lastPackets = 0
	if w.ages != nil {
		w.ageSource.Reset(random.Streams{Main: s.Main.Fork(), Spare: s.Spare.Fork()})
	}
	paths := uint64(math.Ceil(float64(packets) / w.pathPackets))
	for range paths {
		if err := w.addPath(ctx); err != nil {
			return tally.Chunk{}, err
		}
	}
	c := tally.Chunk{Packets: w.source.Packets() + w.lastPackets, Cycles: paths, Curves: []tally.ChunkCurve{w.delays.drain(), w.peaks.drain()}}
	if w.ages != nil {
		c.Curves = append(c.Curves, w.ages.drain())
	}
	return c, nil
}

// A path is how far a random walk has come.
type path struct {
	level, highest int64
	steps          int
}

func (w *Worker) addPath(ctx context.Context) error {
	first := int64(w.source.Next().Service)
	p := path{level: first, highest: first}
	w.delay = append(w.delay[:0], w.ladderPointAt(first, 0))
	if err := w.climb(ctx, &w.source, &p, w.walkTop); err != nil {
		return err
	}
	w.stratifyGap()
	streams := &w.source.Streams
	service, packets := w.lastServices.Draw(streams.Main.Uint64(), &streams.Spare)
	last := ladderPoint{service, math.Exp(w.logLast - w.lastTheta*float64(service))}
	w.lastPackets += packets
	w.combine(last)
	w.delays.add(w.delay)
	w.peaks.add(w.peak)
	if w.ages == nil {
		return nil
	}
	return w.addAge(ctx, p, last)
}

// climb continues a path up to a level, and adds each record height to w.delay.
func (w *Worker) climb(ctx context.Context, from *basic.Source, p *path, top uint64) error {
	for uint64(p.highest) < top {
		if err := ctx.Err(); err != nil {
			return err
		}
		// These go about half of the way that is left, so that few draws are unused.
		draws := w.draws[:int(min(basic.BlockSize, 1+float64(int64(top)-p.level)/(2*w.drift)))]
		from.Fill(draws)
		for _, d := range draws {
			p.steps++
			if p.level += int64(d.Service - d.Gap); p.level > p.highest {
				p.highest = p.level
				w.delay = append(w.delay, w.ladderPointAt(p.level, p.steps))
			}
		}
	}
	return nil
}

// stratifyGap sets w.gap to one gap from each stratum, weighted by the probability of reaching that
// stratum. Gaps have no memory, so one draw serves all the strata.
func (w *Worker) stratifyGap() {
	w.gap = w.gap[:0]
	point := ladderPoint{1 + random.Geometric(&w.source.Streams.Spare, w.envelope.GapRate)%w.stratum, 1}
	for ; point.value < w.peakTop; point = (ladderPoint{point.value + w.stratum, point.weight * w.stratumTail}) {
		w.gap = append(w.gap, point)
	}
	w.gap = append(w.gap, point)
}

// combine sets w.peak to the tail of max(delay, gap) + the last service. The parts are independent,
// so products of their estimates are unbiased too.
func (w *Worker) combine(last ladderPoint) {
	w.peak = w.peak[:0]
	end := ladderPoint{value: math.MaxUint64}
	delays, gaps := append(w.delay, end), append(w.gap, end) //nolint:gocritic // the sentinels must stay out of the ladders
	for delays[0] != end || gaps[0] != end {
		delay, gap := delays[0], gaps[0]
		value := min(delay.value, gap.value)
		w.peak = append(w.peak, ladderPoint{value + last.value, last.weight * (gap.weight + delay.weight*(1-gap.weight))})
		if delay.value == value {
			delays = delays[1:]
		}
		if gap.value == value {
			gaps = gaps[1:]
		}
	}
}

// addAge lowers a path by the rest of a gap, and counts the age from that. It overwrites the ladders.
func (w *Worker) addAge(ctx context.Context, p path, last ladderPoint) error {
	rest := random.Geometric(&w.ageSource.Streams.Spare, w.envelope.GapRate)
	// The lowered path must still reach the top, unless long gaps have made it negligible there.
	if w.walkTop >= w.peakTop {
		if err := w.climb(ctx, &w.ageSource, &p, w.walkTop+rest); err != nil {
			return err
		}
	}
	lowered := w.delay[:0]
	for _, point := range w.delay {
		if point.value > rest {
			lowered = append(lowered, ladderPoint{point.value - rest, point.weight})
		}
	}
	w.delay = lowered
	w.combine(last)
	w.ages.add(w.peak)
	return nil
}
