package paper

import (
	"path/filepath"
	"runtime"
	"testing"

	"github.com/shortq/shortq/internal/report"
	"github.com/shortq/shortq/internal/testkit"
)

// After a deliberate change, `go run ./cmd/shortq paper` writes results/paper again.
func TestCommittedResultsMatchTheCode(t *testing.T) {
	dir := t.TempDir()
	findings, err := Reproduce(t.Context(), dir, report.Options{Workers: runtime.GOMAXPROCS(0)}, func(float64, string) {})
	if err != nil {
		t.Fatal(err)
	}
	for _, f := range findings {
		if f.Contradicted {
			t.Errorf("the simulation contradicts the exact values: %+v", f)
		}
	}
	testkit.SameTables(t, filepath.Join("..", "..", "results", "paper"), dir)
}
