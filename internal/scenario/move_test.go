package scenario_test

import (
	"testing"

	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/scenario/loader"
	"github.com/shortq/shortq/internal/testkit"
)

func TestAMovedPointIsThatOfASweep(t *testing.T) {
	for name, values := range map[string]string{"blocklength": "60,70", "snr_db": "8,9.5", "bad_time": "50,500", "max_attempts": "2,3", "buffer": "0,3"} {
		flags := map[string]string{
			"mode": "async", "arrival_prob": "1e-3", "blocklength": "60", "snr_db": "8", "info_bits": "100", "harq": "chase", "max_attempts": "2",
			"bad_error_prob": "0.9", "bad_time": "50", "bad_share": "0.1",
		}
		flags[name] = values
		points, k := testkit.Must(loader.Load(t.Context(), "", flags, loader.ForRun)).Points, scenario.PointKey(name)
		got, err := new(scenario.Mover).Move(points[0], k, k.Number(points[1]))
		if got.Index = 2; err != nil || got != points[1] {
			t.Errorf("along %s: got %v, want %v; %v", name, got, points[1], err)
		}
	}
}
