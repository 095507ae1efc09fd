package target

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/shortq/shortq/internal/compare"
	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/internal/scenario"
)

// Bounds on the crossings of one tail that a summary lists.
const (
	mostLines     = 6 // each has the points that differ only in one key
	mostCrossings = 3 // on each
)

// crossings says between which values the answer changes. It looks along the key that the
// figures are drawn against and, if the answer never changes there, along the other keys.
func (t Target) crossings(curves []compare.Curve, threshold int64) []string {
	swept := t.scenario.Swept()
	for _, x := range append([]*scenario.Key{t.scenario.Abscissa()}, swept...) {
		if x == nil || x.Axis == "" || x.IsViewpoint || t.scenario.FollowsSweep(x) {
			continue
		}
		var found []string
		for _, l := range linesAlong(x, swept, curves) {
			if text := l.describeCrossings(x, threshold, t.Limit); text != "" {
				found = append(found, text)
			}
		}
		if len(found) > mostLines {
			found = append(found[:mostLines-1], fmt.Sprintf("%d more settings of the other keys have crossings of their own", len(found)-mostLines+1))
		}
		if len(found) > 0 {
			return found
		}
	}
	return nil
}

// A line is the curves whose points differ only in one key, by its rising value.
type line struct {
	name   string // has the values of the other swept keys
	curves []*compare.Curve
}

func linesAlong(x *scenario.Key, swept []*scenario.Key, curves []compare.Curve) (lines []*line) {
	byName := map[string]*line{}
	for i := range curves {
		for _, p := range curves[i].Point.Combinations() {
			var labels []string
			for _, k := range swept {
				if text := k.PlainLabel(p); k != x && text != "" {
					labels = append(labels, text)
				}
			}
			name := strings.Join(labels, ", ")
			if byName[name] == nil {
				byName[name] = &line{name: name}
				lines = append(lines, byName[name])
			}
			byName[name].curves = append(byName[name].curves, &curves[i])
		}
	}
	for _, l := range lines {
		slices.SortStableFunc(l.curves, func(a, b *compare.Curve) int { return cmp.Compare(x.Number(a.Point), x.Number(b.Point)) })
	}
	return lines
}

// apartFrom formats a tail with three digits, or with as many as keep it on its side of the limit.
func apartFrom(limit, tail float64) string {
	for digits := 3; ; digits++ {
		text := strconv.FormatFloat(tail, 'g', digits, 64)
		if rounded, _ := strconv.ParseFloat(text, 64); isWithin(rounded, limit) == isWithin(tail, limit) {
			return text
		}
	}
}

// describeCrossings returns "" if there is none. Undecided points lie within a crossing.
func (l *line) describeCrossings(x *scenario.Key, threshold int64, limit float64) string {
	decided := slices.DeleteFunc(slices.Clone(l.curves), func(c *compare.Curve) bool { return c.AnswerAt(threshold) == compare.Undecided })
	side := func(c *compare.Curve) string {
		state, r := c.AnswerAt(threshold).String(), c.RequestedAt(threshold)
		switch {
		case c.Verdict == compare.Unstable:
			state = string(compare.Unstable)
		case decidesExactly(c, r):
			state += ", " + apartFrom(limit, r.Reference)
		case r.Value > 0:
			state += ", " + apartFrom(limit, r.Value)
		}
		return fmt.Sprintf("%s (%s)", x.PlainLabel(c.Point), state)
	}
	var found []string
	for i := 1; i < len(decided); i++ {
		if decided[i].AnswerAt(threshold) != decided[i-1].AnswerAt(threshold) {
			found = append(found, fmt.Sprintf("between %s and %s", side(decided[i-1]), side(decided[i])))
		}
	}
	if more := len(found) - mostCrossings; more > 0 {
		found = append(found[:mostCrossings], prose.Count(more, "more time"))
	}
	if len(found) == 0 {
		return ""
	}
	return strings.TrimPrefix(l.name+": crossed "+strings.Join(found, ", and "), ": ")
}
