package results

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/shortq/shortq/internal/campaign"
	"github.com/shortq/shortq/internal/parallel"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/store"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/validate"
)

const (
	pointColumns = "point,mode,metric,arrival_prob,blocklength,error_prob,snr_db,info_bits,bound,seed,engine,load"
	ccdfColumns  = "threshold_cu,count,empirical,ci_low,ci_high,exact,saddlepoint,netcalc,netcalc_bulk,bracketed"
	ownColumns   = "packets,samples,mean_cu,mean_low,mean_high,exact_mean_cu,p_value,resolved_to,verdict,netcalc_holds,ccdf_file"
)

// keptThresholds bounds the requested rows of a curve that stay in memory.
const keptThresholds = 6

// A Set is a result folder, opened for comparing.
type Set struct {
	Folder *store.Folder
	Plan   *store.Plan
	// Curves, once Write has run, has an entry for each point and metric, without
	// its Rows and with only some of its Requested.
	Curves []Curve
	// Omitted counts the points that Write had no time for.
	Omitted int

	shards   []store.Shard
	level    float64
	progress store.Progress
}

// Open prepares to read a folder's tallies.
func Open(folder *store.Folder, plan *store.Plan) (*Set, error) {
	shards, err := folder.Shards()
	progress := campaign.LastProgress(folder, plan, shards)
	return &Set{Folder: folder, Plan: plan, shards: shards, level: Level(&plan.Sweep), progress: progress}, err
}

// Stored returns all that is stored for a point, and why there is no more.
func (s *Set) Stored(p scenario.Point) (*store.Part, campaign.Reason, error) {
	part, err := s.Folder.ReadAll(p, s.shards)
	if err != nil {
		return nil, "", err
	}
	stop, err := campaign.StopReason(s.Plan, p, part, s.progress.TimedOut)
	return part, stop, err
}

// CurvesOf returns a stable point's curves in full.
func (s *Set) CurvesOf(p scenario.Point) ([]Curve, *store.Part, error) {
	part, stop, err := s.Stored(p)
	if err != nil {
		return nil, nil, err
	}
	var curves []Curve
	for _, metric := range s.Plan.Scenario.Metrics {
		c, err := Compare(&s.Plan.Scenario, p, metric, part.Tally, s.level)
		if err != nil {
			return nil, nil, err
		}
		c.Stop = stop
		curves = append(curves, c)
	}
	return curves, part, nil
}

// A pointResult is what is left of a point once its CCDF files are written.
type pointResult struct {
	curves  []Curve
	stop    pointStop
	omitted bool
}

// Write writes the CSV files and the manifest. Once ctx ends, it lists the
// remaining points without results, so that the files are still whole.
func (s *Set) Write(ctx context.Context, workers int, done func(points int)) error {
	var stops []pointStop
	err := s.Folder.Write("thresholds.csv", func(w io.Writer) error {
		table := NewTable(w, pointColumns+","+ccdfColumns)
		return parallel.Ordered(context.WithoutCancel(ctx), workers+1, slices.Values(s.Plan.Points), func(_ context.Context, p scenario.Point) (pointResult, error) {
			return s.writePoint(p, ctx.Err() != nil)
		}, func(r pointResult) error {
			for _, c := range r.curves {
				for _, row := range c.Requested {
					addRow(s.addPoint(table, &c), row).End()
				}
				c.Requested = Evenly(c.Requested, keptThresholds)
				s.Curves = append(s.Curves, c)
			}
			if stops = append(stops, r.stop); r.omitted {
				s.Omitted++
			}
			done(len(stops))
			return table.Err()
		})
	})
	if err != nil {
		return err
	}
	if err := s.Folder.Write("summary.csv", s.writeSummary); err != nil {
		return err
	}
	return s.writeManifest(stops)
}

// Evenly returns a copy of at most n items, evenly spaced from the first to the last.
func Evenly[T any](items []T, n int) []T {
	kept := make([]T, max(0, min(n, len(items))))
	for i := range kept {
		kept[i] = items[i*(len(items)-1)/max(1, len(kept)-1)]
	}
	return kept
}

func (s *Set) writePoint(p scenario.Point, late bool) (pointResult, error) {
	if stable := p.Link().Stable(); !stable || late {
		verdict, r := Unstable, pointResult{stop: pointStop{Point: p.Index, Reason: campaign.Unstable}, omitted: stable}
		if stable {
			verdict, r.stop.Reason = validate.Inconclusive, campaign.Unfinished
		}
		for _, metric := range s.Plan.Scenario.Metrics {
			c := Blank(p, metric, verdict)
			c.Stop = r.stop.Reason
			r.curves = append(r.curves, c)
		}
		return r, nil
	}
	curves, part, err := s.CurvesOf(p)
	if err != nil {
		return pointResult{}, err
	}
	for i := range curves {
		c := &curves[i]
		c.File = ccdfFile(p, c.Metric)
		if err := s.Folder.Write(c.File, func(w io.Writer) error { return WriteRows(w, c.Rows) }); err != nil {
			return pointResult{}, err
		}
		c.Rows = nil
	}
	return pointResult{curves: curves, stop: pointStop{p.Index, curves[0].Stop, part.Tally.Packets(), part.Tally.Chunks(), part.Seconds}}, nil
}

func ccdfFile(p scenario.Point, metric link.Metric) string {
	return fmt.Sprintf("ccdf/%s_%s.csv", p.Slug(), metric)
}

// Files returns the names of the files that Write gives a sweep.
func Files(sweep *scenario.Sweep) []string {
	names := []string{"summary.csv", "thresholds.csv", "manifest.json"}
	for _, p := range sweep.StablePoints() {
		for _, metric := range sweep.Scenario.Metrics {
			names = append(names, ccdfFile(p, metric))
		}
	}
	return names
}

// WriteRows writes a CCDF file.
func WriteRows(w io.Writer, rows []Row) error {
	table := NewTable(w, ccdfColumns)
	for _, row := range rows {
		addRow(table, row).End()
	}
	return table.Err()
}

func addRow(t *Table, r Row) *Table {
	return t.Int(r.Threshold).Float(r.Count, r.Value, r.Low, r.High, r.Exact, r.Saddlepoint, r.NetCalc, r.NetCalcBulk).Text(YesNo(r.Bracketed))
}

// AddChannel adds the cells snr_db, info_bits and bound.
func AddChannel(t *Table, c scenario.Channel) *Table {
	snr := None
	if c.Bound != "" {
		snr = c.SNR
	}
	return t.Float(snr, OrNone(float64(c.InfoBits))).Text(string(c.Bound))
}

func (s *Set) addPoint(t *Table, c *Curve) *Table {
	p := c.Point
	t.Int(int64(p.Index)).Text(string(p.Mode), string(c.Metric)).Float(p.ArrivalProb, float64(p.Blocklength), p.ErrorProb)
	return AddChannel(t, p.Channel).Text(strconv.FormatUint(p.Seed, 10), string(s.Plan.Scenario.Engine)).Float(p.Link().Load())
}

func (s *Set) writeSummary(w io.Writer) error {
	table := NewTable(w, pointColumns+","+ownColumns)
	for i := range s.Curves {
		c := &s.Curves[i]
		if s.addPoint(table, c); c.File == "" {
			table.Text("", "")
		} else {
			table.Int(c.Packets, c.Samples)
		}
		table.Float(c.Mean.Value, c.Mean.Low, c.Mean.High, c.ExactMean, c.Result.PValue, OrNone(c.Result.ResolvedTo)).
			Text(string(c.Verdict), c.NetCalcHolds(), c.File).End()
	}
	return table.Err()
}
