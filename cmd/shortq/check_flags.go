package main

import (
	"cmp"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/shortq/shortq/internal/claim"
	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/internal/results"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/link"
)

type checkFlags struct {
	outputFlags
	pointFlags
	pgf, tail, mean, file, column string
	tolerance, metric, mode       string
	terms                         claim.Terms
}

func (f *checkFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.pgf, "pgf", "", "formula in s for the generating function")
	flags.StringVar(&f.tail, "tail", "", "formula in t for P(X >= t)")
	flags.StringVar(&f.mean, "mean", "", "formula for the mean")
	flags.StringVar(&f.file, "claim", "", "CSV file of P(X >= threshold), or of means")
	flags.StringVar(&f.column, "column", "", "its column to test (default ccdf, or else exact)")
	flags.BoolVar(&f.terms.UpperBound, "upper-bound", false, "test only that the truth is no larger than claimed")
	flags.BoolVar(&f.terms.LowerBound, "lower-bound", false, "test only that it is no smaller")
	flags.StringVar(&f.tolerance, "tolerance", "", "test that the claim is within a share, such as 25%")
	flags.String("from", "", "the first threshold that the claim is for, in CUs")
	flags.String("to", "", "the last")
	flags.StringVar(&f.metric, "metric", "", "the metric to test (default: the run's first)")
	flags.StringVar(&f.mode, "mode", "", "only the points of this mode")
	f.addPoints(cmd)
	f.outputFlags.add(cmd, "svg")
}

func metricNames() string {
	var names []string
	for _, metric := range link.Metrics() {
		names = append(names, string(metric))
	}
	return prose.List(names, "or")
}

// given returns the named flags that are on the command line, with their dashes.
func given(flags *pflag.FlagSet, names ...string) (found []string) {
	for _, name := range names {
		if flags.Changed(name) {
			found = append(found, "--"+name)
		}
	}
	return found
}

func refuseConflicts(flags *pflag.FlagSet) error {
	tails, senses := given(flags, "pgf", "tail", "claim"), given(flags, "upper-bound", "lower-bound", "tolerance")
	senses = slices.DeleteFunc(senses, func(name string) bool { return flags.Lookup(name[2:]).Value.String() == "false" })
	switch {
	case len(tails) == 0 && !flags.Changed("mean"):
		return input.Errorf("check needs a claim: --pgf, --tail or --mean with a formula, or --claim FILE.csv")
	case len(tails) > 1:
		return input.Errorf("%s each give the tail; want one of them", prose.List(tails, "and"))
	case len(senses) > 1:
		return input.Errorf("%s are different claims; test one at a time", prose.List(senses, "and"))
	case flags.Changed("column") && !flags.Changed("claim"):
		return input.Errorf("--column: needs --claim, whose column it names")
	case len(given(flags, "from", "to")) > 0 && len(tails) == 0:
		return input.Errorf("%s: a mean has no thresholds; it goes with --pgf, --tail or --claim", given(flags, "from", "to")[0])
	}
	return nil
}

// read returns the check that the flags ask for, and the text of its claims.
func (f *checkFlags) read(flags *pflag.FlagSet, set *results.Set) (c *claim.Check, text string, err error) {
	c = &claim.Check{Set: set, Metrics: set.Plan.Scenario.Metrics[:1]}
	if f.metric != "" {
		if c.Metrics = []link.Metric{link.Metric(input.Word(f.metric))}; c.Metrics[0].Validate() != nil {
			return nil, "", input.Errorf("--metric: %s is not allowed; want %s", input.Quote(f.metric), metricNames())
		}
	}
	if err := refuseConflicts(flags); err != nil {
		return nil, "", err
	}
	if c.Terms, err = f.readTerms(flags, set.Plan.Points[0].CUTime); err != nil {
		return nil, "", err
	}
	if c.Points, err = f.choose(set); err != nil {
		return nil, "", err
	}

	var texts []string
	if flags.Changed("claim") {
		err = f.readFile(c)
		texts = append(texts, strings.TrimSuffix(f.file+", column "+f.column, ", column "))
	}
	for _, formula := range []struct{ flag, value string }{{"pgf", f.pgf}, {"tail", f.tail}, {"mean", f.mean}} {
		if err == nil && flags.Changed(formula.flag) {
			var theorem claim.Theorem
			theorem, text, err = claim.ParseFormula(formula.flag, formula.value, c.Terms)
			c.Theorems, texts = append(c.Theorems, theorem), append(texts, formula.flag+": "+text)
		}
	}
	return c, strings.Join(texts, "\n"), err
}

func (f *checkFlags) readTerms(flags *pflag.FlagSet, cuTime scenario.CUTime) (terms claim.Terms, err error) {
	terms = f.terms
	if flags.Changed("tolerance") {
		if terms.Tolerance, err = claim.ParseTolerance(f.tolerance); err != nil {
			return terms, err
		}
	}
	if terms.From, err = oneThreshold(flags, "from", cuTime); err != nil {
		return terms, err
	}
	if terms.To, err = oneThreshold(flags, "to", cuTime); terms.To > 0 && terms.To < terms.From {
		err = input.Errorf("--to: %d is below --from, %d", terms.To, terms.From)
	}
	return terms, err
}

// oneThreshold reads a flag that takes a single threshold. It returns 0 if the flag is not
// given.
func oneThreshold(flags *pflag.FlagSet, name string, cuTime scenario.CUTime) (int64, error) {
	if !flags.Changed(name) {
		return 0, nil
	}
	text := flags.Lookup(name).Value.String()
	thresholds, _, err := scenario.ParseThresholds("--"+name, text, cuTime)
	if err != nil || len(thresholds) != 1 {
		return 0, cmp.Or(err, input.Errorf("--%s: %s is not one threshold; want a number of CUs", name, input.Quote(text)))
	}
	return thresholds[0], nil
}

// readFile adds the claim file to a check. With no --metric, the claim is tested on all the
// metrics that both the file and the run have.
func (f *checkFlags) readFile(c *claim.Check) error {
	file, err := claim.ReadFile(f.file, claim.Selection{Column: f.column, Terms: c.Terms, All: c.Set.Plan.Points, Chosen: c.Points, ByNumber: f.points != ""})
	if err != nil {
		return err
	}
	if f.mean != "" && claim.GivesMean(file) {
		return input.Errorf("--mean and --claim each give the mean; want one of them")
	}
	c.Theorems = append(c.Theorems, file)
	switch shared := slices.DeleteFunc(slices.Clone(c.Set.Plan.Scenario.Metrics), func(m link.Metric) bool { return !slices.Contains(file.Metrics, m) }); {
	case file.Metrics == nil:
	case f.metric != "" && !slices.Contains(file.Metrics, c.Metrics[0]):
		return input.Errorf("--metric: %s has no rows for %s, only for %v", f.file, c.Metrics[0], file.Metrics)
	case f.metric != "":
	case f.mean != "" && len(shared) > 1:
		return input.Errorf("--mean: is for one metric, and %s has %v; choose one with --metric", f.file, shared)
	case len(shared) > 0:
		c.Metrics = shared
	default:
		c.Metrics = file.Metrics[:1]
	}
	return nil
}

// choose returns the points that the flags select.
func (f *checkFlags) choose(set *results.Set) ([]scenario.Point, error) {
	chosen, _, err := f.pointFlags.choose([]*results.Set{set})
	if err != nil {
		return nil, err
	}
	points := chosen[0]
	if mode := link.Mode(input.Word(f.mode)); mode != "" {
		if points = slices.DeleteFunc(points, func(p scenario.Point) bool { return p.Mode != mode }); len(points) == 0 {
			var modes []link.Mode
			for _, p := range set.Plan.Scenario.Values("mode") {
				modes = append(modes, p.Mode)
			}
			return nil, input.Errorf("--mode: no chosen point has mode %s; the run has %v", input.Quote(f.mode), modes)
		}
	}
	return points, nil
}
