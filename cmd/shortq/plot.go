package main

import (
	"cmp"
	"context"
	"errors"
	"path/filepath"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/shortq/shortq/internal/chart"
	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/plot"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/store"
)

type plotFlags struct {
	curveFlags
	pointFlags
	claimFlags
	metric, thresholds, quantiles, target string
}

func (a *app) plotCommand() *cobra.Command {
	var f plotFlags
	cmd := &cobra.Command{
		Use:   "plot DIR...",
		Short: "Draw one figure from the points of one run or several",
		Long: `Draw the CCDFs of the chosen points together or, with --x, a tail, a quantile,
a mean or the loss against a key. Markers are simulated, and lines are exact.
The data go beside the figure as CSV. Nothing is simulated.

--pgf, --tail, --mean and --claim add your own theorem as a line. They are
written as for check, and may be repeated, each with a --label and a --for
after it.`,
		Example: `  shortq plot results/example --metric peak_age --out ages.pdf
  shortq plot results/a results/b --where policy=replace --ratio --width 88mm
  shortq plot results/age-by-policy --x arrival_prob --y mean --out age.png
  shortq plot results/example --x load --mean 'n/(1-eps)' --label 'no queue' \
    --legend 'exact=Theorem 3' --y-label 'Mean delay' --out delay.tex`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return errors.New("plot needs a result folder, or several")
			}
			return nil
		},
		ValidArgsFunction: cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs),
		RunE:              func(cmd *cobra.Command, args []string) error { return a.plot(cmd.Context(), args, &f) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.metric, "metric", "", "one or several (default: the run's first)")
	f.addPoints(cmd)
	f.addCurves(flags, "simulated,exact (default), approximations")
	flags.StringVar(&f.thresholds, "thresholds", "", "with --x: of the tails, in CUs (default: the run's)")
	flags.StringVar(&f.quantiles, "quantiles", "", "with --x: levels, such as 0.999 (default: the run's)")
	flags.StringVar(&f.target, "target", "", "probability to mark, or none (default: the run's)")
	f.addClaims(flags)
	f.addPicture(flags, "out", "plot.pdf", "a PDF, SVG, PNG or TeX file")
	return cmd
}

func (a *app) plot(ctx context.Context, dirs []string, f *plotFlags) error {
	request, err := f.request("simulated,exact", nil)
	if err != nil {
		return err
	}
	sets, err := openSets(dirs)
	if err != nil {
		return err
	}
	points, unstable, err := f.choose(sets)
	if err == nil {
		var all []scenario.Point
		for _, set := range sets {
			all = append(all, set.Plan.Points...)
		}
		var notes []string
		notes, err = request.AddClaims(f.claims, all, slices.Concat(points...))
		a.note(notes...)
	}
	if err == nil {
		first := sets[slices.IndexFunc(points, func(some []scenario.Point) bool { return len(some) > 0 })]
		err = f.complete(&request, &first.Plan.Sweep)
	}
	a.warn(f.warnings...)
	if err != nil {
		return err
	}
	p, err := plot.OfRuns(ctx, request, sets, points, unstable)
	if err != nil {
		return err
	}
	warnings, err := a.traceChart(ctx, p)
	a.warn(warnings...)
	if err != nil {
		return err
	}
	data, err := store.Render(request.Name+".csv", p.Chart.WriteData)
	if err != nil {
		return err
	}
	if err := a.save(&f.pictureFlags, p.Chart, data); err != nil {
		return err
	}
	a.warn(p.RunWarnings()...)
	a.note(p.Conventions()...)
	for _, remark := range p.Chart.Remarks() {
		a.out.say("%s", remark)
	}
	a.out.printf("Figure: %s\nData:   %s\n", f.path, filepath.Join(filepath.Dir(f.path), data.Name))
	return nil
}

// traceChart is [plot.Plot.Trace], with a note if that takes long.
func (a *app) traceChart(ctx context.Context, p *plot.Plot) (warnings []string, err error) {
	const patience = 5 * time.Second
	defer time.AfterFunc(patience, func() {
		a.note("still working out the lines between the points, for at most two minutes")
	}).Stop()
	return p.Trace(ctx)
}

// complete gives a request its metrics, thresholds, quantity and target. Where a flag is not
// given, the value comes from a run's sweep.
func (f *plotFlags) complete(r *plot.Request, run *scenario.Sweep) (err error) {
	r.Metrics, r.Thresholds = run.Scenario.Metrics[:1], run.Scenario.Thresholds
	if f.metric != "" {
		if r.Metrics, err = scenario.ParseMetrics("--metric", f.metric); err != nil {
			return err
		}
	}
	if f.thresholds != "" {
		var warnings []string
		if r.Thresholds, warnings, err = scenario.ParseThresholds("--thresholds", f.thresholds, run.Points[0].CUTime); err != nil {
			return err
		}
		f.warnings = append(f.warnings, warnings...)
	}
	if r.Levels = run.Scenario.Quantiles; f.quantiles != "" {
		if r.Levels, err = scenario.ParseQuantiles("--quantiles", f.quantiles); err != nil {
			return err
		}
		if r.Quantity = cmp.Or(r.Quantity, chart.Quantile); r.Quantity != chart.Quantile {
			return input.Errorf("--quantiles: are drawn against a key; want --x KEY, and no other --y")
		}
	}
	if err := r.ChooseQuantity(); err != nil {
		return err
	}
	if r.Target, err = f.readTarget(run.Scenario.Target, r.Quantity); err != nil {
		return err
	}
	if f.thresholds != "" && r.Quantity != chart.Tail {
		return input.Errorf("--thresholds: are for a tail against --x; for part of a CCDF, use --x-range")
	}
	return nil
}

// readTarget returns the probability at which to draw a line, or 0 for none.
func (f *plotFlags) readTarget(ofRun float64, quantity chart.Quantity) (float64, error) {
	switch {
	case f.target == "":
		return ofRun, nil
	case input.Word(f.target) == "none":
		return 0, nil
	case quantity.IsTime():
		return 0, input.Errorf("--target: is a probability, and the figure shows a %s; want --y tail or --y loss", quantity)
	}
	return scenario.ParseTarget("--target", f.target)
}
