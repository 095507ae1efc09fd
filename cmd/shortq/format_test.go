package main

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/shortq/shortq/internal/testkit"
)

// The folders under testdata/format1 were written by the first release. Never
// write them again: every later release must open them as they are.
func TestStoredFoldersOpen(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"event", "rare", "shards"} {
		stored, dir := filepath.Join("testdata", "format1", name), t.TempDir()
		if err := os.CopyFS(filepath.Join(dir, "state"), os.DirFS(filepath.Join(stored, "state"))); err != nil {
			t.Fatal(err)
		}
		shortq(t, 0, "merge", dir, "--plots", "none")
		testkit.SameTables(t, stored, dir)

		// The random streams still continue the stored ones.
		scenario, fresh := filepath.Join(stored, "state", "scenario.yaml"), t.TempDir()
		wantIn(t, shortq(t, 0, "run", scenario, "--packets", "2e5", "--plots", "none", "--out", dir), "stored")
		shortq(t, 0, "run", scenario, "--packets", "2e5", "--plots", "none", "--out", fresh)
		testkit.SameTables(t, fresh, dir)
	}
}
