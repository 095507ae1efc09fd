package chart

import (
	"math"
	"slices"
	"strings"

	"github.com/shortq/shortq/internal/compare"
	"github.com/shortq/shortq/internal/input"
)

// A Source is where the values of a curve come from. It has the name of its CSV column.
type Source string

// The sources. Exact is the reference, which may be a user's claim.
const (
	Simulated   Source = "simulated"
	Exact       Source = "exact"
	Saddlepoint Source = "saddlepoint"
	NetCalc     Source = "netcalc"
	NetCalcBulk Source = "netcalc_bulk"
)

// approximations are the sources that approximate or bound the exact values, in the order of
// their styles.
var approximations = []Source{Saddlepoint, NetCalc, NetCalcBulk}

// AllSources returns every source.
func AllSources() []Source { return append([]Source{Simulated, Exact}, approximations...) }

// ParseSources reads a list such as "simulated,exact". It also returns the sources that
// the list names one by one, and which the chart should therefore have.
func ParseSources(list string) (sources, named []Source, err error) {
	for word := range strings.SplitSeq(list, ",") {
		switch source := Source(input.Word(word)); {
		case source == "all":
			sources = append(sources, AllSources()...)
		case source == "approximations":
			sources, named = append(sources, approximations...), append(named, Saddlepoint)
		case slices.Contains(AllSources(), source):
			sources, named = append(sources, source), append(named, source)
		default:
			return nil, nil, input.Errorf("--curves: %s is not allowed; want any of simulated, exact, saddlepoint, netcalc and netcalc_bulk, "+
				"or approximations for the last three, or all", input.Quote(word))
		}
	}
	return sources, named, nil
}

func (s Source) legend() string {
	switch s {
	case NetCalc:
		return "network calculus"
	case NetCalcBulk:
		return "repaired bound"
	}
	return string(s)
}

func (s Source) of(r compare.Row) float64 {
	switch s {
	case Simulated:
		return r.Middle()
	case Saddlepoint:
		return r.Saddlepoint
	case NetCalc:
		return r.NetCalc
	case NetCalcBulk:
		return r.NetCalcBulk
	}
	return r.Reference
}

// samples returns the samples of a line that have a value from a source. It returns none if
// the chart does not draw that source.
func (c *Chart) samples(l *line, s Source) []sample {
	return filter(c.candidates(l, s), s.isIn)
}

func (c *Chart) candidates(l *line, s Source) []sample {
	switch {
	case !slices.Contains(c.Sources, s):
		return nil
	case s == Simulated:
		return l.simulated
	}
	return l.formulas
}

func (s Source) isIn(v sample) bool {
	if s == Simulated {
		return !math.IsNaN(v.High)
	}
	return !math.IsNaN(s.of(v.Row))
}

// Has reports whether a traced chart draws any value from a source.
func (c *Chart) Has(s Source) bool {
	return slices.ContainsFunc(c.lines(), func(l *line) bool { return slices.ContainsFunc(c.candidates(l, s), s.isIn) })
}

// HasRatio reports whether a traced chart has a ratio panel below each main panel.
func (c *Chart) HasRatio() bool {
	hasReference := slices.ContainsFunc(c.lines(), func(l *line) bool {
		return slices.ContainsFunc(l.formulas, func(v sample) bool { return v.Reference > 0 })
	})
	return c.Ratio && hasReference && (c.Has(Simulated) || len(c.Claims) > 0 || c.RatioOfAll && slices.ContainsFunc(approximations, c.Has))
}
