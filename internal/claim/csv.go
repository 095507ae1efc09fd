package claim

import (
	"encoding/csv"
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/shortq/shortq/internal/input"
)

const maxFileMiB = 16

// ReadTable reads a file with the columns threshold_cu and ccdf.
func ReadTable(path string, upperBound bool) (*Table, error) {
	text, err := input.ReadFile(path, maxFileMiB)
	if err != nil {
		return nil, err
	}
	return parseTable(path, text, upperBound)
}

// A layout is what the header says of the lines below it.
type layout struct {
	separator        rune // a space stands for any run of blanks
	threshold, value int  // columns
	columns          int
}

func (l layout) split(line string) []string {
	if l.separator == ' ' {
		return strings.Fields(line)
	}
	reader := csv.NewReader(strings.NewReader(line))
	reader.Comma, reader.LazyQuotes, reader.TrimLeadingSpace = l.separator, true, l.separator != '\t'
	cells, _ := reader.Read() // with lazy quotes, only an empty line fails
	for len(cells) > 0 && strings.TrimSpace(cells[len(cells)-1]) == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

// findHeader returns the layout, and the index of the line that gives it.
func findHeader(lines []string) (layout, int, bool) {
	for i, line := range lines[:min(len(lines), 1000)] {
		for _, separator := range ",;\t| " {
			l := layout{separator: separator}
			names := l.split(strings.TrimLeft(line, "#% "))
			for j := range names {
				names[j] = input.Word(names[j])
			}
			l.threshold, l.value, l.columns = slices.Index(names, "threshold_cu"), slices.Index(names, "ccdf"), len(names)
			if l.threshold >= 0 && l.value >= 0 {
				if slices.Contains(names[l.value+1:], "ccdf") || slices.Contains(names[l.threshold+1:], "threshold_cu") {
					l.columns = -1
				}
				return l, i, true
			}
		}
	}
	return layout{}, 0, false
}

func parseTable(name, text string, upperBound bool) (*Table, error) {
	lines := strings.Split(text, "\n")
	l, header, ok := findHeader(lines)
	if !ok {
		return nil, input.Errorf("%s: has no header line with the columns threshold_cu and ccdf; it begins %s", name, input.Quote(lines[0]))
	}
	if l.columns < 0 {
		return nil, input.Errorf("%s:%d: the header names threshold_cu or ccdf twice", name, header+1)
	}

	type cells struct {
		line             int
		threshold, value string
	}
	var (
		faults input.Faults
		found  []cells
		marks  string // the decimal marks among the values
	)
	for i := header + 1; i < len(lines); i++ {
		switch row := l.split(lines[i]); {
		case len(row) == 0 || isComment(row[0]) || lines[i] == lines[header]:
		case len(row) > l.columns:
			faults.Addf("%s:%d: has %d cells under a header of %d; with decimal commas, the columns must be separated by semicolons or tabs", name, i+1, len(row), l.columns)
		default:
			row = append(row, make([]string, l.columns-len(row))...)
			found = append(found, cells{i + 1, strings.TrimSpace(row[l.threshold]), strings.TrimSpace(row[l.value])})
			for _, mark := range ".," {
				if strings.ContainsRune(row[l.value], mark) && !strings.ContainsRune(marks, mark) {
					marks += string(mark)
				}
			}
		}
	}

	t := &Table{name: name, upperBound: upperBound}
	bare := slices.ContainsFunc(found, func(c cells) bool { return !strings.ContainsAny(c.threshold, ".,") })
	for _, c := range found {
		threshold, thresholdErr := parseThreshold(c.threshold, marks, bare)
		if thresholdErr != nil {
			faults.Addf("%s:%d: threshold_cu: %s %v; want 0 to 1e12 CUs", name, c.line, input.Quote(c.threshold), thresholdErr)
		}
		printed, err := parseProbability(c.value)
		if err != nil {
			faults.Addf("%s:%d: ccdf: %s %v; want a probability", name, c.line, input.Quote(c.value), err)
		} else if thresholdErr == nil {
			t.rows = append(t.rows, tableRow{line: c.line, threshold: threshold, printed: printed, value: min(input.Float(printed.Value), 1e300)})
		}
	}
	if len(found) == 0 && faults.Count() == 0 {
		faults.Addf("%s: has no rows below its header", name)
	}
	t.sort()
	t.setRounding()
	t.check(&faults)
	return t, faults.Err()
}

var spreadsheetError = regexp.MustCompile(`^#+$|^#[A-Z/0]+[!?]?$`)

// isComment reports whether a row's first cell starts a comment, as #N/A does not.
func isComment(cell string) bool {
	cell = strings.TrimSpace(cell)
	return cell == "#" || strings.HasPrefix(cell, "%") || strings.HasPrefix(cell, "#") && !spreadsheetError.MatchString(cell)
}

func parseProbability(text string) (input.Number, error) {
	text = strings.Replace(text, ",", ".", 1)
	if percent, ok := strings.CutSuffix(text, "%"); ok {
		n, err := input.ParseNumber(strings.TrimSpace(percent) + "e-2")
		n.Scientific = false
		return n, err
	}
	return input.ParseNumber(text)
}

var grouped = regexp.MustCompile(`^[1-9]\d{0,2}([.,])\d{3}(?:[.,]\d+)*$`)

// parseThreshold tells 1.000 from 1,000 by the decimal marks of the file's values.
// If other thresholds are bare of decimals, three decimals look like a thousand too.
func parseThreshold(text, marks string, bare bool) (float64, error) {
	if m := grouped.FindStringSubmatch(text); m != nil {
		if len(marks) != 1 || m[1] == marks && bare {
			return 0, errors.New("is ambiguous: write it without a thousands separator or decimals")
		}
		if m[1] != marks {
			text = strings.ReplaceAll(text, m[1], "")
		}
	}
	n, err := input.ParseNumber(strings.Replace(text, ",", ".", 1))
	if err != nil {
		return 0, err
	}
	if threshold := input.Float(n.Value); threshold >= 0 && threshold <= 1e12 {
		return threshold, nil
	}
	return 0, errors.New("is out of range")
}
