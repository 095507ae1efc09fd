package results

import (
	"context"
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/shortq/shortq/internal/campaign"
	"github.com/shortq/shortq/internal/compare"
	"github.com/shortq/shortq/internal/parallel"
	"github.com/shortq/shortq/internal/pick"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/table"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/validate"
)

const (
	summaryFile    = "summary.csv"
	thresholdsFile = "thresholds.csv"
	quantilesFile  = "quantiles.csv"
	manifestFile   = "manifest.json"
)

func ccdfFile(p scenario.Point, metric link.Metric) string {
	return "ccdf/" + p.CurveSlug(metric) + ".csv"
}

// HasResults reports a folder that Write has written before.
func (s *Set) HasResults() bool {
	_, err := os.Stat(filepath.Join(s.Folder.Dir, summaryFile))
	return err == nil
}

// Files returns the names of the files that Write gives a sweep.
func Files(sweep *scenario.Sweep) []string {
	names := []string{summaryFile, thresholdsFile, manifestFile}
	if len(sweep.Scenario.Quantiles) > 0 {
		names = append(names, quantilesFile)
	}
	for _, p := range sweep.StablePoints() {
		for _, metric := range sweep.Scenario.Metrics {
			names = append(names, ccdfFile(p, metric))
		}
	}
	return names
}

const (
	// slowPoint is the time above which a point's curves are worth keeping.
	slowPoint = 250 * time.Millisecond
	// keptSlowPoints bounds the points whose curves stay in memory, at up to 3 MB each.
	keptSlowPoints = 24
)

// A pointResult is what is left of a point once its CCDF files are written.
type pointResult struct {
	curves  []compare.Curve
	stop    pointStop
	omitted bool
	slow    []compare.Curve // in full, if they took long
}

// Write writes the CSV files and the manifest. If ctx ends, it returns that error
// or, with Partial, lists the remaining points without results, so that the files are still whole.
func (s *Set) Write(ctx context.Context, workers int, done func(points int)) error {
	var stops []pointStop
	s.slow = map[int][]compare.Curve{}
	work := func(_ context.Context, p scenario.Point) (pointResult, error) {
		switch {
		case !p.Stable():
			return s.blank(p, compare.Unstable, campaign.Unstable)
		case ctx.Err() != nil && !s.Partial:
			return pointResult{}, ctx.Err()
		case ctx.Err() != nil:
			return s.blank(p, validate.Inconclusive, campaign.Unfinished)
		}
		return s.writePoint(ctx, p)
	}
	err := s.Folder.Write(thresholdsFile, func(w io.Writer) error {
		t := table.New(w, PointHeader(thresholdsColumns))
		return parallel.Ordered(context.WithoutCancel(ctx), workers+1, slices.Values(s.Plan.Points), work, func(r pointResult) error {
			s.writeThresholds(t, r.curves)
			for _, c := range r.curves {
				c.Requested = pick.Evenly(c.Requested, compare.KeptThresholds)
				s.WithUnlisted = append(s.WithUnlisted, c)
			}
			if r.slow != nil && len(s.slow) < keptSlowPoints {
				s.slow[r.stop.Point] = r.slow
			} else if r.slow != nil {
				s.slow[r.stop.Point] = nil
			}
			if r.omitted {
				s.Omitted++
			}
			stops = append(stops, r.stop)
			done(len(stops))
			return t.Err()
		})
	})
	if err != nil {
		return err
	}
	if s.Curves = s.WithUnlisted; len(s.Target.Unlisted()) > 0 {
		s.Curves = compare.Listed(s.WithUnlisted)
	}
	if err := s.Folder.Write(summaryFile, s.writeSummary); err != nil {
		return err
	}
	if len(s.Plan.Scenario.Quantiles) > 0 {
		err = s.Folder.Write(quantilesFile, s.writeQuantiles)
	}
	if err != nil {
		return err
	}
	return s.writeManifest(stops)
}

// blank returns the result of a point that gets no CCDF files.
func (s *Set) blank(p scenario.Point, verdict validate.Verdict, reason campaign.Reason) (pointResult, error) {
	curves, err := s.judge(reason, func(metric link.Metric) (compare.Curve, error) { return compare.Blank(p, metric, verdict), nil })
	return pointResult{curves: curves, stop: pointStop{Point: p.Index, Reason: reason}, omitted: p.Stable()}, err
}

func (s *Set) writePoint(ctx context.Context, p scenario.Point) (pointResult, error) {
	began := time.Now()
	curves, part, err := s.compare(ctx, p, s.Limit)
	if err == nil && !s.Partial {
		err = ctx.Err() // the curves may lack their exact values
	}
	if err != nil {
		return pointResult{}, err
	}
	var slow []compare.Curve
	if time.Since(began) > slowPoint || slices.ContainsFunc(curves, func(c compare.Curve) bool { return c.RanOutOfTime() }) {
		slow = slices.Clone(curves)
	}
	for i := range curves {
		c := &curves[i]
		if !c.Unlisted {
			c.File = ccdfFile(p, c.Metric)
			if err := s.Folder.Write(c.File, func(w io.Writer) error { return writeCCDF(w, c.Rows) }); err != nil {
				return pointResult{}, err
			}
		}
		c.Rows = nil
	}
	stop := pointStop{Point: p.Index, Reason: curves[0].Stop, Packets: part.Tally.Packets(), Chunks: part.Tally.Chunks(), Seconds: part.Seconds,
		arithmetic: part.Arithmetic}
	return pointResult{curves: curves, stop: stop, slow: slow}, nil
}

// PruneIfOutdated removes the older result files that this process has not written again, if
// they showed other data, another target or another confidence. It needs a Write that has
// seen every point.
func (s *Set) PruneIfOutdated() error {
	if s.Omitted > 0 {
		return nil
	}
	hash := sha256.New()
	_, _ = fmt.Fprintln(hash, s.Plan.Scenario.Confidence) // a hash takes all that it is given
	if t := s.Target; t.Limit > 0 {
		_, _ = fmt.Fprintln(hash, t.Limit, t.Metrics, t.Thresholds)
	}
	for _, curves := range compare.ByPoint(s.Curves) {
		_, _ = fmt.Fprintln(hash, curves[0].Point.Slug(), curves[0].Packets)
	}
	return s.Folder.Show(fmt.Sprintf("%x\n", hash.Sum(nil)))
}
