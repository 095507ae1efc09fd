package main

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"github.com/shortq/shortq/internal/arithmetic"
	"github.com/shortq/shortq/internal/testkit"
)

// storedFolders lists the folders under testdata/format1, by the release that wrote them.
// extended/ has what that release made of each with --packets 2e5. Never write them again:
// every later release must open them as they are.
var storedFolders = slices.Concat(
	[]string{"event", "rare", "light", "shards"},                                        // 9ec6a59
	[]string{"general", "feedback", "age", "tilted-age", "splitting", "general-shards"}, // ef36f30
)

func TestStoredFoldersOpenExtendAndMerge(t *testing.T) {
	t.Parallel()
	for _, name := range storedFolders {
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

			if name == "splitting" && !arithmetic.Current().IsUsual() {
				return // the pilot run follows the last bits of floats, so more samples would be other ones
			}

			whole := copied()
			wantIn(t, extend(whole), "added to")
			testkit.SameTables(t, extended, whole)

			split := copied()
			extend(split, "--shard", "0/2")
			extend(split, "--shard", "1/2")
			shortq(t, 0, "merge", split, "--plots", "none")
			testkit.SameTables(t, extended, split)

			// A new folder would use importance splitting. Without its plan, only the tallies say that this one does not.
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

func TestTheManifestHasTheArithmeticOfEachSample(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(filepath.Join("testdata", "format1", "rare"))); err != nil {
		t.Fatal(err)
	}
	simulatedWith := func() []arithmetic.Kind {
		var manifest struct {
			SimulatedWith []arithmetic.Kind `json:"simulated_with"`
		}
		if err := json.Unmarshal(testkit.Must(os.ReadFile(filepath.Join(dir, "manifest.json"))), &manifest); err != nil {
			t.Fatal(err)
		}
		return manifest.SimulatedWith
	}
	shortq(t, 0, "report", dir, "--plots", "none")
	want := []arithmetic.Kind{{Unrecorded: true}}
	if got := simulatedWith(); !slices.Equal(got, want) {
		t.Errorf("a report gives %+v", got)
	}

	// The shard runs as if its processor had no FMA, unless the build needs it.
	want = append(want, arithmetic.Current())
	shard := exec.CommandContext(t.Context(), "shortq", "run", filepath.Join(dir, "state", "scenario.yaml"), "--packets", "2e5", "--shard", "0/1", "--out", dir)
	if !want[1].CompilerFuses() {
		shard.Env, want[1].FMA = append(os.Environ(), "GODEBUG=cpu.fma=off"), "off"
	}
	if output, err := shard.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	shortq(t, 0, "merge", dir, "--plots", "none")
	if got := simulatedWith(); !slices.Equal(got, want) {
		t.Errorf("after a shard: got %+v, want %+v", got, want)
	}
}
