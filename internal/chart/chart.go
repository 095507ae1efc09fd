// Package chart turns curves into figures: CCDFs together, or a quantity against a key.
//
// One rule holds in all of them. Markers are simulated, and a line is a formula's own
// value at each place that it passes. Where a line is anything less, the legend says so.
//
// [New] sorts subjects into lines and panels from their points alone, so that only those
// which are drawn need be loaded. [Chart.Trace] then works out the values.
package chart

import (
	"github.com/shortq/shortq/internal/compare"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/link"
)

// A Subject is one metric of one point.
type Subject struct {
	Point  scenario.Point
	Metric link.Metric
	// Threshold is that of a [Tail].
	Threshold int64
	// Folder names the run, among several.
	Folder string
	// Curve must be set before the chart is traced. A CCDF takes its Rows, and a Tail its Requested.
	Curve *compare.Curve
}

// Thresholds returns those at which a subject that is no CCDF needs rows.
func (s *Subject) Thresholds() []int64 {
	if s.Threshold == 0 {
		return nil
	}
	return []int64{s.Threshold}
}

// A Quantity is what a chart has on its y axis.
type Quantity string

// The quantities. All but the first are drawn against a key.
const (
	CCDF Quantity = "ccdf"
	Tail Quantity = "tail"
	Mean Quantity = "mean"
	Loss Quantity = "loss"
)

// A Spec says what to draw.
type Spec struct {
	Name     string // of its files
	Quantity Quantity
	X        *scenario.Key // nil for a CCDF
	Sources  []Source
	// Ratio adds a low panel with the simulation over the exact values, if there are any,
	// and RatioOfAll puts the approximations there too.
	Ratio, RatioOfAll bool
	// Target, if not 0, is a probability to mark with a line.
	Target float64
	// Sparse says that a CCDF's reference has values at a few thresholds only.
	Sparse bool
	// Panels and Styles are the most panels, and kinds of line, that it may have.
	Panels, Styles int
	// NameMode names the mode even if all lines share it.
	NameMode bool
	Layout
}

// A Chart is some subjects, sorted into lines and panels.
type Chart struct {
	Spec
	panels []*panel
	// Notes say what is left out. They are part of the figure.
	Notes []string
	// yLabel, if not "", names a quantity that is none of the above.
	yLabel string
}

type panel struct {
	title string
	lines []*line
}

// A line is the subjects that differ only along the x axis.
type line struct {
	traits   []string
	label    string
	style    int
	subjects []*Subject // by rising x

	// simulated are the values of the subjects, and formulas those and any in between.
	simulated, formulas []sample
	// dense says that the formulas are close enough together to be joined.
	dense   bool
	optimum *sample
	end     float64 // of what there is to see of a CCDF
}

// A sample is all the values at one place of a line.
type sample struct {
	x     float64
	point *scenario.Point // its Index is 0 between those of a run
	compare.Row
}

func (c *Chart) lines() (all []*line) {
	for _, p := range c.panels {
		all = append(all, p.lines...)
	}
	return all
}

// Subjects returns those that the chart has room for.
func (c *Chart) Subjects() (all []*Subject) {
	for _, l := range c.lines() {
		all = append(all, l.subjects...)
	}
	return all
}
