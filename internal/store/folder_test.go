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
	dir := filepath.Join(t.TempDir(), "run")
	first := At(dir)
	check(t, first.Lock(t.Context(), Shard{}))
	for _, name := range []string{"old.csv", "kept.csv", "slurm/array.sh"} {
		check(t, first.Write(name, writeString(ours)))
	}
	store(t, first, Shard{}, 0, 1)
	store(t, first, Shard{0, 2}, 1, 3)
	first.Unlock()
	theirs := []string{"theirs.csv", "../outside.csv", "state/notes.tally", "state/shard-0-of-2/notes.txt"}
	for _, name := range theirs {
		check(t, os.WriteFile(filepath.Join(dir, name), []byte("theirs"), 0o666))
	}
	check(t, os.WriteFile(filepath.Join(dir, "kept.csv"), []byte("\x00\x00"), 0o666)) // as after a power cut
	list, err := os.ReadFile(first.state("written"))
	check(t, err)
	check(t, os.WriteFile(first.state("written"), append(list, "\n../outside.csv"...), 0o666))
	present := func(names ...string) []string {
		return slices.DeleteFunc(names, func(name string) bool { return !exists(filepath.Join(dir, name)) })
	}

	second := At(dir)
	if second.Write("theirs.csv", writeString(ours)) == nil || second.RefuseForeign([]string{"kept.csv", "theirs.csv"}) == nil {
		t.Error("another's file may be replaced")
	}
	check(t, second.RefuseForeign([]string{"kept.csv", "new.csv"}))
	check(t, second.Write("kept.csv", writeString(ours+"more")))
	check(t, second.Prune())
	if got := present("old.csv", "kept.csv", "slurm/array.sh"); !slices.Equal(got, []string{"kept.csv", "slurm/array.sh"}) {
		t.Errorf("pruning leaves %v", got)
	}

	third := At(dir)
	check(t, third.Clear())
	slugs, err := At(dir).Slugs()
	if got := present(append([]string{"kept.csv", "slurm/array.sh"}, theirs...)...); !slices.Equal(got, theirs) || len(slugs) > 0 || err != nil {
		t.Errorf("clearing leaves %v and the tallies %v, %v", got, slugs, err)
	}
	if notes := append(second.KeptNotes(), third.KeptNotes()...); len(notes) > 0 {
		t.Errorf("nothing was edited, and the notes are %q", notes)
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
