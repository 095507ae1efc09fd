package scenario

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/shortq/shortq/analytic/awgn"
	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
)

// A key is a setting of a scenario, which is also a flag.
type key struct {
	name, help string
	want       string // the allowed values, for messages
	list       bool
	set        func(*Scenario, values)
}

func between(low, high float64) rule {
	return rule{allows: func(x float64) bool { return x >= low && x <= high }}
}

func whole(low, high float64) rule {
	r := between(low, high)
	r.whole = true
	return r
}

func below1(low float64) rule {
	return rule{allows: func(x float64) bool { return x >= low && x < 1 }}
}

func toInt(x *big.Rat) int       { return int(x.Num().Int64()) }
func toInt64(x *big.Rat) int64   { return x.Num().Int64() }
func toUint64(x *big.Rat) uint64 { return x.Num().Uint64() }

func floats(v values, r rule) []float64 { return numbers(v, r, input.Float) }

func first[T float64 | int64 | sim.Engine](values []T) (value T) {
	if len(values) > 0 {
		value = values[0]
	}
	return value
}

var keys = []key{
	{"name", "folder under results/", "a folder name of up to 100 characters, without / or \\", false,
		func(s *Scenario, v values) { s.Name = v.folderName() }},
	{"mode", "sync, async or both (default both)", "sync, async or both", true,
		func(s *Scenario, v values) { s.Modes = words(v, link.Sync, link.Async) }},
	{"arrival_prob", "arrival probability per channel use (CU)", "at least 1e-9 and below 1", true,
		func(s *Scenario, v values) { s.ArrivalProbs = floats(v, below1(link.MinArrivalProb)) }},
	{"blocklength", "CUs per attempt", "a whole number from 1 to 100000", true,
		func(s *Scenario, v values) { s.Blocklengths = numbers(v, whole(1, link.MaxBlocklength), toInt) }},
	{"error_prob", "error probability per attempt", "at least 0 and below 1", true,
		func(s *Scenario, v values) { s.ErrorProbs = floats(v, below1(0)) }},
	{"snr_db", "SNR in dB, instead of an error probability", "-50 to 50 dB", true,
		func(s *Scenario, v values) { s.SNRs = floats(v, rule{allows: between(-50, 50).allows, unit: "db"}) }},
	{"info_bits", "information bits per packet", "a whole number from 1 to 100000", true,
		func(s *Scenario, v values) { s.InfoBits = numbers(v, whole(1, 100_000), toInt) }},
	{"bound", "error model: shannon (default), converse or normal", "shannon, converse or normal", true,
		func(s *Scenario, v values) { s.Bounds = words(v, awgn.Shannon, awgn.Converse, awgn.Normal) }},
	{"metric", "delay, peak_age or both", "delay, peak_age or both", true,
		func(s *Scenario, v values) { s.Metrics = words(v, link.Delay, link.PeakAge) }},
	{"thresholds", "thresholds of special interest, in CUs", "whole numbers of CUs from 1 to 1e12", true,
		func(s *Scenario, v values) {
			s.Thresholds = slices.Sorted(slices.Values(numbers(v, whole(1, 1e12), toInt64)))
		}},
	{"engine", "event, tick or rare (default event)", "event, tick or rare", false,
		func(s *Scenario, v values) { s.Engine = first(words(v, sim.Event, sim.Tick, sim.Rare)) }},
	{"packets", "budget per point (default 1e7)", "a whole number from 1 to 1e15", false,
		func(s *Scenario, v values) { s.Packets = first(numbers(v, whole(1, MaxPackets), toInt64)) }},
	{"precision", "stop at this relative half-width", "a relative half-width such as 0.05, at least 1e-6 and below 1", false,
		func(s *Scenario, v values) { s.Precision = first(floats(v, below1(1e-6))) }},
	{"max_time", "wall-clock limit, such as 8h", "a time with its unit, such as 90s, 30m, 8h or 2d, up to 365d", false,
		func(s *Scenario, v values) { s.MaxTime = v.duration() }},
	{"depth", "tail that engine rare reaches (default 1e-12)", "at least 1e-100 and below 1", false,
		func(s *Scenario, v values) { s.Depth = first(floats(v, below1(1e-100))) }},
	{"seed", "random seed (default 1)", "a whole number from 0 to 18446744073709551615", true,
		func(s *Scenario, v values) { s.Seeds = numbers(v, whole(0, 1<<64), toUint64) }},
	{"confidence", "of each interval (default 0.95)", "0.5 to 0.999999999", false,
		func(s *Scenario, v values) { s.Confidence = first(floats(v, between(0.5, 0.999999999))) }},
	{"alpha", "chance of any false fail (default 0.001)", "at least 1e-15 and below 1", false,
		func(s *Scenario, v values) { s.Alpha = first(floats(v, below1(1e-15))) }},
	{"target", "violation probability to design for", "at least 1e-290 and below 1", false,
		func(s *Scenario, v values) { s.Target = first(floats(v, below1(1e-290))) }},
}

// A Flag describes the command-line form of a key.
type Flag struct{ Key, Name, Help string }

// Flags returns the flag of every key.
func Flags() []Flag {
	flags := make([]Flag, len(keys))
	for i, k := range keys {
		flags[i] = Flag{k.name, flagName(k.name), k.help}
	}
	return flags
}

func flagName(key string) string { return strings.ReplaceAll(key, "_", "-") }

func findKey(name string) *key {
	if i := slices.IndexFunc(keys, func(k key) bool { return k.name == name }); i >= 0 {
		return &keys[i]
	}
	return nil
}

func keyNames() []string {
	names := make([]string, len(keys))
	for i, k := range keys {
		names[i] = k.name
	}
	return names
}

// symbols are what the literature calls the keys.
var symbols = map[string]string{
	"lambda": "arrival_prob", "λ": "arrival_prob", "arrival_rate": "arrival_prob", "arrival_probability": "arrival_prob", "n": "blocklength",
	"eps": "error_prob", "epsilon": "error_prob", "ε": "error_prob", "error_probability": "error_prob", "k": "info_bits",
	"d0": "thresholds", "d_0": "thresholds",
}

// NearestName returns the name, of a key or a flag, that a word probably stands for, or "".
func NearestName(word string, names []string) string {
	if slices.Contains(names, symbols[word]) {
		return symbols[word]
	}
	return input.Nearest(word, names)
}

// commandFlags are settings of a command that people try as keys.
var commandFlags = []string{"out", "workers", "plots", "shard", "shards", "fresh", "quiet"}

// suggestKey returns advice on an unknown key, and the key that it probably stands for, or "".
func suggestKey(word string) (advice, meant string) {
	if slices.Contains(commandFlags, word) {
		return "give it on the command line, as --" + word, ""
	}
	if meant = NearestName(word, keyNames()); meant != "" {
		return fmt.Sprintf("did you mean %s?", meant), meant
	}
	return "the keys are " + strings.Join(keyNames(), ", "), ""
}
