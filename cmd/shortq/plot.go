package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/shortq/shortq/internal/chart"
	"github.com/shortq/shortq/internal/compare"
	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/results"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/scenario/convention"
	"github.com/shortq/shortq/internal/store"
	"github.com/shortq/shortq/validate"
)

type plotFlags struct {
	curveFlags
	pointFlags
	metric, thresholds, target string
}

func (a *app) plotCommand() *cobra.Command {
	var f plotFlags
	cmd := &cobra.Command{
		Use:   "plot DIR...",
		Short: "Draw one figure from the points of one run or several",
		Long: `Draw the CCDFs of the chosen points together or, with --x, a tail, a mean or
the loss against a key. Markers are simulated, and lines are exact. The data go
beside the figure as CSV. Nothing is simulated.`,
		Example: `  shortq plot results/example --metric peak_age --out ages.pdf
  shortq plot results/a results/b --where policy=replace --ratio --width 88mm
  shortq plot results/age-by-policy --x arrival_prob --y mean --out age.png`,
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
	flags.StringVar(&f.target, "target", "", "probability to mark, or none (default: the run's)")
	f.addPicture(flags, "out", "plot.pdf", "the figure: PDF, SVG or PNG")
	return cmd
}

func (a *app) plot(ctx context.Context, dirs []string, f *plotFlags) error {
	spec, err := f.spec("simulated,exact", nil)
	if err != nil {
		return err
	}
	sets, err := openSets(dirs)
	if err != nil {
		return err
	}
	names := nameFolders(sets)
	c, err := f.arrange(spec, sets, names)
	a.warn(f.warnings...)
	if err != nil {
		return err
	}
	setOf := func(s *chart.Subject) *results.Set { return sets[slices.Index(names, s.Folder)] }
	if err := load(ctx, c, setOf); err != nil {
		return err
	}
	if err := a.trace(ctx, &f.curveFlags, c); err != nil {
		return err
	}
	data, err := store.Render(spec.Name+".csv", c.WriteData)
	if err != nil {
		return err
	}
	if err := a.save(&f.pictureFlags, c, data); err != nil {
		return err
	}
	a.warnOfCurves(c, sets, setOf)
	a.note(conventionsOf(c)...)
	for _, remark := range c.Remarks() {
		a.out.say("%s", remark)
	}
	a.out.printf("Figure: %s\nData:   %s\n", f.path, filepath.Join(filepath.Dir(f.path), data.Name))
	return nil
}

// arrange returns the chart of the subjects that the flags choose.
func (f *plotFlags) arrange(spec chart.Spec, sets []*results.Set, names []string) (*chart.Chart, error) {
	points, unstable, err := f.choose(sets)
	if err != nil {
		return nil, err
	}
	first := sets[slices.IndexFunc(points, func(some []scenario.Point) bool { return len(some) > 0 })].Plan
	metrics, thresholds := first.Scenario.Metrics[:1], first.Scenario.Thresholds
	if f.metric != "" {
		if metrics, err = scenario.ParseMetrics("--metric", f.metric); err != nil {
			return nil, err
		}
	}
	if f.thresholds != "" {
		var warnings []string
		if thresholds, warnings, err = scenario.ParseThresholds("--thresholds", f.thresholds, first.Points[0].CUTime); err != nil {
			return nil, err
		}
		f.warnings = append(f.warnings, warnings...)
	}
	if err := settle(&spec, metrics, thresholds); err != nil {
		return nil, err
	}
	if spec.Target, err = f.readTarget(first.Scenario.Target, spec.Quantity); err != nil {
		return nil, err
	}
	if f.thresholds != "" && spec.Quantity != chart.Tail {
		return nil, input.Errorf("--thresholds: are for a tail against --x; for part of a CCDF, use --x-range")
	}
	count := len(slices.Concat(points...)) * len(metrics)
	if spec.Quantity == chart.Tail {
		count *= len(thresholds)
	}
	return arrange(spec, count, unstable, func() (subjects []chart.Subject) {
		for i, name := range names {
			subjects = append(subjects, subjectsOf(spec.Quantity, name, points[i], metrics, thresholds)...)
		}
		return subjects
	})
}

// readTarget returns the probability at which to draw a line, or 0 for none.
func (f *plotFlags) readTarget(ofRun float64, quantity chart.Quantity) (float64, error) {
	switch {
	case f.target == "":
		return ofRun, nil
	case input.Word(f.target) == "none":
		return 0, nil
	case quantity == chart.Mean:
		return 0, input.Errorf("--target: is a probability, and the figure shows a mean; want --y tail or --y loss")
	}
	return scenario.ParseTarget("--target", f.target)
}

// conventionsOf returns the notes on the conventions behind a chart.
func conventionsOf(c *chart.Chart) []string {
	shown := convention.Shown{Target: c.Target}
	var points []scenario.Point
	for _, s := range c.Subjects() {
		points, shown.Thresholds = append(points, s.Point), append(shown.Thresholds, s.Thresholds()...)
		if !slices.Contains(shown.Metrics, s.Metric) {
			shown.Metrics = append(shown.Metrics, s.Metric)
		}
	}
	slices.Sort(shown.Thresholds)
	return convention.Notes(shown, points)
}

// nameFolders returns the folders' last names, or their paths if those are not all different.
func nameFolders(sets []*results.Set) (names []string) {
	var paths []string
	for _, set := range sets {
		absolute, _ := filepath.Abs(set.Folder.Dir) // it has been opened
		names, paths = append(names, filepath.Base(absolute)), append(paths, filepath.Clean(set.Folder.Dir))
	}
	if len(slices.Compact(slices.Sorted(slices.Values(names)))) < len(names) {
		return paths
	}
	return names
}

// load gives a chart's subjects their curves.
func load(ctx context.Context, c *chart.Chart, setOf func(*chart.Subject) *results.Set) error {
	if c.Quantity != chart.CCDF {
		return forEach(ctx, c, func(s *chart.Subject) (err error) {
			s.Curve, err = setOf(s).CurveAt(ctx, s.Point, s.Metric, s.Thresholds())
			return err
		})
	}
	err := forEach(ctx, c, func(s *chart.Subject) (err error) {
		s.Curve, err = setOf(s).Curve(ctx, s.Point, s.Metric)
		return err
	})
	if err != nil {
		return err
	}
	// A short curve goes on to the end of the axis, with its formula and any loss.
	end := c.End()
	return forEach(ctx, c, func(s *chart.Subject) error {
		s.DropFarRows()
		rows := s.Curve.Rows
		if len(rows) == 0 || rows[len(rows)-1].Threshold >= end {
			return nil
		}
		further, err := setOf(s).CurveAt(ctx, s.Point, s.Metric, chart.Thresholds(s.Point, rows[len(rows)-1].Threshold+1, end))
		if err == nil {
			s.Curve.Rows = append(s.Curve.Rows, further.Rows...)
		}
		return err
	})
}

// warnOfCurves says what the figure cannot show: that a run is unfinished or too short, or
// contradicts its formula.
func (a *app) warnOfCurves(c *chart.Chart, sets []*results.Set, setOf func(*chart.Subject) *results.Set) {
	for _, set := range sets {
		var curves []compare.Curve
		for _, s := range c.Subjects() {
			if setOf(s) == set {
				curves = append(curves, *s.Curve)
			}
		}
		slices.SortStableFunc(curves, func(a, b compare.Curve) int { return cmp.Compare(a.Point.Index, b.Point.Index) })
		curves = slices.CompactFunc(curves, func(a, b compare.Curve) bool { return a.Point == b.Point && a.Metric == b.Metric })
		notes, _ := compare.Shortfalls(&set.Plan.Scenario, curves)
		if failed := compare.WithVerdict(curves, validate.Fail); len(failed) > 0 {
			notes = append(notes, fmt.Sprintf("the simulation contradicts the exact %s at point %d", failed[0].Subject(), failed[0].Point.Index))
		}
		for _, note := range notes {
			a.err.say("warning: %s: %s", set.Folder.Dir, note)
		}
	}
}
