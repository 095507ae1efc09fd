package store_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/shortq/shortq/internal/campaign"
	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/results"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/scenario/loader"
	"github.com/shortq/shortq/internal/store"
	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
)

const chunkPackets = 256 // while there are at most 64

// A history is what has been done to a folder. Its model is simple: whatever that
// was, the folder holds each chunk at most once and never loses one, and when it
// is finished it equals one plain run.
type history struct {
	ctx    context.Context
	dir    string
	budget int // in chunks
	seeds  int // and so points
	shards int
	metric string
	stored map[string]int64 // the chunks of each point, as last seen
}

func (h *history) sweep() *scenario.Sweep {
	return testkit.Must(loader.Load(h.ctx, "", map[string]string{
		"name": "model", "mode": "sync", "arrival_prob": "0.1", "blocklength": "4", "error_prob": "0.2", "thresholds": "20,100001", "metric": h.metric,
		"seed": fmt.Sprintf("1:%d", h.seeds), "packets": fmt.Sprint(h.budget * chunkPackets),
	}, loader.ForRun))
}

// Each command opens the folder anew, as a process would.
func (h *history) run(dir string, shard store.Shard) error {
	return h.unlessRefused(dir, shard, func(folder *store.Folder) error {
		plan, err := campaign.Begin(h.ctx, folder, h.sweep(), shard, false)
		if err == nil {
			_, err = campaign.Run(h.ctx, folder, plan, campaign.Options{Workers: 1, Shard: shard})
		}
		return err
	})
}

func (h *history) announce(shards int) error {
	return h.unlessRefused(h.dir, campaign.AllShards, func(folder *store.Folder) error {
		return campaign.Announce(h.ctx, folder, h.sweep(), shards, false)
	})
}

var errRefused = errors.New("refused")

// unlessRefused runs a command after its check. A refusal by either must leave the folder as it was.
func (h *history) unlessRefused(dir string, shard store.Shard, command func(*store.Folder) error) error {
	folder, before := store.At(dir), snapshot(dir)
	defer folder.Unlock()
	_, err := campaign.Check(h.ctx, folder, h.sweep(), shard)
	if err == nil {
		err = command(folder)
	}
	if _, refused := errors.AsType[*input.Faults](err); !refused {
		return err
	}
	if !maps.Equal(before, snapshot(dir)) {
		return fmt.Errorf("the folder has changed, although: %w", err)
	}
	return errors.Join(errRefused, err)
}

// snapshot returns the contents of each file and folder.
func snapshot(dir string) map[string]string {
	files := map[string]string{}
	_ = fs.WalkDir(os.DirFS(dir), ".", func(name string, _ fs.DirEntry, _ error) error {
		data, _ := os.ReadFile(filepath.Join(dir, name))
		files[name] = string(data)
		return nil
	})
	return files
}

// lacksAge reports stored chunks that have not counted an age that the scenario asks for.
func (h *history) lacksAge() bool {
	folder := store.At(h.dir)
	return h.metric == "all" && slices.ContainsFunc(h.sweep().Points, func(p scenario.Point) bool {
		return testkit.Must(folder.ReadAll(p, testkit.Must(folder.Shards()))).Tally.Lacks(link.Age) > 0
	})
}

func (h *history) merge() (complete bool, err error) {
	folder := store.At(h.dir)
	defer folder.Unlock()
	if err := folder.Lock(h.ctx, store.Shard{}); err != nil || !folder.HasPlan() {
		return false, err
	}
	split := len(testkit.Must(folder.Shards())) > 0
	lack, err := campaign.Merge(h.ctx, folder, testkit.Must(folder.ReadPlan()))
	return split && err == nil && len(lack.Shards) == 0, err
}

// mayCrash runs a command, and in some cases ends it after a few writes.
func mayCrash(t *rapid.T, command func() error) {
	if rapid.Bool().Draw(t, "crash") {
		defer store.CrashAfter(rapid.IntRange(0, 6).Draw(t, "writes"))()
	}
	if err := command(); err != nil && !errors.Is(err, store.ErrCrashed) {
		t.Fatal(err)
	}
}

func (h *history) actions() map[string]func(*rapid.T) {
	runShard := func(t *rapid.T) {
		shard := store.Shard{Index: rapid.IntRange(0, h.shards-1).Draw(t, "shard"), Count: h.shards}
		mayCrash(t, func() error {
			err := h.run(h.dir, shard)
			if errors.Is(err, errRefused) && h.lacksAge() {
				return nil
			}
			return err
		})
	}
	return map[string]func(*rapid.T){
		"":           h.check,
		"shard":      runShard,
		"more shard": runShard, // twice as likely
		"run":        func(t *rapid.T) { mayCrash(t, func() error { return h.run(h.dir, store.Shard{}) }) },
		"merge": func(t *rapid.T) {
			mayCrash(t, func() error {
				complete, err := h.merge()
				if complete {
					h.wantBudgetMet(t)
				}
				return err
			})
		},
		"ask for the age": func(*rapid.T) { h.metric = "all" },
		"announce": func(t *rapid.T) {
			if err := h.announce(h.shards); errors.Is(err, errRefused) != h.lacksAge() || err != nil && !h.lacksAge() {
				t.Fatalf("announcing gives %v", err)
			}
		},
		"status": func(t *rapid.T) {
			if plan, err := store.At(h.dir).ReadPlan(); err == nil {
				if _, err := campaign.Statuses(h.ctx, store.At(h.dir), plan); err != nil {
					t.Fatal(err)
				}
			}
		},
		"raise": func(t *rapid.T) { h.budget = min(64, h.budget+rapid.IntRange(1, 7).Draw(t, "chunks")) },
		"add a point or split anew": func(t *rapid.T) {
			count := rapid.IntRange(1, 3).Draw(t, "count")
			h.seeds = max(h.seeds, min(count, 2))
			if split := testkit.Must(store.At(h.dir).Shards()); len(split) == 0 {
				h.shards = count
			} else if count != len(split) {
				if err := h.run(h.dir, store.Shard{Count: count}); !errors.Is(err, errRefused) || !strings.Contains(err.Error(), "holds a run in") {
					t.Fatalf("a second split gives %v", err)
				}
			}
		},
		"lose the plan": func(*rapid.T) { _ = os.Remove(filepath.Join(h.dir, "state", "plan")) },
	}
}

// check compares what readers would add up with the chunks that the parts name.
func (h *history) check(t *rapid.T) {
	folder, sweep := store.At(h.dir), h.sweep()
	shards := testkit.Must(folder.Shards())
	for _, p := range sweep.Points {
		whole, parts, err := folder.ReadParts(p, shards...)
		if err != nil {
			t.Fatal(err)
		}
		simulator, want := testkit.Must(sim.New(sweep.Scenario.Config(p, sweep.Scenario.Thresholds))), new(sim.Tally)
		counted := map[int64]bool{}
		for _, part := range append(parts, whole) {
			for chunk := part.Shard.First(part.From); chunk < part.Next; chunk += part.Shard.Stride() {
				if counted[chunk] || chunk >= int64(h.budget) {
					t.Fatalf("chunk %d of %s is stored twice, or beyond the budget", chunk, p.Slug())
				}
				counted[chunk] = true
			}
			if err := want.Add(testkit.Must(simulator.RunChunks(h.ctx, part.Shard.First(part.From), part.Next, part.Shard.Stride()))); err != nil {
				t.Fatal(err)
			}
		}
		got := testkit.Must(folder.ReadAll(p, shards)).Tally
		if got.Chunks() < h.stored[p.Slug()] {
			t.Fatalf("%s has %d chunks, after %d", p.Slug(), got.Chunks(), h.stored[p.Slug()])
		}
		// While only some chunks have the age, no plain run has the same bytes.
		if got.Chunks()+want.Chunks() > 0 && !h.lacksAge() && !bytes.Equal(testkit.Must(got.MarshalBinary()), testkit.Must(want.MarshalBinary())) {
			t.Fatalf("%s holds %d chunks, which are not the %d that its parts name", p.Slug(), got.Chunks(), want.Chunks())
		}
		h.stored[p.Slug()] = got.Chunks()
	}
}

func (h *history) wantBudgetMet(t *rapid.T) {
	folder := store.At(h.dir)
	plan := testkit.Must(folder.ReadPlan())
	for _, p := range plan.Points {
		if all := testkit.Must(folder.ReadAll(p, testkit.Must(folder.Shards()))); all.Tally.Chunks()*chunkPackets < plan.Scenario.Packets {
			t.Fatalf("a merge lacks nothing, with %d chunks of %s for %d packets", all.Tally.Chunks(), p.Slug(), plan.Scenario.Packets)
		}
	}
}

func (h *history) finish(t *rapid.T) error {
	if rapid.Bool().Draw(t, "finish undivided") || h.lacksAge() {
		return h.run(h.dir, store.Shard{})
	}
	for index := range h.shards {
		if err := h.run(h.dir, store.Shard{Index: index, Count: h.shards}); err != nil {
			return err
		}
	}
	complete, err := h.merge()
	if !complete {
		t.Fatalf("all shards ran, and the merge gives %v", err)
	}
	return err
}

// published writes a folder's results, and returns its CSV files as one text.
func (h *history) published(t *rapid.T, dir string) (text string) {
	folder := store.At(dir)
	plan := testkit.Must(folder.ReadPlan())
	if err := testkit.Must(results.Open(folder, plan)).Write(h.ctx, 1, func(int) {}); err != nil {
		t.Fatal(err)
	}
	for _, name := range results.Files(&plan.Sweep) {
		if filepath.Ext(name) == ".csv" {
			text += string(testkit.Must(os.ReadFile(filepath.Join(dir, name))))
		}
	}
	return text
}

func TestAnyHistoryEqualsOnePlainRun(t *testing.T) {
	ctx, root := t.Context(), t.TempDir()
	testkit.CheckSlow(t, testkit.Size(3, 25), func(t *rapid.T) {
		h := &history{ctx: ctx, dir: testkit.Must(os.MkdirTemp(root, "")), budget: 3, seeds: 1, shards: 2, metric: "both", stored: map[string]int64{}}
		t.Repeat(h.actions())
		plain := testkit.Must(os.MkdirTemp(root, ""))
		if err := errors.Join(h.finish(t), h.run(plain, store.Shard{})); err != nil {
			t.Fatal(err)
		}
		h.check(t)
		if split := testkit.Must(store.At(h.dir).Shards()); len(split) > 0 {
			t.Errorf("the finished folder is still split into %d", len(split))
		}
		if got, want := h.published(t, h.dir), h.published(t, plain); got != want {
			t.Fatalf("got\n%s\nwant\n%s", got, want)
		}
	})
}
