package design

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"sync"

	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/parallel"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/link"
)

// A Question is what design is asked.
type Question struct {
	// Search is nil if the points are only to be compared as they are.
	*scenario.Search
	Threshold int64   // 0 for none
	Target    float64 // 0 for none
}

// Solves reports whether the question is which values of a key meet the target.
func (q Question) Solves() bool { return q.Search != nil && !q.Minimizes }

// A Measure is the number by which a link is judged.
type Measure string

// The measures.
const (
	Tail Measure = "violation probability"
	Loss Measure = "loss"
	Mean Measure = "mean"
)

func (q Question) measureOf(metric link.Metric) Measure {
	switch {
	case q.Threshold > 0:
		return Tail
	case q.Target > 0 || metric == link.LateOrLost:
		return Loss
	}
	return Mean
}

// A Result is the answers to a question.
type Result struct {
	Question
	Curves []Curve
	// Skipped says why some points have no row. They make no sense at any value of the key.
	Skipped []string
	// Varying has the keys in which the points differ.
	Varying []*scenario.Key

	fadingWarnings []string // about the answers of a search
}

// Options say how to do the work.
type Options struct {
	Workers int
	// Progress, if not nil, is called from time to time, and never concurrently.
	Progress func(rowsDone, rows, linksEvaluated int)
}

// A designer answers one question.
type designer struct {
	Question
	scenario *scenario.Scenario
	options  Options
	mover    scenario.Mover
	workers  chan struct{} // holds a value for each evaluation that is under way

	mutex                 sync.Mutex // guards what follows
	done, rows, evaluated int
	fraction              error // of a formula, at some value that a search has tried
}

// Solve works out every blocklength of a sweep: the curves jump wherever one more attempt
// fits before the threshold, so no search along them could be sure of the optimum.
func Solve(ctx context.Context, sweep *scenario.Sweep, o Options) (*Result, error) {
	s := &sweep.Scenario
	q := Question{Search: sweep.Search, Target: s.Target}
	if len(s.Thresholds) > 0 {
		q.Threshold = s.Thresholds[0]
	}
	d := &designer{Question: q, scenario: s, options: o, workers: make(chan struct{}, o.Workers), rows: len(sweep.Points) * len(s.Metrics)}
	result := &Result{Question: q, Varying: slices.DeleteFunc(s.Swept(), func(k *scenario.Key) bool { return q.Search != nil && k == q.Key })}
	if variesNoise(sweep.Points) {
		result.Varying = append(result.Varying, scenario.FindKey("error_prob"))
	}
	for _, points := range byBlocklength(sweep.Points, q) {
		for _, metric := range s.Metrics {
			result.Curves = append(result.Curves, Curve{Question: q, Metric: metric, points: points})
		}
	}
	if err := d.fill(ctx, result); err != nil {
		return nil, err
	}
	if d.fraction != nil { // the values that make sense are then too scattered to search
		return nil, input.Errorf("%v", d.fraction)
	}
	result.Curves = withoutRepeats(result.Curves)
	if err := result.refusal(); err != nil {
		return nil, err
	}
	for i := range result.Curves[:min(len(result.Curves), MostDescribed)] {
		if c := &result.Curves[i]; c.Best < 0 {
			c.cause = d.explain(ctx, c)
		}
	}
	if q.Search != nil {
		result.fadingWarnings = s.FadingWarnings(result.answers())
	}
	return result, ctx.Err()
}

// answers returns the best point of each curve, or else its nearest miss.
func (r *Result) answers() (points []scenario.Point) {
	for _, c := range r.Curves {
		if c.Best < 0 {
			points = append(points, c.nearest().Point)
		} else {
			points = append(points, c.Rows[c.Best].Point)
		}
	}
	return points
}

// fill gives each curve a row for each of its points.
func (d *designer) fill(ctx context.Context, result *Result) error {
	type job struct {
		curve *Curve
		asked link.Metric
		row   Row
	}
	var jobs []job
	for i := range result.Curves {
		for _, p := range result.Curves[i].points {
			jobs = append(jobs, job{&result.Curves[i], result.Curves[i].Metric, newRow(p)})
		}
	}
	work := func(ctx context.Context, j job) (_ job, err error) {
		j.row, err = d.rowFor(ctx, j.row.Point, j.asked)
		return j, err
	}
	return parallel.Ordered(ctx, 4*d.options.Workers, slices.Values(jobs), work, func(j job) error {
		d.count(1, 0)
		if j.row.Status != skipped {
			j.curve.add(j.row)
		} else if !slices.Contains(result.Skipped, j.row.reason) {
			result.Skipped = append(result.Skipped, j.row.reason)
		}
		return nil
	})
}

func (d *designer) rowFor(ctx context.Context, p scenario.Point, metric link.Metric) (Row, error) {
	if d.Search == nil {
		return d.compare(ctx, p, metric)
	}
	if r, found := d.arrivalsByClosedForm(ctx, p, metric); found {
		return r, nil
	}
	return d.find(ctx, p, metric)
}

// compare returns the row of a point as it is. It refuses a link that has no exact value.
func (d *designer) compare(ctx context.Context, p scenario.Point, metric link.Metric) (Row, error) {
	defer d.takeWorker()()
	r := d.evaluate(ctx, p, metric)
	if r.Status == Unknown {
		return r, cmp.Or(ctx.Err(), input.Errorf("design needs exact values: at blocklength %d, %s", p.Blocklength, r.reason))
	}
	return r, nil
}

// takeWorker waits for a free worker, and returns the function that frees it.
func (d *designer) takeWorker() (free func()) {
	d.workers <- struct{}{}
	return func() {
		<-d.workers
		d.count(0, 1)
	}
}

func (d *designer) count(rows, evaluations int) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if d.done, d.evaluated = d.done+rows, d.evaluated+evaluations; d.options.Progress != nil {
		d.options.Progress(d.done, d.rows, d.evaluated)
	}
}

// byBlocklength groups the points that differ only in it, and in what follows from it.
func byBlocklength(points []scenario.Point, q Question) (groups [][]scenario.Point) {
	index, variesNoise := map[scenario.Point]int{}, variesNoise(points)
	for _, p := range points {
		rest := p.WithoutFollowers()
		rest.Index, rest.Blocklength = 0, 0
		if p.Bound != "" || p.CodeFile != "" && !variesNoise {
			rest.ErrorProb, rest.RetryErrorProbs, rest.Doppler, rest.CodeCurve = 0, link.Probs{}, link.Fading{}, link.ErrorCurve{}
		}
		if q.Search != nil && q.Key.InDecibels {
			rest.SNR = 0 // a code's points have that of one of its rows
		}
		if _, known := index[rest]; !known {
			index[rest], groups = len(groups), append(groups, nil)
		}
		groups[index[rest]] = append(groups[index[rest]], p)
	}
	return groups
}

// variesNoise reports whether a code file with no SNR gives one code several error rates, as on a BSC.
// Its rows are then different channels, and no choice of a blocklength.
func variesNoise(points []scenario.Point) bool {
	rates := map[[2]int]float64{}
	for _, p := range points {
		size := [2]int{p.Blocklength, p.InfoBits}
		if rate, seen := rates[size]; seen && rate != p.ErrorProb && p.CodeFile != "" && !p.MeasuredSNR {
			return true
		}
		rates[size] = p.ErrorProb
	}
	return false
}

// withoutRepeats drops the curves that have no rows, and those that repeat an earlier curve because
// late_or_lost has taken the place of the delay.
func withoutRepeats(curves []Curve) []Curve {
	type identity struct {
		firstPoint int
		metric     link.Metric
	}
	seen := map[identity]bool{}
	return slices.DeleteFunc(curves, func(c Curve) bool {
		id := identity{c.points[0].Index, c.Metric}
		repeats := seen[id]
		seen[id] = true
		return repeats || len(c.Rows) == 0
	})
}

// refusal returns an error of bad input if a result answers nothing.
func (r *Result) refusal() error {
	rows := r.rows()
	switch {
	case len(rows) == 0:
		return input.Errorf("%s: %s", r.Flag(), strings.Join(r.Skipped[:min(len(r.Skipped), 5)], "\n  "))
	case !slices.ContainsFunc(rows, func(row Row) bool { return row.Status != Unknown }):
		return input.Errorf("design needs exact values: %s", rows[0].reason)
	case r.Curves[0].Measure() == Loss && !slices.ContainsFunc(rows, func(row Row) bool { return row.canLose }):
		return input.Errorf("--thresholds is missing; without it design goes by the loss, and this link loses nothing")
	}
	return nil
}

func (r *Result) rows() (all []Row) {
	for _, c := range r.Curves {
		all = append(all, c.Rows...)
	}
	return all
}
