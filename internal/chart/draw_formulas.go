package chart

import (
	"fmt"

	"github.com/shortq/shortq/internal/figure"
)

// formulas draws the exact values and the approximations, and what is pointed out.
func (d *drawing) formulas(l *line) (all []figure.Series) {
	curve := l.subjects[0].Curve
	for i, source := range append([]Source{Exact}, approximations...) {
		samples := d.samples(l, source)
		if len(samples) == 0 {
			continue
		}
		s, meaning := d.series(l, figure.Dashes), source.legend()
		if source == Exact {
			meaning = curve.Against()
		}
		if s.Points = pointsOf(samples, source); l.dense && len(samples) > 1 {
			if d.Quantity != CCDF {
				s.Points = pointsOf(l.formulas, source)
			}
			s.Kind, s.Points = d.joint(), d.fromZero(s.Points)
		} else if i > 0 && len(samples) > 1 {
			s.Kind, s.Faint = figure.Line, true
			meaning += ", points joined"
		} else if !curve.Claimed {
			meaning += " at a point"
		}
		if d.lone {
			s.Colour = 0
		}
		if i > 0 {
			if s.Dash = i + 1; d.lone {
				s.Colour = i + 1
			}
		}
		if s = d.explain(meaning, s); i == 0 || !d.Has(Exact) && !d.Has(Simulated) {
			s = d.labelled(l, s)
		}
		all = append(all, s)
		if s.Kind == figure.Dashes && len(samples) > 1 && !d.Has(Simulated) {
			all = append(all, d.explain(guide, figure.Series{Colour: s.Colour, Faint: true, Points: s.Points}))
		}
	}
	if l.optimum != nil && d.Has(Exact) {
		meaning := "optimum"
		if !l.dense {
			meaning = "best of these"
		}
		all = append(all, d.explain(meaning, figure.Series{Kind: figure.Ring, Points: pointsOf([]sample{*l.optimum}, Exact)}))
	}
	if worst := curve.Worst; worst != nil && d.Quantity == CCDF {
		all = append(all, d.explain(fmt.Sprintf("worst: %d CUs", worst.Threshold), rule(worst.Threshold)))
	}
	return all
}

func rule(threshold int64) figure.Series {
	return figure.Series{Kind: figure.Rule, Colour: 2, Dash: 4, Points: []figure.Point{{X: float64(threshold)}}}
}
