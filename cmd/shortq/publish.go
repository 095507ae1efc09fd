package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/shortq/shortq/internal/compare"
	"github.com/shortq/shortq/internal/report"
	"github.com/shortq/shortq/internal/results"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/shell"
	"github.com/shortq/shortq/internal/store"
	"github.com/shortq/shortq/internal/theory"
	"github.com/shortq/shortq/validate"
)

const (
	// grace is how long the writing of partial results may take after an interrupt.
	grace = 1200 * time.Millisecond
	// formAllowance is how long a point's exact values may take once max_time has passed.
	formAllowance = time.Second
)

// publish writes a locked folder's results from its tallies, and prints their summary. changed
// says that the tallies have changed. After a change, in this process or an earlier one,
// publish removes the older files that it does not write again. The time limit on the closed
// forms may be nil.
func (a *app) publish(ctx context.Context, folder *store.Folder, plan *store.Plan, flags *outputFlags, changed bool, limit *theory.TimeLimit) error {
	options, err := flags.options()
	if err != nil {
		return err
	}
	set, err := results.Open(folder, plan)
	if err != nil {
		return err
	}
	// After an interrupt, partial results are better than none or outdated ones, but not than whole ones.
	set.Limit, set.Partial = limit, changed || !set.HasResults()
	hasWorkToSave.Store(set.Partial)
	writing := ctx
	if set.Partial {
		var cancel context.CancelFunc
		writing, cancel = context.WithCancel(context.WithoutCancel(ctx))
		defer cancel()
		defer context.AfterFunc(ctx, func() { time.AfterFunc(grace, cancel) })()
	}
	bar := a.newProgress(flags.quiet)
	err = set.Write(writing, options.Workers, func(done int) {
		bar.show(float64(done)/float64(len(plan.Points)), fmt.Sprintf("comparing and writing, %d/%d points", done, len(plan.Points)))
	})
	bar.clear()
	if err != nil {
		return err
	}
	if err = report.Write(writing, set, options); errors.Is(err, context.Canceled) && set.Partial {
		err = report.Write(context.WithoutCancel(ctx), set, report.Options{Workers: 1})
	}
	if err == nil && changed {
		err = folder.Prune()
	}
	if err == nil && ctx.Err() == nil { // after an interrupt, some figures may just not have been drawn again
		err = set.PruneIfOutdated()
	}
	if err != nil {
		return err
	}

	a.summarize(set)
	switch {
	case set.Omitted > 0:
		a.err.say("%d points are saved but left out of the results; to include them: shortq report %s", set.Omitted, shell.Quote(folder.Dir))
	case ctx.Err() == nil && len(compare.WithVerdict(set.Curves, validate.Fail)) > 0:
		return errFailed
	}
	return ctx.Err()
}

// refuseForeign returns an error of bad input if a sweep's results would replace files that
// shortq did not write.
func refuseForeign(folder *store.Folder, sweep *scenario.Sweep, options report.Options) error {
	return folder.RefuseForeign(slices.Concat(results.Files(sweep), report.Files(sweep, options)))
}
