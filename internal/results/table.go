package results

import (
	"io"
	"math"
	"strconv"
)

// A Table writes CSV in the form that all of shortq's files share: one header
// line, an empty cell for what does not apply, and numbers that read back to the
// same float. Its text cells are the program's own words, never a user's.
type Table struct {
	w    io.Writer
	line []byte
	err  error
}

// None is the number that does not apply.
var None = math.NaN()

// NewTable starts a table with its header, given as comma-separated names.
func NewTable(w io.Writer, header string) *Table {
	t := &Table{w: w}
	t.Text(header).End()
	return t
}

// Text adds cells that need no quoting.
func (t *Table) Text(cells ...string) *Table {
	for _, cell := range cells {
		t.line = append(append(t.line, cell...), ',')
	}
	return t
}

// Int adds whole numbers.
func (t *Table) Int(values ...int64) *Table {
	for _, v := range values {
		t.line = append(strconv.AppendInt(t.line, v, 10), ',')
	}
	return t
}

// Float adds numbers, with an empty cell for any that is not finite.
func (t *Table) Float(values ...float64) *Table {
	for _, v := range values {
		switch {
		case math.IsNaN(v) || math.IsInf(v, 0):
		case v == math.Trunc(v) && math.Abs(v) < 1<<53:
			t.line = strconv.AppendInt(t.line, int64(v), 10)
		default:
			t.line = strconv.AppendFloat(t.line, v, 'g', -1, 64)
		}
		t.line = append(t.line, ',')
	}
	return t
}

// End writes the line.
func (t *Table) End() {
	t.line[len(t.line)-1] = '\n'
	if t.err == nil {
		_, t.err = t.w.Write(t.line)
	}
	t.line = t.line[:0]
}

// Err returns the first error in writing.
func (t *Table) Err() error { return t.err }

// OrNone returns the value, or None in place of 0.
func OrNone(value float64) float64 {
	if value == 0 {
		return None
	}
	return value
}
