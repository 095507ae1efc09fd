package chart

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/shortq/shortq/internal/figure"
	"github.com/shortq/shortq/internal/pick"
	"github.com/shortq/shortq/internal/prose"
)

// New sorts subjects into lines, by the attributes in which they differ. If the lines are too
// many for one panel, it makes a panel for each value of some attributes. If they are still
// too many, it keeps only some values of an attribute, so that the remaining lines can be
// compared like with like.
func New(spec Spec, subjects []Subject) *Chart {
	c := &Chart{Spec: spec}
	if c.X != nil {
		subjects = withCombinations(subjects)
	}
	placed := c.place(subjects)
	if c.X != nil {
		c.chooseAlong(placed)
	}
	attributes := c.attributesOf(placed)
	all := c.group(placed, attributes)
	lines := all
	var thinned []string
	if len(lines) == 0 {
		return c
	}
	for c.panelAttributes(lines) < 0 {
		var cut int
		lines, cut = c.thin(lines, attributes)
		thinned = append(thinned, attributes[cut].name)
	}
	c.split(lines, attributes)
	if len(lines) < len(all) {
		c.Notes = append(c.Notes, fmt.Sprintf("%d of %d lines: some values of %s are left out.", len(lines), len(all), prose.List(thinned, "and")))
	}
	return c
}

func (c *Chart) xOf(s *Subject) float64 {
	if c.X == nil {
		return 0
	}
	return c.X.Number(s.Point)
}

// place returns the subjects that have a finite x. It notes in the chart why any others are
// left out.
func (c *Chart) place(subjects []Subject) (placed []*Subject) {
	for i := range subjects {
		s, note := &subjects[i], ""
		switch {
		case c.X != nil && !c.X.HasValue(s.Point):
			note = fmt.Sprintf("Points with no %s are left out.", c.X.Name)
		case math.IsInf(c.xOf(s), 1) && c.X.IsViewpoint:
			note = "Points that pool all sources are left out."
		case math.IsInf(c.xOf(s), 1):
			note = fmt.Sprintf("Points with %s are left out.", c.X.NoLimit())
		default:
			placed = append(placed, s)
		}
		if note != "" && !slices.Contains(c.Notes, note) {
			c.Notes = append(c.Notes, note)
		}
	}
	return placed
}

// group makes one line of the subjects that agree in all the attributes.
func (c *Chart) group(subjects []*Subject, attributes []attribute) (lines []*line) {
	index := map[string]*line{}
	for _, s := range subjects {
		values := valuesOf(s, attributes)
		key := strings.Join(values, "\n")
		if index[key] == nil {
			index[key] = &line{attributes: values, along: c.alongAt(s.Point)}
			lines = append(lines, index[key])
		}
		index[key].subjects = append(index[key].subjects, s)
	}
	for _, l := range lines {
		slices.SortStableFunc(l.subjects, func(a, b *Subject) int { return cmp.Compare(c.placeOf(a), c.placeOf(b)) })
	}
	return lines
}

// panelAttributes chooses the attributes that tell panels apart, and returns them as a bit
// set. The other attributes tell the lines of a panel apart, and a style means the same in
// every panel. It returns -1 if no choice makes the lines fit.
//
// It prefers a choice that needs only the styles with a colour of their own, and then the
// fewest panels.
func (c *Chart) panelAttributes(lines []*line) int {
	const mostAttributes = 12 // that are tried
	for _, styles := range []int{min(figure.Colours, c.Styles), c.Styles} {
		best, fewest := -1, c.Panels+1
		for ofPanel := 0; ofPanel < 1<<min(len(lines[0].attributes), mostAttributes) && len(lines) <= c.Panels*styles; ofPanel++ {
			titles, labels := len(distinct(lines, ofPanel)), len(distinct(lines, ^ofPanel))
			// What all lines share goes into the title, and a panel has lines to compare.
			if labels <= styles && (titles < fewest || titles == fewest && ofPanel&best == best) && (labels > 1 || titles == 1) {
				best, fewest = ofPanel, titles
			}
		}
		if best >= 0 {
			return best
		}
	}
	return -1
}

// split distributes the lines among panels, and gives each its label and style. The lines must
// fit.
func (c *Chart) split(lines []*line, attributes []attribute) {
	best := c.panelAttributes(lines)
	titles, labels := distinct(lines, best), distinct(lines, ^best)
	for _, title := range titles {
		c.panels = append(c.panels, &panel{title: cmp.Or(title, absence(lines, attributes, best))})
	}
	for _, l := range lines {
		l.style = slices.Index(labels, l.describe(^best))
		l.label = cmp.Or(l.describe(^best), absence(lines, attributes, ^best))
		p := c.panels[slices.Index(titles, l.describe(best))]
		p.lines = append(p.lines, l)
	}
}

// absence names a line that has no value for any of the attributes whose bits are set. It says what each of the
// other lines begins with, and this one lacks.
func absence(lines []*line, attributes []attribute, which int) string {
	var lacks []string
	for _, l := range lines {
		for i, value := range l.attributes {
			if k := attributes[i].key; which>>i&1 == 1 && value != "" && k != nil {
				if !slices.Contains(lacks, k.Absence()) {
					lacks = append(lacks, k.Absence())
				}
				break
			}
		}
	}
	return strings.Join(lacks, ", ")
}

// describe joins the line's values of the attributes whose bits are set.
func (l *line) describe(which int) string {
	var parts []string
	for i, value := range l.attributes {
		if which>>i&1 == 1 && value != "" {
			parts = append(parts, value)
		}
	}
	return strings.Join(parts, ", ")
}

// distinct returns the different descriptions of some lines by the attributes whose bits are
// set.
func distinct(lines []*line, which int) (texts []string) {
	seen := map[string]bool{}
	for _, l := range lines {
		if text := l.describe(which); !seen[text] {
			seen[text], texts = true, append(texts, text)
		}
	}
	return texts
}

// thin drops some values of the attribute that has the most values. It keeps as many evenly
// spread values as fit, or else only the middle value. It returns the remaining lines and the
// index of that attribute.
func (c *Chart) thin(lines []*line, attributes []attribute) (kept []*line, cut int) {
	var values []string
	for i := range attributes {
		if own := distinct(lines, 1<<i); len(own) >= len(values) {
			values, cut = own, i
		}
	}
	with := func(values ...string) []*line {
		return slices.DeleteFunc(slices.Clone(lines), func(l *line) bool { return !slices.Contains(values, l.attributes[cut]) })
	}
	for count := min(len(values)-1, c.Styles); count > 1; count-- {
		if kept = with(pick.Evenly(values, count)...); c.panelAttributes(kept) >= 0 {
			return kept, cut
		}
	}
	return with(values[(len(values)-1)/2]), cut
}
