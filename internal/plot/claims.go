package plot

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/shortq/shortq/internal/chart"
	"github.com/shortq/shortq/internal/claim"
	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/scenario/filter"
	"github.com/shortq/shortq/link"
)

// A Claim is a user's theorem as the flags give it.
type Claim struct {
	Flag, Value   string   // the flag is pgf, tail, mean or claim
	Label, Column string   // each may be ""
	For           []string // conditions on the points
}

// AddClaims reads some claims for a request. All are the points of the runs, and chosen those to draw. A
// claim about the mean chooses that quantity, if the user has not. The notes say what was assumed.
func (r *Request) AddClaims(claims []Claim, all, chosen []scenario.Point) (notes []string, err error) {
	for i, c := range claims {
		isFor, warnings, err := filter.Where("--for", c.For, chosen)
		if err != nil {
			return nil, err
		}
		theorem, err := c.read(all, slices.DeleteFunc(slices.Clone(chosen), func(p scenario.Point) bool { return !isFor(p) }))
		if err != nil {
			return nil, err
		}
		label := "claim"
		if len(claims) > 1 {
			label = fmt.Sprint("claim ", i+1)
		}
		if label, err = chart.ParseLabel("--label", cmp.Or(c.Label, label)); err != nil {
			return nil, err
		}
		if slices.ContainsFunc(r.Claims, func(other chart.Claim) bool { return other.Label == label }) || label == "" || chart.IsLegendKey(label) {
			return nil, input.Errorf("--label: %s does not tell this claim from the other curves; give it a text of its own", input.Quote(label))
		}
		if claim.GivesMean(theorem) {
			r.Quantity = cmp.Or(r.Quantity, chart.Mean)
		}
		r.Claims = append(r.Claims, chart.Claim{Theorem: theorem, Flag: "--" + c.Flag, Label: label, IsFor: isFor})
		notes = slices.Concat(notes, warnings, claim.Assumptions(theorem))
	}
	return notes, nil
}

func (c Claim) read(all, chosen []scenario.Point) (claim.Theorem, error) {
	// A figure tests nothing, so a claim may do all that a bound may, such as exceed 1.
	terms := claim.Terms{UpperBound: true}
	if c.Flag == "claim" {
		return claim.ReadFile(c.Value, claim.Selection{Column: c.Column, Terms: terms, All: all, Chosen: chosen})
	}
	if c.Column != "" {
		return nil, input.Errorf("--column: must follow a --claim, whose column it names")
	}
	theorem, _, err := claim.ParseFormula(c.Flag, c.Value, terms)
	return theorem, err
}

// checkClaims refuses a claim that says nothing of what the chart shows.
func (r *Request) checkClaims() error {
	for _, c := range r.Claims {
		file, isFile := c.Theorem.(*claim.File)
		switch givesMean := claim.GivesMean(c.Theorem); {
		case len(r.Metrics) > 1 && (!isFile || file.Metrics == nil):
			return input.Errorf("%s: is for one metric; choose one with --metric", c.Flag)
		case givesMean && r.Quantity != chart.Mean:
			return input.Errorf("%s: gives a mean, which is drawn against a key; want --x KEY, and no other --y than mean", c.Flag)
		case !givesMean && r.Quantity == chart.Mean:
			return input.Errorf("%s: gives a tail, and the figure shows the mean; give --thresholds, or a --mean such as 'G(s) = ...; diff(G, 1)'", c.Flag)
		case r.Quantity == chart.Loss && (r.Metrics[0] != link.LateOrLost || c.Flag == "--pgf"):
			return input.Errorf("%s: a claimed loss is the tail of late_or_lost at 1e12; want --metric late_or_lost, with --tail or --claim", c.Flag)
		case r.Quantity == chart.Quantile && isFile:
			return input.Errorf("%s: a table gives no quantile between its rows; want --pgf or --tail, or --y tail", c.Flag)
		}
	}
	return nil
}
