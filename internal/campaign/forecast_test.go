package campaign

import (
	"testing"

	"github.com/shortq/shortq/internal/scenario/loader"
	"github.com/shortq/shortq/scenarios"
)

func TestBuiltInScenariosCanReachTheirGoals(t *testing.T) {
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
