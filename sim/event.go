package sim

import (
	"context"

	"github.com/shortq/shortq/link"
)

// checkEvery is the number of samples or CUs between looks at a context.
const checkEvery = 1 << 16

// An eventWorker simulates the paper's link by feeding a source to a queue. With
// nothing to drop, that is several times quicker than a jumper.
type eventWorker struct {
	source   source
	block    [blockSize]draw
	batcher  *batcher // nil if the processor or the link does not suit it
	queue    queue
	ages     *ageCounter  // nil unless the age is counted
	meanSize float64      // packets per unit
	curves   []chunkCurve // of the latest chunk
}

func newEventWorker(s *source, meanSize float64, g grid, withAge bool, b *batcher) *eventWorker {
	w := &eventWorker{source: *s, batcher: b, meanSize: meanSize}
	w.queue.delays.setGrid(g)
	w.queue.peaks.setGrid(g)
	if withAge {
		w.ages = newAgeCounter(g)
	}
	return w
}

// simulate runs whole busy cycles. The unit that opens the chunk has no
// predecessor and so no peak age. It goes uncounted, and the unit that opens
// the cycle after the last is counted in its place.
func (w *eventWorker) simulate(ctx context.Context, packets uint64, main, spare stream) (chunk, error) {
	s, q := &w.source, &w.queue
	s.main, s.spare = main, spare
	q.delay = s.next(s.main.Uint64()).service
	firstDelay := q.delay
	s.packets, q.samples, q.queued = 0, 0, 0

	for s.packets < packets {
		if q.samples%checkEvery == 0 && ctx.Err() != nil {
			return chunk{}, ctx.Err()
		}
		size := blockSize
		if left := packets - s.packets; left < 2*blockSize {
			size = min(blockSize, 1+int(float64(left-1)/w.meanSize))
		}
		w.advance(size)
	}
	for cycles := q.cycles(); q.cycles() == cycles; {
		if q.samples%checkEvery == 0 && ctx.Err() != nil {
			return chunk{}, ctx.Err()
		}
		w.block[0] = s.next(s.main.Uint64())
		w.countAges(w.block[:1])
		q.next(w.block[0])
	}
	w.curves = append(w.curves[:0], q.delays.drain(link.Delay, q.samples), q.peaks.drain(link.PeakAge, q.samples))
	if w.ages != nil {
		w.curves = append(w.curves, w.ages.drain(w.curves[delayIndex], w.curves[peakIndex], firstDelay, q.delay))
	}
	return chunk{packets: s.packets, cycles: q.cycles(), curves: w.curves}, nil
}

// advance draws and serves some units, up to a block.
func (w *eventWorker) advance(units int) {
	if w.batcher != nil && units == blockSize && w.batcher.draw(&w.source, w.queue.delay) {
		w.batcher.serve(&w.queue, w.ages)
		return
	}
	block := w.block[:units]
	w.source.fill(block)
	w.countAges(block)
	w.queue.serve(block)
}

// countAges takes the draws that the queue is about to serve.
func (w *eventWorker) countAges(draws []draw) {
	if w.ages != nil {
		w.ages.addDraws(w.queue.delay, draws)
	}
}
