package results

import (
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/internal/testkit/fixture"
)

func quantileRows(t *testing.T, keys fixture.Keys) []testkit.Row {
	t.Helper()
	set := testkit.Must(Open(fixture.Folder(t, keys)))
	if err := set.Write(t.Context(), 2, func(int) {}); err != nil {
		t.Fatal(err)
	}
	return testkit.ReadCSV(t, filepath.Join(set.Folder.Dir, quantilesFile))
}

// With no queue, k attempts are enough with probability 1 − 0.1ᵏ.
func TestQuantilesOfAGeometricDelay(t *testing.T) {
	rows := quantileRows(t, fixture.Keys{
		"mode": "async", "arrival_prob": "", "period": "1000", "blocklength": "10", "error_prob": "0.1", "max_attempts": "14",
		"metric": "delay", "quantiles": "0.5,95%,0.995,0.999999999999",
	})
	var got []string
	for _, r := range rows {
		got = append(got, strings.Join([]string{r["level"], r["quantile_cu"], r["ci_high"], r["exact"], r["status"]}, " "))
	}
	want := []string{"0.5 10 10 10 resolved", "0.95 20 20 20 resolved", "0.995 30 30 30 resolved", "0.999999999999   120 unresolved"}
	if !slices.Equal(got, want) {
		t.Errorf("%q", got)
	}
}

func TestALevelBeyondTheLossHasNoQuantile(t *testing.T) {
	rows := quantileRows(t, fixture.Keys{"mode": "async", "max_attempts": "1", "metric": "late_or_lost", "quantiles": "0.5,0.9"})
	if rows[0]["status"] != "resolved" || rows[1]["status"] != "lost" || rows[1]["quantile_cu"]+rows[1]["ci_low"]+rows[1]["exact"] != "" {
		t.Error(rows)
	}
}

func TestAShortRunResolvesNoLevel(t *testing.T) {
	for _, r := range quantileRows(t, fixture.Keys{"arrival_prob": "0.198", "packets": "1000", "quantiles": "0.5"}) {
		if r["status"] != "unresolved" || r["ci_low"] != "" || r["exact"] == "" {
			t.Error(r)
		}
	}
}

func TestIntervalsOfQuantilesCoverTheExactOnes(t *testing.T) {
	for name, keys := range map[string]fixture.Keys{
		"rows a step apart":  {"blocklength": "100", "arrival_prob": "0.004", "quantiles": "0.5,0.99,0.999,0.9999"},
		"rows further apart": {"blocklength": "3000", "arrival_prob": "1e-4", "quantiles": "0.5,0.99,0.999", "packets": "3e4"},
		"a finite buffer":    {"blocklength": "20", "arrival_prob": "0.02", "buffer": "9", "metric": "all", "quantiles": "0.9,0.999"},
		"engine rare":        {"blocklength": "20", "arrival_prob": "0.02", "engine": "rare", "quantiles": "0.999,0.9999999999", "packets": "2e4"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			keys["mode"], keys["seed"] = "async", testkit.Size("1:20", "1:200")
			rows := quantileRows(t, keys)
			resolved, covered := 0.0, 0.0
			for _, r := range rows {
				if r["status"] != "resolved" {
					continue
				}
				if resolved++; r.Float("ci_low") <= r.Float("exact") && r.Float("exact") <= r.Float("ci_high") {
					covered++
				}
				if r.Float("ci_low") > r.Float("quantile_cu") || r.Float("quantile_cu") > r.Float("ci_high") {
					t.Errorf("the estimate is outside its interval: %v", r)
				}
			}
			t.Logf("%g of %g intervals cover, in %d rows", covered, resolved, len(rows))
			if resolved < 0.5*float64(len(rows)) || covered < 0.95*resolved-3*math.Sqrt(0.05*resolved) {
				t.Fail()
			}
		})
	}
}
