package claim

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/shortq/shortq/internal/input"
)

// The names of the columns that need no guess.
const (
	thresholdName = "threshold_cu"
	valueName     = "ccdf"
	exactName     = "exact" // as shortq's own files have it
)

// namesNoTail matches the name of a CDF, a density or a histogram, but not "1-cdf".
var namesNoTail = regexp.MustCompile(`(?i)^(e?cdf|pmf|pdf|hist(ogram)?|density|frequency)$`)

// sampleLines is how far into a file its layout is looked for.
const sampleLines = 1000

func firstLines(text string) []string {
	lines := strings.SplitN(text, "\n", sampleLines+1)
	return lines[:min(len(lines), sampleLines)]
}

// A layout says where a file has its thresholds and its values.
type layout struct {
	input.Splitter
	first            int    // the index of the first line of data
	header           string // the line before, which may be repeated
	names            []string
	columns          int
	threshold, value int // threshold is -1 in a table of means
	valueName        string
	// guessed says that the names of the columns did not say which is which.
	guessed bool
	// notes are on lines that were left out, and on a column whose name says that it is no tail.
	notes []string
}

// findLayout takes the values from the given column, if that is not "".
func findLayout(file, text, column string) (layout, error) {
	lines := firstLines(text)
	l, ok := findHeader(lines, cmp.Or(input.Word(column), valueName))
	if !ok && column != "" {
		return l, input.Errorf("--column: %s has no header with both %s and %s, or with %s for means; it begins %s",
			file, thresholdName, input.Quote(column), meanName, input.Quote(lines[0]))
	}
	if !ok {
		l, ok = findHeader(lines, exactName)
	}
	if ok {
		l.alignNames(lines)
		l.threshold, l.value = l.only(thresholdTest(l.names)), l.only(valueTest(l.names, l.valueName))
		if l.threshold < 0 || l.value < 0 {
			return l, input.Errorf("%s:%d: the header names %s or %s twice", file, l.first, thresholdName, l.valueName)
		}
		l.guessed = len(l.names) > len(l.namesIn(l.header)) || column == "" && l.valueName == exactName
		if i := slices.IndexFunc(lines[:l.first], couldBeARow); i >= 0 {
			l.notes = append(l.notes, fmt.Sprintf("Line %d of %s stands above the header, and was not tested.", i+1, file))
		}
		return l, nil
	}
	l, ok = findNumbers(lines)
	l.valueName = valueName
	switch {
	case !ok && slices.ContainsFunc(lines, input.IsLaTeX):
		return l, input.Errorf("%s: is LaTeX; want plain numbers, with a threshold and a probability on each line", file)
	case !ok:
		return l, input.Errorf("%s: has no lines with a threshold and a probability; it begins %s", file, input.Quote(lines[0]))
	}
	if i := slices.IndexFunc(lines[:l.first], couldBeARow); i >= 0 {
		return l, input.Errorf("%s:%d: has another separator than the rows below it; mend it, or start it with # if it is no row", file, i+1)
	}
	if !l.chooseColumns(lines) {
		return l, input.Errorf("%s:%d: has %d columns; keep two, with a row for each threshold, or name two of them %s and %s in a header. "+
			"A table of means needs a column %s", file, l.first+1, l.columns, thresholdName, valueName, meanName)
	}
	l.guessed = true
	if l.names != nil && namesNoTail.MatchString(l.names[l.value]) {
		l.notes = append(l.notes, fmt.Sprintf("Warning: %s is tested as a tail, although its name says that it is none.", l.describe(l.value)))
	}
	return l, nil
}

// describeReading says how the columns were read, unless their names leave no doubt.
func (l *layout) describeReading(file string, thresholds *thresholdReader) []string {
	inPercent := ""
	if l.unitOf(l.value) == percentUnit {
		inPercent = ", in percent"
	}
	if !l.guessed && thresholds.isInCUs() && inPercent == "" {
		return nil
	}
	return []string{fmt.Sprintf("Assumed: in %s, from line %d on, %s is the threshold %s and %s is P(X ≥ threshold)%s.",
		file, l.first+1, l.describe(l.threshold), thresholds.describe(), l.describe(l.value), inPercent)}
}

// findHeader looks for a line that has both names.
func findHeader(lines []string, valueName string) (layout, bool) {
	for _, separator := range input.Separators {
		l := layout{Splitter: input.NewSplitter(separator), valueName: valueName}
		for i, line := range lines {
			names := l.namesIn(line)
			if slices.ContainsFunc(names, thresholdTest(names)) && slices.ContainsFunc(names, valueTest(names, valueName)) {
				l.first, l.header, l.names, l.columns = i+1, line, names, len(names)
				return l, true
			}
		}
	}
	return layout{}, false
}

func (l *layout) namesIn(line string) []string { return l.Split(strings.TrimLeft(line, "#% ")) }

func means(name string) func(string) bool {
	return func(cell string) bool { return input.Word(cell) == name }
}

// thresholdTest returns the test for the name of the thresholds' column: threshold_cu or,
// if a header lacks that, threshold with another unit.
func thresholdTest(names []string) func(string) bool {
	if slices.ContainsFunc(names, means(thresholdName)) {
		return means(thresholdName)
	}
	return func(name string) bool {
		parsed := parseName(name)
		return parsed.stem == "threshold" && parsed.unit != "" && parsed.unit != percentUnit
	}
}

// valueTest is thresholdTest for the claimed values, which may be in percent.
func valueTest(names []string, valueName string) func(string) bool {
	if slices.ContainsFunc(names, means(valueName)) {
		return means(valueName)
	}
	return func(name string) bool {
		return parseName(name) == columnName{stem: valueName, unit: percentUnit}
	}
}

// only returns the one column whose name passes a test, or -1.
func (l *layout) only(test func(string) bool) int {
	i := slices.IndexFunc(l.names, test)
	if slices.ContainsFunc(l.names[i+1:], test) {
		return -1
	}
	return i
}

// rows returns the cells of the sample's data, and whether each line starts with a quote.
func (l *layout) rows(lines []string) (rows [][]string, quoted bool) {
	quoted = true
	for _, line := range lines[l.first:] {
		if cells := l.Split(line); !input.HoldsNoData(cells) {
			rows = append(rows, cells)
			quoted = quoted && strings.HasPrefix(line, `"`) && !strings.HasSuffix(line, `"`)
		}
	}
	return rows, quoted
}

// alignNames allows for R's write.table, which starts each row with its quoted
// name or its number, and gives that column no cell in the header.
func (l *layout) alignNames(lines []string) {
	rows, quoted := l.rows(lines)
	if len(l.names) == 0 && quoted {
		l.names = make([]string, 2)
	}
	for i, cells := range rows {
		if len(cells) != len(l.names)+1 || !quoted && cells[0] != strconv.Itoa(i+1) {
			return
		}
	}
	if len(rows) > 0 && len(l.names) >= 2 {
		l.names = slices.Insert(l.names, 0, "")
		l.columns = len(l.names)
	}
}

func (l *layout) describe(column int) string {
	if l.names == nil || l.names[column] == "" {
		return fmt.Sprintf("column %d", column+1)
	}
	return fmt.Sprintf("column %d (%s)", column+1, input.Quote(l.names[column]))
}
