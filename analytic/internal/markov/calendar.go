package markov

import (
	"container/heap"
)

// A parcel is mass on its way to a state.
type parcel struct {
	state int32
	mass  float64
}

// An instant has the parcels that are due at one time, in a list of bundles. Bundles of one size can
// be reused by any instant, so that the memory follows the parcels that are in flight.
type instant struct {
	time int64
	due  *bundle
}

type bundle struct {
	parcels [bundleSize]parcel
	count   int
	next    *bundle
}

const bundleSize = 7

// A calendar holds the instants that are still to come.
type calendar struct {
	room   int // for parcels, in the bundles that are in use
	queue  instants
	byTime map[int64]*instant
	recent [1 << 12]*instant // by time modulo its length; it saves most uses of byTime
	free   *bundle
}

func (c *calendar) empty() bool { return len(c.queue) == 0 }
func (c *calendar) next() int64 { return c.queue[0].time }

// add takes a time that is later than every instant that was removed.
func (c *calendar) add(time int64, state int32, mass float64) {
	recent := &c.recent[uint64(time)%uint64(len(c.recent))]
	if *recent == nil || (*recent).time != time {
		*recent = c.instantAt(time)
	}
	i := *recent
	if i.due == nil || i.due.count == bundleSize {
		if c.free == nil {
			c.free = new(bundle)
		}
		b := c.free
		c.free, b.next, b.count, i.due = b.next, i.due, 0, b
		c.room += bundleSize
	}
	i.due.parcels[i.due.count] = parcel{state, mass}
	i.due.count++
}

func (c *calendar) instantAt(time int64) *instant {
	if i, known := c.byTime[time]; known {
		return i
	}
	if c.byTime == nil {
		c.byTime = map[int64]*instant{}
	}
	i := &instant{time: time}
	c.byTime[time] = i
	heap.Push(&c.queue, i)
	return i
}

// takeNext removes the next instant, and shows its parcels to use, some at a time.
func (c *calendar) takeNext(use func([]parcel)) {
	i := c.queue[0]
	heap.Pop(&c.queue)
	delete(c.byTime, i.time)
	for b := i.due; b != nil; b = i.due {
		use(b.parcels[:b.count])
		i.due, b.next, c.free = b.next, c.free, b
		c.room -= bundleSize
	}
}

// inFlight returns all parcels as they are seen from a time, and their total mass.
func (c *calendar) inFlight(now int64) (masses map[flight]float64, total float64) {
	masses = map[flight]float64{}
	for _, i := range c.queue {
		for b := i.due; b != nil; b = b.next {
			for _, p := range b.parcels[:b.count] {
				masses[flight{p.state, i.time - now}] += p.mass
				total += p.mass
			}
		}
	}
	return masses, total
}

// instants is a heap with the earliest instant first.
type instants []*instant

func (h instants) Len() int           { return len(h) }
func (h instants) Less(i, j int) bool { return h[i].time < h[j].time }
func (h instants) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *instants) Push(x any)        { *h = append(*h, x.(*instant)) }

func (h *instants) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
