package scenario

import (
	"fmt"

	"github.com/shortq/shortq/internal/scenario/notation"
	"github.com/shortq/shortq/link"
)

var (
	policies = wordsOrZero(link.Replace, link.Preempt)
	sojourns = between(1, 1e12, "a mean stay of 1 to 1e12 CUs")
)

// badStateAdvice is for the three keys of a Gilbert–Elliott channel, which has a good and a
// bad state.
const badStateAdvice = "a bad state takes all of bad_error_prob, good_time and bad_time"

// GeneralColumns are the CSV columns of generalKeys. A header that has further columns after
// them uses it to fix their place.
const GeneralColumns = "period,policy,buffer,deadline,max_attempts,feedback_delay,false_ack,false_nack,retry_error_probs," +
	"bad_error_prob,good_time,bad_time,bad_share"

// generalKeys are the part of the table that takes a link beyond the paper's.
var generalKeys = []*Key{
	{
		Name: "period", Help: "CUs between arrivals, instead of a probability",
		aliases: []string{"interarrival", "sampling_period"},
		field:   parameter(func(p *Point) *int64 { return &p.Period }, whole[int64](1, 1e9, "a whole number of CUs from 1 to 1e9")),
		List:    true, OwnLink: true, SetsTraffic: true, timing: notation.Unrounded, rate: notation.CUsApart, moreHelps: true,
		InsteadOf: "arrival_prob", Advice: "packets arrive either at random or periodically",
		slug: "period", label: "period %s", legend: "period %s", Axis: "Period (channel uses)",
	},
	{
		Name: "policy", Help: policies.want + " (default fcfs)",
		aliases: []string{"discipline", "queue_discipline"},
		field:   parameter(func(p *Point) *link.Policy { return &p.Policy }, policies),
		List:    true, alwaysShown: true,
		label: "%s", legend: "%s",
	},
	{
		Name: "buffer", Help: "places for waiting units (default: no limit)",
		aliases: []string{"buffer_size", "queue_size", "queue_length", "capacity"},
		field:   parameter(func(p *Point) *link.Buffer { return &p.Buffer }, buffers()),
		List:    true, limit: true,
		overridden: func(p Point) bool { return p.Policy == link.Preempt },
		slug:       "buffer", label: "buffer %s", legend: "buffer %s", Axis: "Buffer (places)",
	},
	{
		Name: "deadline", Help: "longest delay worth an attempt, in CUs",
		aliases: []string{"ttl", "delay_budget", "max_delay"},
		field:   parameter(func(p *Point) *int64 { return &p.Deadline }, limits("a whole number of CUs from 1 to 1e12, or none")),
		List:    true, limit: true, timing: notation.RoundsDown,
		slug: "deadline", label: "deadline %s", legend: "deadline %s", Axis: "Deadline (channel uses)",
	},
	{
		Name: "max_attempts", Help: "for each packet, with the first (default none)",
		aliases: []string{"max_tx", "max_transmissions"},
		field:   parameter(func(p *Point) *int64 { return &p.MaxAttempts }, limits("a whole number from 1 to 1e12, or none")),
		List:    true, limit: true,
		slug: "attempts", label: "max. attempts %s", legend: "max. attempts %s", Axis: "Attempts allowed (per packet)",
	},
	{
		Name: "feedback_delay", Help: "CUs from an attempt's end to its ACK or NACK",
		aliases: []string{"rtt", "ack_delay"},
		field:   parameter(func(p *Point) *int64 { return &p.FeedbackDelay }, whole[int64](0, 1e9, "a whole number of CUs from 0 to 1e9")),
		List:    true, alwaysShown: true, timing: notation.RoundsUp,
		slug: "feedback", label: "feedback after %s", legend: "feedback delay %s", Axis: "Feedback delay (channel uses)",
	},
	{
		Name: "false_ack", Help: "P(ACK) for a failed packet (default 0)",
		field: parameter(func(p *Point) *float64 { return &p.FalseACK }, below1(0, "at least 0 and below 1")),
		List:  true, alwaysShown: true,
		slug: "falseack", label: "false ACK %s", legend: "false ACK %s", Axis: "False ACK probability",
	},
	{
		Name: "false_nack", Help: "P(NACK) for a decoded packet (default 0)",
		field: parameter(func(p *Point) *float64 { return &p.FalseNACK }, below1(0, "at least 0 and below 1")),
		List:  true, alwaysShown: true,
		slug: "falsenack", label: "false NACK %s", legend: "false NACK %s", Axis: "False NACK probability",
	},
	{
		Name: "retry_error_probs", Help: "of attempts 2, 3, ...; the last repeats",
		field: parameter(func(p *Point) *link.Probs { return &p.RetryErrorProbs }, retryLists()),
		List:  true, vector: true, variable: soleRetryErrorProb,
		applies:  func(p Point) bool { return p.RetryErrorProbs != link.Probs{} && p.HARQ == "" },
		computed: func(p Point) bool { return p.HARQ != "" && p.DopplerHz == 0 },
		numeric:  true, slug: "retry", label: "retries at ε = %s", legend: "retry error prob. %s",
	},
	{
		Name: "bad_error_prob", Help: "error probability while the channel is bad",
		field: parameter(func(p *Point) *float64 { return &p.BadErrorProb }, between(0, 1, "0 to 1")),
		List:  true, Needs: []string{"good_time", "bad_time"}, Advice: badStateAdvice,
		applies: func(p Point) bool { return p.BadTime != 0 },
		absence: "no bad state",
		slug:    "badeps", label: "bad ε = %s", legend: "bad error prob. %s", Axis: "Error probability in the bad state",
	},
	{
		Name: "good_time", Help: "mean sojourn in the good state, in CUs",
		field: parameter(func(p *Point) *float64 { return &p.GoodTime }, sojourns),
		List:  true, Needs: []string{"bad_error_prob", "bad_time"}, Advice: badStateAdvice, timing: notation.Unrounded, moreHelps: true,
		applies:  func(p Point) bool { return p.GoodTime != 0 && p.BadShare == 0 },
		computed: func(p Point) bool { return p.BadShare != 0 },
		slug:     "good", label: "good for %s", legend: "good time %s", Axis: "Mean good sojourn (channel uses)",
	},
	{
		Name: "bad_time", Help: "mean sojourn in the bad state, in CUs",
		field: parameter(func(p *Point) *float64 { return &p.BadTime }, sojourns),
		List:  true, Needs: []string{"bad_error_prob", "good_time"}, Advice: badStateAdvice, timing: notation.Unrounded,
		slug: "bad", label: "bad for %s", legend: "bad time %s", Axis: "Mean bad sojourn (channel uses)",
	},
	{
		Name: "bad_share", Help: "share of bad time, instead of a good time",
		field: parameter(func(p *Point) *float64 { return &p.BadShare }, below1(1e-12, "at least 1e-12 and below 1")),
		List:  true, Needs: []string{"bad_error_prob", "bad_time"}, indirect: true, variable: badShare,
		InsteadOf: "good_time", Advice: "the share sets the good time",
		slug: "share", label: "bad share %s", legend: "bad share %s", Axis: "Share of time in the bad state",
	},
}

// soleRetryErrorProb returns the error probability that all retries share.
func soleRetryErrorProb(k *Key, p Point) (float64, error) {
	probs := p.ErrorProbs()
	if p.DopplerHz > 0 {
		return 0, fmt.Errorf("%s has no value with doppler", k.Name)
	}
	if len(probs) > 2 {
		return 0, fmt.Errorf("%s has %d values there, and a variable stands for one", k.Name, len(probs)-1)
	}
	return probs[len(probs)-1], nil
}

// badShare returns the share of time in the bad state, also where good_time was given instead.
func badShare(_ *Key, p Point) (float64, error) {
	if p.BadShare == 0 && p.BadTime > 0 {
		return p.BadTime / (p.GoodTime + p.BadTime), nil
	}
	return p.BadShare, nil
}
