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

// withLoad adds the column of the offered load to a file's selectors, unless they give the traffic already. Papers define the load in
// several ways. So the column is ignored, with a note, unless each of its cells is the load of a point.
func (all selectors) withLoad(l *layout, text string, points []scenario.Point) (_ selectors, notes []string) {
	column := slices.IndexFunc(l.names, func(name string) bool { return input.Word(name) == scenario.Load.Name })
	givesTraffic := func(s *selector) bool { return s.name == "arrival_prob" || s.name == "period" }
	if column < 0 || column == l.threshold || column == l.value || slices.ContainsFunc(all, givesTraffic) {
		return all, nil
	}
	s := loadSelector(column, points)
	for line, cells := range l.data(text) {
		if _, err := s.meaningOf(cells[column]); err != nil {
			return all, []string{fmt.Sprintf("The column %s was ignored, since %s on line %d %v.", input.Quote(l.names[column]), input.Quote(cells[column]), line, err)}
		}
	}
	return append(all, s), nil
}

func loadSelector(column int, points []scenario.Point) *selector {
	rounded := func(load float64) string { return strconv.FormatFloat(load, 'g', 4, 64) }
	loads := map[string]bool{}
	for _, p := range points {
		loads[rounded(p.Load())] = true
	}
	return &selector{
		name: scenario.Load.Name, column: column, known: map[string]meaning{},
		of: func(p scenario.Point, _ link.Metric) string { return rounded(p.Load()) },
		read: func(cell string) (string, error) {
			if n, err := input.ParseCell(cell); err == nil && loads[rounded(n.Float())] {
				return rounded(n.Float()), nil
			}
			return "", errors.New("is the offered load of no point, to four digits")
		},
	}
}
