package campaign_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/shortq/shortq/internal/campaign"
	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/internal/testkit/fixture"
)

// rareKeys returns the keys for a run of the rare engine on a reference link, with all four metrics.
func rareKeys(ref testkit.Reference) fixture.Keys {
	keys := fixture.Keys{"engine": "rare", "metric": "all", "packets": "", "max_time": "60s", "arrival_prob": ""}
	for pair := range slices.Chunk(strings.Fields(ref.Flags), 2) {
		keys[strings.ReplaceAll(pair[0][2:], "-", "_")] = pair[1]
	}
	return keys
}

// BenchmarkDepth times the rare engine with two workers and all four metrics, on the reference
// links that have exact values: to 5% at those from 1e-14 to 1e-7, and to 2% at 1e-12.
func BenchmarkDepth(b *testing.B) {
	for i, ref := range testkit.References() {
		if ref.Method == "literal" {
			continue
		}
		keys := rareKeys(ref)
		var listed []string
		for _, v := range ref.Values {
			if v.Value >= 1e-14 && v.Value <= 1e-7 {
				listed = append(listed, fmt.Sprint(min(v.Threshold, 1e12)))
			}
		}
		time := func(name, thresholds, precision string) {
			keys["thresholds"], keys["precision"] = thresholds, precision
			b.Run(fmt.Sprintf("%d/%s", i+1, name), func(b *testing.B) {
				for b.Loop() {
					folder, plan := fixture.Folder(b, keys)
					if reason := testkit.Must(campaign.StopReason(plan, plan.Points[0], stored(folder, plan), false)); reason != campaign.Precision {
						b.Errorf("it stopped by %s", reason)
					}
				}
			})
		}
		if slices.Sort(listed); len(listed) > 0 {
			if ref.Link.IsBasic() {
				keys["depth"] = "1e-20" // tilted paths must reach the delay at the thresholds of the age too
			}
			time("listed", strings.Join(slices.Compact(listed), ","), "0.05")
			delete(keys, "depth")
		}
		time("1e-12", "", "0.02")
	}
}
