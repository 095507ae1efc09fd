package filter

import (
	"fmt"
	"strings"
	"testing"

	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/scenario/loader"
)

func pointsOf(t *testing.T, flags map[string]string) []scenario.Point {
	t.Helper()
	sweep, err := loader.Load(t.Context(), "", flags, loader.ForRun)
	if err != nil {
		t.Fatal(err)
	}
	return sweep.Points
}

func TestWhere(t *testing.T) {
	points := pointsOf(t, map[string]string{
		"mode": "async", "arrival_prob": "0.001234567,0.002", "blocklength": "10", "error_prob": "0.1", "deadline": "none,15,30", "cu_time": "1/15ms",
	})
	for conditions, want := range map[string]string{
		"lambda=2e-3": "456", "Arrival-Prob = 0.001235": "123", "deadline=none": "14", "deadline=15,2ms": "2356", "deadline=10:20": "25",
		"lambda=1e-3:1.5e-3&deadline=30": "3", "lambda=0.002, deadline==15": "5", "policy=FCFS": "123456", "mode=both": "123456",

		"lambda=0.0012": "they have 0.001234567 and 0.002", "deadline=15&deadline=30": "they have 15", "period=5": "they have no value",
		"n": "no condition", "n=": "no condition", "n>=5": "no condition", "n=ten": "is not a number", "dedline=5": "did you mean deadline", "n=5:": "is empty",
	} {
		holds, _, err := Where("--where", strings.Split(conditions, "&"), points)
		got := fmt.Sprint(err)
		if err == nil {
			got = ""
			for _, p := range points {
				if holds(p) {
					got += fmt.Sprint(p.Index)
				}
			}
		}
		if err == nil && got != want || !strings.Contains(got, want) {
			t.Errorf("%s: got %s, want %s", conditions, got, want)
		}
	}
}

func TestWhereWarnsOfAMissingUnit(t *testing.T) {
	points := pointsOf(t, map[string]string{"arrival_prob": "1e-3", "blocklength": "10", "error_prob": "0.1", "deadline": "1ms,2ms", "cu_time": "10us"})
	for condition, want := range map[string]int{"deadline=1,2ms": 1, "deadline=1:2ms": 1, "deadline=1ms:2ms": 0, "deadline=100": 0} {
		if _, warnings, err := Where("--where", []string{condition}, points); err != nil || len(warnings) != want {
			t.Errorf("%s: warnings %q, error %v", condition, warnings, err)
		}
	}
}
