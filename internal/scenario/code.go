package scenario

import (
	"fmt"
	"slices"
	"strings"

	"github.com/shortq/shortq/internal/codefile"
)

// A Code is a table of the measured error rates of a real code, with the rows that a
// scenario takes from it.
type Code struct {
	Table *codefile.Table
	// Stored says that the table comes from a result folder, and so has only the rows that
	// the run used. Those are all the rows of its codes if IsWhole is set.
	Stored, IsWhole bool
	// Where is the conditions that chose the table's rows from the file.
	Where codefile.Where
	// Rows are the chosen rows. Each sets only the keys that a code file has.
	Rows []Point
}

// UseCode makes the scenario take its error probabilities from the rows of a code, whose file
// has the given name. The keys that choose rows get the values that those rows have.
func (s *Scenario) UseCode(name string, c *Code) {
	s.code, s.CodeTable = c, c.csv()
	s.SetValues(FindKey("code_file"), []Point{{Radio: Radio{CodeFile: name}}})
	for _, k := range pointKeys {
		if !k.ChoosesCodeRow() {
			continue
		}
		seen := map[string]bool{}
		s.SetValues(k, slices.DeleteFunc(slices.Clone(c.Rows), func(p Point) bool {
			repeated := seen[k.Text(p)]
			seen[k.Text(p)] = true
			return repeated || !k.AppliesTo(p)
		}))
	}
}

// RowsOf returns all the rows of the table for one blocklength and payload.
func (c *Code) RowsOf(size codefile.Code) []codefile.Row { return rowsOf(c.Table, size) }

// copyRow copies the values that a row of a code file sets.
func copyRow(to, from *Point) {
	to.SNR, to.MeasuredSNR, to.InfoBits = from.SNR, from.MeasuredSNR, from.InfoBits
	to.Blocklength, to.ErrorProb, to.CodeCurve = from.Blocklength, from.ErrorProb, from.CodeCurve
}

// rowsOf returns a table's rows for one blocklength and payload. If the table has no column
// for one of the two, every row matches in that.
func rowsOf(table *codefile.Table, size codefile.Code) []codefile.Row {
	return slices.DeleteFunc(slices.Clone(table.Rows), func(r codefile.Row) bool {
		return r.Blocklength != 0 && r.Blocklength != size.Blocklength || r.InfoBits != 0 && r.InfoBits != size.InfoBits
	})
}

// At returns the error rate of one blocklength and payload at an SNR. It refuses to
// interpolate in a stored table, which may lack the file's nearest rows.
func (c *Code) At(size codefile.Code, snr float64) (codefile.Row, error) {
	r, err := c.Table.At(size, snr)
	if err == nil && r.Interpolated && c.Stored && !c.IsWhole {
		err = fmt.Errorf("the stored code_table has no row at %g dB; give the file itself, with --code-file", snr)
	}
	return r, err
}

// usedRows returns the chosen rows or, for a whole table, all the rows of their codes with their counts of errors.
func (c *Code) usedRows() (rows []Point, errors []int64) {
	if !c.IsWhole {
		return c.Rows, nil
	}
	seen := map[codefile.Code]bool{}
	for _, p := range c.Rows {
		if size := (codefile.Code{Blocklength: p.Blocklength, InfoBits: p.InfoBits}); !seen[size] {
			seen[size] = true
			for _, r := range c.RowsOf(size) {
				p.SNR, p.ErrorProb = r.SNR, r.ErrorProb
				rows, errors = append(rows, p), append(errors, r.Errors)
			}
		}
	}
	return rows, errors
}

// IsFrom reports whether a code file gives the error rate of every row that is used.
func (c *Code) IsFrom(file *codefile.Table) bool {
	used, _ := c.usedRows()
	return !slices.ContainsFunc(used, func(p Point) bool {
		size := codefile.Code{Blocklength: p.Blocklength, InfoBits: p.InfoBits}
		rows := rowsOf(file, size)
		if r, err := file.At(size, p.SNR); err == nil {
			rows = append(rows, r)
		}
		return !slices.ContainsFunc(rows, func(r codefile.Row) bool { return r.ErrorProb == p.ErrorProb })
	})
}

// whereComment begins the line of a stored table that records its code_where.
const whereComment = "# code_where: "

// wholeComment is the last line of a stored table that has all the rows of its codes.
const wholeComment = "# whole curves"

// StoresWholeCurves reports whether the scenario's CodeTable is such a table.
func (s *Scenario) StoresWholeCurves() bool {
	return strings.HasSuffix(strings.TrimSpace(s.CodeTable), wholeComment)
}

// StoredWhere returns the code_where that chose the rows of the scenario's CodeTable, or "".
func (s *Scenario) StoredWhere() string {
	first, _, _ := strings.Cut(s.CodeTable, "\n")
	if where, found := strings.CutPrefix(first, whereComment); found {
		return where
	}
	return ""
}

// csv returns the rows that are used, as the text of a code file.
func (c *Code) csv() string {
	var columns []*Key
	for _, part := range []codePart{choosesRow, measured} {
		for _, k := range sweepOrder {
			if k.inCode == part && (part == measured || k.AppliesTo(c.Rows[0])) {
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
	rows, errors := c.usedRows()
	for _, p := range rows {
		lines = append(lines, line(func(k *Key) string { return k.Text(p) }))
	}
	if slices.ContainsFunc(errors, func(count int64) bool { return count > 0 }) {
		lines[0] += ",errors"
		for i, count := range errors {
			lines[i+1] += ","
			if count > 0 { // an unknown count stays empty
				lines[i+1] += fmt.Sprint(count)
			}
		}
	}
	if len(c.Where) > 0 {
		lines = slices.Insert(lines, 0, whereComment+c.Where.String())
	}
	if c.IsWhole {
		lines = append(lines, wholeComment)
	}
	return strings.Join(lines, "\n")
}
