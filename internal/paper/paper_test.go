package paper

import (
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/shortq/shortq/internal/report"
	"github.com/shortq/shortq/internal/store"
	"github.com/shortq/shortq/internal/testkit"
)

// After a deliberate change, `go run ./cmd/shortq paper` writes results/paper again.
func TestCommittedResultsMatchTheCode(t *testing.T) {
	testkit.Long(t)
	dir, committed := t.TempDir(), filepath.Join("..", "..", "results", "paper")
	findings, files, err := Reproduce(t.Context(), report.Options{Workers: runtime.GOMAXPROCS(0)}, func(float64, string) {})
	if err != nil {
		t.Fatal(err)
	}
	testkit.Must(store.WriteFiles(dir, files))
	for _, f := range findings {
		if f.Contradicted {
			t.Errorf("the simulation contradicts the exact values: %+v", f)
		}
	}
	testkit.SameTables(t, committed, dir)

	// In a clone, the command knows the committed files as unedited.
	clone := t.TempDir()
	if err := os.CopyFS(clone, os.DirFS(committed)); err != nil {
		t.Fatal(err)
	}
	for i := range files {
		files[i].Data = append(files[i].Data, '\n')
	}
	if notes := testkit.Must(store.WriteFiles(clone, files)); len(notes) > 0 {
		t.Error(notes)
	}
}
