package sim

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/splitting"
)

// Config says what to simulate.
type Config struct {
	Link   link.Link
	Engine Engine // Event if empty
	Seed   uint64
	// Thresholds, in CUs, get an exact count of their own. They do not change the samples.
	Thresholds []int64
	// Depth is the tail probability that the rare engine must reach: from 1e-100 up on a basic link,
	// and from 1e-30 up on any other. It is 1e-12 if zero. Other engines ignore it.
	Depth float64
	// Metrics must be counted. The delay, the peak age and [link.LateOrLost] always are. The age costs
	// time, and is counted only if it is listed. They do not change the samples.
	Metrics []link.Metric
	// SplitLight lets the rare engine use importance splitting on the paper's link in very light
	// traffic. That is much faster there, and gives other samples.
	SplitLight bool
}

func (c Config) depth() float64 { return cmp.Or(c.Depth, 1e-12) }

// Validate returns the error that [New] would, without preparing anything.
func (c Config) Validate() error {
	if err := cmp.Or(c.Link.Validate(), c.Engine.Supports(c.Link, c.Metrics...)); err != nil || c.Engine != Rare {
		return err
	}
	if !(c.depth() >= 1e-100 && c.depth() < 1) {
		return fmt.Errorf("depth is %g: want at least 1e-100 and below 1", c.depth())
	}
	if c.splits() && c.depth() < splitting.LeastDepth {
		return fmt.Errorf("depth is %g: want at least %g on a link that sets more than mode, arrival_prob, blocklength and error_prob: %w",
			c.depth(), splitting.LeastDepth, errors.ErrUnsupported)
	}
	return nil
}

// splits reports whether the rare engine uses importance splitting, and not exponential tilting.
func (c Config) splits() bool {
	// In very light traffic, a tilt makes nearly all gaps far shorter than an attempt, though every gap
	// up to that length matters.
	l := c.Link
	light := l.Mode == link.Async && l.ArrivalProb*float64(l.Blocklength) < 3e-4 && l.ErrorProb < 3e-4 && l.Blocklength > 1
	return !l.IsBasic() || c.SplitLight && light && c.depth() >= splitting.LeastDepth
}
