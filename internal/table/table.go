// Package table writes CSV in the form that all of shortq's files share: one
// header line, an empty cell for what does not apply, and numbers that read back
// to the same float. A user's own text goes through [Quote].
package table

import (
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
)

// A Writer writes a table a row at a time.
type Writer struct {
	w       io.Writer
	columns []string
	known   func(column string) (cell string, ok bool)
	line    []byte
	cells   int      // in line
	numbers []number // the latest of each column that is not whole
	err     error
}

type number struct {
	value float64
	text  []byte
}

// New starts a table with its header, given as comma-separated names.
func New(w io.Writer, header string) *Writer {
	t := &Writer{w: w, columns: strings.Split(header, ",")}
	t.numbers = make([]number, len(t.columns))
	t.Text(t.columns...).End()
	return t
}

// With starts a row in which some cells are known by their column's name. They
// fall into place as the others are added, in their order.
func (t *Writer) With(known func(column string) (cell string, ok bool)) *Writer {
	t.known = known
	t.addKnown()
	return t
}

func (t *Writer) addKnown() {
	for t.known != nil && t.cells < len(t.columns) {
		cell, ok := t.known(t.columns[t.cells])
		if !ok {
			return
		}
		t.line = append(append(t.line, cell...), ',')
		t.cells++
	}
}

func (t *Writer) endCell() {
	t.line = append(t.line, ',')
	t.cells++
	t.addKnown()
}

// Text adds cells that need no quoting.
func (t *Writer) Text(cells ...string) *Writer {
	for _, cell := range cells {
		t.line = append(t.line, cell...)
		t.endCell()
	}
	return t
}

// Flag adds yes or no.
func (t *Writer) Flag(yes bool) *Writer {
	if yes {
		return t.Text("yes")
	}
	return t.Text("no")
}

// Int adds whole numbers.
func (t *Writer) Int(values ...int64) *Writer {
	for _, v := range values {
		t.line = strconv.AppendInt(t.line, v, 10)
		t.endCell()
	}
	return t
}

// Float adds numbers, with an empty cell for any that is not finite.
func (t *Writer) Float(values ...float64) *Writer {
	for _, v := range values {
		switch {
		case math.IsNaN(v) || math.IsInf(v, 0):
		case v == math.Trunc(v) && math.Abs(v) < 1<<53:
			t.line = strconv.AppendInt(t.line, int64(v), 10)
		default:
			t.line = append(t.line, t.format(v)...)
		}
		t.endCell()
	}
	return t
}

// format reuses the cell above if it can, since a tail often stays as it is for many rows.
func (t *Writer) format(v float64) []byte {
	above := &t.numbers[min(t.cells, len(t.numbers)-1)]
	if above.value != v {
		above.value, above.text = v, strconv.AppendFloat(above.text[:0], v, 'g', -1, 64)
	}
	return above.text
}

// End writes the row. One that does not fit the header is an error, since its
// numbers would stand under the wrong names.
func (t *Writer) End() {
	switch {
	case t.err != nil:
	case t.cells != len(t.columns):
		t.err = fmt.Errorf("a row has %d cells under a header of %d", t.cells, len(t.columns))
	default:
		t.line[len(t.line)-1] = '\n'
		_, t.err = t.w.Write(t.line)
	}
	t.line, t.cells, t.known = t.line[:0], 0, nil
}

// Err returns the first error in writing.
func (t *Writer) Err() error { return t.err }

// Quote returns a cell that holds any text, and that a spreadsheet does not take for
// a formula. Numbers stay as they are.
func Quote(text string) string {
	if _, err := strconv.ParseFloat(text, 64); err != nil && strings.IndexAny(text, "=+-@\t\r") == 0 {
		text = "'" + text
	}
	if strings.ContainsAny(text, ",\"\r\n") {
		return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return text
}

// NonZero returns the value, or for 0 the NaN that leaves a cell empty.
func NonZero(value float64) float64 {
	if value == 0 {
		return math.NaN()
	}
	return value
}
