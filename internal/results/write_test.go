package results

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"testing"

	"github.com/shortq/shortq/analytic"
	"github.com/shortq/shortq/internal/store"
	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/internal/testkit/fixture"
	"github.com/shortq/shortq/link"
)

func written(ctx context.Context, t *testing.T, folder *store.Folder, plan *store.Plan) (*Set, []testkit.Row) {
	t.Helper()
	set, err := Open(folder, plan)
	if err == nil {
		set.Partial = true
		err = set.Write(ctx, 2, func(int) {})
	}
	if err != nil {
		t.Fatal(err)
	}
	return set, testkit.ReadCSV(t, filepath.Join(folder.Dir, summaryFile))
}

func TestARowBetweenTwoFramesLeavesTheTestAlone(t *testing.T) {
	var pValues []float64
	for _, thresholds := range []string{"8", "6,8"} {
		folder, plan := fixture.Folder(t, fixture.Keys{"mode": "sync", "blocklength": "4", "thresholds": thresholds})
		_, rows := written(t.Context(), t, folder, plan)
		pValues = append(pValues, rows[0].Float("p_value"))
	}
	if pValues[0] != pValues[1] || !(pValues[0] > 0) {
		t.Errorf("the p-values are %v", pValues)
	}
}

func TestAlphaIsSharedAmongTheCurves(t *testing.T) {
	folder, plan := fixture.Folder(t, fixture.Keys{"seed": "1:5", "blocklength": "4,400"})
	_, rows := written(t.Context(), t, folder, plan)
	least := 1.0
	for _, row := range rows[:10] {
		least = min(least, row.Float("p_value"))
	}
	// There are ten curves, since unstable points are not tested.
	for factor, want := range map[float64]bool{9.9: false, 10.1: true} {
		plan.Scenario.Alpha = factor * least
		_, rows := written(t.Context(), t, folder, plan)
		if failed := slices.ContainsFunc(rows, func(r testkit.Row) bool { return r["verdict"] == "fail" }); failed != want {
			t.Errorf("with alpha at %g times the least p-value, a fail: %v", factor, failed)
		}
	}
}

func TestEveryCellIsUnderItsName(t *testing.T) {
	folder, plan := fixture.Folder(t, fixture.Keys{"error_prob": "", "snr_db": "10", "info_bits": "3", "seed": "7", "metric": "delay"})
	set, rows := written(t.Context(), t, folder, plan)
	p := plan.Points[0]
	part, _, _ := set.Stored(p)
	model, _ := analytic.New(p.Link)
	tail, _ := part.Tally.Tail(link.Delay, 20)
	mean, _ := part.Tally.Mean(link.Delay)
	printed, bulk, _ := model.NetCalc(20)

	point := map[string]any{
		"point": 1, "mode": "sync", "metric": "delay", "arrival_prob": 0.1, "blocklength": 4, "error_prob": p.ErrorProb,
		"snr_db": 10, "info_bits": 3, "bound": "shannon", "seed": 7, "engine": "event", "load": p.Load(),
	}
	summary := map[string]any{
		"packets": part.Tally.Packets(), "samples": part.Tally.Samples(), "mean_cu": mean.Value, "exact_mean_cu": model.Mean(link.Delay), "verdict": "pass",
	}
	curve := map[string]any{
		"threshold_cu": 20, "count": tail.Count, "empirical": tail.Value, "exact": model.Tail(link.Delay, 20),
		"saddlepoint": model.Saddlepoint(link.Delay, 20), "netcalc": printed, "netcalc_bulk": bulk, "bracketed": "no",
	}
	requested := testkit.ReadCSV(t, filepath.Join(folder.Dir, thresholdsFile))[0]
	fifth := testkit.ReadCSV(t, filepath.Join(folder.Dir, rows[0]["ccdf_file"]))[4]
	for _, c := range []struct {
		row  testkit.Row
		want map[string]any
	}{{rows[0], point}, {rows[0], summary}, {requested, point}, {requested, curve}, {fifth, curve}} {
		for column, want := range c.want {
			if c.row[column] != fmt.Sprint(want) {
				t.Errorf("%s is %q, want %v", column, c.row[column], want)
			}
		}
	}
	if !(fifth.Float("ci_low") < tail.Value && tail.Value < fifth.Float("ci_high") && rows[0].Float("mean_low") < mean.Value && mean.Value < rows[0].Float("mean_high")) {
		t.Errorf("the limits are out of order in %v or %v", fifth, rows[0])
	}
}

func TestPointsLeftOutDoNotPass(t *testing.T) {
	folder, plan := fixture.Folder(t, fixture.Keys{"blocklength": "4,400", "metric": "delay"})
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	set, rows := written(ctx, t, folder, plan)
	if set.Omitted != 1 || rows[0]["verdict"] != "inconclusive" || rows[1]["verdict"] != "unstable" || rows[0]["packets"]+rows[0]["netcalc_holds"] != "" {
		t.Errorf("%d omitted, in %v", set.Omitted, rows)
	}
}
