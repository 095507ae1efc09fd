package loader

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/shortq/shortq/internal/codefile"
	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/scenario/notation"
)

// maxRowWarnings bounds the warnings on single rows of a code file.
const maxRowWarnings = 5

// A MissingCodeFile is the error for a code file that does not exist. If the scenario has run
// before, the caller can find the file's rows in the result folder.
type MissingCodeFile struct {
	error
	Path     string
	Scenario string // the scenario's name, or "" if that depends on the rows
}

func (m MissingCodeFile) Unwrap() error { return m.error }

// readCode reads the draft's code file, chooses rows from it, and gives them to the scenario.
func (d *draft) readCode(s *scenario.Scenario) error {
	given := s.Values("code_file")[0].CodeFile
	name := filepath.Base(given)
	if !d.entries["code_file"].IsFlag && !filepath.IsAbs(given) {
		given = filepath.Join(filepath.Dir(d.file), given)
	}
	var where codefile.Where
	if d.Has("code_where") {
		where, _ = codefile.ParseWhere(s.Values("code_where")[0].CodeWhere) // the key's rule has checked it
		d.entries["code_where"].Items = notation.Literal(where.String()).Items
	}
	table, err := d.openCode(s, given, where)
	if err != nil {
		return err
	}
	code := &scenario.Code{Table: table, Where: where, Stored: s.CodeTable != "", IsWhole: s.NeedsCodeCurve() || s.StoresWholeCurves()}
	d.checkCodeCurve(s, table)
	for _, size := range d.chooseCodes(s, table) {
		if d.faults.Count() == 0 {
			d.addRows(s, code, size)
		}
	}
	d.codeCaveats = slices.Concat(table.Warnings, d.codeCaveats)
	if err := d.faults.Err(); err != nil {
		return err
	}
	if !code.Stored {
		d.codeCaveats = append(d.codeCaveats, warnIfBeyondConverse(code, name)...)
	} else if file, err := codefile.Read(given, where...); err == nil && !code.IsFrom(file) {
		d.notes = append(d.notes, fmt.Sprintf("%s: is used in place of %s, whose rows differ; delete this key to use the file", d.entries["code_table"].Where, given))
	}

	s.UseCode(name, code)
	d.entries["code_file"], d.entries["code_table"] = notation.Literal(name), notation.Literal(s.CodeTable)
	return nil
}

// openCode returns the scenario's stored rows if it has any, and otherwise reads the file.
func (d *draft) openCode(s *scenario.Scenario, path string, where codefile.Where) (*codefile.Table, error) {
	if s.CodeTable != "" {
		if stored := s.StoredWhere(); stored != where.String() {
			return nil, input.Errorf("code_where: is %s, but the stored rows of %s were chosen with %s; give the file itself, with --code-file",
				input.Quote(where.String()), filepath.Base(path), input.Quote(stored))
		}
		return codefile.ParseStored("code_table", s.CodeTable)
	}
	table, err := codefile.Read(path, where...)
	if _, statErr := os.Stat(path); errors.Is(statErr, fs.ErrNotExist) {
		missing := MissingCodeFile{error: input.Errorf("%s: %v", d.entries["code_file"].Where, err), Path: path, Scenario: s.Name}
		if s.Name == "" && d.file != "" {
			missing.Scenario = d.fileName()
		}
		return nil, missing
	}
	return table, err
}

// chooseCodes returns the table's codes whose blocklength and payload the scenario asks for.
// If the table has no column for one of the two, the scenario's key supplies the value.
func (d *draft) chooseCodes(s *scenario.Scenario, table *codefile.Table) []codefile.Code {
	codes, among := table.Codes(), ""
	for _, size := range []struct {
		key     string
		inTable bool
		of      func(*codefile.Code) *int
	}{
		{"blocklength", table.HasBlocklength, func(c *codefile.Code) *int { return &c.Blocklength }},
		{"info_bits", table.HasInfoBits, func(c *codefile.Code) *int { return &c.InfoBits }},
	} {
		var wanted, listed []int
		for _, p := range s.Values(size.key) {
			wanted = append(wanted, int(scenario.FindKey(size.key).Number(p)))
		}
		switch {
		case len(wanted) == 0 && !size.inTable && size.key == "blocklength":
			d.faults.Addf("%s: the file has no column blocklength, so that must be given", d.entries["code_file"].Where)
		case len(wanted) > 1 && !size.inTable:
			d.faults.Addf("%s: has several values, and the code file has no column to tell them apart; give one", d.entries[size.key].Where)
		case len(wanted) > 0:
			for i := range codes {
				if !size.inTable {
					*size.of(&codes[i]) = wanted[0]
				}
				listed = append(listed, *size.of(&codes[i]))
			}
			listed = slices.Compact(slices.Sorted(slices.Values(listed)))
			if i := slices.IndexFunc(wanted, func(n int) bool { return !slices.Contains(listed, n) }); i >= 0 {
				d.faults.Addf("%s: the code file has no row with %d%s; it has %v", d.entries[size.key].Where, wanted[i], among, listed[:min(len(listed), 20)])
			}
			codes = slices.DeleteFunc(codes, func(c codefile.Code) bool { return !slices.Contains(wanted, *size.of(&c)) })
			among = " and that " + size.key
		}
	}
	for _, p := range s.Values("blocklength") {
		if d.faults.Count() == 0 && !slices.ContainsFunc(codes, func(c codefile.Code) bool { return c.Blocklength == p.Blocklength }) {
			d.faults.Addf("%s: the code file has no row with %d and that info_bits", d.entries["blocklength"].Where, p.Blocklength)
		}
	}
	return codes
}

// addRows chooses the rows of one blocklength and payload. If the scenario gives SNRs, it
// takes the error rates at those SNRs instead.
func (d *draft) addRows(s *scenario.Scenario, code *scenario.Code, size codefile.Code) {
	rows, curve := code.RowsOf(size), d.curveOf(s, code, size)
	if d.searchesCode() {
		rows = rows[:1] // design tries the others
	} else if d.Has("snr_db") {
		rows = nil
		for _, p := range s.Values("snr_db") {
			r, err := code.At(size, p.SNR)
			if err != nil && !s.NeedsCodeCurve() {
				d.faults.Addf("%s: %v", d.entries["snr_db"].Where, err)
				return
			}
			r.SNR = p.SNR
			rows = append(rows, r)
		}
	}
	for _, r := range rows {
		p := scenario.Point{Radio: scenario.Radio{SNR: r.SNR, MeasuredSNR: code.Table.HasSNR, InfoBits: size.InfoBits, CodeCurve: curve}}
		p.Blocklength, p.ErrorProb = size.Blocklength, r.ErrorProb
		code.Rows = append(code.Rows, p)
		if r.Warning != "" && !d.searchesCode() && hasCodeRows(s) && len(d.codeCaveats) < maxRowWarnings {
			d.codeCaveats = append(d.codeCaveats, r.Warning)
		}
	}
}
