package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/shortq/shortq/internal/claim"
	"github.com/shortq/shortq/internal/compare"
	"github.com/shortq/shortq/internal/formula"
	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/internal/report"
	"github.com/shortq/shortq/internal/results"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/shell"
	"github.com/shortq/shortq/validate"
)

func (a *app) checkCommand() *cobra.Command {
	var f checkFlags
	cmd := a.folderCommand("check", "Test your own formula against a run's stored tallies",
		`Test your own theorem against the stored tallies of a run, without simulating.
Give it as a formula or as a table. The exit status is 1 on a fail.

A formula is written as in MATLAB or Python, and may define values and
functions: 'q = 1-lambda; R(z) = (1-eps)*z/(1-eps*z); R(q*s)/R(q)'. @FILE reads
it from a file, with a statement on each line and comments after # or %.
s counts CUs in async mode, and frames in the others; t and means are in CUs.

`+wrap("The variables are "+prose.List(scenario.ClaimVariables().Names(), "and")+". The functions are "+formula.FunctionNames()+".", ""),
		`  shortq check results/example --metric peak_age --pgf @theorem.txt
  shortq check results/example --mode sync --tail 'eps^(t/n-1)' --lower-bound
  shortq check results/example --mean 'n/(1-eps)' --tolerance 25%
  shortq check results/example --point 1 --claim my-ccdf.csv`,
		func(cmd *cobra.Command, set *results.Set) error { return a.check(cmd, set, &f) })
	f.add(cmd)
	return cmd
}

func (a *app) check(cmd *cobra.Command, set *results.Set, f *checkFlags) error {
	options, err := f.options()
	if err != nil {
		return err
	}
	c, text, err := f.read(cmd.Flags(), set)
	a.warn(f.warnings...)
	if err != nil {
		return err
	}
	c.Workers, c.Drawn = options.Workers, report.MaxDetailed
	findings, recorded, err := a.runCheck(cmd.Context(), c, f.file)
	if err != nil {
		return err
	}

	page := report.Check{Claim: text, Terms: c.Terms, Confidence: c.Confidence(), Findings: findings, Notes: c.Remarks(findings)}
	cmd.Flags().Visit(func(flag *pflag.Flag) { page.Flags += repeatFlag(flag) })
	curves := claim.Curves(findings)
	a.listFindings(curves)
	a.listProblems(set, curves)
	for _, note := range page.Notes {
		a.out.say("%s", note)
	}
	a.out.printf("Curves: %s\n", compare.Tallied(curves))
	if recorded {
		a.out.printf("Values: %s\n", filepath.Join(set.Folder.Dir, checkFile))
	}
	if err := report.WriteCheck(cmd.Context(), set, page, options); err != nil {
		a.warn(fmt.Sprintf("the comparison was not drawn: %v", err))
	} else {
		a.out.printf("Report: %s\n", filepath.Join(set.Folder.Dir, report.CheckFile))
	}
	if len(compare.WithVerdict(curves, validate.Fail)) > 0 {
		return errFailed
	}
	return nil
}

const checkFile = "check.csv"

// runCheck runs a check, and writes its comparisons to check.csv as it makes them. If the file
// cannot be written, the findings still hold and recorded is false.
func (a *app) runCheck(ctx context.Context, c *claim.Check, claimFile string) (findings []claim.Finding, recorded bool, err error) {
	ran := false
	run := func(w io.Writer) error {
		record := claim.NewRecord(w, c.Set)
		findings, err = c.Run(ctx, record.Add)
		ran = true
		return errors.Join(err, record.Err())
	}
	unwritten := fmt.Errorf("they would displace the claim itself, %s", claimFile)
	if !isSameFile(claimFile, filepath.Join(c.Set.Folder.Dir, checkFile)) {
		unwritten = c.Set.Folder.Write(checkFile, run)
	}
	if !ran {
		_ = run(io.Discard) // it has set err
	}
	if unwritten != nil && err == nil {
		a.warn(fmt.Sprintf("the values were not saved: %v", unwritten))
	}
	return findings, unwritten == nil, err
}

// repeatFlag returns a flag as it would be typed again in a shell, after a space.
func repeatFlag(flag *pflag.Flag) string {
	values := []string{flag.Value.String()}
	if list, ok := flag.Value.(pflag.SliceValue); ok {
		values = list.GetSlice()
	}
	var text strings.Builder
	for _, value := range values {
		text.WriteString(" --" + flag.Name + "=" + shell.Quote(value))
	}
	return text.String()
}

// listFindings prints the first verdicts, under their points.
func (a *app) listFindings(all []compare.Curve) {
	curves := slices.DeleteFunc(slices.Clone(all), func(c compare.Curve) bool { return c.Verdict == compare.Unchecked })
	shown := curves[:min(len(curves), shownRows/2)]
	for i, c := range shown {
		if i == 0 || c.Point != shown[i-1].Point {
			a.out.say("%d: %v", c.Point.Index, c.Point)
		}
		a.out.printf("  %s: %s, p = %.2g", c.Subject(), a.out.verdict(c.Verdict), c.Result.PValue)
		if !c.OfMean {
			a.out.printf(", %s%s", prose.Count(c.Result.Tested, "threshold"), c.Resolution())
		}
		a.out.printf("\n")
		if l := c.MeanLine(); c.OfMean && c.Furthest == nil {
			a.out.printf("    %s claimed, %s [%s, %s] simulated\n", l.Reference, l.Simulated, l.Low, l.High)
		} else if c.Furthest != nil {
			a.out.printf("%s\n", wrap("largest deviation: "+c.DescribeMisfit(*c.Furthest), "    "))
		}
	}
	if more := len(curves) - len(shown); more > 0 {
		a.out.printf("and %s\n", prose.Count(more, "more curve"))
	}
	if c := compare.Furthest(curves); c != nil && len(curves) > len(shown) {
		a.out.say("The largest deviation of all is at point %d: %s.", c.Point.Index, c.DescribeMisfit(*c.Furthest))
	}
	a.out.printf("\n")
}
