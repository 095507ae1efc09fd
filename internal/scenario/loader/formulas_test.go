package loader

import (
	"encoding/json"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/testkit"
)

func withChanges(t *testing.T, changes string) (*scenario.Sweep, error) {
	flags := map[string]string{"mode": "async", "arrival_prob": "1e-3", "blocklength": "10,20", "error_prob": "0.2"}
	testkit.ChangeKeys(flags, changes)
	return Load(t.Context(), "", flags, ForRun)
}

func TestKeysFollowOtherKeys(t *testing.T) {
	for _, c := range []struct {
		changes, key string
		want         []float64
	}{
		{"arrival_prob=1/300", "arrival_prob", []float64{1.0 / 300, 1.0 / 300}},
		{"error_prob=3*0.1,1-0.9 blocklength=2^3", "error_prob", []float64{0.3, 0.1}},
		{"arrival_prob= period=10*blocklength", "period", []float64{100, 200}},
		{"arrival_prob=0.5*(1-eps)/n", "arrival_prob", []float64{0.04, 0.02}},
		{"arrival_prob=1/deadline deadline=2*feedback_delay feedback_delay=5*n", "arrival_prob", []float64{0.01, 0.005}},
		{"deadline=min(2*n,30),n>10?99:50", "deadline", []float64{20, 30, 50, 99}},
		{"deadline=n*max_attempts max_attempts=2,none", "deadline", []float64{20, 40, math.Inf(1), math.Inf(1)}},
		{"sources=n/10 scheduler=tdma slot=n", "sources", []float64{1, 2}},
		{"blocklength=10 sources=3 source=1:sources", "source", []float64{1, 2, 3}},
		{"blocklength=10 arrival_prob=0.1/n:0.3/n:0.1/n", "arrival_prob", []float64{0.01, 0.02, 0.03}},
		{"blocklength=10 buffer=0 slot=n sources=2,4 scheduler=tdma,aloha access_prob=1/sources", "access_prob", []float64{0, 0.5, 0, 0.25}},
		{"arrival_prob=0.1/n:0.3/n:0.1/n", "arrival_prob", []float64{0.01, 0.005, 0.02, 0.01, 0.03, 0.015}},
		{"deadline=n:5*n:2*n", "deadline", []float64{10, 20, 30, 60, 50, 100}},
		{`blocklength=30,60 deadline={"from":"2*n","to":"3*n","points":4}`, "deadline", []float64{60, 120, 70, 140, 80, 160, 90, 180}},
		{`blocklength=9,18 deadline={"from":"2*n","to":"3*n","points":7}`, "deadline", []float64{18, 36, 20, 39, 21, 42, 23, 45, 24, 48, 26, 51, 27, 54}},
		{`deadline={"from":"4*n/2","to":"8*n/2","points":3}`, "deadline", []float64{20, 40, 30, 60, 40, 80}},
		{`deadline={"from":"4*n/4","to":"6*n/4","points":3}`, "deadline", []float64{10, 20, 13, 25, 15, 30}},
		{"deadline=2**n", "deadline", []float64{1 << 10, 1 << 20}},
		// Times and rates keep their meanings.
		{"cu_time=1/15ms arrival_prob=15/s deadline=10/3ms", "deadline", []float64{50, 50}},
		{"cu_time=1ms arrival_prob=1/s", "arrival_prob", []float64{1e-3, 1e-3}},
	} {
		sweep, err := withChanges(t, c.changes)
		if err != nil {
			t.Errorf("%s: %v", c.changes, err)
			continue
		}
		var got []float64
		for _, p := range sweep.Points {
			got = append(got, scenario.FindKey(c.key).Number(p))
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: %s is %v, want %v", c.changes, c.key, got, c.want)
		}
		var stored scenario.Sweep
		if err := json.Unmarshal(testkit.Must(json.Marshal(sweep)), &stored); err != nil || !same(&stored, sweep) {
			t.Errorf("%s is not stored as it is: %v", c.changes, err)
		}
		if again, err := loadText(t, sweep.YAML, nil); err != nil || !same(again, sweep) {
			t.Errorf("%s gives another sweep from its YAML: %v", c.changes, err)
		}
	}
}

func TestAFormulaMayUseTheErrorProbabilityOfABound(t *testing.T) {
	for _, p := range testkit.Must(withChanges(t, "error_prob= snr_db=5 info_bits=n bound=normal arrival_prob=0.5*(1-eps)/n")).Points {
		if p.InfoBits != p.Blocklength || p.ErrorProb == 0 || math.Abs(p.Load()-0.5) > 1e-12 {
			t.Errorf("%v has a load of %g", p, p.Load())
		}
	}
}

func TestAPointIsRunOnceAndNamedByItsValues(t *testing.T) {
	followed, typed := testkit.Must(withChanges(t, "deadline=40,4*n")), testkit.Must(withChanges(t, "deadline=40,80"))
	if got, want := followed.Slugs(), slices.Delete(typed.Slugs(), 2, 3); !slices.Equal(got, want) || len(followed.Points[0].Combinations()) != 2 {
		t.Errorf("the points are %v, want %v", got, want)
	}
}

func TestBadFormulasAreRefusedWithTheirPoint(t *testing.T) {
	for changes, want := range map[string]string{
		"deadline=n*7/4":                      `--deadline: at blocklength 10, "n*7/4" is 17.5, not a whole number`,
		"error_prob=n/15":                     `--error-prob: at blocklength 20, "n/15" is 1.33333333333, which is out of range`,
		"error_prob=n/20":                     "is 1, which is out of range",
		"deadline=20*(n-10)":                  "is 0, which is out of range",
		"feedback_delay=1/(n-10)":             "is +Inf, which is out of range",
		"false_ack=sqrt(10-n)":                `at blocklength 20, "sqrt(10-n)" has no value`,
		"deadline=sum(k,k,1,n^12)":            "1e+12 terms",
		"deadline=deadline+n":                 "(deadline → deadline)",
		"deadline=jitter+n jitter=2*deadline": `at blocklength 10, "jitter+n" depends on itself (deadline → jitter → deadline)`,
		"error_prob= snr_db=5 info_bits=10 blocklength=ceil(100*eps)": "depends on itself",
		"arrival_prob=0.1/slot":                            "uses slot, which is not given",
		"arrival_prob=0.1/m":                               "unknown name",
		"thresholds=5*n":                                   "uses blocklength, which has several values",
		"deadline=1:deadline":                              "depends on itself",
		"thresholds=deadline deadline=2*deadline":          "depends on itself",
		"deadline=7/2":                                     "is 3.5, not a whole number",
		"packets=1/0":                                      "is not finite",
		"error_prob= info_bits=10 snr_db=0-10":             "could be a range or a difference; write 0:10",
		"error_prob= info_bits=10 snr_db=-10--5":           "could be a range",
		"thresholds=1000-500-100":                          "could be a range",
		"seed=2^53+1":                                      "too large",
		`deadline={"from":"1.25*n","to":"3*n","points":3}`: "not a whole number",
		"deadline=2*n+1:4*n+1:1*n+1":                       "has several values",
		"deadline=2*n−1:8*n−1:2*n−1":                       "has several values",
		"deadline=2**n*1:4**n*1:2**n*1":                    "has several values",
		"deadline=@file":                                   "is not a number",
		"cu_time=1us deadline=n+1ms":                       "is not a number",
		"blocklength=10 deadline=x=3*n":                    "defines nothing",
	} {
		if _, err := withChanges(t, changes); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", changes, err, want)
		}
	}
}
