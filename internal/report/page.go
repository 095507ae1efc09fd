package report

import (
	"bytes"
	"context"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"math"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/shortq/shortq/internal/figure"
	"github.com/shortq/shortq/internal/results"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/shell"
	"github.com/shortq/shortq/internal/store"
	"github.com/shortq/shortq/validate"
)

//go:embed page.html
var pageSource string

// Bounds on the lists of a page. The CSV files have everything.
const (
	maxProblems = 20
	maxCurves   = 16
)

// A page is what page.html shows.
type page struct {
	Title, Claim      string
	Verdict           validate.Verdict // of the whole
	Headline          string
	Facts, Notes      []string
	Problems          []*results.Curve
	MoreProblems      int
	Listed            []*results.Curve
	Curves            int
	Percent           string // the confidence
	Sweeps            []picture
	Details           []detail
	Undrawn           int
	YAML, Dir, Repeat string
	Version           string
}

// A detail is the pictures of one point.
type detail struct {
	Point    scenario.Point
	Pictures []picture
}

type picture struct {
	figure  *figure.Figure
	Source  template.URL
	Verdict validate.Verdict
	Caption string
}

func newPage(set *results.Set, title string, curves []results.Curve) *page {
	s := &set.Plan.Scenario
	p := &page{
		Title: title, Curves: len(curves), Percent: fmt.Sprintf("%.10g%%", 100*s.Confidence), YAML: set.Plan.YAML, Version: results.Version(),
		Dir:    shell.Quote(set.Folder.Dir),
		Repeat: "shortq run " + shell.Quote(set.Folder.ScenarioPath()) + " --out " + shell.Quote("results/"+s.Name+"-again"),
	}
	failed, open := results.WithVerdict(curves, validate.Fail), results.WithVerdict(curves, validate.Inconclusive)
	switch {
	case len(failed) > 0:
		p.Verdict, p.Headline = validate.Fail, "The simulation contradicts the formulas"
	case len(open) > 0:
		p.Verdict, p.Headline = validate.Inconclusive, "No disagreement, but not enough evidence everywhere"
	default:
		p.Verdict, p.Headline = validate.Pass, "The simulation agrees with the formulas"
	}
	p.Facts = append([]string{fmt.Sprintf("Curves: %s. The chance that true formulas would get any fail is at most %g.", results.Tallied(curves), s.Alpha)}, extremes(curves)...)
	problems := slices.Concat(failed, open, results.WithVerdict(curves, results.Unstable))
	p.Problems = problems[:min(len(problems), maxProblems)]
	p.MoreProblems = len(problems) - len(p.Problems)

	var others []*results.Curve
	for i := range curves {
		c := &curves[i]
		if c.Violated != nil && len(p.Notes) == 0 {
			p.Notes = append(p.Notes, fmt.Sprintf("At point %d, %s.", c.Point.Index, c.ExplainNetCalc()))
		}
		if c.Verdict != validate.Fail && c.Verdict != results.Unstable {
			others = append(others, c)
		}
	}
	p.Listed = slices.Concat(results.Evenly(failed, maxCurves), results.Evenly(others, maxCurves-len(failed)))
	return p
}

// extremes describes the worst deviation and the depths resolved.
func extremes(curves []results.Curve) (facts []string) {
	var worst *results.Curve
	deepest, shallowest := math.Inf(1), 0.0
	for i := range curves {
		c := &curves[i]
		if c.Result.Tested > 0 && (worst == nil || c.Result.PValue < worst.Result.PValue ||
			c.Result.PValue == worst.Result.PValue && math.Abs(c.Result.Worst.Sigmas) > math.Abs(worst.Result.Worst.Sigmas)) {
			worst = c
		}
		if depth := c.Result.ResolvedTo; depth > 0 {
			deepest, shallowest = min(deepest, depth), max(shallowest, depth)
		}
	}
	if worst != nil {
		facts = append(facts, fmt.Sprintf("Worst deviation, at point %d (p = %.2g): %s.", worst.Point.Index, worst.Result.PValue, worst.Deviation()))
	}
	if shallowest > deepest {
		facts = append(facts, fmt.Sprintf("Depth resolved: from %.1e on the shallowest curve to %.1e on the deepest.", shallowest, deepest))
	} else if shallowest > 0 {
		facts = append(facts, fmt.Sprintf("Depth resolved: %.1e.", deepest))
	}
	return facts
}

// addDetails draws the curves that have rows.
func (p *page) addDetails(curves []results.Curve, prefix, reference string, sparse bool) {
	for i := range curves {
		c := &curves[i]
		if len(c.Rows) == 0 || c.Samples == 0 {
			continue
		}
		if len(p.Details) == 0 || p.Details[len(p.Details)-1].Point != c.Point {
			p.Details = append(p.Details, detail{Point: c.Point})
		}
		f := ccdfFigure(c, reference, sparse)
		f.Name = prefix + f.Name
		caption := fmt.Sprintf("%s, %.3g packets, p = %.2g", sentenceCase(results.MetricName(c.Metric)), float64(c.Packets), c.Result.PValue)
		d := &p.Details[len(p.Details)-1]
		d.Pictures = append(d.Pictures, picture{figure: f, Verdict: c.Verdict, Caption: caption + c.Resolution() + "."})
	}
}

// write draws the pictures into plots/ and into the page, and writes that.
func (p *page) write(ctx context.Context, folder *store.Folder, name string, o Options) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(o.Workers)
	galleries := [][]picture{p.Sweeps}
	for _, d := range p.Details {
		galleries = append(galleries, d.Pictures)
	}
	for _, pictures := range galleries {
		for i := range pictures {
			group.Go(func() error { return pictures[i].draw(ctx, folder, o.Formats) })
		}
	}
	if err := group.Wait(); err != nil {
		return err
	}
	t, err := template.New(name).Funcs(template.FuncMap{
		"probability": results.Probability, "length": results.Length, "metric": results.MetricName,
	}).Parse(pageSource)
	if err != nil {
		return err
	}
	return folder.Write(name, func(w io.Writer) error { return t.Execute(w, p) })
}

func (p *picture) draw(ctx context.Context, folder *store.Folder, formats []string) error {
	var svg bytes.Buffer
	if err := p.figure.Write(&svg, "svg"); err != nil {
		return err
	}
	p.Source = template.URL("data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(svg.Bytes()))
	for _, format := range formats {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := folder.Write("plots/"+p.figure.Name+"."+format, func(w io.Writer) error { return p.figure.Write(w, format) }); err != nil {
			return err
		}
	}
	return nil
}
