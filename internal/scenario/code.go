package scenario

import (
	"fmt"
	"slices"
	"strings"

	"github.com/shortq/shortq/internal/codefile"
)

// A code is a code file, and the rows that a scenario takes from it.
type code struct {
	table  *codefile.Table
	stored bool    // the table has only the rows that a run used
	rows   []Point // each with the codeKeys and the error probability
}

func copyRow(to, from *Point) {
	to.SNR, to.MeasuredSNR, to.InfoBits = from.SNR, from.MeasuredSNR, from.InfoBits
	to.Blocklength, to.ErrorProb = from.Blocklength, from.ErrorProb
}

// rowsOf returns a table's rows for a code, which may have a size that it lacks.
func rowsOf(table *codefile.Table, size codefile.Code) []codefile.Row {
	return slices.DeleteFunc(slices.Clone(table.Rows), func(r codefile.Row) bool {
		return r.Blocklength != 0 && r.Blocklength != size.Blocklength || r.InfoBits != 0 && r.InfoBits != size.InfoBits
	})
}

// at does not interpolate a stored table, which may lack the file's nearest rows.
func (c *code) at(size codefile.Code, snr float64) (codefile.Row, error) {
	r, err := c.table.At(size, snr)
	if err == nil && r.Interpolated && c.stored {
		err = fmt.Errorf("the stored code_table has no row at %g dB; give the file itself, with --code-file", snr)
	}
	return r, err
}

// isFrom reports whether a file gives the rate of every row.
func (c *code) isFrom(file *codefile.Table) bool {
	return !slices.ContainsFunc(c.rows, func(p Point) bool {
		size := codefile.Code{Blocklength: p.Blocklength, InfoBits: p.InfoBits}
		rows := rowsOf(file, size)
		if r, err := file.At(size, p.SNR); err == nil {
			rows = append(rows, r)
		}
		return !slices.ContainsFunc(rows, func(r codefile.Row) bool { return r.ErrorProb == p.ErrorProb })
	})
}

// csv returns the chosen rows as the text of a code file.
func (c *code) csv() string {
	var columns []*Key
	for _, part := range []codePart{choosesRow, measured} {
		for _, k := range sweepOrder {
			if k.inCode == part && (part == measured || k.AppliesTo(c.rows[0])) {
				columns = append(columns, k)
			}
		}
	}
	line := func(cell func(*Key) string) string {
		var cells []string
		for _, k := range columns {
			cells = append(cells, cell(k))
		}
		return strings.Join(cells, ",")
	}
	lines := []string{line(func(k *Key) string { return k.Name })}
	for _, p := range c.rows {
		lines = append(lines, line(func(k *Key) string { return k.Text(p) }))
	}
	return strings.Join(lines, "\n")
}
