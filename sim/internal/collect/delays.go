package collect

import (
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/tally"
)

// Delays is a histogram of delays alone, for a link on which some deliveries have no peak age.
type Delays struct {
	histogram
	samples uint64
}

// NewDelays returns an empty histogram.
func NewDelays(o Options) *Delays {
	d := new(Delays)
	d.setGrid(o.Grid)
	return d
}

// Add counts a delay.
func (d *Delays) Add(delay uint64) {
	d.count(delay)
	d.sum.Add64(delay)
	d.samples++
}

// Drain empties the histogram. The curve is valid until the next call.
func (d *Delays) Drain() tally.ChunkCurve {
	curve := d.drain(link.Delay, d.samples)
	d.samples = 0
	return curve
}
