package claim

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/scenario/filter"
	"github.com/shortq/shortq/link"
)

// A selector is a column that says which curve a row is for.
type selector struct {
	name   string
	column int
	// of returns its value for a curve, and read that which a cell means. That is
	// absent if no point has it.
	of    func(scenario.Point, link.Metric) string
	read  func(cell string) (string, error)
	known map[string]meaning // by cell
}

type meaning struct {
	value string
	err   error
}

const (
	metricName = "metric"
	pointName  = "point"
	absent     = "\x00"
)

func (s *selector) meaningOf(cell string) (string, error) {
	m, known := s.known[cell]
	if !known {
		m.value, m.err = s.read(cell)
		s.known[strings.Clone(cell)] = m
	}
	return m.value, m.err
}

func newSelector(name string, column int, points []scenario.Point) *selector {
	s := &selector{name: input.Word(name), column: column, known: map[string]meaning{}}
	switch k, unit := keyOf(name); {
	case k != nil && k.YieldsName && !slices.ContainsFunc(points, k.AppliesTo):
		return nil
	case k != nil:
		index := filter.NewIndex(k, points)
		s.name, s.of = k.Name, func(p scenario.Point, _ link.Metric) string { return k.Value(p) }
		s.read = func(cell string) (string, error) {
			if _, err := input.ParseCell(cell); err == nil {
				cell += unit
			}
			return readKey(k, index, cell)
		}
	case s.name == metricName:
		s.of = func(_ scenario.Point, metric link.Metric) string { return string(metric) }
		s.read = func(cell string) (string, error) {
			if link.Metric(input.Word(cell)).Validate() != nil {
				return "", errors.New("is no metric; want delay, peak_age, age or late_or_lost")
			}
			return input.Word(cell), nil
		}
	case s.name == pointName:
		s.of = func(p scenario.Point, _ link.Metric) string { return strconv.Itoa(p.Index) }
		s.read = func(cell string) (string, error) {
			if n, err := input.ParseCell(cell); err == nil && n.Exact().IsInt() {
				return n.Exact().Num().String(), nil
			}
			return "", errors.New("is no number of a point")
		}
	default:
		return nil
	}
	return s
}

// keyOf returns the key that a column is named after, or nil. A key that is a time may have
// a unit there, as in deadline_ms.
func keyOf(name string) (k *scenario.Key, unit string) {
	if k := scenario.PointKey(name); k != nil {
		return k, ""
	}
	parsed := parseName(name)
	unit = parsed.unit
	if k := scenario.PointKey(parsed.stem); k != nil && (k.InCUs() || k.InSeconds) && unit != framesUnit && unit != percentUnit {
		return k, unit
	}
	return nil, ""
}

func readKey(k *scenario.Key, index *filter.Index, cell string) (string, error) {
	if isMissing(cell) && k.IsOptional() {
		return k.Unset(), nil
	} else if isMissing(cell) {
		return "", errors.New("is empty; give the value in every row")
	}
	if k.IsNumeric() {
		cell = strings.ReplaceAll(cell, ",", ".")
	}
	switch found, err := index.Find("", cell); {
	case err != nil || len(found) > 1:
		return "", fmt.Errorf("is no single value of %s; want %s", k.Name, k.Want())
	case len(found) == 0:
		return absent, nil
	default:
		return found[0], nil
	}
}

// isMissing reports an empty cell, also as R, pandas or MATLAB would save it again.
func isMissing(cell string) bool {
	return cell == "" || cell == "NA" || strings.EqualFold(cell, "nan")
}

// selectors are all the selectors of a file.
type selectors []*selector

// findSelectors leaves out a column that has the name of a key and none of its values,
// with a note, and one that says nothing of where an error probability came from.
func findSelectors(l *layout, text string, points []scenario.Point) (found selectors, notes []string) {
	for column, name := range l.names {
		s := newSelector(name, column, points)
		if s == nil || column == l.threshold || column == l.value {
			continue
		}
		valid, filled := false, false
		for _, cells := range l.data(text) {
			if cell := cells[column]; !isMissing(cell) {
				_, err := s.meaningOf(cell)
				if filled, valid = true, err == nil; valid {
					break
				}
			}
		}
		k, _ := keyOf(name)
		switch {
		case valid, !filled && k != nil && k.ShapesLink() && k.IsOptional():
			found = append(found, s)
		case filled:
			notes = append(notes, fmt.Sprintf("The column %s was ignored, since it has no value of %s.", input.Quote(name), s.name))
		}
	}
	if slices.ContainsFunc(found, func(s *selector) bool { return scenario.PointKey(s.name) != nil }) {
		// Keys say more than the numbering, which may be another run's.
		found = slices.DeleteFunc(found, func(s *selector) bool { return s.name == pointName })
	}
	return found, notes
}

// labelOf returns a text that is the same for a curve as for its rows.
func (all selectors) labelOf(p scenario.Point, metric link.Metric) string {
	var label strings.Builder
	for _, s := range all {
		label.WriteString(s.of(p, metric) + "\n")
	}
	return label.String()
}

// labelsOf returns the labels of all the curves of some points.
func (all selectors) labelsOf(points []scenario.Point) map[string]bool {
	labels := map[string]bool{}
	for _, p := range points {
		for _, metric := range link.Metrics() {
			labels[all.labelOf(p, metric)] = true
		}
	}
	return labels
}

// labelRow reports false after a fault.
func (all selectors) labelRow(line int, cells []string, faults *input.LineFaults) (string, bool) {
	var label strings.Builder
	for _, s := range all {
		value, err := s.meaningOf(cells[s.column])
		if err != nil {
			faults.Add(line, s.name+": "+input.Quote(cells[s.column]), err.Error())
			return "", false
		}
		label.WriteString(value + "\n")
	}
	return label.String(), true
}

// metrics returns those that the rows so far have named.
func (all selectors) metrics() (metrics []link.Metric) {
	for _, metric := range link.Metrics() {
		for _, s := range all {
			for _, m := range s.known {
				if s.name == metricName && m.value == string(metric) && !slices.Contains(metrics, metric) {
					metrics = append(metrics, metric)
				}
			}
		}
	}
	return metrics
}

// describeMismatch says how the first row differs from the point that is most like it.
func (all selectors) describeMismatch(l *layout, text string, points []scenario.Point) string {
	for line, cells := range l.data(text) {
		var fewest []string
		for i, p := range points {
			var differences []string
			for _, s := range all {
				if value, _ := s.meaningOf(cells[s.column]); s.name != metricName && value != s.of(p, "") {
					differences = append(differences, fmt.Sprintf("line %d has %s %s, and point %d has %s",
						line, s.name, input.Quote(cells[s.column]), p.Index, input.Quote(s.of(p, ""))))
				}
			}
			if i == 0 || len(differences) < len(fewest) {
				fewest = differences
			}
		}
		if len(fewest) > 0 {
			return fewest[0]
		}
		break
	}
	return "the cells for its values are empty"
}
