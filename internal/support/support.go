// Package support says which values a metric cannot take. It goes by a link's limits alone,
// so it needs neither an exact value nor a simulation.
package support

import (
	"math"
	"slices"

	"github.com/shortq/shortq/link"
)

// fields are the fields of a link that this package allows for. Any other could lengthen a delay.
var fields = []string{
	"mode", "arrival_prob", "blocklength", "error_prob", "period", "policy", "buffer", "deadline", "max_attempts",
	"feedback_delay", "false_ack", "false_nack", "retry_error_probs", "bad_error_prob", "good_time", "bad_time",
}

// Excludes reports that P(metric ≥ threshold) is exactly 0. It errs towards false.
func Excludes(l link.Link, metric link.Metric, threshold int64) bool {
	if l.HasDoppler() { // any attempt can then fail, and any can succeed
		l.Doppler, l.ErrorProb, l.RetryErrorProbs = link.Fading{}, 0.5, link.Probs{}
	}
	if len(l.Beyond(fields...)) > 0 {
		return len(l.Beyond(slices.Concat(fields, timingFields)...)) == 0 && float64(threshold) > longestTimed(l, metric)
	}
	delay, punctual := longestDelay(l)
	longest := math.Inf(1)
	switch {
	case metric == link.Delay, metric == link.LateOrLost && (punctual || !l.CanLose()):
		longest = delay
	case (metric == link.PeakAge || metric == link.Age) && punctual && l.Period > 0:
		longest = delay + math.Ceil(float64(l.Period)/float64(l.Step()))*float64(l.Step())
	}
	return float64(threshold) > longest
}

// timingFields are the further fields that longestTimed allows for.
var timingFields = []string{
	"slot", "slot_pattern", "jitter", "propagation_delay", "traffic", "age_threshold", "processes",
	"sources", "source", "scheduler", "access_prob", "source_arrival_probs", "source_error_probs", "source_weights",
}

// longestTimed returns a bound on a metric in CUs, or +Inf, for a link that sets some timingFields.
func longestTimed(l link.Link, metric link.Metric) float64 {
	longest := math.Inf(1)
	if metric == link.Delay && l.Deadline > 0 {
		longest = float64(l.Deadline)
	}
	if metric == link.Delay && l.Traffic == link.AtWill && l.MaxAttempts == 1 { // a packet is made for its only attempt
		longest = min(longest, float64(int64(l.Blocklength)+(l.PropagationDelay+l.Step()-1)/l.Step()*l.Step()))
	}
	return longest
}

// longestDelay returns a bound on the delay of a delivered unit in CUs, or +Inf.
// punctual reports that every unit starts at once and is delivered.
func longestDelay(l link.Link) (longest float64, punctual bool) {
	step, n := float64(l.Step()), float64(l.Blocklength)
	attempts, longest := math.Inf(1), math.Inf(1)
	if sure := slices.Index(l.ErrorProbs(), 0); sure >= 0 && l.FalseNACK == 0 && l.BadErrorProb == 0 {
		attempts = float64(sure + 1)
		punctual = l.FalseACK == 0 && (l.MaxAttempts == 0 || l.MaxAttempts > int64(sure))
	}
	if l.MaxAttempts > 0 {
		attempts = min(attempts, float64(l.MaxAttempts))
	}
	if l.Mode == link.Sync {
		attempts *= math.Ceil(n / max(1, float64(l.Period))) // the largest bulk
	}
	held := attempts * float64(l.Round())
	own := held - float64(l.Round()) + n

	places, limited := l.Buffer.Limit()
	gap := max(1, math.Floor(float64(l.Period)/step)) * step
	punctual = punctual && (held < gap || held == gap && l.Buffer != link.Places(0)) && (l.Deadline == 0 || own <= float64(l.Deadline))
	switch {
	case l.Policy == link.Preempt && l.Period > 0:
		longest = min(own, math.Ceil(float64(l.Period)/step)*step)
	case l.Policy == link.Preempt, limited && places == 0, held <= gap:
		longest = own // no unit waits
	case limited:
		longest = float64(places)*held + own
	}
	if l.Deadline > 0 {
		longest = min(longest, math.Floor(float64(l.Deadline)/step)*step)
	}
	return longest, punctual
}
