package claim

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/link"
)

// withLoad adds the column of the offered load to a file's selectors, with a note. Papers define the load in several
// ways, so the column counts only where the rows would otherwise fit points of different loads.
func (all selectors) withLoad(l *layout, text string, s Selection) (_ selectors, notes []string) {
	column := slices.IndexFunc(l.names, func(name string) bool { return input.Word(name) == scenario.Load.Name })
	points := s.Chosen
	if l.threshold < 0 { // a table of means
		points = s.All
	} else if s.ByNumber { // the tails are for each of those points
		points = nil
	}
	if column < 0 || column == l.threshold || column == l.value || !all.fitSeveralLoads(l, text, points) {
		return all, nil
	}
	return append(all, loadSelector(column)), []string{fmt.Sprintf("Assumed: the column %s is the offered load, as in summary.csv.", input.Quote(l.names[column]))}
}

// fitSeveralLoads reports whether a row fits two points that differ in their load.
func (all selectors) fitSeveralLoads(l *layout, text string, points []scenario.Point) bool {
	loads, several := map[string]string{}, map[string]bool{}
	for _, p := range points {
		for _, metric := range link.Metrics() {
			label, load := all.labelOf(p, metric), roundedLoad(p.Load())
			if other, seen := loads[label]; seen && other != load {
				several[label] = true
			}
			loads[label] = load
		}
	}
	if len(several) == 0 {
		return false
	}
	for line, cells := range l.data(text) {
		if label, ok := all.labelRow(line, cells, new(input.LineFaults)); ok && several[label] {
			return true
		}
	}
	return false
}

func roundedLoad(load float64) string { return strconv.FormatFloat(load, 'g', 4, 64) }

func loadSelector(column int) *selector {
	return &selector{
		name: scenario.Load.Name, column: column, known: map[string]meaning{},
		of: func(p scenario.Point, _ link.Metric) string { return roundedLoad(p.Load()) },
		read: func(cell string) (string, error) {
			n, err := input.ParseCell(cell)
			if err != nil {
				return "", errors.New("is no load; want a number")
			}
			return roundedLoad(n.Float()), nil
		},
	}
}
