package markov

import (
	"container/heap"
)

// A parcel is mass on its way to a state.
type parcel struct {
	state int32
	mass  float64
}

// An instant has the parcels that are due at one time.
type instant struct {
	time int64
	due  []parcel
}

// A calendar holds the instants that are still to come.
type calendar struct {
	parcels int
	queue   instants
	byTime  map[int64]*instant
	recent  [1 << 12]*instant // by time modulo its length; it saves most uses of byTime
	free    []*instant
}

func (c *calendar) empty() bool { return len(c.queue) == 0 }
func (c *calendar) next() int64 { return c.queue[0].time }

func (c *calendar) add(time int64, state int32, mass float64) {
	recent := &c.recent[uint64(time)%uint64(len(c.recent))]
	if *recent == nil || (*recent).time != time {
		*recent = c.instantAt(time)
	}
	(*recent).due = append((*recent).due, parcel{state, mass})
	c.parcels++
}

func (c *calendar) instantAt(time int64) *instant {
	if i, known := c.byTime[time]; known {
		return i
	}
	if c.byTime == nil {
		c.byTime = map[int64]*instant{}
	}
	if len(c.free) == 0 {
		c.free = append(c.free, new(instant))
	}
	i := c.free[len(c.free)-1]
	i.time, c.byTime[time], c.free = time, i, c.free[:len(c.free)-1]
	heap.Push(&c.queue, i)
	return i
}

// takeNext removes the next instant, and shows its parcels to use.
func (c *calendar) takeNext(use func([]parcel)) {
	i := c.queue[0]
	heap.Pop(&c.queue)
	delete(c.byTime, i.time)
	use(i.due)
	c.parcels -= len(i.due)
	i.time, i.due, c.free = -1, i.due[:0], append(c.free, i)
}

// inFlight returns all parcels as they are seen from a time, and their total mass.
func (c *calendar) inFlight(now int64) (masses map[flight]float64, total float64) {
	masses = map[flight]float64{}
	for _, i := range c.queue {
		for _, p := range i.due {
			masses[flight{p.state, i.time - now}] += p.mass
			total += p.mass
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
