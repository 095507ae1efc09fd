package link_test

import (
	"strings"
	"testing"

	"github.com/shortq/shortq/internal/testkit"
)

func TestTheLoadOfSeveralSources(t *testing.T) {
	// Each of the four sources makes 0.002 attempts in a CU.
	for flags, want := range map[string]float64{
		"":                             0.08,
		"--feedback-delay 20":          0.08,
		"--feedback-delay 90":          0.2,
		"--slot 20 --slot-pattern 1,0": 0.32,
		"--scheduler tdma --slot 10":   0.08,
		"--scheduler tdma --slot 10 --feedback-delay 35":                                  0.16,
		"--scheduler tdma --slot 10 --slot-pattern 1,1,0":                                 0.12,
		"--arrival-prob 0 --source-arrival-probs 1e-3,1e-3,1e-3,5e-3":                     0.16,
		"--arrival-prob 0 --source-arrival-probs 1e-3,1e-3,1e-3,5e-3 --feedback-delay 20": 0.3,
		"--error-prob 0 --source-error-probs 0,0,0.5,0.9 --scheduler tdma --slot 10":      0.4,
	} {
		if got := testkit.Flags("--sources 4 --arrival-prob 1e-3 --blocklength 10 --error-prob 0.5 " + flags).Load(); !testkit.Close(got, want, 1e-12) {
			t.Errorf("%s: the load is %g, want %g", flags, got, want)
		}
	}
}

func TestContradictionsAmongSourcesAreRefused(t *testing.T) {
	const bursty, unlike = "--bad-error-prob 1 --good-time 900 --bad-time 100 ", "--arrival-prob 0 --source-arrival-probs 0.01,0.02,0.02 "
	for flags, want := range map[string]string{
		"--source 4":        "source must be all",
		"--sources 10001":   "want 1 to 10000",
		"--scheduler other": "want Oldest",
		"--scheduler random --source-weights 1,2":     "has 2 for 3",
		"--scheduler random --source-weights 1,2,0":   "weight of source 3 is 0",
		"--source-weights 1,2,3":                      "needs scheduler max_age or random",
		"--source-error-probs 0.1,0.2,0.3":            "instead of error_prob",
		"--source-arrival-probs 0.1,0.2,0.3":          "takes no arrival_prob",
		"--access-prob 0.1":                           "needs scheduler aloha",
		"--scheduler aloha --slot 10 --buffer 1":      "needs access_prob",
		"--scheduler tdma --slot 9":                   "hold a whole attempt",
		"--arrival-prob 0.04":                         "unstable",
		"--scheduler aloha --slot 10 --access-prob 1": "give a buffer",
		"--scheduler aloha --slot 10 --access-prob 1 --arrival-prob 0 --traffic at_will":                                               "collide in every slot",
		"--scheduler tdma --slot 10 --arrival-prob 0 --period 60 --deadline 29":                                                        "for source 3, the shortest delay is 30",
		"--scheduler tdma --slot 10 --arrival-prob 0 --period 60 --deadline 29 --source 2":                                             "",
		"--arrival-prob 0 --period 30 --max-attempts 1":                                                                                "",
		"--arrival-prob 0 --period 29 --max-attempts 1":                                                                                "unstable",
		"--arrival-prob 0 --period 60 --max-attempts 2 --error-prob 0.99 --feedback-delay 7 --scheduler random --source-weights 9,9,1": "cannot be decided",

		bursty:                          "",
		bursty + "--arrival-prob 0.022": "cannot be decided",
		unlike + "--feedback-delay 10":  "",
		unlike + "--feedback-delay 25":  "cannot be decided",
	} {
		if err := testkit.Flags("--sources 3 --arrival-prob 0.01 --blocklength 10 --error-prob 0.1 " + flags).Validate(); (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v, want %q", flags, err, want)
		}
	}
}

func TestALossNeedsAFailureOfACountedSource(t *testing.T) {
	for flags, want := range map[string]bool{
		"": false, "--source-error-probs 0,0.1": true, "--source-error-probs 0,0.1 --source 1": false, "--scheduler aloha --access-prob 0.5": true,
	} {
		if got := testkit.Flags("--sources 2 --traffic at_will --blocklength 1 --max-attempts 1 " + flags).CanLose(); got != want {
			t.Errorf("%s: CanLose is %t", flags, got)
		}
	}
}
