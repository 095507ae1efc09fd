package convention

import (
	"strings"
	"testing"

	"github.com/shortq/shortq/internal/scenario/loader"
	"github.com/shortq/shortq/internal/testkit"
)

func TestConventionsAreNamedWhereTheyCouldMislead(t *testing.T) {
	const frames, discards, deadline = "end of the arrival's frame", "discards", "equals the deadline"
	for flags, want := range map[string][]string{
		"": nil, // the paper's example
		"mode=async cu_time=1us target=1e-3 metric=all": nil,
		"mode=sync metric=all buffer=2":                 nil,
		"blocklength=1 cu_time=1us":                     nil,
		"metric=delay buffer=2":                         nil,

		"cu_time=5us":                         {"up to one frame (500 us) longer"},
		"target=1e-3":                         {"up to one frame (100 CUs) longer"},
		"mode=sync deadline=900":              {frames},
		"mode=sync arrival_prob= period=2100": {frames},
		"metric=age":                          {frames},
		"metric=peak_age":                     {frames},
		"policy=replace":                      {frames},

		"mode=slotted arrival_prob=0.005":                         {"discards 21.2% of all packets"},
		"mode=slotted arrival_prob=0.001,0.005":                   {"discards up to 21.2%"},
		"mode=slotted arrival_prob= period=80 buffer=1":           {frames, "discards 20% of"},
		"mode=slotted arrival_prob= period=200":                   {frames},
		"mode=async deadline=500,900 thresholds=900":              {deadline},
		"mode=async deadline=900 thresholds=901":                  nil,
		"mode=async deadline=900 thresholds=900 metric=age":       nil,
		"mode=sync deadline=950 thresholds=950":                   {frames},
		"mode=slotted cu_time=1us deadline=1ms thresholds=1000us": {frames, discards, "a threshold of 1001"},
	} {
		keys := map[string]string{"arrival_prob": "1e-3", "blocklength": "100", "error_prob": "0.28"}
		testkit.ChangeKeys(keys, flags)
		sweep := testkit.Must(loader.Load(t.Context(), "", keys, loader.ForRun))
		got := Notes(ShownBy(&sweep.Scenario), sweep.Points)
		for i := range max(len(got), len(want)) {
			if len(got) != len(want) || !strings.Contains(got[i], want[i]) {
				t.Errorf("%s: got %q, want %q", flags, got, want)
				break
			}
		}
	}
}
