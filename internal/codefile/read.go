package codefile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/shortq/shortq/internal/input"
)

const maxFileMiB = 4

// Read reads a result file of AFF3CT or a CSV file, which it tells apart by their
// content. It takes the rows that meet all the conditions. Its errors are input.Faults.
func Read(path string, where ...Condition) (*Table, error) {
	text, err := input.ReadLog(path, maxFileMiB)
	if err != nil {
		return nil, cmp.Or(refuseBinary(path), err)
	}
	return Parse(path, text, where...)
}

// Parse is Read for a file's text.
func Parse(file, text string, where ...Condition) (*Table, error) {
	plain := strings.ReplaceAll(text, "\r", "\n")
	if err := input.RefuseFence(file, plain); err != nil {
		return nil, err
	}
	var t *Table
	var err error
	if isAFF3CT(plain) {
		t, err = readAFF3CT(file, text, where)
	} else if t, err = readCSV(file, strings.Split(plain, "\n"), where); err != nil {
		err = cmp.Or(refuseFormat(file, plain), err)
	}
	if err != nil {
		return nil, err
	}
	return t.finish()
}

// ParseStored reads the rows that a result folder keeps. Each is a point, with or without an SNR.
func ParseStored(name, text string) (*Table, error) {
	t, err := readCSV(name, strings.Split(strings.ReplaceAll(text, "\r", "\n"), "\n"), nil)
	if err != nil {
		return nil, err
	}
	t.listsPoints = !t.HasSNR
	return t.finish()
}

// finish checks the rows as a whole, and drops those that cannot be points.
func (t *Table) finish() (*Table, error) {
	if len(t.Rows) == 0 {
		return nil, input.Errorf("%s: has no rows below its header", t.file)
	}
	if err := t.sortIntoCurves(); err != nil {
		return nil, err
	}
	first := t.Rows[0]
	t.warnOfZeros()
	t.Rows = slices.DeleteFunc(t.Rows, Row.isMeasuredZero)
	if len(t.Rows) == 0 {
		return nil, input.Errorf("%s:%d: every row %s; want a rate above 0", t.file, first.Line, sawNoError)
	}
	if t.listsPoints {
		t.dropEqualRates()
	} else {
		t.warnOfRises()
	}
	return t, nil
}

// dropEqualRates keeps the first of the rows that have the same code and error rate, since they are one point.
func (t *Table) dropEqualRates() {
	seen := map[Row]bool{}
	t.Rows = slices.DeleteFunc(t.Rows, func(r Row) bool {
		point := Row{Code: r.Code, ErrorProb: r.ErrorProb}
		repeated := seen[point]
		seen[point] = true
		return repeated
	})
}

// sortIntoCurves groups the rows by code, and sorts each group by SNR. It gives each row its
// warning, and refuses a point that is given twice.
func (t *Table) sortIntoCurves() error {
	t.curves = map[Code][]Row{}
	var codes []Code
	for i := range t.Rows {
		r := &t.Rows[i]
		r.Warning = t.warnAt(*r)
		if t.curves[r.Code] == nil {
			codes = append(codes, r.Code)
		}
		t.curves[r.Code] = append(t.curves[r.Code], *r)
	}
	if t.listsPoints {
		return nil
	}
	faults := input.LineFaults{File: t.file}
	for _, code := range codes {
		curve := t.curves[code]
		slices.SortStableFunc(curve, bySNR)
		for i, r := range curve[1:] {
			before := curve[i]
			if r.SNR-before.SNR > baseSlack {
				continue
			}
			problem := "with another error rate; keep one row for each point, and one decoder or setting in a file (code_where chooses rows by a column)"
			if r.ErrorProb == before.ErrorProb {
				problem = "with the same error rate; keep one row for each point"
			}
			if !t.HasSNR {
				problem += ", or name the column that tells them apart snr_db"
			}
			faults.Add(r.Line, fmt.Sprintf("repeats the point of line %d (%s)", before.Line, t.describe(r)), problem)
		}
	}
	return faults.Err()
}

func bySNR(a, b Row) int { return cmp.Compare(a.SNR, b.SNR) }

func (t *Table) describe(r Row) string {
	if !t.HasSNR {
		return r.phrase()
	}
	return fmt.Sprintf("%s at %g dB", r.phrase(), r.SNR)
}

// some lists the first few of a file's items, of which there may be thousands.
func some[T Code | string](items []T, format func(T) string, separator string) string {
	const most = 6
	var words []string
	for _, item := range items[:min(len(items), most)] {
		words = append(words, format(item))
	}
	if len(items) > most {
		words = append(words, fmt.Sprintf("and %d more", len(items)-most))
	}
	return strings.Join(words, separator)
}
