package input

import (
	"fmt"
	"slices"
)

// LineFaults collects the faults in the lines of a file. It reports each kind of fault once,
// since one cause often spoils every row.
type LineFaults struct {
	File  string
	kinds []lineFault
}

type lineFault struct {
	line, others     int
	subject, problem string
}

// Add records a fault. Faults with the same problem are of one kind, so text that varies from
// row to row belongs in the subject.
func (f *LineFaults) Add(line int, subject, problem string) {
	if i := slices.IndexFunc(f.kinds, func(k lineFault) bool { return k.problem == problem }); i >= 0 {
		f.kinds[i].others++
		return
	}
	f.kinds = append(f.kinds, lineFault{line: line, subject: subject, problem: problem})
}

// Err returns the faults, or nil if there is none.
func (f *LineFaults) Err() error {
	var faults Faults
	for _, k := range f.kinds {
		likewise := ""
		if k.others > 0 {
			likewise = fmt.Sprintf(" (and %d more like it)", k.others)
		}
		faults.Addf("%s:%d: %s %s%s", f.File, k.line, k.subject, k.problem, likewise)
	}
	return faults.Err()
}
