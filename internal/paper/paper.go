// Package paper reproduces the figures and the statements of Devassy et al.,
// "Delay and Peak-Age Violation Probability in Short-Packet Transmissions".
// The only numbers typed in here are the paper's own, and parameters.
package paper

import (
	"context"
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/shortq/shortq/internal/figure"
	"github.com/shortq/shortq/internal/report"
	"github.com/shortq/shortq/internal/store"
	"github.com/shortq/shortq/internal/table"
)

// The parameters of the paper's numerical section.
const (
	arrivalProb = 1e-3
	snrDB       = 5
	infoBits    = 100
	deadline    = 500  // CUs
	target      = 1e-3 // of the throughput figures
)

// A Finding is a statement of the paper, beside what shortq makes of it.
type Finding struct {
	Statement                  string
	Paper, Computed, Simulated string
	Holds                      bool
	// Contradicted reports that the simulation disagrees with shortq's own exact
	// values, which would be a fault in shortq rather than in the paper.
	Contradicted bool
}

// Verdict returns the finding in a word or three.
func (f Finding) Verdict() string {
	if f.Holds && !f.Contradicted {
		return "holds"
	}
	return "does not hold"
}

// An exhibit is a figure with its data.
type exhibit struct {
	figure        *figure.Figure
	title         string
	given, chosen string // the parameters that the paper states, and the rest
	data          func(io.Writer) error
}

// A section is a part of the reproduction that can run beside the others.
type section func(context.Context) ([]exhibit, []Finding, error)

// Reproduce returns the findings, and the files with those, the figures and their data.
func Reproduce(ctx context.Context, o report.Options, progress func(share float64, text string)) ([]Finding, []store.File, error) {
	sections := []section{theorems, bound, inversion, example, sawtooth, blocklengths, saddlepoints, throughputBySNR, throughputByPayload, peakAges}
	exhibits, findings := make([][]exhibit, len(sections)), make([][]Finding, len(sections))
	files := make([][]store.File, len(sections))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(o.Workers)
	var done atomic.Int64
	for i, run := range sections {
		progress(float64(done.Load())/float64(len(sections)), "reproducing the paper")
		group.Go(func() (err error) {
			defer done.Add(1)
			if exhibits[i], findings[i], err = run(ctx); err != nil {
				return err
			}
			files[i], err = render(exhibits[i], o.Formats)
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return nil, nil, err
	}
	allFindings := slices.Concat(findings...)
	table, err := store.Render("findings.csv", func(w io.Writer) error { return writeFindings(w, allFindings) })
	if err != nil {
		return nil, nil, err
	}
	readme := store.File{Name: "README.md", Data: []byte(index(slices.Concat(exhibits...), allFindings, o.Formats))}
	return allFindings, append(slices.Concat(files...), table, readme), nil
}

// render returns the exhibits' data and pictures.
func render(exhibits []exhibit, formats []string) (files []store.File, err error) {
	for _, e := range exhibits {
		data, err := store.Render(e.figure.Name+".csv", e.data)
		if err != nil {
			return nil, err
		}
		pictures, err := report.Draw(e.figure, formats)
		if err != nil {
			return nil, err
		}
		files = append(append(files, data), pictures...)
	}
	return files, nil
}

// A plotted series is one of several kinds of value along a curve.
type plotted struct {
	curve, source string
	figure.Series
}

// newExhibit draws series in one panel, and writes them in long form under the
// given names for x and y.
func newExhibit(name, xName, yName string, x, y figure.Axis, series []plotted) exhibit {
	panel := figure.Panel{Y: y}
	for _, s := range series {
		panel.Series = append(panel.Series, s.Series)
	}
	f := &figure.Figure{Name: name, X: x, Panels: []figure.Panel{panel}}
	if slices.ContainsFunc(series, func(s plotted) bool { return s.source == "simulated" }) {
		f.Keys = []figure.Series{{Label: "simulated", Kind: figure.Markers, Colour: figure.Grey}, {Label: "exact", Colour: figure.Grey}}
	}
	return exhibit{figure: f, data: func(w io.Writer) error {
		t := table.New(w, fmt.Sprintf("curve,source,%s,%s,ci_low,ci_high", xName, yName))
		for _, s := range series {
			for _, p := range s.Points {
				t.Text(s.curve, s.source).Float(p.X, p.Y, table.NonZero(p.Low), table.NonZero(p.High)).End()
			}
		}
		return t.Err()
	}}
}

func writeFindings(w io.Writer, findings []Finding) error {
	lines := [][]string{{"statement", "paper", "computed", "simulated", "verdict"}}
	for _, f := range findings {
		lines = append(lines, []string{f.Statement, f.Paper, f.Computed, f.Simulated, f.Verdict()})
	}
	return csv.NewWriter(w).WriteAll(lines)
}

func index(exhibits []exhibit, findings []Finding, formats []string) string {
	var text strings.Builder
	text.WriteString("# The paper, reproduced\n\n`shortq paper` writes this folder. Brackets are 95% intervals.\n\n" +
		"| statement | paper | computed | simulated | verdict |\n|---|---|---|---|---|\n")
	for _, f := range findings {
		fmt.Fprintf(&text, "| %s | %s | %s | %s | %s |\n", f.Statement, f.Paper, f.Computed, f.Simulated, f.Verdict())
	}
	text.WriteString("\nIn the figures, markers are simulated. Their error bars are mostly smaller than they are.\n")
	for _, e := range exhibits {
		fmt.Fprintf(&text, "\n## %s\n\nFrom the paper: %s. Chosen here: %s. Data: [%s.csv](%[4]s.csv).\n", e.title, e.given, e.chosen, e.figure.Name)
		if slices.Contains(formats, "svg") {
			fmt.Fprintf(&text, "\n![%s](%s.svg)\n", e.title, e.figure.Name)
		}
	}
	return text.String()
}
