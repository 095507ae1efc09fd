package design

import (
	"testing"

	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/scenario/loader"
	"github.com/shortq/shortq/internal/testkit"
)

func BenchmarkSensor(b *testing.B) {
	for _, traffic := range []string{"period=2ms", "arrival_prob=1e-5"} {
		b.Run(traffic, func(b *testing.B) {
			keys := map[string]string{}
			testkit.ChangeKeys(keys, traffic+" mode=async cu_time=1us channel=rayleigh info_bits=256 deadline=1ms feedback_delay=0.1ms "+
				"thresholds=2ms target=1e-5 harq=chase blocklength=60:500:4")
			sweep := testkit.Must(loader.Load(b.Context(), "", keys, loader.Solving(scenario.FindKey("snr_db"))))
			for b.Loop() {
				testkit.Must(Solve(b.Context(), sweep, Options{Workers: 1}))
			}
		})
	}
}
