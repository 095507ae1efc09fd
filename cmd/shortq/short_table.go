package main

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// shortTableRows is the most rows that a terminal gets in place of CSV.
const shortTableRows = 20

// shortTable prints some cells in columns, and says if they are fewer than all the rows. The first row is
// the heading. A column with no cell below its heading is left out.
func (t *terminal) shortTable(cells [][]string, rows int) {
	lines := make([]string, len(cells))
	for column := range cells[0] {
		width := 0
		for _, row := range cells[1:] {
			width = max(width, utf8.RuneCountInString(row[column]))
		}
		for i := 0; i < len(cells) && width > 0; i++ {
			lines[i] += fmt.Sprintf("%-*s  ", max(width, utf8.RuneCountInString(cells[0][column])), cells[i][column])
		}
	}
	for _, line := range lines {
		t.printf("%s\n", strings.TrimRight(line, " "))
	}
	if shown := len(cells) - 1; shown < rows {
		t.printf("These are %d of %d rows. A pipe or a file gets them all, as CSV.\n", shown, rows)
	}
	t.printf("\n")
}
