package sim

import (
	"context"
	"math"

	"github.com/shortq/shortq/link"
)

// On the paper's link, the rare engine unrolls the delay recursion backwards. The
// steady-state delay has the distribution of the highest point of the walk
//
//	S₀,  S₀ − G₁ + S₁,  S₀ − G₁ + S₁ − G₂ + S₂,  …
//
// of independent service times S and gaps G. Under tilted inputs the walk
// climbs, and its likelihood ratio on first reaching a level is an unbiased
// estimate of the tail there. One path thus estimates the whole curve.
//
// A peak age is max(delay, gap) + service, of three independent parts. Long
// gaps come from a stratified sample, and the service from a tilt of its own.

// minPaths is the least number of paths in a chunk.
const minPaths = 4

// A rarePlan holds the tilted samplers for one link and depth.
type rarePlan struct {
	envelope
	walk                *source // of tilted inputs
	logService, logStep float64 // as inputs.tilt returns them

	lastServices       *serviceSampler
	lastTheta, logLast float64

	tops        [2]uint64 // the last threshold of each metric
	walkTop     uint64    // the level at which a path ends
	drift       float64   // the mean step of the walk
	pathPackets float64   // a little under the mean number of packets on a path
}

// floorFor returns the tail that is aimed for. Going well past 1e-9 also makes the part
// of a mean that is cut off negligible.
func floorFor(depth float64) float64 { return min(depth, 1e-9) / 100 }

func newRarePlan(in inputs, depth float64) *rarePlan {
	depth = floorFor(depth)
	p := &rarePlan{envelope: envelope{least: float64(in.attemptSteps), gapRate: in.gapRate}}
	p.theta = in.bestTilt(-math.Log(depth))
	tilted, logService, logStep := in.tilt(p.theta)
	p.walk = newSource(tilted)
	p.logService, p.logStep = logService, logStep
	p.firstWeight = math.Exp(logService - p.theta*p.least)

	p.lastTheta = min(p.theta, in.gapRate)
	last, logLast := in.tiltService(p.lastTheta)
	p.lastServices, p.logLast = newServiceSampler(last), logLast
	p.lastWeight = math.Exp(logLast - p.lastTheta*p.least)

	service, _ := tilted.serviceMoments()
	gap, _ := tilted.gapMoments()
	size, _ := tilted.sizeMoments()
	p.spread = -math.Expm1(-p.theta * service)
	for metric := range p.tops {
		p.tops[metric] = binEdge(binOf(p.reach(metric, depth)) + 1)
	}

	// Where long gaps make the peak age, the walk may stop once its tail is
	// under 1e-12 of theirs.
	p.walkTop = p.tops[peakIndex]
	if p.theta > in.gapRate {
		negligible := (logService + math.Log(1e12)) / (p.theta - in.gapRate)
		p.walkTop = uint64(min(negligible+1, float64(p.walkTop)))
	}
	p.walkTop = max(p.walkTop, p.tops[delayIndex])
	p.drift = max(service-gap, 1e-15*gap)
	p.pathPackets = size * max(1, 0.9*(float64(p.walkTop)-gap)/p.drift)
	if in.neverQueues() {
		p.walkTop, p.pathPackets = 1, 1
	}
	return p
}

// A rung says that the estimate of a tail is weight for the values above the
// previous rung's, up to and including its own.
type rung struct {
	value  uint64
	weight float64
}

// A rareWorker simulates chunks of paths.
type rareWorker struct {
	*rarePlan
	source
	block          [blockSize]draw
	delay, gap     []rung
	peak           []rung
	delays, peaks  weightedHistogram
	ages           *rareAges // nil unless the age is counted
	gapStride      uint64    // the width of a stratum of gaps
	gapStrideShare float64   // P(gap > gapStride)
}

func newRareWorker(p *rarePlan, g grid, withAge bool) *rareWorker {
	stride := p.stratum()
	w := &rareWorker{
		rarePlan: p, source: *p.walk,
		delays:    newWeightedHistogram(&p.envelope, delayIndex, g, p.tops[delayIndex]),
		peaks:     newWeightedHistogram(&p.envelope, peakIndex, g, p.tops[peakIndex]),
		gapStride: uint64(stride), gapStrideShare: math.Exp(-p.gapRate * stride),
	}
	if withAge {
		w.ages = newRareAges(p, g)
	}
	return w
}

// simulate fixes the number of paths beforehand. Stopping at a count of packets
// would tie that number to the weights, and bias their average.
func (w *rareWorker) simulate(ctx context.Context, packets uint64, main, spare stream) (chunk, error) {
	w.main, w.spare, w.packets = main, spare, 0
	if w.ages != nil {
		w.ages.main, w.ages.spare = main.fork(), spare.fork()
	}
	paths := uint64(math.Ceil(float64(packets) / w.pathPackets))
	for range paths {
		if err := w.addPath(ctx); err != nil {
			return chunk{}, err
		}
	}
	c := chunk{packets: w.packets, cycles: paths, curves: []chunkCurve{w.delays.drain(link.Delay), w.peaks.drain(link.PeakAge)}}
	if w.ages != nil {
		c.curves = append(c.curves, w.ages.drain(link.Age))
	}
	return c, nil
}

// A path is how far a walk has come.
type path struct {
	level, highest int64
	steps          int
}

func (w *rareWorker) addPath(ctx context.Context) error {
	first := int64(w.next(w.main.Uint64()).service)
	p := path{level: first, highest: first}
	w.delay = append(w.delay[:0], w.rungAt(first, 0))
	if err := w.climb(ctx, &w.source, &p, w.walkTop); err != nil {
		return err
	}
	w.stratifyGap()
	service, packets := w.lastServices.draw(w.main.Uint64(), &w.spare)
	last := rung{service, math.Exp(w.logLast - w.lastTheta*float64(service))}
	w.packets += packets
	w.combine(last)
	w.delays.add(w.delay)
	w.peaks.add(w.peak)
	if w.ages == nil {
		return nil
	}
	return w.addAge(ctx, p, last)
}

// climb walks on to a top, and leaves a rung in w.delay at each new height.
func (w *rareWorker) climb(ctx context.Context, from *source, p *path, top uint64) error {
	for uint64(p.highest) < top {
		if err := ctx.Err(); err != nil {
			return err
		}
		// About half of the way that is left, so that few draws go unused.
		block := w.block[:int(min(blockSize, 1+float64(int64(top)-p.level)/(2*w.drift)))]
		from.fill(block)
		for _, d := range block {
			p.steps++
			if p.level += int64(d.service - d.gap); p.level > p.highest {
				p.highest = p.level
				w.delay = append(w.delay, w.rungAt(p.level, p.steps))
			}
		}
	}
	return nil
}

// rungAt weights a level by the likelihood ratio of a walk that is there after
// some steps.
func (p *rarePlan) rungAt(level int64, steps int) rung {
	return rung{uint64(level), math.Exp(p.logService + float64(steps)*p.logStep - p.theta*float64(level))}
}

// stratifyGap leaves in w.gap one gap from each stratum, weighted by the
// probability of getting that far. Gaps have no memory, so one draw serves all.
func (w *rareWorker) stratifyGap() {
	w.gap = w.gap[:0]
	r := rung{1 + w.spare.geometric(w.gapRate)%w.gapStride, 1}
	for ; r.value < w.tops[peakIndex]; r = (rung{r.value + w.gapStride, r.weight * w.gapStrideShare}) {
		w.gap = append(w.gap, r)
	}
	w.gap = append(w.gap, r)
}

// combine leaves in w.peak the tail of max(delay, gap) + service. The parts are
// independent, so products of their estimates are unbiased too.
func (w *rareWorker) combine(last rung) {
	w.peak = w.peak[:0]
	beyond := rung{value: math.MaxUint64}
	delays, gaps := append(w.delay, beyond), append(w.gap, beyond) //nolint:gocritic // the sentinels must stay out of the ladders
	for delays[0] != beyond || gaps[0] != beyond {
		delay, gap := delays[0], gaps[0]
		value := min(delay.value, gap.value)
		w.peak = append(w.peak, rung{value + last.value, last.weight * (gap.weight + delay.weight*(1-gap.weight))})
		if delay.value == value {
			delays = delays[1:]
		}
		if gap.value == value {
			gaps = gaps[1:]
		}
	}
}
