package paper

import (
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/shortq/shortq/internal/report"
	"github.com/shortq/shortq/internal/testkit"
)

// After a deliberate change, `go run ./cmd/shortq paper` writes results/paper again.
func TestCommittedResultsMatchTheCode(t *testing.T) {
	// Starting from a copy shows that the command knows its own files again.
	dir, committed := t.TempDir(), filepath.Join("..", "..", "results", "paper")
	if err := os.CopyFS(dir, os.DirFS(committed)); err != nil {
		t.Fatal(err)
	}
	for _, path := range testkit.Must(filepath.Glob(filepath.Join(dir, "*.csv"))) {
		header, _, _ := strings.Cut(string(testkit.Must(os.ReadFile(path))), "\n")
		if err := os.WriteFile(path, []byte(header), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	findings, err := Reproduce(t.Context(), dir, report.Options{Workers: runtime.GOMAXPROCS(0)}, func(float64, string) {})
	if err != nil {
		t.Fatal(err)
	}
	for _, f := range findings {
		if f.Contradicted {
			t.Errorf("the simulation contradicts the exact values: %+v", f)
		}
	}
	testkit.SameTables(t, committed, dir)
}
