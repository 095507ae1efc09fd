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

// New sorts subjects into lines. If those are too many for one panel, it makes a panel for
// each value of some traits. If they still are, it keeps only some values of a trait, so
// that every line has its counterparts.
func New(spec Spec, subjects []Subject) *Chart {
	c := &Chart{Spec: spec}
	placed := c.place(subjects)
	traits := c.traitsOf(placed)
	all := c.group(placed, traits)
	lines := all
	var thinned []string
	if len(lines) == 0 {
		return c
	}
	for c.panelTraits(lines) < 0 {
		var cut int
		lines, cut = c.thin(lines, traits)
		thinned = append(thinned, traits[cut].name)
	}
	c.split(lines)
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

// place returns the subjects that have a place on the x axis.
func (c *Chart) place(subjects []Subject) (placed []*Subject) {
	for i := range subjects {
		s, note := &subjects[i], ""
		switch {
		case c.X != nil && !c.X.HasValue(s.Point):
			note = fmt.Sprintf("Points with no %s are left out.", c.X.Name)
		case math.IsInf(c.xOf(s), 1):
			note = fmt.Sprintf("Points with no limit on %s are left out.", c.X.Name)
		default:
			placed = append(placed, s)
		}
		if note != "" && !slices.Contains(c.Notes, note) {
			c.Notes = append(c.Notes, note)
		}
	}
	return placed
}

func (c *Chart) group(subjects []*Subject, traits []trait) (lines []*line) {
	index := map[string]*line{}
	for _, s := range subjects {
		values := valuesOf(s, traits)
		key := strings.Join(values, "\n")
		if index[key] == nil {
			index[key] = &line{traits: values}
			lines = append(lines, index[key])
		}
		index[key].subjects = append(index[key].subjects, s)
	}
	for _, l := range lines {
		slices.SortStableFunc(l.subjects, func(a, b *Subject) int { return cmp.Compare(c.xOf(a), c.xOf(b)) })
	}
	return lines
}

// panelTraits returns, as bits, the traits that go into the titles of panels, or -1 if the
// lines are too many. It takes as few panels as need only the styles that are easiest to
// tell apart, with each style meaning the same in all.
func (c *Chart) panelTraits(lines []*line) int {
	const mostTraits = 12 // that are tried
	for _, styles := range []int{min(figure.Colours, c.Styles), c.Styles} {
		best, fewest := -1, c.Panels+1
		for ofPanel := 0; ofPanel < 1<<min(len(lines[0].traits), mostTraits) && len(lines) <= c.Panels*styles; ofPanel++ {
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

// split shares out lines that fit among the panels.
func (c *Chart) split(lines []*line) {
	best := c.panelTraits(lines)
	titles, labels := distinct(lines, best), distinct(lines, ^best)
	for _, title := range titles {
		c.panels = append(c.panels, &panel{title: title})
	}
	for _, l := range lines {
		l.label = l.describe(^best)
		l.style = slices.Index(labels, l.label)
		p := c.panels[slices.Index(titles, l.describe(best))]
		p.lines = append(p.lines, l)
	}
}

// describe joins the line's values of the traits whose bits are set.
func (l *line) describe(which int) string {
	var parts []string
	for i, value := range l.traits {
		if which>>i&1 == 1 && value != "" {
			parts = append(parts, value)
		}
	}
	return strings.Join(parts, ", ")
}

func distinct(lines []*line, which int) (texts []string) {
	seen := map[string]bool{}
	for _, l := range lines {
		if text := l.describe(which); !seen[text] {
			seen[text], texts = true, append(texts, text)
		}
	}
	return texts
}

// thin returns the lines that have some evenly spread values of the trait with the most,
// and its index. It keeps as many as fit, or else the one in the middle.
func (c *Chart) thin(lines []*line, traits []trait) (kept []*line, cut int) {
	var values []string
	for i := range traits {
		if own := distinct(lines, 1<<i); len(own) >= len(values) {
			values, cut = own, i
		}
	}
	with := func(values ...string) []*line {
		return slices.DeleteFunc(slices.Clone(lines), func(l *line) bool { return !slices.Contains(values, l.traits[cut]) })
	}
	for count := min(len(values)-1, c.Styles); count > 1; count-- {
		if kept = with(pick.Evenly(values, count)...); c.panelTraits(kept) >= 0 {
			return kept, cut
		}
	}
	return with(values[(len(values)-1)/2]), cut
}
