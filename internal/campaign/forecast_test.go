package campaign

import (
	"strings"
	"testing"

	"github.com/shortq/shortq/internal/scenario/loader"
	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/scenarios"
)

func TestBuiltInScenariosCanReachTheirGoals(t *testing.T) {
	testkit.Long(t)
	for _, name := range scenarios.Names() {
		sweep, err := loader.Load(t.Context(), name, nil, loader.ForRun)
		if err != nil {
			t.Fatal(err)
		}
		if warnings, err := Forecast(t.Context(), sweep, 2); len(warnings) > 0 || err != nil {
			t.Errorf("%s: warnings %q, error %v", name, warnings, err)
		}
	}
}

func TestForecastsFromTheSolver(t *testing.T) {
	for changes, want := range map[string]string{
		"":                                      "too rare for this run",
		"error_prob=0.01,0.5":                   "", // a quick sweep with a point that resolves the threshold
		"error_prob=0.01,0.5 packets=1e11":      "too rare for this run",
		"packets= precision=0.1 thresholds=130": "would never stop",
		"thresholds=1e4":                        "is below 1e-38",
		// Importance splitting stops at its floor.
		"packets= precision=0.1 thresholds=130 engine=rare": "beyond the depth",
	} {
		keys := map[string]string{"mode": "async", "period": "40", "blocklength": "10", "error_prob": "0.01", "metric": "delay", "thresholds": "80", "packets": "1e6"}
		testkit.ChangeKeys(keys, changes)
		warnings, err := Forecast(t.Context(), testkit.Must(loader.Load(t.Context(), "", keys, loader.ForRun)), 2)
		if err != nil {
			warnings = []string{err.Error()}
		}
		if got := strings.Join(warnings, ""); !strings.Contains(got, want) || (got == "") != (want == "") || (err != nil) != (want == "would never stop") {
			t.Errorf("%s: got %q, want %q", changes, got, want)
		}
	}
}
