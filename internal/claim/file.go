package claim

import (
	"fmt"
	"slices"
	"strings"

	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/link"
)

const maxFileMiB = 32

// A File is a table of tails or means, for one point or, with columns named after keys, for many.
type File struct {
	tables map[string]*Table      // by the label that its selectors give their rows
	means  map[string]*listedMean // likewise; nil unless it is a table of means
	selectors
	// Metrics are those that its column of that name has, or nil.
	Metrics []link.Metric
	notes   []string
}

// A Selection is what a file is read for.
type Selection struct {
	// Column is the name of the claimed values, or "" for the usual ones.
	Column string
	Terms  Terms
	// All are the points of the run, and Chosen those to test.
	All, Chosen []scenario.Point
	// ByNumber says that the user listed the chosen points, and so means each of them.
	ByNumber bool
}

// ReadFile reads a claim file, and shares its rows out among the points.
func ReadFile(path string, s Selection) (*File, error) {
	text, err := input.ReadFile(path, maxFileMiB)
	if err != nil {
		return nil, err
	}
	return parseText(path, text, s)
}

func parseText(path, text string, s Selection) (*File, error) {
	if err := input.RefuseFence(path, text); err != nil {
		return nil, err
	}
	l, err := findLayout(path, text, s.Column)
	if namesTails := err == nil && slices.ContainsFunc(l.names, thresholdTest(l.names)); !namesTails || input.Word(s.Column) == meanName {
		if means, ok := findMeans(text, s.Column); ok {
			l, err = means, nil
		}
	}
	if err != nil {
		return nil, err
	}
	selectors, ignored := findSelectors(&l, text, s.All)
	selectors, assumed := selectors.withLoad(&l, text, s)
	f, err := parseFile(path, text, &l, selectors, s)
	if err == nil && !slices.ContainsFunc(s.Chosen, f.covers) {
		f, err = asOneTable(path, text, &l, selectors, s)
	}
	if err != nil {
		return nil, err
	}
	f.notes = slices.Concat(f.notes, ignored, assumed)
	if s.ByNumber {
		return f, nil
	}
	return f, f.refuseAmbiguity(path, s.Chosen)
}

// asOneTable reads a file whose columns fit no chosen point. If the user chose the points
// and it has one value for each threshold, it is theirs whatever those columns say.
func asOneTable(path, text string, l *layout, unfit selectors, s Selection) (*File, error) {
	mismatch := unfit.describeMismatch(l, text, s.Chosen)
	if s.ByNumber || len(s.Chosen) == 1 {
		if f, err := parseFile(path, text, l, nil, s); err == nil && l.valueName == valueName {
			f.notes = append(f.notes, fmt.Sprintf("Warning: %s is for another link than the one tested: %s.", path, mismatch))
			return f, nil
		}
	}
	return nil, input.Errorf("%s: has no value for any chosen point: %s", path, mismatch)
}

func (f *File) about(p scenario.Point, metric link.Metric) statement {
	if t := f.tables[f.labelOf(p, metric)]; t != nil {
		return t
	}
	if m := f.means[f.labelOf(p, metric)]; m != nil {
		return m
	}
	return nil
}

func (f *File) covers(p scenario.Point) bool {
	return slices.ContainsFunc(link.Metrics(), func(metric link.Metric) bool { return f.about(p, metric) != nil })
}

// refuseAmbiguity refuses rows that fit several links, which one table is not meant for.
func (f *File) refuseAmbiguity(path string, points []scenario.Point) error {
	if len(f.selectors) == 0 && len(points) > 1 {
		var list strings.Builder
		for _, p := range points[:min(len(points), 20)] {
			fmt.Fprintf(&list, "\n  --point %d   %v, seed %d", p.Index, p, p.Seed)
		}
		return input.Errorf("a claim file without columns for keys describes one point, and %d fit; choose one, as numbered in summary.csv:%s", len(points), &list)
	}
	first := map[string]scenario.Point{}
	for _, p := range points {
		label := f.labelOf(p, "")
		other, taken := first[label]
		if !taken {
			first[label] = p
		}
		if !taken || other.Link == p.Link || !f.covers(p) {
			continue
		}
		var differing []string
		for _, k := range scenario.PointKeys() {
			if k.DescribesLink() && (k.AppliesTo(p) || k.AppliesTo(other)) && k.Value(p) != k.Value(other) {
				differing = append(differing, k.Name)
			}
		}
		return input.Errorf("%s: the same rows fit points %d and %d, which differ in %s; add a column for that, or choose with --where",
			path, other.Index, p.Index, prose.List(differing, "and"))
	}
	return nil
}

// remarks says what was assumed, and where the first table to do so runs out of digits.
func (f *File) remarks(findings []Finding) []string {
	for _, finding := range findings {
		if t := f.tables[f.labelOf(finding.Point, finding.Metric)]; t != nil && t.describeEnd() != "" {
			where := "From"
			if len(f.tables) > 1 {
				where = fmt.Sprintf("At point %d, from", finding.Point.Index)
			}
			return append(slices.Clone(f.notes), where+t.describeEnd())
		}
	}
	return f.notes
}
