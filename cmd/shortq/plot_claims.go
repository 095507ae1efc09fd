package main

import (
	"errors"

	"github.com/spf13/pflag"

	"github.com/shortq/shortq/internal/plot"
)

// claimFlags are the claims of a figure, in the order given. A --label, a --for or a --column belongs to the claim before it.
type claimFlags struct{ claims []plot.Claim }

var (
	errNoClaim = errors.New("it must follow its own --pgf, --tail, --mean or --claim")
	errEmpty   = errors.New("it is empty")
)

func (f *claimFlags) addClaims(flags *pflag.FlagSet) {
	for _, kind := range [][2]string{
		{"pgf", "draw your generating function, a `FORMULA` in s"}, {"tail", "draw your `FORMULA` in t for P(X >= t)"},
		{"mean", "draw your `FORMULA` for the mean"}, {"claim", "draw your CSV `FILE` of tails or means"},
	} {
		flags.Func(kind[0], kind[1], func(value string) error {
			f.claims = append(f.claims, plot.Claim{Flag: kind[0], Value: value})
			return nil
		})
	}
	flags.Func("label", "the legend's `TEXT` for the claim before it", f.ofLast(func(c *plot.Claim) *string { return &c.Label }))
	flags.Func("for", "draw that claim only where `KEY=X`", func(condition string) error {
		if len(f.claims) == 0 {
			return errNoClaim
		}
		if condition == "" {
			return errEmpty
		}
		last := &f.claims[len(f.claims)-1]
		last.For = append(last.For, condition)
		return nil
	})
	flags.Func("column", "the `NAME` of the column to draw of that --claim", f.ofLast(func(c *plot.Claim) *string { return &c.Column }))
}

// ofLast returns the function that sets a field of the latest claim.
func (f *claimFlags) ofLast(field func(*plot.Claim) *string) func(string) error {
	return func(value string) error {
		if len(f.claims) == 0 || *field(&f.claims[len(f.claims)-1]) != "" {
			return errNoClaim
		}
		if value == "" {
			return errEmpty
		}
		*field(&f.claims[len(f.claims)-1]) = value
		return nil
	}
}
