package main

import (
	"bytes"
	"cmp"
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/shortq/shortq/internal/chart"
	"github.com/shortq/shortq/internal/figure"
	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/plot"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/store"
)

// mostPanels is the most panels in a figure that the user asks for.
const mostPanels = 12

// pictureFlags say where a figure goes, and its shape.
type pictureFlags struct {
	flag, path                     string
	width                          string
	xRange, yRange, xScale, yScale string
	xLabel, yLabel                 *string // nil unless given
	legends                        []string
	notes, noRings                 bool
}

func (f *pictureFlags) addPicture(flags *pflag.FlagSet, name, path, usage string) {
	f.flag = name
	flags.StringVar(&f.path, name, path, usage)
	flags.StringVar(&f.width, "width", "3.5in", "of the figure: in, cm, mm, pt")
	flags.StringVar(&f.xRange, "x-range", "", "ends of its x axis, such as 0:5000 or :2ms")
	flags.StringVar(&f.yRange, "y-range", "", "ends of its y axis, such as 1e-9:1")
	flags.StringVar(&f.xScale, "x-scale", "", "log or linear (default: to suit the data)")
	flags.StringVar(&f.yScale, "y-scale", "", "likewise")
	flags.Func("x-label", "`TEXT` under its x axis", func(text string) error { f.xLabel = &text; return nil })
	flags.Func("y-label", "`TEXT` beside its y axis", func(text string) error { f.yLabel = &text; return nil })
	flags.StringArrayVar(&f.legends, "legend", nil, "replace a text of its legend: `OLD=NEW`")
	flags.BoolVar(&f.noRings, "no-rings", false, "leave out the ring at each optimum")
	flags.BoolVar(&f.notes, "notes", false, "say in the figure what is left out of it")
}

func (f *pictureFlags) format() string {
	return strings.ToLower(strings.TrimPrefix(filepath.Ext(f.path), "."))
}

// spec returns a chart's specification with only its name and shape set.
func (f *pictureFlags) spec() (chart.Spec, error) {
	spec := chart.Spec{Name: strings.TrimSuffix(filepath.Base(f.path), filepath.Ext(f.path)), Panels: mostPanels, Styles: figure.Styles}
	var errs [4]error
	if !figure.IsFormat(f.format()) && f.format() != figure.TeX || spec.Name == "" {
		errs[0] = input.Errorf("--%s: %s is no name for a picture; want one that ends in .pdf, .svg, .png or .tex", f.flag, input.Quote(f.path))
	}
	spec.Width, errs[1] = chart.ParseWidth(f.width)
	spec.XAxis, errs[2] = chart.ParseAxis("x", f.xRange, f.xScale)
	spec.YAxis, errs[3] = chart.ParseAxis("y", f.yRange, f.yScale)
	all := errs[:]
	label := func(flag string, text *string) *string {
		if text == nil {
			return nil
		}
		parsed, err := chart.ParseLabel(flag, *text)
		all = append(all, err)
		return &parsed
	}
	spec.XAxis.Label, spec.YAxis.Label = label("--x-label", f.xLabel), label("--y-label", f.yLabel)
	for _, legend := range f.legends {
		spec.Legends = append(spec.Legends, *label("--legend", &legend))
	}
	spec.HidesNotes, spec.HidesRings = !f.notes, f.noRings
	return spec, errors.Join(all...)
}

// wanted reports whether an optional figure is asked for. If it is not, wanted refuses the
// flags that shape a figure, and the other flags named.
func (f *pictureFlags) wanted(flags *pflag.FlagSet, others ...string) (bool, error) {
	if stray := given(flags, append(others, "width", "x-range", "y-range", "x-scale", "y-scale", "x-label", "y-label", "legend", "no-rings", "notes")...); len(stray) > 0 && !flags.Changed(f.flag) {
		return false, input.Errorf("%s: is for a figure, and needs --%s FILE", stray[0], f.flag)
	}
	return flags.Changed(f.flag), nil
}

// curveFlags say what a figure of curves shows.
type curveFlags struct {
	pictureFlags
	x, y, curves string
	ratio        bool
}

func (f *curveFlags) addCurves(flags *pflag.FlagSet, curves string) {
	flags.StringVar(&f.x, "x", "", "a key or load, instead of the threshold")
	flags.StringVar(&f.y, "y", "", "with --x: tail (default), quantile, mean, loss")
	flags.StringVar(&f.curves, "curves", "", "any of "+curves)
	flags.BoolVar(&f.ratio, "ratio", false, "add a panel with each over the exact values")
}

func (f *curveFlags) quantity() chart.Quantity {
	if slices.Contains([]string{"quantiles", "percentile", "percentiles"}, input.Word(f.y)) {
		return chart.Quantile
	}
	return chart.Quantity(input.Word(f.y))
}

// request returns the chart that the flags ask for. curves and x are the defaults of --curves
// and --x. With a nil x, the default is a chart of CCDFs.
func (f *curveFlags) request(curves string, x *scenario.Key) (plot.Request, error) {
	spec, err := f.spec()
	var named []chart.Source
	var sourcesErr, keyErr error
	spec.Sources, named, sourcesErr = chart.ParseSources(cmp.Or(f.curves, curves))
	if f.curves == "" {
		named = nil
	}
	if spec.X = x; input.Word(f.x) == scenario.Load.Name {
		spec.X = scenario.Load
	} else if f.x != "" {
		spec.X, keyErr = scenario.NeedPointKey("--x", f.x)
	}
	spec.Quantity, spec.Ratio, spec.RatioOfAll = f.quantity(), f.ratio, true
	switch {
	case keyErr != nil:
	case spec.X != nil && spec.X.Axis == "":
		keyErr = input.Errorf("--x: %s cannot be an axis; want a key that takes numbers, such as blocklength", spec.X.Name)
	case !slices.Contains([]chart.Quantity{"", chart.Tail, chart.Quantile, chart.Mean, chart.Loss}, spec.Quantity):
		keyErr = input.Errorf("--y: %s is not allowed; want tail, quantile, mean or loss", input.Quote(f.y))
	case spec.X == nil && spec.Quantity != "" && spec.Quantity != chart.Tail:
		keyErr = input.Errorf("--y: the %s is drawn against a key, which --x names", spec.Quantity)
	case spec.X == nil:
		spec.Quantity = chart.CCDF
	}
	return plot.Request{Spec: spec, Required: named, Workers: defaultWorkers()}, errors.Join(err, sourcesErr, keyErr)
}

// save writes a traced chart and any other files, all or none.
func (a *app) save(f *pictureFlags, c *chart.Chart, beside ...store.File) error {
	if c.IsEmpty() {
		if f.xRange+f.yRange != "" {
			return input.Errorf("there is nothing to draw within --x-range and --y-range")
		}
		return input.Errorf("there is nothing to draw: the chosen points have no such values")
	}
	var picture bytes.Buffer
	drawn := c.Figure()
	if err := drawn.Write(&picture, f.format()); err != nil {
		return err
	}
	if err := a.writeFiles(filepath.Dir(f.path), append(beside, store.File{Name: filepath.Base(f.path), Data: picture.Bytes()})); err != nil {
		return err
	}
	a.note(c.Notes...)
	notes := []string{drawn.NoteOnZeros()}
	if f.format() == figure.TeX {
		notes = append(notes, figure.NoteOnTeX(picture.Bytes()))
	}
	a.note(slices.DeleteFunc(notes, func(note string) bool { return note == "" })...)
	return nil
}

// saveBeside saves a chart for a command whose data go to stdout. It names the file on stderr.
func (a *app) saveBeside(f *pictureFlags, c *chart.Chart) error {
	err := a.save(f, c)
	if err == nil {
		a.err.printf("Figure: %s\n", f.path)
	}
	return err
}

// writeFiles writes into a folder that holds no run, and says which edited files it has kept.
func (a *app) writeFiles(dir string, files []store.File) error {
	notes, err := store.WriteFiles(dir, files)
	a.note(notes...)
	return err
}
