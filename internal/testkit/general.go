package testkit

import (
	"cmp"
	_ "embed"
	"encoding/csv"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"pgregory.net/rapid"

	"github.com/shortq/shortq/link"
)

// Flags returns the link that some flags describe, each with one value. The last
// of a name counts. --doppler is as for [WithDoppler]. It panics at a flag that it does not know, or that has no value.
func Flags(flags string) link.Link {
	given := map[string]string{}
	for pair := range slices.Chunk(strings.Fields(flags), 2) {
		if len(pair) < 2 {
			panic("the flag " + pair[0] + " has no value")
		}
		given[pair[0]] = pair[1]
	}
	take := func(name string) string {
		value := given["--"+name]
		delete(given, "--"+name)
		return value
	}
	number := func(name string) float64 { return Must(strconv.ParseFloat(cmp.Or(take(name), "0"), 64)) }
	l := link.Link{
		Mode: link.Mode(cmp.Or(take("mode"), "async")), ArrivalProb: number("arrival-prob"), Period: int64(number("period")),
		Blocklength: int(number("blocklength")), ErrorProb: number("error-prob"), Policy: link.Policy(take("policy")),
		Deadline: int64(number("deadline")), MaxAttempts: int64(number("max-attempts")),
		FeedbackDelay: int64(number("feedback-delay")), FalseACK: number("false-ack"), FalseNACK: number("false-nack"),
		BadErrorProb: number("bad-error-prob"), GoodTime: number("good-time"), BadTime: number("bad-time"),
	}
	l.Slot, l.Jitter, l.PropagationDelay = int64(number("slot")), int64(number("jitter")), int64(number("propagation-delay"))
	l.Traffic, l.AgeThreshold, l.Processes = link.Traffic(take("traffic")), int64(number("age-threshold")), int(number("processes"))
	var open []bool
	for digit := range strings.SplitSeq(take("slot-pattern"), ",") {
		open = append(open, digit != "0")
	}
	l.SlotPattern = link.PatternOf(open...)
	if l.Policy == link.Replace {
		l.Buffer = link.Places(1)
	}
	if given["--buffer"] != "" {
		l.Buffer = link.Places(int(number("buffer")))
	}
	list := func(name string) link.Probs {
		var values []float64
		for text := range strings.FieldsFuncSeq(take(name), func(r rune) bool { return r == ',' }) {
			values = append(values, Must(strconv.ParseFloat(text, 64)))
		}
		return link.ProbsOf(values...)
	}
	l.RetryErrorProbs = list("retry-error-probs")
	l.Sources, l.Source, l.AccessProb = int(number("sources")), int(number("source")), number("access-prob")
	l.Scheduler = link.Scheduler(strings.TrimPrefix(take("scheduler"), "oldest"))
	l.SourceArrivalProbs, l.SourceErrorProbs, l.SourceWeights = list("source-arrival-probs"), list("source-error-probs"), list("source-weights")
	if frequency := number("doppler"); frequency > 0 {
		l = WithDoppler(l, frequency)
	}
	for flag := range given {
		panic("no field of a link has the flag " + flag)
	}
	return l
}

//go:embed testdata/general.csv
var generalCSV string

//go:embed testdata/solved.csv
var solvedCSV string

//go:embed testdata/timed.csv
var timedCSV string

//go:embed testdata/shared.csv
var sharedCSV string

// A Reference is a link of a CSV file in testdata, with its values.
type Reference struct {
	Flags, Method string
	Link          link.Link
	Values        []Value
}

// A Value is a tail or, with a threshold of 0, a mean. The loss is the tail of
// [link.LateOrLost] at [Lost].
type Value struct {
	Metric               link.Metric
	Threshold            int64
	Value, StandardError float64
}

// Lost is a threshold that only a lost unit reaches.
const Lost = 1 << 53

// References returns the links of testdata/general.csv.
func References() []Reference { return referencesIn(generalCSV) }

// SolvedReferences returns the links of testdata/solved.csv, which have no closed form.
func SolvedReferences() []Reference { return referencesIn(solvedCSV) }

// TimedReferences returns the links of testdata/timed.csv, which have slots, several processes or the like.
func TimedReferences() []Reference { return referencesIn(timedCSV) }

// SharedReferences returns the links of testdata/shared.csv, which have several sources.
func SharedReferences() []Reference { return referencesIn(sharedCSV) }

func referencesIn(text string) (all []Reference) {
	for _, row := range Must(csv.NewReader(strings.NewReader(text)).ReadAll())[1:] {
		if len(all) == 0 || all[len(all)-1].Flags != row[0] {
			all = append(all, Reference{Flags: row[0], Method: row[1], Link: Flags(row[0])})
		}
		number := func(i int) float64 { return Must(strconv.ParseFloat(cmp.Or(row[i], "0"), 64)) }
		v := Value{Metric: link.Metric(row[2]), Threshold: int64(number(3)), Value: number(4), StandardError: number(5)}
		if v.Metric == "loss" {
			v.Metric, v.Threshold = link.LateOrLost, Lost
		}
		last := &all[len(all)-1]
		last.Values = append(last.Values, v)
	}
	return all
}

// DrawGeneral draws a small link with any mix of settings that make sense together.
// It need not be stable.
func DrawGeneral(t *rapid.T) link.Link {
	sometimes := func(label string) bool { return rapid.Bool().Draw(t, label) }
	whole := func(low, high int64, label string) int64 { return rapid.Int64Range(low, high).Draw(t, label) }
	prob := func(label string, choices ...float64) float64 { return rapid.SampledFrom(choices).Draw(t, label) }
	l := link.Link{
		Mode:        rapid.SampledFrom([]link.Mode{link.Async, link.Sync, link.Slotted}).Draw(t, "mode"),
		Policy:      rapid.SampledFrom([]link.Policy{link.FCFS, link.FCFS, link.Replace, link.Preempt}).Draw(t, "policy"),
		Blocklength: int(whole(1, 6, "n")), ErrorProb: prob("error", 0.3, 0, 0.05, 0.6, 0.92),
		FalseACK: prob("false ACK", 0, 0, 0.1, 0.5), FalseNACK: prob("false NACK", 0, 0, 0.3, 0.91),
	}
	if sometimes("periodic") {
		l.Period = whole(1, 30, "period")
	} else {
		l.ArrivalProb = prob("arrivals", 0.1, 0.01, 0.03, 0.3, 0.8)
	}
	if l.Policy == link.Replace {
		l.Buffer = link.Places(int(whole(1, 4, "places")))
	} else if l.Policy == link.FCFS && sometimes("limited") {
		l.Buffer = link.Places(int(whole(0, 5, "places")))
	}
	if sometimes("deadline") {
		l.Deadline = whole(1, 60, "deadline")
	}
	if sometimes("retry limit") {
		l.MaxAttempts = whole(1, 5, "attempts")
	}
	if sometimes("late feedback") {
		l.FeedbackDelay = whole(1, 8, "feedback delay")
	}
	if sometimes("retry list") {
		l.ErrorProb, l.RetryErrorProbs = prob("first", 0.4, 1), link.ProbsOf(prob("second", 0.7, 1, 0), prob("later", 0.2, 0, 0.5))
	}
	if sometimes("bursty") {
		l.BadErrorProb, l.GoodTime, l.BadTime = prob("bad error", 0.8, 1, 0), prob("good time", 40, 1.5, 300), prob("bad time", 10, 1, 100)
	}
	return l
}

// ChangeKeys applies changes such as "buffer=2 target=" to a scenario's keys. An empty value removes its key.
func ChangeKeys(keys map[string]string, changes string) {
	for change := range strings.FieldsSeq(changes) {
		key, value, _ := strings.Cut(change, "=")
		if value == "" {
			delete(keys, key)
		} else {
			keys[key] = value
		}
	}
}

// FieldFlags returns the flag of each field of a link, such as --false-ack.
func FieldFlags() (flags []string) {
	wordStart := regexp.MustCompile(`([a-z])([A-Z])`)
	for field := range reflect.TypeFor[link.Link]().Fields() {
		flags = append(flags, "--"+strings.ToLower(wordStart.ReplaceAllString(field.Name, "$1-$2")))
	}
	return flags
}
