package claim

import (
	"bufio"
	"encoding/csv"
	"errors"
	"regexp"
	"strings"

	"github.com/shortq/shortq/internal/input"
)

// separators are tried in this order. A space stands for any run of blanks.
const separators = ",;\t| "

// A splitter cuts lines into cells.
type splitter struct {
	separator rune
	buffer    *bufio.Reader // reused, because a CSV reader would allocate one a line
}

func newSplitter(separator rune) splitter { return splitter{separator, bufio.NewReader(nil)} }

// split returns the cells without their quotes and blanks, up to the last that is
// not empty.
func (s splitter) split(line string) (cells []string) {
	switch s.separator {
	case ' ':
		line = strings.Join(strings.Fields(line), " ")
	case '|':
		line = strings.Trim(line, "| ") // a Markdown table's frame
	}
	if strings.Contains(line, `"`) {
		s.buffer.Reset(strings.NewReader(line))
		reader := csv.NewReader(s.buffer)
		reader.Comma, reader.LazyQuotes, reader.TrimLeadingSpace = s.separator, true, s.separator != '\t'
		cells, _ = reader.Read() // with lazy quotes, only an empty line fails
	} else {
		cells = strings.Split(line, string(s.separator))
	}
	for i := range cells {
		cells[i] = strings.TrimSpace(cells[i])
	}
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

var spreadsheetError = regexp.MustCompile(`^##+$|^#[A-Z/0]+[!?]?$`)

// holdsNoData reports an empty row, the rule under a header, and a comment, which
// #N/A is not.
func holdsNoData(cells []string) bool {
	if len(cells) == 0 {
		return true
	}
	first := cells[0]
	return isRule(first) || strings.HasPrefix(first, "%") || strings.HasPrefix(first, "#") && !spreadsheetError.MatchString(first)
}

func isRule(cell string) bool { return strings.Contains(cell, "--") && strings.Trim(cell, "-:") == "" }

// parseValue reads a number that may have a decimal comma or a percent sign.
func parseValue(text string) (input.Number, error) {
	text = strings.Replace(text, ",", ".", 1)
	text, isPercent := strings.CutSuffix(text, "%")
	n, err := input.ParseNumber(text)
	if isPercent && err == nil {
		n = n.Shifted(-2)
	}
	return n, err
}

var grouped = regexp.MustCompile(`^[1-9]\d{0,2}([.,])\d{3}(?:[.,]\d+)*$`)

// A notation is how a file writes its numbers, which tells 1.000 from 1,000.
type notation struct {
	point, comma bool // occur in its values
	bare         bool // some threshold has no decimals
}

func (n *notation) learn(threshold, value string) {
	n.point = n.point || strings.Contains(value, ".")
	n.comma = n.comma || strings.Contains(value, ",")
	n.bare = n.bare || !strings.ContainsAny(threshold, ".,")
}

func (n notation) parseThreshold(text string) (float64, error) {
	if m := grouped.FindStringSubmatch(text); m != nil {
		isDecimalMark := n.point == (m[1] == ".")
		// A program that leaves some thresholds bare would drop a trailing zero too.
		if n.point == n.comma || isDecimalMark && n.bare && strings.HasSuffix(text, "0") {
			return 0, errors.New("is ambiguous: write it without a thousands separator or decimals")
		}
		if !isDecimalMark {
			text = strings.ReplaceAll(text, m[1], "")
		}
	}
	number, err := input.ParseNumber(strings.Replace(text, ",", ".", 1))
	if err != nil {
		return 0, err
	}
	if threshold := number.Float(); threshold >= 0 && threshold <= 1e12 {
		return threshold, nil
	}
	return 0, errors.New("is out of range")
}
