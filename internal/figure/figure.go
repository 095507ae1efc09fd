// Package figure draws charts for a journal, as SVG, PDF or PNG, or as a picture for TeX's pgfplots.
//
// Series differ in dash and marker as well as colour, so they survive printing in grey.
package figure

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/shortq/shortq/internal/input"
)

// A Figure is one or more panels with the same axes, under one legend.
type Figure struct {
	Name   string // of its files, without an extension
	X      Axis
	Panels []Panel
	// Keys are entries of the legend that explain a kind of mark. They have a row of their own.
	Keys []Series
	// Note stands under the legend, so that it stays with the figure.
	Note string
	// HidesNotes leaves out the Note, and that of [Figure.NoteOnZeros].
	HidesNotes bool
	// Width is in points, or 0 for a column of 3.5 inches.
	Width float64
}

// Texts returns the texts of the legend and the titles of the panels, for a caller to read or replace.
func (f *Figure) Texts() (texts []*string) {
	for i := range f.Panels {
		panel := &f.Panels[i]
		for j := range panel.Series {
			texts = append(texts, &panel.Series[j].Label)
		}
		if texts = append(texts, &panel.Title); panel.Below != nil {
			texts = append(texts, &panel.Below.Y.Label)
		}
	}
	for i := range f.Keys {
		texts = append(texts, &f.Keys[i].Label)
	}
	return slices.DeleteFunc(texts, func(text *string) bool { return *text == "" })
}

// NoteOnZeros returns a sentence if a log axis leaves out a point at 0, or else "".
func (f *Figure) NoteOnZeros() string { return newPage(f).noteOnZeros() }

// A Panel is a set of series on one y axis.
type Panel struct {
	Title  string
	Y      Axis
	Series []Series
	// Below, if not nil, is a shorter panel under this one, on the same x axis.
	Below *Panel
}

// An Axis spans the data, or from Min to Max if they differ.
type Axis struct {
	Label string
	// Log asks for a logarithmic scale. The scale is linear all the same where the data span
	// less than a decade, unless Fixed is set.
	Log, Fixed bool
	Min, Max   float64
	// Whole keeps the ticks of a linear axis at whole numbers.
	Whole bool
	// From and To, where they are not nil, override the lower and the upper end of the range.
	From, To *float64
	// Gloss, if not nil, gives the ticks of an x axis a second label, in another unit.
	Gloss func(float64) string
}

// Kind is the way in which a series is drawn.
type Kind int

// The kinds of series.
const (
	Line    Kind = iota
	Steps        // holds each Y from the previous X up to its own, as a CCDF does
	Band         // steps, filled from Low to High
	Markers      // with error bars from Low to High
	Dashes       // short horizontal strokes, for values that no line may join
	Limits       // arrows down from Y
	Ring         // a large open circle, to point something out
	Rule         // a vertical line through the panel at each X
	Level        // a horizontal line through the panel at each Y
)

// A Series is a set of points that are drawn in one style. Points that its axes cannot
// show are left out.
type Series struct {
	Label        string // "" keeps it out of the legend
	Meaning      string // of its kind of mark, for the comments of a TeX file
	Kind         Kind
	Colour, Dash int // indices of a colour and a dash pattern; Colour also picks the marker
	// Faint draws it thin and pale, for what is less certain than the rest.
	Faint  bool
	Points []Point
}

// A Point is one value of a series. Only a Band and Markers use its Low and High.
type Point struct{ X, Y, Low, High float64 }

// TeX is the format of pgfplots. It is none of the [Formats], since a page cannot show it.
const TeX = "tex"

// Formats returns the name of each format of picture, which is also its extension.
func Formats() []string { return []string{"svg", "pdf", "png"} }

// IsFormat reports whether a name is among the [Formats].
func IsFormat(name string) bool { return slices.Contains(Formats(), name) }

// ParseFormats reads a list such as "svg,pdf", or "none".
func ParseFormats(list string) ([]string, error) {
	if input.Word(list) == "none" {
		return nil, nil
	}
	var formats []string
	for word := range strings.SplitSeq(list, ",") {
		format := input.Word(word)
		if !IsFormat(format) {
			return nil, input.Errorf("--plots: %s is not allowed; want any of svg, pdf and png, or none", input.Quote(word))
		}
		if !slices.Contains(formats, format) {
			formats = append(formats, format)
		}
	}
	return formats, nil
}

// Write draws the figure in one of the [Formats], or as [TeX].
func (f *Figure) Write(w io.Writer, format string) error {
	page := newPage(f)
	var canvas vg.CanvasWriterTo
	switch format {
	case TeX:
		_, err := io.WriteString(w, page.tex())
		return err
	case "svg":
		canvas = &portableSVG{Canvas: vgsvg.New(page.width, page.height())}
	case "pdf":
		canvas = unicodePDF{vgpdf.New(page.width, page.height())}
	case "png":
		canvas = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(page.width, page.height()), vgimg.UseDPI(300))}
	default:
		return fmt.Errorf("no picture format %q", format)
	}
	page.draw(draw.New(canvas))
	var file bytes.Buffer
	if _, err := canvas.WriteTo(&file); err != nil {
		return err
	}
	_, err := w.Write(sign(file.Bytes(), format))
	return err
}
