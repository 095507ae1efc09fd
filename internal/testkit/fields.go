package testkit

import (
	"testing"

	"github.com/shortq/shortq/link"
)

// CheckEveryFieldMatters checks that an engine heeds each field that it claims to model. tail must
// estimate P(delay ≥ 7) on a link.
func CheckEveryFieldMatters(t *testing.T, fields []string, tail func(link.Link) (value, variance float64)) {
	t.Helper()
	const plain = "--mode sync --arrival-prob 0.05 --blocklength 4 --error-prob 0.3 "
	const bursty = "--bad-error-prob 0.8 --good-time 40 --bad-time 10 "
	const unequal = "--sources 2 --error-prob 0 --source-error-probs 0.05,0.5 "
	changes := map[string][2]string{
		"mode": {"--arrival-prob 0.12 ", "--mode slotted"}, "arrival_prob": {"", "--arrival-prob 0.1"}, "blocklength": {"", "--blocklength 5"},
		"error_prob": {"", "--error-prob 0.15"}, "period": {"", "--arrival-prob 0 --period 20"}, "policy": {"", "--policy preempt"},
		"buffer": {"", "--buffer 0"}, "deadline": {"", "--deadline 8"}, "max_attempts": {"", "--max-attempts 1"},
		"feedback_delay": {"", "--feedback-delay 1"}, "false_ack": {"", "--false-ack 0.5"}, "false_nack": {"", "--false-nack 0.5"},
		"retry_error_probs": {"", "--retry-error-probs 0.7"}, "bad_error_prob": {bursty, "--bad-error-prob 0.1"},
		"good_time": {bursty, "--good-time 8"}, "bad_time": {bursty, "--bad-time 60"},
		"slot": {"--mode async ", "--slot 4"}, "slot_pattern": {"", "--slot-pattern 0,1,1"}, "jitter": {"--arrival-prob 0 --period 9 ", "--jitter 8"},
		"propagation_delay": {"", "--propagation-delay 1"}, "traffic": {"", "--arrival-prob 0 --traffic at_will"},
		"age_threshold": {"--arrival-prob 0 --traffic at_will " + bursty + "--bad-error-prob 0.99 --bad-time 40 ", "--age-threshold 100"},
		"processes":     {"--arrival-prob 0.02 --feedback-delay 8 ", "--processes 3"},
		"sources":       {"", "--sources 2"}, "source": {unequal, "--source 2"}, "scheduler": {"--sources 2 ", "--scheduler tdma"},
		"access_prob":          {"--sources 2 --buffer 1 --scheduler aloha --access-prob 0.6 ", "--access-prob 0.2"},
		"source_arrival_probs": {"--sources 2 ", "--arrival-prob 0 --source-arrival-probs 0.01,0.02"},
		"source_error_probs":   {unequal, "--source-error-probs 0.1,0.1"},
		"doppler":              {"--max-attempts 2 ", "--doppler 0.002"},
		"source_weights":       {"--sources 2 --source 1 --scheduler random ", "--source-weights 1,100"},
	}
	for _, field := range fields {
		change, known := changes[field]
		if !known {
			t.Fatalf("this test does not change %s", field)
		}
		before, beforeVariance := tail(Flags(plain + change[0]))
		if after, variance := tail(Flags(plain + change[0] + change[1])); Within(after, variance+beforeVariance, before, 5) {
			t.Errorf("%s leaves the tail at %g, from %g", field, after, before)
		}
	}
}
