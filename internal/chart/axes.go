package chart

import (
	"math"
	"slices"

	"github.com/shortq/shortq/internal/figure"
	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/link"
)

// shared returns the value that all subjects have in common, or the zero T if they differ.
func shared[T comparable](c *Chart, of func(*Subject) T) (value T) {
	subjects := c.Subjects()
	if !slices.ContainsFunc(subjects, func(s *Subject) bool { return of(s) != of(subjects[0]) }) {
		value = of(subjects[0])
	}
	return value
}

func (c *Chart) xAxis() figure.Axis {
	a := figure.Axis{Label: "Threshold (channel uses)"}
	if c.X != nil {
		a = figure.Axis{Label: c.X.Axis, Log: c.xIsLog(), Whole: c.X.IsWhole()}
	} else if c.Has(Simulated) {
		for _, l := range c.lines() {
			a.Max, a.Log = max(a.Max, 1.02*l.end), a.Log || l.endsFarOut()
		}
	}
	if cu := shared(c, func(s *Subject) float64 { return float64(s.Point.CUTime) }); cu > 0 && (c.X == nil || c.X.InCUs()) {
		a.Gloss = c.Subjects()[0].Point.CUTime.Of
	} else if cu > 0 && c.X.IsRate() {
		a.Gloss = c.Subjects()[0].Point.CUTime.Rate
	}
	return c.XAxis.apply(a)
}

// xIsLog reports whether the axis of a key is logarithmic. Unless the user or the key decides,
// it is so if a linear axis would put half of the values into its first seventh.
func (c *Chart) xIsLog() bool {
	if c.XAxis.Scale != "" || c.X.InDecibels {
		return c.XAxis.Scale == "log"
	}
	var xs []float64
	for _, s := range c.Subjects() {
		if x := c.xOf(s); x > 0 {
			xs = append(xs, x)
		}
	}
	slices.Sort(xs)
	xs = slices.Compact(xs)
	return len(xs) > 2 && 7*xs[(len(xs)-1)/2] < xs[len(xs)-1]
}

func (c *Chart) yAxis(x figure.Axis) figure.Axis {
	a := figure.Axis{Label: c.nameY(), Log: true}
	least, largest := math.Inf(1), 0.0
	for _, l := range c.lines() {
		for _, v := range c.samples(l, Simulated) {
			if y := v.Middle(); y > 0 && c.XAxis.includes(v.x) {
				least, largest = min(least, y), max(largest, y)
			} else if v.hasNoHits() && c.XAxis.includes(v.x) && v.x <= max(x.Max, l.end) {
				least = min(least, v.High)
			}
		}
	}
	if c.showsTarget() && largest > 0 {
		least, largest = min(least, c.Target), max(largest, c.Target)
	}
	switch {
	case c.yLabel != "" && c.Quantity != Tail:
		a.Log = false
	case c.Quantity.IsTime() && largest > 0:
		a.Log = largest > 20*least
	case c.Quantity == CCDF && largest > 0 && least >= 0.1:
		a.Log, a.Min, a.Max = false, max(0, least-0.1*(1.1-least)), 1.02
	case c.Quantity == CCDF && largest > 0:
		// The simulation sets the depth, since a formula goes on for ever.
		a.Min, a.Max = math.Pow(10, math.Floor(math.Log10(least/2))), min(2, 10*largest)
	}
	return c.YAxis.apply(a)
}

func (c *Chart) nameY() string {
	metric := shared(c, func(s *Subject) link.Metric { return s.Metric })
	switch {
	case c.yLabel != "":
		return c.yLabel
	case c.Quantity == Loss:
		return "Loss (share of the units offered)"
	case c.Quantity == CCDF:
		return violation(metric) + " probability"
	case c.Quantity == Tail && shared(c, (*Subject).length) != "":
		return violation(metric) + " prob. at " + c.Subjects()[0].length()
	case c.Quantity == Tail:
		return violation(metric) + " probability"
	}
	unit := "(channel uses)"
	if shared(c, func(s *Subject) float64 { return float64(s.Point.CUTime) }) > 0 {
		unit = "(CUs of " + c.Subjects()[0].Point.CUTime.Of(1) + ")"
	}
	name := "Mean "
	if level := shared(c, func(s *Subject) float64 { return s.Level }); level > 0 {
		name = prose.Percentile(level) + " "
	} else if c.Quantity == Quantile {
		name = "Percentile "
	}
	if metric == "" {
		return name + unit
	}
	return name + prose.Metric(metric) + " " + unit
}

// violation names the event that a tail is the probability of.
func violation(metric link.Metric) string {
	switch metric {
	case "":
		return "Violation"
	case link.LateOrLost:
		return "Late-or-lost"
	}
	return prose.Sentence(prose.Metric(metric)) + " violation"
}
