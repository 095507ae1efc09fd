package store

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
)

var point = scenario.Point{Index: 1, Link: testkit.AtLoad(link.Sync, 0.5, 4, 0.2), Seed: 1}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// store writes a shard's chunks of the point in a range of indices.
func store(t *testing.T, f *Folder, shard Shard, from, next int64) {
	t.Helper()
	simulator, err := sim.New(sim.Config{Link: point.Link, Seed: point.Seed})
	check(t, err)
	part := newPart(point, shard, from)
	part.Next = next
	part.Tally, err = simulator.RunChunks(t.Context(), shard.First(from), next, shard.Stride())
	check(t, err)
	check(t, f.WritePart(part))
}

func TestEveryDamagedByteIsNoticed(t *testing.T) {
	f := At(t.TempDir())
	store(t, f, Shard{}, 0, 2)
	path := f.partPath(point.Slug(), Shard{})
	sound, err := os.ReadFile(path)
	check(t, err)
	for i := range sound {
		flipped := slices.Clone(sound)
		flipped[i] ^= 1
		for _, data := range [][]byte{flipped, sound[:i]} {
			check(t, os.WriteFile(path, data, 0o666))
			if _, err := f.ReadAll(point, nil); err == nil {
				t.Fatalf("damage at byte %d of %d is read", i, len(sound))
			}
		}
	}
}

func TestAPartUnderAnotherNameIsRefused(t *testing.T) {
	f, other, shards := At(t.TempDir()), point, []Shard{{0, 2}, {1, 2}}
	other.Seed++
	store(t, f, Shard{}, 0, 2)
	check(t, os.Rename(f.partPath(point.Slug(), Shard{}), f.partPath(other.Slug(), Shard{})))
	store(t, f, shards[0], 0, 4)
	check(t, os.Rename(f.shardDir(shards[0]), f.shardDir(shards[1])))
	for _, p := range []scenario.Point{other, point} {
		if _, err := f.ReadAll(p, shards); err == nil || !strings.Contains(err.Error(), "belongs to another point or shard") {
			t.Errorf("%s: got %v", p.Slug(), err)
		}
	}
}

func TestShardsAreLevelOnlyIfTheyEndTogether(t *testing.T) {
	shards := []Shard{{0, 2}, {1, 2}}
	for _, c := range []struct{ first, second, chunks int64 }{{10, 10, 10}, {10, 6, 8}, {6, 10, 8}} {
		f := At(t.TempDir())
		store(t, f, Shard{}, 0, 4)
		store(t, f, shards[0], 4, c.first)
		store(t, f, shards[1], 4, c.second)
		whole, parts, err := f.ReadParts(point, shards...)
		check(t, err)
		level, err := whole.Join(parts)
		if err != nil || level != (c.first == c.second) || whole.Next != min(c.first, c.second) || whole.Tally.Chunks() != c.chunks {
			t.Errorf("%+v: level %v up to %d, with %d chunks, %v", c, level, whole.Next, whole.Tally.Chunks(), err)
		}
	}
}

// A merge that is stopped before it removes the shards leaves their chunks in two files.
func TestAnAbsorbedShardIsNotCountedAgain(t *testing.T) {
	f, shards := At(t.TempDir()), []Shard{{0, 2}, {1, 2}}
	store(t, f, shards[0], 0, 6)
	store(t, f, shards[1], 0, 6)
	store(t, f, Shard{}, 0, 6)
	if all, err := f.ReadAll(point, shards); err != nil || all.Tally.Chunks() != 6 || all.Next != 6 {
		t.Errorf("got %+v, %v", all, err)
	}
}

func TestSplits(t *testing.T) {
	for text, want := range map[string]Shard{"0/1": {0, 1}, "9999/10000": {9999, 10000}, "1/1": {}, "-1/2": {}, "0/10001": {}, "0": {}, "a/2": {}} {
		if got, err := ParseShard(text); got != want || (err == nil) != (want.Count > 0) {
			t.Errorf("%s: got %v, %v", text, got, err)
		}
	}
	f := At(t.TempDir())
	check(t, os.MkdirAll(f.shardDir(Shard{1, 3}), 0o777))
	check(t, os.MkdirAll(f.state("shard-0-of-2.old"), 0o777))
	if shards, err := f.Shards(); err != nil || !slices.Equal(shards, []Shard{{0, 3}, {1, 3}, {2, 3}}) {
		t.Errorf("got %v, %v", shards, err)
	}
	store(t, f, Shard{0, 2}, 0, 2)
	if _, err := f.Shards(); err == nil {
		t.Error("two splits, whose chunks overlap, are accepted")
	}
	check(t, f.RemoveUnusedSplit())
	if !exists(filepath.Join(f.shardDir(Shard{0, 2}), point.Slug()+tallySuffix)) {
		t.Error("a split that holds data was removed")
	}
}

func TestEveryChunkBelongsToOneShard(t *testing.T) {
	for from := range int64(7) {
		var firsts []int64
		for index := range 3 {
			first := Shard{index, 3}.First(from)
			if first%3 != int64(index) {
				t.Errorf("shard %d/3 gets chunk %d", index, first)
			}
			firsts = append(firsts, first)
		}
		slices.Sort(firsts)
		if !slices.Equal(firsts, []int64{from, from + 1, from + 2}) {
			t.Errorf("from %d, the shards start at %v", from, firsts)
		}
	}
	f := At(t.TempDir())
	check(t, os.MkdirAll(f.shardDir(Shard{0, MaxShards}), 0o777))
	if shards, err := f.Shards(); err != nil || len(shards) != MaxShards {
		t.Errorf("the largest split has %d shards, %v", len(shards), err)
	}
}
