package store

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"
)

func TestLocks(t *testing.T) {
	whole, first, second := Shard{}, Shard{0, 2}, Shard{1, 2}
	for _, c := range []struct {
		held, wanted Shard
		refused      bool
	}{{whole, whole, true}, {whole, first, true}, {first, whole, true}, {first, first, true}, {first, second, false}} {
		t.Run("", func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			holder, other := At(dir), At(dir)
			defer other.Unlock()
			check(t, holder.Lock(t.Context(), c.held))
			if err := other.Lock(t.Context(), c.wanted); errors.Is(err, ErrLocked) != c.refused || !other.Running(c.held) {
				t.Errorf("%+v: got %v", c, err)
			}
			other.Unlock()
			holder.Unlock()
			if other.Running(c.held) {
				t.Errorf("%+v: still running", c)
			}
		})
	}
}

func TestOnlyOwnFilesAreReplacedOrRemoved(t *testing.T) {
	const ours = "threshold_cu,count,empirical,"
	dir := filepath.Join(t.TempDir(), "run")
	first := At(dir)
	check(t, first.Lock(t.Context(), Shard{}))
	for _, name := range []string{"old.csv", "swapped.csv"} {
		check(t, first.Write(name, writeString(ours)))
	}
	check(t, first.Write("kept.csv", writeString("\x00\x00"))) // as after a power cut
	check(t, first.Write("slurm/array.sh", writeString("#!/bin/sh\n#SBATCH --job-name=shortq\n")))
	store(t, first, Shard{}, 0, 1)
	store(t, first, Shard{0, 2}, 1, 3)
	first.Unlock()
	theirs := []string{"theirs.csv", "swapped.csv", "../outside.csv", "state/notes.tally", "state/shard-0-of-2/notes.txt"}
	for _, name := range theirs {
		check(t, os.WriteFile(filepath.Join(dir, name), []byte("theirs"), 0o666))
	}
	check(t, os.WriteFile(filepath.Join(dir, "..", "outside.csv"), []byte(ours), 0o666))
	list, err := os.ReadFile(first.state("written"))
	check(t, err)
	check(t, os.WriteFile(first.state("written"), append(list, "\n../outside.csv"...), 0o666))
	present := func(names ...string) []string {
		return slices.DeleteFunc(names, func(name string) bool { return !exists(filepath.Join(dir, name)) })
	}

	second := At(dir)
	if second.Write("theirs.csv", writeString(ours)) == nil || second.Write("swapped.csv", writeString(ours)) == nil ||
		second.RefuseForeign([]string{"kept.csv", "theirs.csv"}) == nil {
		t.Error("another's file may be replaced")
	}
	check(t, second.RefuseForeign([]string{"kept.csv", "new.csv"}))
	check(t, second.Write("kept.csv", writeString(ours)))
	check(t, second.Prune())
	if got := present("old.csv", "kept.csv", "slurm/array.sh"); !slices.Equal(got, []string{"kept.csv", "slurm/array.sh"}) {
		t.Errorf("pruning leaves %v", got)
	}

	check(t, At(dir).Clear())
	slugs, err := At(dir).Slugs()
	if got := present(append([]string{"kept.csv", "slurm/array.sh"}, theirs...)...); !slices.Equal(got, theirs) || len(slugs) > 0 || err != nil {
		t.Errorf("clearing leaves %v and the tallies %v, %v", got, slugs, err)
	}
}

func TestAnothersStateFolderIsRefused(t *testing.T) {
	for _, name := range []string{"plan", "scenario.yaml", "written", "progress"} {
		f := At(t.TempDir())
		check(t, replace(f.state(name), false, writeString("theirs")))
		if f.RefuseForeign(nil) == nil {
			t.Errorf("state/%s may be replaced", name)
		}
	}
}

func TestAFailedWriteLeavesTheOldFile(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "file")
	check(t, replace(path, true, writeString("old")))
	err := replace(path, true, func(w io.Writer) error { return errors.Join(writeString("new")(w), io.ErrShortWrite) })
	if data, _ := os.ReadFile(path); err == nil || string(data) != "old" || len(namesIn(dir)) != 1 {
		t.Errorf("the file holds %q beside %v, after %v", data, namesIn(dir), err)
	}
}

func TestLookalikesAreNotOwnFiles(t *testing.T) {
	const ours, page = "threshold_cu,count,empirical,", "%PDF-1.4\n3 0 obj\n<</Type /Page\n/Parent 1 0 R\n"
	dir := t.TempDir()
	check(t, WriteFiles(dir, []File{
		{"own.csv", []byte(ours)}, {"own.pdf", []byte(page + "\n/MediaBox [0 0 252.00 199.00]")},
		{"a4.pdf", []byte(page + "\n/MediaBox [0 0 595.28 841.89]")}, {"other.txt", []byte(ours)}, {"folder.csv/x", nil},
	}))
	want := map[string]bool{"own.csv": true, "own.pdf": true, "a4.pdf": false, "other.txt": false, "folder.csv": false}
	if os.Symlink("own.csv", filepath.Join(dir, "link.csv")) == nil {
		want["link.csv"] = false
	}
	for name, own := range want {
		if err := WriteFiles(dir, []File{{Name: "new" + name}, {Name: name}}); (err == nil) != own || exists(filepath.Join(dir, "new"+name)) != own {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestAShardWaitsForItsTurn(t *testing.T) {
	first := At(t.TempDir())
	check(t, first.Share(t.Context()))
	defer first.Unlock()
	check(t, first.InTurn(t.Context(), Shard{0, 2}, func() error {
		ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
		defer cancel()
		if err := At(first.Dir).InTurn(ctx, Shard{1, 2}, func() error { return nil }); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("got %v", err)
		}
		return nil
	}))
}
