package chart

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/shortq/shortq/internal/figure"
	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/scenario/notation"
)

// A Layout is what the user chose of a figure's shape. The zero Layout chooses nothing.
type Layout struct {
	Width        float64 // in points
	XAxis, YAxis AxisChoice
	// Legends replace texts of the legend, each as OLD=NEW. See [Chart.Rename].
	Legends                []string
	HidesNotes, HidesRings bool
}

// An AxisChoice holds the label, the ends and the scale of an axis, as far as the user gave them.
type AxisChoice struct {
	Label    *string
	From, To *float64
	Scale    string // "log", "linear" or ""
	// ends is the range as it was written, if it has a unit. [Chart.ReadUnits] sets From and To from it.
	ends string
}

func (c AxisChoice) apply(a figure.Axis) figure.Axis {
	a.Label, a.From, a.To = *cmp.Or(c.Label, &a.Label), c.From, c.To
	if c.Scale != "" && a.Log != (c.Scale == "log") {
		a.Log, a.Min, a.Max = !a.Log, 0, 0
	}
	a.Fixed = c.Scale != ""
	return a
}

func (c AxisChoice) includes(x float64) bool {
	return (c.From == nil || x >= *c.From) && (c.To == nil || x <= *c.To)
}

// ParseAxis reads the flags --NAME-range, such as 1e-9:1 or :5000, and --NAME-scale.
func ParseAxis(name, ends, scale string) (AxisChoice, error) {
	c := AxisChoice{Scale: input.Word(scale)}
	if c.Scale != "" && c.Scale != "log" && c.Scale != "linear" {
		return c, input.Errorf("--%s-scale: %s is not allowed; want log or linear", name, input.Quote(scale))
	}
	if slices.ContainsFunc(strings.Split(ends, ":"), func(end string) bool { return notation.ParseTime(end) != nil || notation.ParseRate(end) != nil }) {
		c.ends = ends
		return c, nil
	}
	err := c.readEnds(name, ends, func(text string) (float64, error) {
		n, err := input.ParseNumber(text)
		if n.Digits > 0 && n.Float() == 0 {
			return math.SmallestNonzeroFloat64, err
		}
		return n.Float(), err
	})
	return c, err
}

// readEnds sets From and To from a range, unless that is "".
func (c *AxisChoice) readEnds(name, ends string, read func(end string) (float64, error)) error {
	if ends == "" {
		return nil
	}
	refuse := func(problem string) error {
		return input.Errorf("--%s-range: %s %s; want FROM:TO, of which one may be left out", name, input.Quote(ends), problem)
	}
	from, to, ok := strings.Cut(ends, ":")
	if !ok {
		return refuse("is no range")
	}
	for i, text := range []string{from, to} {
		if strings.TrimSpace(text) == "" {
			continue
		}
		end, err := read(strings.TrimSpace(text))
		switch size := math.Abs(end); {
		case err != nil:
			return refuse("has an end that " + err.Error())
		case size > 1e100 || size < 1e-300 && size > 0:
			return refuse("has an end beyond 1e-300 to 1e100")
		case c.Scale == "log" && end <= 0:
			return refuse("must be positive on a log scale")
		}
		*[]**float64{&c.From, &c.To}[i] = new(end)
	}
	if c.From != nil && c.To != nil && !(*c.To-*c.From > 1e-9*math.Abs(*c.To)) {
		return refuse("does not rise")
	}
	return nil
}

// ParseWidth reads a length such as 3.5in or 88mm, and returns it in points.
func ParseWidth(text string) (float64, error) {
	const inch, least, most = 72, 2, 20
	for unit, points := range map[string]float64{"in": inch, "cm": inch / 2.54, "mm": inch / 25.4, "pt": 1} {
		if amount, ok := strings.CutSuffix(strings.ToLower(strings.TrimSpace(text)), unit); ok {
			if n, err := input.ParseCell(strings.TrimSpace(amount)); err == nil && n.Float()*points >= least*inch && n.Float()*points <= most*inch {
				return n.Float() * points, nil
			}
		}
	}
	return 0, input.Errorf("--width: %s is not allowed; want %din to %din, with its unit: in, cm, mm or pt", input.Quote(text), least, most)
}
