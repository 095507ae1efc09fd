package report

import (
	"bytes"
	"context"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/shortq/shortq/internal/claim"
	"github.com/shortq/shortq/internal/compare"
	"github.com/shortq/shortq/internal/figure"
	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/internal/results"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/scenario/convention"
	"github.com/shortq/shortq/internal/shell"
	"github.com/shortq/shortq/internal/store"
	"github.com/shortq/shortq/internal/target"
	"github.com/shortq/shortq/internal/version"
	"github.com/shortq/shortq/validate"
)

//go:embed page.html
var pageSource string

// A page is what page.html shows.
type page struct {
	Title, Claim      string
	Opening           *opening         // or nil
	Target            *target.Summary  // or nil
	Verdict           validate.Verdict // of the whole
	Headline          string
	Facts, Notes      []string
	Terms             claim.Terms
	Problems          []problems
	Listed            []listing
	Sweep             *sweepTable    // in place of Listed, or nil
	Unlisted          int            // points
	Reference         string         // the heading of that column, or "" to leave it out
	AnyRatio          bool           // some picture has a lower panel
	Marks             []compare.Mark // that the table has
	Percent           string         // the confidence
	Lead              []picture      // one or none
	Overviews, Sweeps []picture
	Details           []detail
	Undrawn           int
	YAML, Dir, Repeat string
	Version           string
}

// problems are the first curves with a verdict, and the number of the others.
type problems struct {
	Verdict validate.Verdict
	First   []compare.Problem
	More    int
}

// A detail is the pictures of one point.
type detail struct {
	Point    scenario.Point
	Pictures []picture
}

type picture struct {
	figure   *figure.Figure
	Source   template.URL
	Verdict  validate.Verdict
	Caption  string
	hasRatio bool
	isJudged bool // it shows what the target applies to
}

func newPage(set *results.Set, title string, curves []compare.Curve) *page {
	s := &set.Plan.Scenario
	p := &page{
		Title: title, Percent: prose.Percent(s.Confidence), YAML: set.Plan.YAML, Version: version.String(),
		Dir:    shell.Quote(set.Folder.Dir),
		Repeat: "shortq run " + shell.Quote(set.Folder.ScenarioPath()) + " --out " + repeatDir(set),
	}
	p.answer(s, compare.Listed(curves))
	p.addTable(curves)
	if compare.HasReference(curves) {
		p.Reference = curves[0].Against()
	}
	for _, caveat := range set.Plan.Caveats {
		p.Notes = append(p.Notes, "Warning: "+caveat+".")
	}
	for _, skipped := range set.Plan.Skipped {
		p.Notes = append(p.Notes, "Skipped: "+skipped+".")
	}
	return p
}

// newRunPage is newPage for a run's own results, which also answer its target.
func newRunPage(set *results.Set, title string, curves []compare.Curve) *page {
	p := newPage(set, title, curves)
	p.Opening, p.Target = newOpening(set, curves), set.Target.Summarize(curves)
	var points []scenario.Point
	for _, own := range compare.ByPoint(curves) {
		if own[0].Verdict != compare.Unstable {
			points = append(points, own[0].Point)
		}
	}
	notes := &p.Notes
	if p.Target != nil {
		notes = &p.Target.Remarks // since they qualify its answer
	} else if p.Opening != nil {
		notes = &p.Opening.Notes
	}
	for _, note := range convention.Notes(convention.ShownBy(&set.Plan.Scenario), points) {
		*notes = append(*notes, prose.Sentence(note)+".")
	}
	return p
}

// LeadsWithCheck reports whether the page opens with its verdict. It does so if it has no other answer, or
// if a failure casts doubt on the best point. A target's answers already allow for a failure.
func (p *page) LeadsWithCheck() bool {
	return p.Target == nil && (p.Opening == nil || p.Verdict == validate.Fail)
}

func repeatDir(set *results.Set) string {
	return shell.Quote("results/" + set.Plan.Scenario.Name + "-again")
}

// addDetails draws the curves that have rows. isSparse may be nil.
func (p *page) addDetails(ctx context.Context, s *scenario.Scenario, curves []compare.Curve, prefix string, isSparse func(int) bool) error {
	for i := range curves {
		c := &curves[i]
		if len(c.Rows) == 0 || c.Samples == 0 {
			continue
		}
		if len(p.Details) == 0 || p.Details[len(p.Details)-1].Point != c.Point {
			p.Details = append(p.Details, detail{Point: c.Point})
		}
		limit := 0.0
		if p.Target != nil {
			limit = targetFor(s, c.Metric)
		}
		drawn, err := detailPicture(ctx, c, prefix, isSparse != nil && isSparse(i), limit)
		if err != nil {
			return err
		}
		d := &p.Details[len(p.Details)-1]
		d.Pictures, p.AnyRatio = append(d.Pictures, drawn), p.AnyRatio || drawn.hasRatio
	}
	return nil
}

// chooseLead moves one picture up beside the verdict: a failure, or else one that shows the
// target, or else the sweep, or else the CCDFs together.
func (p *page) chooseLead() {
	take := func(pictures *[]picture, i int) {
		p.Lead = []picture{(*pictures)[i]}
		*pictures = slices.Delete(*pictures, i, i+1)
	}
	failed := func(drawn picture) bool { return drawn.Verdict == validate.Fail }
	failure := slices.IndexFunc(p.Details, func(d detail) bool { return slices.ContainsFunc(d.Pictures, failed) })
	judged := func(drawn picture) bool { return drawn.isJudged }
	switch {
	case failure < 0 && slices.ContainsFunc(p.Sweeps, judged):
		take(&p.Sweeps, slices.IndexFunc(p.Sweeps, judged))
	case failure < 0 && p.Target == nil && p.Opening != nil && len(p.Sweeps) > 0:
		take(&p.Sweeps, 0)
	case failure < 0 && len(p.Overviews) > 0:
		take(&p.Overviews, max(0, slices.IndexFunc(p.Overviews, judged)))
	case len(p.Details) > 0:
		d := &p.Details[max(0, failure)]
		wanted := failed
		if failure < 0 {
			wanted = judged
		}
		take(&d.Pictures, max(0, slices.IndexFunc(d.Pictures, wanted)))
		p.Lead[0].Caption = fmt.Sprintf("Point %d: %v. %s", d.Point.Index, d.Point, p.Lead[0].Caption)
		p.Details = slices.DeleteFunc(p.Details, func(d detail) bool { return len(d.Pictures) == 0 })
	case len(p.Sweeps) > 0:
		take(&p.Sweeps, 0)
	}
}

// pictures returns all the page's pictures.
func (p *page) pictures() (all []*picture) {
	galleries := [][]picture{p.Lead, p.Overviews, p.Sweeps}
	for _, d := range p.Details {
		galleries = append(galleries, d.Pictures)
	}
	for _, gallery := range galleries {
		for i := range gallery {
			all = append(all, &gallery[i])
		}
	}
	return all
}

// write draws the pictures into plots/ and into the page, and writes that.
func (p *page) write(ctx context.Context, folder *store.Folder, name string, o Options) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(o.Workers)
	p.chooseLead()
	for _, drawn := range p.pictures() {
		group.Go(func() error { return drawn.draw(ctx, folder, o.Formats) })
	}
	if err := group.Wait(); err != nil {
		return err
	}
	t, err := template.New(name).Funcs(template.FuncMap{
		"ofPoint": compare.OfPoint, "sentence": prose.Sentence, "besideTarget": compare.BesideTarget,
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
		if err := folder.Write(plotFile(p.figure.Name, format), func(w io.Writer) error { return p.figure.Write(w, format) }); err != nil {
			return err
		}
	}
	return nil
}
