package input

import (
	"bufio"
	"encoding/csv"
	"errors"
	"regexp"
	"strings"
)

// Separators are tried in this order. A space stands for any run of blanks.
const Separators = ",;\t| "

// A Splitter cuts lines into cells.
type Splitter struct {
	separator rune
	buffer    *bufio.Reader // reused, because a CSV reader would allocate one a line
}

// NewSplitter returns a Splitter for one of the Separators.
func NewSplitter(separator rune) Splitter { return Splitter{separator, bufio.NewReader(nil)} }

// Split returns the cells of a line, without their quotes and surrounding blanks. It drops
// empty cells at the end of the line.
func (s Splitter) Split(line string) (cells []string) {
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

// HoldsNoData reports whether a row is empty, the rule under a header, or a comment. A
// spreadsheet's error value, such as #N/A, is not a comment.
func HoldsNoData(cells []string) bool {
	if len(cells) == 0 {
		return true
	}
	first := cells[0]
	return IsRule(first) || strings.HasPrefix(first, "%") ||
		strings.HasPrefix(first, "#") && !spreadsheetError.MatchString(first)
}

// IsRule reports whether a cell is part of the line of dashes under a header.
func IsRule(cell string) bool { return strings.Contains(cell, "--") && strings.Trim(cell, "-:") == "" }

// ParseCell reads a number that may have a decimal comma or a percent sign.
func ParseCell(text string) (Number, error) {
	text = strings.Replace(text, ",", ".", 1)
	text, isPercent := strings.CutSuffix(text, "%")
	n, err := ParseNumber(text)
	if isPercent && err == nil {
		n = n.Shifted(-2)
	}
	return n, err
}

var grouped = regexp.MustCompile(`^[1-9]\d{0,2}([.,])\d{3}(?:[.,]\d+)*$`)

// A Notation records which decimal mark a file uses. That decides whether 1.000 or 1,000, in a
// column of large numbers, means one or a thousand.
type Notation struct {
	point, comma bool // whether each occurs as the decimal mark of a fraction
	bare         bool // some large number has no decimals
}

// Learn takes note of two cells of a row. large is from the column of large numbers. fraction
// cannot have a thousands separator, as a probability cannot, so any mark in it is a decimal
// mark.
func (n *Notation) Learn(large, fraction string) {
	n.point = n.point || strings.Contains(fraction, ".")
	n.comma = n.comma || strings.Contains(fraction, ",")
	n.bare = n.bare || !strings.ContainsAny(large, ".,")
}

// Parse reads a cell of the column, which may have a thousands separator or a
// decimal comma.
func (n Notation) Parse(text string) (Number, error) {
	if m := grouped.FindStringSubmatch(text); m != nil {
		isDecimalMark := n.point == (m[1] == ".")
		// A program that writes some numbers without decimals would drop a trailing zero too.
		if n.point == n.comma || isDecimalMark && n.bare && strings.HasSuffix(text, "0") {
			return Number{}, errors.New("is ambiguous: write it without a thousands separator or decimals")
		}
		if !isDecimalMark {
			text = strings.ReplaceAll(text, m[1], "")
		}
	}
	return ParseNumber(strings.Replace(text, ",", ".", 1))
}
