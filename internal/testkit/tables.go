package testkit

import (
	"io/fs"
	"os"
	"path/filepath"
	"testing"
)

// SameTables checks that every CSV file under one folder has its rows and
// columns under the other. Numbers may differ by a relative 1e-6, which allows
// for processors that round differently. A curve that had no exact values may have gained them, and
// with them any verdict but fail.
func SameTables(t *testing.T, wantDir, gotDir string) {
	t.Helper()
	files := 0
	err := fs.WalkDir(os.DirFS(wantDir), ".", func(name string, _ fs.DirEntry, err error) error {
		if filepath.Ext(name) == ".csv" {
			files++
			sameRows(t, name, ReadCSV(t, filepath.Join(wantDir, name)), ReadCSV(t, filepath.Join(gotDir, name)))
		}
		return err
	})
	if err != nil || files == 0 {
		t.Fatalf("%s: %d CSV files, error %v", wantDir, files, err)
	}
}

func isGain(want, got Row, column string) bool {
	switch column {
	case "exact", "exact_mean_cu", "exact_loss":
		return want[column] == ""
	case "verdict", "p_value", "resolved_to":
		return want["verdict"] == "unchecked" && got["verdict"] != "fail"
	}
	return false
}

func sameRows(t *testing.T, name string, want, got []Row) {
	t.Helper()
	if len(got) != len(want) {
		t.Errorf("%s has %d rows, want %d", name, len(got), len(want))
		return
	}
	for i, row := range want {
		for column, cell := range row {
			if isGain(row, got[i], column) {
				continue
			}
			if got[i][column] != cell && !Close(got[i].Float(column), row.Float(column), 1e-6) {
				t.Errorf("%s:%d: %s is %q, want %q", name, i+2, column, got[i][column], cell)
				return
			}
		}
	}
}
