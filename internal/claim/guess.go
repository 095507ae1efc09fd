package claim

import (
	"slices"
	"strings"

	"github.com/shortq/shortq/internal/input"
)

// This file finds the columns of a table whose header, if any, does not name them.

// findNumbers takes the separator that gives the most lines of numbers, and the
// line above them as their header if it has as many cells.
func findNumbers(lines []string) (l layout, ok bool) {
	most := 0
	for _, separator := range input.Separators {
		s, count, columns := input.NewSplitter(separator), 0, 0
		for _, line := range lines {
			if cells := s.Split(line); len(cells) >= 2 && isNumber(cells[0]) && isNumber(cells[1]) {
				count++
				columns = max(columns, len(cells))
			}
		}
		if count > most {
			most, l = count, layout{Splitter: s, columns: columns}
		}
	}
	if most == 0 {
		return l, false
	}
	l.first = slices.IndexFunc(lines, func(line string) bool { return l.looksLikeData(l.Split(line)) })
	for i, line := range lines[:l.first] {
		cells := l.Split(line)
		// Below a header, this is a row that lacks its threshold. As the first line it is the header of pandas.
		if len(cells) == l.columns && cells[0] == "" && isNumber(cells[1]) && len(l.namesIn(l.header)) == l.columns {
			l.first = i
			break
		}
		if len(cells) > 0 && !input.IsRule(cells[0]) {
			l.header = line
		}
	}
	l.names = l.namesIn(l.header)
	if len(l.names) > l.columns {
		l.names = joinUnits(l.names)
	}
	l.alignNames(lines)
	if len(l.names) != l.columns {
		l.names = nil // a title
	}
	return l, true
}

func isNumber(cell string) bool {
	amount, _ := cutTime(cell)
	_, err := input.ParseCell(amount)
	return err == nil
}

// looksLikeData is also true of a first row with one bad cell, which must be
// reported and not be mistaken for a header.
func (l *layout) looksLikeData(cells []string) bool {
	if input.HoldsNoData(cells) || cells[0] == "" || len(cells) > l.columns {
		return false
	}
	return isNumber(cells[0]) || len(cells) == l.columns && isProbability(cells[len(cells)-1])
}

// couldBeARow reports a threshold and a probability, under any separator.
func couldBeARow(line string) bool {
	return strings.ContainsFunc(input.Separators, func(separator rune) bool {
		cells := input.NewSplitter(separator).Split(line)
		return len(cells) == 2 && isNumber(cells[0]) && isProbability(cells[1])
	})
}

func isProbability(cell string) bool {
	n, err := input.ParseCell(cell)
	return err == nil && n.Float() <= 1
}

// chooseColumns reports false if it would have to guess among more than two.
func (l *layout) chooseColumns(lines []string) bool {
	left := 0
	if l.columns > 2 && l.names != nil && l.names[0] == "" {
		left = 1 // the row names of R or pandas
	}
	l.threshold, l.value = left, left+1
	if l.columns-left > 2 {
		return false
	}
	rows, _ := l.rows(lines)
	exceedsOne := func(column int) bool {
		return slices.ContainsFunc(rows, func(cells []string) bool {
			n, err := input.ParseCell(cells[min(column, len(cells)-1)])
			return err == nil && n.Float() > 1
		})
	}
	isTime := func(column int) bool {
		unit := l.unitOf(column)
		return unit != "" && unit != percentUnit || slices.ContainsFunc(rows, func(cells []string) bool {
			_, unit := cutTime(cells[min(column, len(cells)-1)])
			return unit != ""
		})
	}
	// Only a threshold can exceed 1, unless the units say otherwise.
	mustBeThreshold := func(column int) bool { return isTime(column) || exceedsOne(column) && l.unitOf(column) != percentUnit }
	if !mustBeThreshold(l.threshold) && mustBeThreshold(l.value) {
		l.threshold, l.value = l.value, l.threshold
	}
	return true
}
