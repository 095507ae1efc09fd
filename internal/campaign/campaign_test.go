package campaign_test

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/shortq/shortq/analytic"
	"github.com/shortq/shortq/internal/campaign"
	"github.com/shortq/shortq/internal/store"
	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/internal/testkit/fixture"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/validate"
)

func stored(folder *store.Folder, plan *store.Plan) *store.Part {
	return testkit.Must(folder.ReadAll(plan.Points[0], testkit.Must(folder.Shards())))
}

func TestConflictsWithStoredData(t *testing.T) {
	rare := fixture.Keys{"engine": "rare"}
	for _, c := range []struct {
		first, then fixture.Keys
		tamper      func(*store.Plan)
		want        string
	}{
		{then: fixture.Keys{"seed": "1,2", "packets": "10", "thresholds": "30", "metric": "delay"}},
		{first: fixture.Keys{"blocklength": "4,400"}}, // an unstable point has no data to drop
		{then: fixture.Keys{"engine": "tick"}, want: "engine is event there and tick here"},
		{then: fixture.Keys{"seed": "2"}, want: "seed 1 is there but not here"},
		{first: rare, then: fixture.Keys{"engine": "rare", "depth": "1e-20"}, want: "depth is 1e-12 there and 1e-20 here"},
		{tamper: func(p *store.Plan) { p.Streams++ }, want: "the version of the random streams is 2 there and 1 here"},
		{
			first: fixture.Keys{"error_prob": "", "snr_db": "10", "info_bits": "2"}, then: fixture.Keys{"error_prob": "", "snr_db": "10", "info_bits": "2"},
			tamper: func(p *store.Plan) { p.Points[0].ErrorProb = 0.125 }, want: "is 0.125 there",
		},
	} {
		folder, plan := fixture.Folder(t, c.first)
		if c.tamper != nil {
			c.tamper(plan)
			if err := folder.WritePlan(plan); err != nil {
				t.Fatal(err)
			}
		}
		_, checkErr := campaign.Check(t.Context(), folder, fixture.Sweep(t, c.then), store.Shard{})
		_, beginErr := campaign.Begin(t.Context(), folder, fixture.Sweep(t, c.then), store.Shard{}, false)
		folder.Unlock()
		for _, err := range []error{checkErr, beginErr} {
			if (err == nil) != (c.want == "") || err != nil && !strings.Contains(err.Error(), c.want) {
				t.Errorf("%v, then %v: got %v, want %q", c.first, c.then, err, c.want)
			}
		}
	}
}

func TestATallyFromAnotherRunIsNotTakenAsDone(t *testing.T) {
	folder, plan := fixture.Folder(t, nil)
	other, _ := fixture.Folder(t, fixture.Keys{"engine": "tick"})
	name := filepath.Join("state", plan.Points[0].Slug()+".tally")
	if err := os.Rename(filepath.Join(other.Dir, name), filepath.Join(folder.Dir, name)); err != nil {
		t.Fatal(err)
	}
	if _, err := campaign.Run(t.Context(), folder, plan, campaign.Options{Workers: 1}); err == nil || !strings.Contains(err.Error(), "does not fit") {
		t.Errorf("got %v", err)
	}
}

func TestStops(t *testing.T) {
	for _, c := range []struct {
		keys fixture.Keys
		want campaign.Reason
	}{
		{fixture.Keys{"precision": "0.03", "packets": "1e9"}, campaign.Precision},
		{fixture.Keys{"precision": "0.03", "packets": "", "engine": "rare", "thresholds": "20,100"}, campaign.Precision},
		{fixture.Keys{"precision": "0.001"}, campaign.Packets},
		{fixture.Keys{"engine": "rare", "packets": ""}, campaign.Depth},
		{fixture.Keys{"engine": "rare", "packets": "", "max_time": "10ms"}, campaign.MaxTime},
	} {
		folder := store.At(t.TempDir())
		plan, outcome := fixture.Run(t, folder, store.Shard{}, c.keys)
		all := stored(folder, plan)
		if got := testkit.Must(campaign.StopReason(plan, plan.Points[0], all, outcome.TimedOut)); got != c.want {
			t.Errorf("%v: stopped by %s, want %s", c.keys, got, c.want)
		}
		goal, thresholds := plan.Scenario.Precision, plan.Scenario.Thresholds
		if c.want == campaign.Depth {
			goal, thresholds = 0.02, nil
		} else if c.want != campaign.Precision {
			continue
		}
		widest := 0.0
		for _, metric := range plan.Scenario.Metrics {
			curve := testkit.Must(validate.NewCurve(all.Tally, metric, 0.95))
			for _, threshold := range all.Tally.Thresholds(metric) {
				interval, _ := curve.Tail(threshold)
				if atDepth := thresholds == nil && interval.Value > 1e-12 && interval.Value < 1e-11; atDepth || slices.Contains(thresholds, threshold) {
					widest = max(widest, interval.RelativeHalfWidth())
				}
			}
		}
		if widest > goal || widest < 0.8*goal {
			t.Errorf("%v: stopped at a half-width of %g", c.keys, widest)
		}
	}
}

// A budget can end a run between two looks, at a chunk where it happens to be precise.
func TestAPrecisionStopIsTheSameAfterAnyInterruption(t *testing.T) {
	keys := fixture.Keys{"precision": "0.1", "metric": "delay", "packets": "1e9"}
	folder, plan := fixture.Folder(t, keys)
	want := stored(folder, plan)
	for _, share := range []int64{50, 90, 93, 96} {
		keys["packets"] = fmt.Sprint(want.Tally.Packets() * share / 100)
		stepwise, _ := fixture.Folder(t, keys)
		keys["packets"] = "1e9"
		fixture.Run(t, stepwise, store.Shard{}, keys)
		if got := stored(stepwise, plan); got.Next != want.Next {
			t.Errorf("after %d%%, it stops at chunk %d and not %d", share, got.Next, want.Next)
		}
	}
}

func TestShardsShareAPrecision(t *testing.T) {
	keys, folder := fixture.Keys{"precision": "0.02", "metric": "delay", "packets": ""}, store.At(t.TempDir())
	var plan *store.Plan
	for index := range 4 {
		plan, _ = fixture.Run(t, folder, store.Shard{Index: index, Count: 4}, keys)
	}
	lack := testkit.Must(campaign.Merge(t.Context(), folder, plan))
	interval, _ := testkit.Must(validate.NewCurve(stored(folder, plan).Tally, link.Delay, 0.95)).Tail(20)
	if width := interval.RelativeHalfWidth(); len(lack.Shards)+lack.Imprecise > 0 || width > 0.02 || width < 0.015 {
		t.Errorf("the half-width is %g, and the merge lacks %+v", width, lack)
	}
	if _, outcome := fixture.Run(t, folder, store.Shard{}, keys); outcome.Added > 0 {
		t.Errorf("a run after the merge adds %g packets", outcome.Added)
	}
}

func TestATimeOutHoldsForItsOwnWorkOnly(t *testing.T) {
	first, second := store.Shard{Index: 0, Count: 2}, store.Shard{Index: 1, Count: 2}
	timed := fixture.Keys{"max_time": "1h", "precision": "0.5", "packets": "1e4"}
	for name, c := range map[string]struct {
		then          fixture.Keys
		legacy, holds bool
	}{
		"more time":                         {then: fixture.Keys{"max_time": "2h"}, holds: true},
		"no limit":                          {then: fixture.Keys{"max_time": ""}},
		"another budget":                    {then: fixture.Keys{"packets": "2e4"}},
		"another precision":                 {then: fixture.Keys{"precision": "0.4"}},
		"another threshold":                 {then: fixture.Keys{"thresholds": "24"}},
		"another point":                     {then: fixture.Keys{"seed": "1,2"}},
		"from the first release":            {legacy: true, holds: true},
		"from the first release, more work": {then: fixture.Keys{"packets": "2e4"}, legacy: true},
		"from the first release, unlimited": {then: fixture.Keys{"max_time": ""}, legacy: true},
	} {
		folder, keys := store.At(t.TempDir()), maps.Clone(timed)
		_, outcome := fixture.Run(t, folder, first, keys)
		// The second shard ran out of time at once.
		record := outcome.Progress
		record.TimedOut = true
		if c.legacy {
			record.Work = ""
		}
		if err := folder.WriteProgress(second, record); err != nil {
			t.Fatal(err)
		}
		maps.Copy(keys, c.then)
		plan, _ := fixture.Run(t, folder, first, keys)
		lack := testkit.Must(campaign.Merge(t.Context(), folder, plan))
		last := campaign.LastProgress(folder, plan, testkit.Must(folder.Shards()))
		if slices.Contains(lack.Shards, second) == c.holds || last.TimedOut != c.holds {
			t.Errorf("%s: the merge lacks %v, and says timed out: %v", name, lack.Shards, last.TimedOut)
		}
	}
}

func TestWithNoTimeEachPointStillGetsOneChunk(t *testing.T) {
	campaign.AllowForABusyMachine(t)
	for _, shard := range []store.Shard{{}, {Index: 2, Count: 3}} {
		folder := store.At(t.TempDir())
		plan := testkit.Must(campaign.Begin(t.Context(), folder, fixture.Sweep(t, fixture.Keys{"seed": "1:12"}), shard, false))
		plan.Scenario.MaxTime = 1 // a nanosecond
		// The second run has data, and so adds nothing.
		for range 2 {
			testkit.Must(campaign.Run(t.Context(), folder, plan, campaign.Options{Workers: 2, Shard: shard}))
			for _, p := range plan.Points {
				if chunks := testkit.Must(folder.ReadAll(p, testkit.Must(folder.Shards()))).Tally.Chunks(); chunks != 1 {
					t.Errorf("shard %v: point %d has %d chunks", shard, p.Index, chunks)
				}
			}
		}
		folder.Unlock()
	}
}

func TestAFirstChunkKeepsToTheBudgetAndToItsTime(t *testing.T) {
	for name, c := range map[string]struct {
		shard store.Shard
		keys  fixture.Keys
	}{
		"beyond the budget":  {store.Shard{Index: 2, Count: 3}, fixture.Keys{"max_time": "1h", "packets": "1"}},
		"that takes an hour": {store.Shard{}, fixture.Keys{"max_time": "1ms", "engine": "tick", "arrival_prob": "1e-9"}},
	} {
		if _, outcome := fixture.Run(t, store.At(t.TempDir()), c.shard, c.keys); outcome.Added != 0 {
			t.Errorf("a chunk %s added %g packets", name, outcome.Added)
		}
	}
}

func TestOnlyMaxTimeIsATimeOut(t *testing.T) {
	folder := store.At(t.TempDir())
	plan, outcome := fixture.Run(t, folder, store.Shard{}, fixture.Keys{"max_time": "1h"})
	if got := testkit.Must(campaign.StopReason(plan, plan.Points[0], stored(folder, plan), true)); outcome.TimedOut || outcome.Surplus || got != campaign.Packets {
		t.Errorf("a run that met its budget stopped by %s, with %+v", got, outcome)
	}
	if _, outcome := fixture.Run(t, folder, store.Shard{}, fixture.Keys{"packets": "1e3"}); !outcome.Surplus {
		t.Error("a lowered budget is not noted")
	}

	plan.Scenario.Packets = 1e15
	ctx, interrupt := context.WithCancel(t.Context())
	outcome, err := campaign.Run(ctx, folder, plan, campaign.Options{Workers: 1, Report: func(store.Progress) { interrupt() }})
	got := testkit.Must(campaign.StopReason(plan, plan.Points[0], stored(folder, plan), outcome.TimedOut))
	if !errors.Is(err, context.Canceled) || got != campaign.Unfinished {
		t.Errorf("an interrupted run stopped by %s, with %v", got, err)
	}
}

func TestAPrecisionWaitsUntilItsIntervalsAreReliable(t *testing.T) {
	for _, keys := range []fixture.Keys{
		{"arrival_prob": "0.197", "thresholds": "1", "precision": "0.5", "packets": ""},
		{"engine": "rare", "mode": "async", "arrival_prob": "1e-6", "blocklength": "200", "error_prob": "0", "thresholds": "1", "precision": "0.5", "packets": "", "metric": "delay"},
	} {
		folder, plan := fixture.Folder(t, keys)
		model := testkit.Must(analytic.New(plan.Points[0].Link))
		curve := testkit.Must(validate.NewCurve(stored(folder, plan).Tally, link.Delay, 0.95))
		if result := curve.Test(validate.Claim{Tail: func(t int64) float64 { return model.Tail(link.Delay, t) }}); result.Verdict(1e-6) != validate.Pass {
			t.Errorf("%v: %+v", keys, result)
		}
	}
}

func TestAnnouncingShardsDiscardsDataOnlyIfAskedAndAlone(t *testing.T) {
	folder, plan := fixture.Folder(t, nil)
	announce := func(fresh bool) error {
		return campaign.Announce(t.Context(), store.At(folder.Dir), fixture.Sweep(t, nil), 2, fresh)
	}
	if err := announce(false); err != nil || stored(folder, plan).Next == 0 {
		t.Fatalf("without --fresh: %v", err)
	}
	if err := folder.Lock(t.Context(), store.Shard{Index: 1, Count: 2}); err != nil {
		t.Fatal(err)
	}
	if kept, cleared := announce(false), announce(true); kept != nil || !errors.Is(cleared, store.ErrLocked) || stored(folder, plan).Next == 0 {
		t.Fatalf("beside a running shard: %v, and with --fresh %v", kept, cleared)
	}
	folder.Unlock()
	if err := announce(true); err != nil || stored(folder, plan).Next != 0 {
		t.Fatalf("with --fresh: %v", err)
	}
}

func TestATakeOverDoesNoMoreThanItsBudget(t *testing.T) {
	folder := store.At(t.TempDir())
	fixture.Run(t, folder, store.Shard{Index: 0, Count: 2}, fixture.Keys{"packets": "1e6"})
	_, outcome := fixture.Run(t, folder, store.Shard{}, fixture.Keys{"packets": "1e4"})
	if outcome.Added < 4e3 || outcome.Added > 6e3 || outcome.PointsDone != 1 {
		t.Errorf("the other shard's half of 1e4 packets took %+v", outcome)
	}
}

func TestAMergeInventsNoTimeOut(t *testing.T) {
	folder := store.At(t.TempDir())
	plan, _ := fixture.Run(t, folder, store.Shard{Index: 0, Count: 1}, fixture.Keys{"max_time": "1h"})
	testkit.Must(campaign.Merge(t.Context(), folder, plan))
	if campaign.LastProgress(folder, plan, nil).TimedOut {
		t.Error("a shard that met its budget counts as timed out")
	}
}

func TestRareAppliesItsPrecisionAtTheThresholdsOrElseAtTheDepth(t *testing.T) {
	packets := map[string]int64{}
	for _, thresholds := range []string{"4", ""} { // the tail at 4 is 1, and precise at once
		folder, plan := fixture.Folder(t, fixture.Keys{"engine": "rare", "metric": "delay", "precision": "0.003", "packets": "", "thresholds": thresholds})
		packets[thresholds] = stored(folder, plan).Tally.Packets()
	}
	if packets[""] < 4*packets["4"] {
		t.Errorf("the packets by thresholds are %v", packets)
	}
}

// An earlier release could leave such a folder, by refusing a shard after it had written its plan.
func TestShardsUnderAPlanThatAsksForAnAgeWhichTheyLack(t *testing.T) {
	folder, shard := store.At(t.TempDir()), store.Shard{Index: 0, Count: 2}
	plan, _ := fixture.Run(t, folder, shard, nil)
	plan.Sweep = *fixture.Sweep(t, fixture.Keys{"metric": "age"})
	if _, err := campaign.Run(t.Context(), folder, plan, campaign.Options{Workers: 1, Shard: shard}); err == nil || !strings.Contains(err.Error(), "a shard cannot add it") {
		t.Errorf("the shard gives %v", err)
	}
	if _, err := campaign.Statuses(t.Context(), folder, plan); err != nil {
		t.Error(err)
	}
	if lack := testkit.Must(campaign.Merge(t.Context(), folder, plan)); !lack.Age {
		t.Errorf("the merge lacks %+v", lack)
	}
}
