package scenario

import (
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/shortq/shortq/internal/scenario/notation"
	"github.com/shortq/shortq/link"
)

const mostSources = 10_000

// allSources is the value of the key source that pools them.
const allSources = "all"

var schedulers = wordsOrZero(link.RoundRobin, link.MaxAge, link.Random, link.TDMA, link.ALOHA)

// sourceKeys are the part of the table that puts several sources on a link.
var sourceKeys = []*Key{
	{
		Name: "sources", Help: "that share the link (default 1)",
		aliases: []string{"users", "nodes", "devices", "sensors", "num_sources", "n_sources"},
		field:   parameter(func(p *Point) *int { return &p.Sources }, fromOne[int](mostSources, "a whole number from 1 to 10000")),
		List:    true, alwaysShown: true,
		slug: "sources", label: "sources %s", legend: "sources %s", Axis: "Number of sources", noun: "number of sources", YieldsName: true,
	},
	{
		Name: "source", Help: "whose metrics are counted (default all)",
		field: parameter(func(p *Point) *int { return &p.Source }, sourceNumbers()),
		List:  true, alwaysShown: true, IsViewpoint: true, variable: onlyIfChosen,
		slug: "source", label: "source %s", legend: "source %s", Axis: "Source", YieldsName: true,
	},
	{
		Name: "scheduler", Help: "oldest (default), round_robin, max_age, random,\ntdma or aloha",
		aliases: []string{"scheduling", "mac", "access"},
		field:   parameter(func(p *Point) *link.Scheduler { return &p.Scheduler }, schedulers),
		List:    true, alwaysShown: true,
		label: "%s", legend: "%s", YieldsName: true,
	},
	{
		Name: "access_prob", Help: "aloha: probability to start in a slot",
		aliases: []string{"tau", "τ", "access_probability", "transmit_prob", "tx_prob"},
		field:   parameter(func(p *Point) *float64 { return &p.AccessProb }, between(1e-9, 1, "1e-9 to 1")),
		List:    true, Schedulers: []link.Scheduler{link.ALOHA}, variable: onlyIfChosen,
		slug: "access", label: "access prob. %s", legend: "access prob. %s", Axis: "Access probability (per slot)", YieldsName: true,
	},
	{
		Name: "source_arrival_probs", Help: "one arrival probability for each source",
		aliases: []string{"arrival_probs", "lambdas"},
		field: parameter(func(p *Point) *link.Probs { return &p.SourceArrivalProbs },
			forEachSource(Range{link.MinArrivalProb, justBelow1}, "of at least 1e-9 and below 1")),
		List: true, vector: true, perSource: true, OwnLink: true, SetsTraffic: true, rate: notation.PerCU,
		InsteadOf: "arrival_prob", Advice: "give one probability for all sources, or one for each",
		Excludes: []string{"period", "traffic"}, WhyExcluded: "all sources have the same kind of traffic",
		slug: "lambdas", label: "λ = %s", legend: "arrival probs. %s", YieldsName: true,
	},
	{
		Name: "source_error_probs", Help: "one error probability for each source",
		aliases: []string{"error_probs"},
		field:   parameter(func(p *Point) *link.Probs { return &p.SourceErrorProbs }, forEachSource(Range{0, justBelow1}, "of at least 0 and below 1")),
		List:    true, vector: true, perSource: true, OwnLink: true,
		InsteadOf: "error_prob", Advice: "give one probability for all sources, or one for each",
		Excludes: []string{"snr_db", "code_file", "bound", "channel", "harq"}, WhyExcluded: "the list gives the error probabilities themselves",
		slug: "epsilons", label: "ε = %s", legend: "error probs. %s", YieldsName: true,
	},
	{
		Name: "source_weights", Help: "max_age, random: one weight for each source",
		aliases: []string{"weights", "priorities"},
		field:   parameter(func(p *Point) *link.Probs { return &p.SourceWeights }, forEachSource(Range{1e-9, 1e9}, "from 1e-9 to 1e9")),
		List:    true, vector: true, perSource: true, Schedulers: []link.Scheduler{link.MaxAge, link.Random},
		slug: "weights", label: "weights %s", legend: "weights %s", YieldsName: true,
	},
}

// sourceNumbers returns the rule for the number of a source, or "all" for 0.
func sourceNumbers() rule[int] {
	d := notation.Domain{Allows: within(1, mostSources), Whole: true}
	return rule[int]{
		want: "all, or a whole number from 1 to sources", whole: true, allowed: Range{1, mostSources},
		read: func(v notation.Reader) []int {
			return notation.NumbersOr(v, d, func(x *big.Rat) int { return int(x.Num().Int64()) }, func(text string) bool { return strings.EqualFold(text, allSources) })
		},
		text: func(source int) string {
			if source == 0 {
				return allSources
			}
			return strconv.Itoa(source)
		},
	}
}

func forEachSource(allowed Range, want string) rule[link.Probs] {
	return lists(allowed, mostSources, "a list with one number "+want+" for each source")
}

// IsUsedAt reports whether a point's scheduler has any use for the key.
func (k *Key) IsUsedAt(p Point) bool {
	return k.Schedulers == nil || slices.Contains(k.Schedulers, p.Scheduler)
}

// ListLength returns the number of values that a key of a point has in its list, for a key whose whole list is one value.
func (k *Key) ListLength(p Point) int { return strings.Count(k.Text(p), ";") + 1 }

// IsPerSource reports a key whose list has one value for each source.
func (k *Key) IsPerSource() bool { return k.perSource }

// ofCountedSource returns the variable of a key for which a list may stand. With the list, it is the value of the counted source.
func ofCountedSource(list func(Point) link.Probs) func(*Key, Point) (float64, error) {
	return func(k *Key, p Point) (float64, error) {
		switch values := list(p).Values(); {
		case values == nil:
			return k.Number(p), nil
		case p.Source > 0:
			return values[p.Source-1], nil
		}
		return 0, fmt.Errorf("%s differs among the sources there, and a variable stands for one value", k.Name)
	}
}
