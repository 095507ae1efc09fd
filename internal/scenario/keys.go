package scenario

import (
	"slices"

	"github.com/shortq/shortq/analytic/awgn"
	"github.com/shortq/shortq/internal/scenario/notation"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
)

var (
	modes   = words([]link.Mode{link.Sync, link.Async, link.Slotted}, both(link.Sync, link.Async))
	metrics = words(link.Metrics(), both(link.Delay, link.PeakAge), group[link.Metric]{"all", link.Metrics()})
	bounds  = words([]awgn.Bound{awgn.Shannon, awgn.Converse, awgn.Normal}, group[awgn.Bound]{"achievability", []awgn.Bound{awgn.Shannon}})
)

// keys declares every key. Flags, sweeps, file names, columns, labels, variables
// and conflicts all follow from it. The order of the released keys of a point, and
// their slugs, are part of the stored format.
var keys = slices.Concat([]*Key{
	{
		Name: "name", Help: "folder under results/",
		field: setting(func(s *Scenario) *string { return &s.Name }, folderNames()),
	},
	{
		Name: "mode", Help: "sync, async, both (default) or slotted", Default: "sync,async",
		field: parameter(func(p *Point) *link.Mode { return &p.Mode }, modes),
		List:  true, SelectsModel: true,
		label: "%s", legend: "%s",
	},
	{
		Name: "arrival_prob", Help: "per channel use (CU); with cu-time also 500/s",
		aliases: []string{"lambda", "λ", "arrival_rate", "arrival_probability"},
		field:   parameter(func(p *Point) *float64 { return &p.ArrivalProb }, below1(link.MinArrivalProb, "at least 1e-9 and below 1")),
		List:    true, Required: true, OwnLink: true, SetsTraffic: true, rate: notation.PerCU,
		variable: ofCountedSource(func(p Point) link.Probs { return p.SourceArrivalProbs }),
		slug:     "lambda", label: "λ = %s", legend: "arrival prob. %s", Axis: "Arrival probability (per channel use)",
		Variables: []string{"lambda", "lam", "lambda_", "λ"}, // Python's users cannot write lambda
	},
	{
		Name: "blocklength", Help: "CUs per attempt",
		aliases: []string{"n"},
		field:   parameter(func(p *Point) *int { return &p.Blocklength }, whole[int](1, link.MaxBlocklength, "a whole number from 1 to 100000")),
		List:    true, Required: true, OwnLink: true, role: ofCoding, timing: notation.Unrounded,
		BoundArgument: true, inCode: choosesRow, moreHelps: true,
		slug: "n", label: "n = %s", legend: "n = %s", Axis: "Blocklength (channel uses)",
		Variables: []string{"n"},
	},
	{
		Name: "error_prob", Help: "error probability per attempt",
		aliases: []string{"eps", "epsilon", "ε", "error_probability"},
		field:   parameter(func(p *Point) *float64 { return &p.ErrorProb }, between(0, 1, "at least 0 and below 1")),
		List:    true, Required: true, OwnLink: true, inCode: measured,
		applies: func(p Point) bool { return !p.setsErrorProb() && p.SourceErrorProbs == link.Probs{} }, computed: Point.setsErrorProb,
		variable: ofCountedSource(func(p Point) link.Probs { return p.SourceErrorProbs }),
		slug:     "eps", label: "ε = %s", legend: "error prob. %s", Axis: "Error probability (per attempt)",
		Variables: []string{"eps", "epsilon", "ε"}, // eps is taken in MATLAB
	},
	{
		Name: "snr_db", Help: "SNR in dB, instead of an error probability",
		field: parameter(func(p *Point) *float64 { return &p.SNR }, decibels(-50, 50, "-50 to 50 dB")),
		List:  true, OwnLink: true, role: ofRadio,
		BoundArgument: true, inCode: choosesRow, variable: onlyIfChosen,
		InsteadOf: "error_prob", Advice: "give the error probability or the SNR that sets it", Needs: []string{"info_bits"},
		applies: func(p Point) bool { return p.setsErrorProb() || p.MeasuredSNR },
		slug:    "snr", label: "%s dB", legend: "%s dB", Axis: "SNR (dB)", InDecibels: true, moreHelps: true,
	},
	{
		Name: "info_bits", Help: "information bits per packet",
		aliases: []string{"k"},
		field:   parameter(func(p *Point) *int { return &p.InfoBits }, whole[int](1, 100_000, "a whole number from 1 to 100000")),
		List:    true, OwnLink: true, role: ofRadio, GoesWith: "snr_db",
		BoundArgument: true, inCode: choosesRow, variable: onlyIfChosen,
		slug: "k", label: "k = %s", legend: "k = %s", Axis: "Payload (bits)",
	},
	{
		Name: "bound", Help: "achievability (default), converse or normal", Default: "shannon",
		field: parameter(func(p *Point) *awgn.Bound { return &p.Bound }, bounds),
		List:  true, role: ofRadio, GoesWith: "snr_db",
		label: "%s", legend: "%s",
	},
}, generalKeys, radioKeys, timingKeys, sourceKeys, []*Key{
	codeWhereKey, dopplerKey,
	{
		Name: "metric", Help: "delay, peak_age, both, age, late_or_lost or all", Default: "delay,peak_age",
		field: settings(func(s *Scenario) *[]link.Metric { return &s.Metrics }, metrics),
		List:  true,
	},
	{
		Name: "thresholds", Help: "thresholds of special interest, in CUs",
		aliases: []string{"d0", "d_0"},
		field:   settings(func(s *Scenario) *[]int64 { return &s.Thresholds }, whole[int64](1, 1e12, "whole numbers of CUs from 1 to 1e12")),
		List:    true, mayBeEmpty: true, timing: notation.RoundsUp, changesTallies: true,
	},
	{
		Name: "quantiles", Help: "levels of percentiles to give, such as 0.99999",
		aliases: []string{"percentiles", "percentile"},
		field:   settings(func(s *Scenario) *[]float64 { return &s.Quantiles }, levels()),
		List:    true, mayBeEmpty: true,
	},
	{
		Name: "engine", Help: "event, tick or rare (default event)", Default: "event",
		field:          setting(func(s *Scenario) *sim.Engine { return &s.Engine }, words([]sim.Engine{sim.Event, sim.Tick, sim.Rare})),
		changesTallies: true,
	},
	{
		Name: "packets", Help: "budget per point (default 1e7)", Default: "1e7",
		DefaultIf: func(g Given) bool { return !usesRare(g) && !g.Has("precision") && !g.Has("max_time") },
		field:     setting(func(s *Scenario) *int64 { return &s.Packets }, whole[int64](1, MaxPackets, "a whole number from 1 to 1e15")),
	},
	{
		Name: "precision", Help: "stop at this relative half-width",
		field: setting(func(s *Scenario) *float64 { return &s.Precision }, below1(1e-6, "a relative half-width such as 0.05, at least 1e-6 and below 1")),
	},
	{
		Name: "max_time", Help: "wall-clock limit, such as 8h",
		field: setting(func(s *Scenario) *Duration { return &s.MaxTime }, durations()),
	},
	{
		Name: "depth", Help: "tail that engine rare reaches (default 1e-12)", Default: "1e-12",
		DefaultIf: usesRare, changesTallies: true,
		field: setting(func(s *Scenario) *float64 { return &s.Depth }, below1(1e-100, "at least 1e-100 and below 1")),
	},
	{
		Name: "seed", Help: "random seed (default 1)", Default: "1",
		field: parameter(func(p *Point) *uint64 { return &p.Seed }, whole[uint64](0, 1<<64, "a whole number from 0 to 18446744073709551615")),
		List:  true, role: replicates,
		applies: func(Point) bool { return true },
		slug:    "seed", label: "seed %s", legend: "seed %s",
	},
	{
		Name: "confidence", Help: "of each interval (default 0.95)", Default: "0.95",
		field: setting(func(s *Scenario) *float64 { return &s.Confidence }, between(0.5, 0.999999999, "0.5 to 0.999999999")),
	},
	{
		Name: "alpha", Help: "probability of any false fail (default 0.001)", Default: "0.001",
		field: setting(func(s *Scenario) *float64 { return &s.Alpha }, below1(1e-15, "at least 1e-15 and below 1")),
	},
	{
		Name: "target", Help: "largest tail probability that is good enough",
		field: setting(func(s *Scenario) *float64 { return &s.Target }, below1(1e-290, "at least 1e-290 and below 1")),
	},
	{
		Name: "solver", Help: "off: exact values from closed forms only",
		field: setting(func(s *Scenario) *Switch { return &s.Solver }, words([]Switch{On, Off})),
	},
})

func usesRare(g Given) bool { return g.Word("engine") == string(sim.Rare) }
