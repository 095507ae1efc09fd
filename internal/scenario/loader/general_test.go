package loader

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"github.com/shortq/shortq/internal/scenario"
)

const smallLink = "mode: async\narrival_prob: 0.01\nblocklength: 10\nerror_prob: 0.2\n"

func TestGeneralKeysNameTheRuleThatTheyBreak(t *testing.T) {
	for keys, want := range map[string]string{
		"period: 50":                                     "both arrival_prob and period are given",
		"policy: preempt\nbuffer: 1":                     "policy preempt has no buffer",
		"policy: replace\nbuffer: [0, none]":             "needs a buffer of 1 or more",
		"good_time: 10":                                  "bad_error_prob is missing; a bad state takes all",
		"bad_error_prob: 0\nbad_time: 3":                 "good_time is missing",
		"bad_share: 0.1\nbad_time: 3":                    "bad_error_prob is missing",
		"policy: lcfs":                                   "policy: preempt",
		"policy: DWT":                                    "buffer: 0",
		"policy: ktl":                                    "policy: replace",
		"max_retx: 3":                                    "max_attempts, which counts the first",
		"max_attempts: 0":                                "from 1 to 1e12, or none",
		"buffer: 1.5":                                    "fractional",
		"retry_error_probs: [0.5, 1]":                    "repeats for ever",
		"retry_error_probs: [0.5, 2]":                    "out of range",
		"retry_error_probs: 0:0.9:0.0009":                "more than 1000",
		"deadline: 9":                                    "never delivers",
		"bad_error_prob: 1\nbad_time: 1\nbad_share: 0.9": "good time of 1 to 1e12",
	} {
		if _, err := loadText(t, smallLink+keys, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", keys, err, want)
		}
	}
}

func TestASweepSkipsWhatMakesNoSense(t *testing.T) {
	for keys, want := range map[string]string{
		"policy: [fcfs, replace, preempt]":                       " replace_buffer1_ preempt_",
		"policy: [fcfs, replace, preempt]\nbuffer: [None, 0, 1]": " buffer0_ buffer1_ replace_buffer1_ preempt_",
		"deadline: [none, 50]\nfeedback_delay: 0\nfalse_ack: 0":  " deadline50_",
		"bad_error_prob: 0\nbad_time: 30\nbad_share: 0.1":        "badeps0_bad30_share0.1_",
		"retry_error_probs: [0.5, 0.5, 1e-5]":                    "retry0.5-0.5-1e-05_",
	} {
		sweep, err := loadText(t, smallLink+keys, nil)
		if err != nil {
			t.Fatal(err)
		}
		if got := strings.NewReplacer("async_lambda0.01_n10_eps0.2_", "", "seed1", "").Replace(strings.Join(sweep.Slugs(), " ")); got != want {
			t.Errorf("%s: got %q, want %q", keys, got, want)
		}
		if skips := strings.Contains(keys, "None"); skips != (len(sweep.Skipped) == 4) || len(sweep.Notes) != len(sweep.Skipped) {
			t.Errorf("%s: skipped %q, with the notes %q", keys, sweep.Skipped, sweep.Notes)
		}
		var stored scenario.Sweep
		if data, err := json.Marshal(sweep); err != nil || json.Unmarshal(data, &stored) != nil || !same(sweep, &stored) {
			t.Errorf("%s reads back as %+v, %v", data, stored, err)
		}
		if again, err := loadText(t, sweep.YAML, nil); err != nil || !slices.Equal(again.Points, sweep.Points) {
			t.Errorf("%s gives other points: %v", sweep.YAML, err)
		}
	}
}

func TestASweepKeepsItsOrderNamesAndStoredForm(t *testing.T) {
	sweep, err := loadText(t, "mode: sync\narrival_prob: 1e-5\nblocklength: [100, 140]\nsnr_db: [0, 5]\ninfo_bits: 20\nbound: normal\nseed: [0, 7]\nmax_time: 1h", nil)
	if err != nil {
		t.Fatal(err)
	}
	want := []string{
		"sync_lambda1e-05_n100_snr0_k20_normal_seed0", "sync_lambda1e-05_n100_snr0_k20_normal_seed7",
		"sync_lambda1e-05_n140_snr0_k20_normal_seed0", "sync_lambda1e-05_n140_snr0_k20_normal_seed7",
		"sync_lambda1e-05_n100_snr5_k20_normal_seed0",
	}
	if got := sweep.Slugs(); len(got) != 8 || !slices.Equal(got[:5], want) || !scenario.IsSlug(got[0]) || scenario.IsSlug("sync_notes") {
		t.Errorf("got %q", got)
	}
	if x := sweep.Scenario.Abscissa(); x.Name != "blocklength" {
		t.Errorf("drawn against %s", x.Name)
	}

	const stored = `{"name":"my","mode":["sync"],"arrival_prob":[0.00001],"blocklength":[100,140],"snr_db":[0,5],"info_bits":[20],"bound":["normal"],` +
		`"metric":["delay","peak_age"],"engine":"event","max_time":"1h0m0s","seed":[0,7],"confidence":0.95,"alpha":0.001}`
	if data, err := json.Marshal(sweep.Scenario); err != nil || string(data) != stored {
		t.Errorf("got %s, %v", data, err)
	}
	var again scenario.Sweep
	if data, err := json.Marshal(sweep); err != nil || json.Unmarshal(data, &again) != nil || !same(sweep, &again) {
		t.Errorf("%s reads back as %+v, %v", data, again, err)
	}
	for _, text := range []string{`{"scenario": {"later": 1}}`, `{"points": [{"later": 1}]}`} {
		if err := json.Unmarshal([]byte(text), new(scenario.Sweep)); err == nil {
			t.Errorf("%s is read", text)
		}
	}
}
