package chart

import (
	"github.com/shortq/shortq/internal/claim"
	"github.com/shortq/shortq/internal/compare"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/link"
)

// A Subject is one metric of one point. It makes a whole line in a chart of CCDFs, and one
// marker in a chart against a key.
type Subject struct {
	Point  scenario.Point
	Metric link.Metric
	// Threshold is where a [Tail] is taken, in CUs. It is 0 for the other quantities.
	Threshold int64
	// Level is that of a [Quantile], and 0 for the other quantities.
	Level float64
	// Folder names the run, among several.
	Folder string
	// Curve must be set before the chart is traced. A CCDF takes its Rows, and a Tail its Requested.
	Curve *compare.Curve
}

// Thresholds returns the thresholds at which the subject's curve needs rows in a chart against
// a key.
func (s *Subject) Thresholds() []int64 {
	if s.Threshold == 0 {
		return nil
	}
	return []int64{s.Threshold}
}

// Levels returns the levels at which the subject's curve needs quantiles.
func (s *Subject) Levels() []float64 {
	if s.Level == 0 {
		return nil
	}
	return []float64{s.Level}
}

// A Quantity is what a chart has on its y axis.
type Quantity string

// The quantities. All but the first are drawn against a key.
const (
	CCDF     Quantity = "ccdf"
	Tail     Quantity = "tail"
	Mean     Quantity = "mean"
	Loss     Quantity = "loss"
	Quantile Quantity = "quantile"
)

// IsTime reports a quantity that is counted in CUs. The others are probabilities.
func (q Quantity) IsTime() bool { return q == Mean || q == Quantile }

// A Spec says what to draw.
type Spec struct {
	Name     string // of its files
	Quantity Quantity
	X        *scenario.Key // nil for a CCDF
	Sources  []Source
	Claims   []Claim
	// Reference is the theorem whose values the curves have in place of the exact ones, or nil.
	Reference claim.Theorem
	// Ratio adds a panel below with the simulated values divided by the exact values, if
	// there are any. RatioOfAll puts the ratios of the approximations there too.
	Ratio, RatioOfAll bool
	// Target, if not 0, is a probability to mark with a line.
	Target float64
	// Sparse says that a CCDF's reference has values at a few thresholds only.
	Sparse bool
	// Panels is the most panels that the chart may have, and Styles the most styles of line.
	Panels, Styles int
	// NameMode names the mode even if all lines share it.
	NameMode bool
	Layout
}

// A Chart is some subjects, sorted into lines and panels.
type Chart struct {
	Spec
	panels []*panel
	along  map[string]*scenario.Key // see [Chart.alongAt]
	// Notes say what is left out.
	Notes []string
	// Gaps say where a claim has no value. They are too long for the figure.
	Gaps []string
	// renamed has the user's texts, by those that they replace.
	renamed map[string]string
	// yLabel, if not "", labels a y axis that shows something other than a [Quantity].
	yLabel string
}

type panel struct {
	title string
	lines []*line
}

// A line is the subjects that differ only along the x axis.
type line struct {
	attributes []string
	along      *scenario.Key // nil for a CCDF
	label      string
	style      int
	subjects   []*Subject // by rising place

	// simulated has a sample for each subject. formulas has those samples too, and any that
	// were evaluated between them.
	simulated, formulas []sample
	// dense says that the samples in formulas are close enough together to be joined.
	dense   bool
	claims  []claimLine // for each of the chart's claims
	optimum *sample
	end     float64 // the last x of a CCDF that is worth showing
}

// A sample holds the values from every source at one x of a line.
type sample struct {
	x     float64
	place float64         // the value of the key that varies along the line
	point *scenario.Point // its Index is 0 if it lies between the points of a run
	compare.Row
}

func (c *Chart) lines() (all []*line) {
	for _, p := range c.panels {
		all = append(all, p.lines...)
	}
	return all
}

// Subjects returns the subjects that the chart has room for.
func (c *Chart) Subjects() (all []*Subject) {
	for _, l := range c.lines() {
		all = append(all, l.subjects...)
	}
	return all
}
