package chart

import (
	"fmt"
	"slices"

	"github.com/shortq/shortq/internal/figure"
	"github.com/shortq/shortq/link"
)

// showsTarget reports whether the chart has a line at its target.
func (c *Chart) showsTarget() bool { return c.Target > 0 && !c.Quantity.IsTime() && !c.hidesLosses() }

// hidesLosses reports whether the chart shows the delay of a link that can lose units. The
// delay leaves lost units out, so its tail could lie below the target although the link misses
// the target.
func (c *Chart) hidesLosses() bool {
	return c.Quantity != Loss && slices.ContainsFunc(c.Subjects(), func(s *Subject) bool { return s.Metric == link.Delay && s.Point.CanLose() })
}

func (d *drawing) targetLine() figure.Series {
	const wine, dashDot = 7, 3
	line := figure.Series{Kind: figure.Level, Colour: wine, Dash: dashDot, Points: []figure.Point{{Y: d.Target}}}
	return d.addToLegend(fmt.Sprintf("target %g", d.Target), line)
}
