package main

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/shortq/shortq/internal/testkit"
)

// The folders under testdata/format1 were written by the first release, and
// extended/ has what that release made of each with --packets 2e5. Never write
// them again: every later release must open them as they are.
func TestStoredFoldersOpenExtendAndMerge(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"event", "rare", "light", "shards"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			stored, extended := filepath.Join("testdata", "format1", name), filepath.Join("testdata", "format1", "extended", name)
			copied := func() string {
				dir := t.TempDir()
				if err := os.CopyFS(dir, os.DirFS(stored)); err != nil {
					t.Fatal(err)
				}
				return dir
			}
			extend := func(dir string, flags ...string) string {
				scenario := filepath.Join(stored, "state", "scenario.yaml")
				return shortq(t, 0, append([]string{"run", scenario, "--packets", "2e5", "--plots", "none", "--out", dir}, flags...)...)
			}

			opened := t.TempDir()
			if err := os.CopyFS(filepath.Join(opened, "state"), os.DirFS(filepath.Join(stored, "state"))); err != nil {
				t.Fatal(err)
			}
			shortq(t, 0, "merge", opened, "--plots", "none")
			testkit.SameTables(t, stored, opened)

			whole := copied()
			wantIn(t, extend(whole), "added to")
			testkit.SameTables(t, extended, whole)

			split := copied()
			extend(split, "--shard", "0/2")
			extend(split, "--shard", "1/2")
			shortq(t, 0, "merge", split, "--plots", "none")
			testkit.SameTables(t, extended, split)

			// A new folder would use walkers. Without its plan, only the tallies say that this one does not.
			if name == "light" {
				planless := copied()
				if err := os.Remove(filepath.Join(planless, "state", "plan")); err != nil {
					t.Fatal(err)
				}
				extend(planless)
				testkit.SameTables(t, extended, planless)
				return
			}

			// A released seed keeps its samples.
			fresh := t.TempDir()
			extend(fresh)
			testkit.SameTables(t, extended, fresh)
		})
	}
}
