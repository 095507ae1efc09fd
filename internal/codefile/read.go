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
// content. Its errors are input.Faults.
func Read(path string) (*Table, error) {
	text, err := input.ReadLog(path, maxFileMiB)
	if err != nil {
		return nil, err
	}
	return Parse(path, text)
}

// Parse is Read for a file's text.
func Parse(file, text string) (*Table, error) {
	plain := strings.ReplaceAll(text, "\r", "\n")
	err := input.RefuseFence(file, plain)
	var t *Table
	switch {
	case err != nil:
	case isAFF3CT(plain):
		t, err = readAFF3CT(file, text)
	default:
		t, err = readCSV(file, strings.Split(plain, "\n"))
	}
	if err != nil {
		return nil, err
	}
	if len(t.Rows) == 0 {
		return nil, input.Errorf("%s: has no rows below its header", file)
	}
	if err := t.sortIntoCurves(); err != nil {
		return nil, err
	}
	first := t.Rows[0]
	t.warnOfZeros()
	t.Rows = slices.DeleteFunc(t.Rows, Row.isMeasuredZero)
	if len(t.Rows) == 0 {
		return nil, input.Errorf("%s:%d: every row %s; want a rate above 0", file, first.Line, sawNoError)
	}
	t.warnOfRises()
	return t, nil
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
	faults := input.LineFaults{File: t.file}
	for _, code := range codes {
		curve := t.curves[code]
		slices.SortStableFunc(curve, bySNR)
		for i, r := range curve[1:] {
			before := curve[i]
			if r.SNR-before.SNR > baseSlack {
				continue
			}
			problem := "with another error rate; keep one row for each point, and one decoder or setting in a file"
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
