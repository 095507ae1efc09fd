package campaign

import (
	"slices"

	"github.com/shortq/shortq/internal/support"
	"github.com/shortq/shortq/link"
)

// neverReached reports that a reliable run with no hit at a threshold will not get
// one by going on, so that a precision cannot concern it. It errs towards false.
func neverReached(l link.Link, metric link.Metric, threshold int64) bool {
	return isDeterministic(l) || support.Excludes(l, metric, threshold)
}

// knownFields are the fields of a link that isDeterministic allows for. Any other could be random.
var knownFields = []string{
	"mode", "arrival_prob", "blocklength", "error_prob", "period", "policy", "buffer", "deadline", "max_attempts",
	"feedback_delay", "false_ack", "false_nack", "retry_error_probs", "bad_error_prob", "good_time", "bad_time",
	"slot", "slot_pattern", "propagation_delay", "traffic", "age_threshold", "processes", "sources", "source", "scheduler", "source_weights",
}

func isDeterministic(l link.Link) bool {
	errorProbs := l.ErrorProbs()
	if sure := slices.Index(errorProbs, 0); sure >= 0 {
		errorProbs = errorProbs[:sure]
	}
	random := slices.ContainsFunc(errorProbs, func(p float64) bool { return p < 1 || l.FalseACK > 0 })
	return l.ArrivalProb == 0 && !random && l.FalseNACK == 0 && l.BadTime == 0 && l.Scheduler != link.Random && len(l.Beyond(knownFields...)) == 0
}
