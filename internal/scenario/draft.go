package scenario

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/sim"
)

// A draft is a scenario on its way from text to values. Its methods are the
// rules that involve more than one key.
type draft struct {
	use     Use
	file    string // "" for flags alone
	unnamed bool   // the example, modified by flags
	entries map[string]*entry
	faults  input.Faults
	notes   []string // warnings
}

func (d *draft) has(key string) bool { return d.entries[key] != nil }

// override puts flags in place of the file's keys, and of the keys that they
// are an alternative to.
func (d *draft) override(flags map[string]string) {
	displaces := map[string][]string{"error_prob": {"snr_db", "bound", "info_bits"}, "snr_db": {"error_prob"}, "arrival_prob": {"target"}}
	if d.use == ForDesign {
		displaces["error_prob"] = []string{"snr_db", "bound"}
	}
	if d.use == ForTrace {
		delete(d.entries, "packets") // a run's budget would make an endless log
	}
	for name := range flags {
		for _, other := range displaces[name] {
			delete(d.entries, other)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(flags)) {
		if k, value := findKey(name), flags[name]; k.list && strings.HasPrefix(strings.TrimLeft(value, "[ "), "{") {
			d.entries[name] = flowEntry(k, value, &d.faults)
		} else {
			d.entries[name] = flagEntry(k, "--"+flagName(name), value)
		}
	}
}

func (d *draft) fillDefaults() {
	defaults := map[string]string{"mode": "sync,async", "metric": "delay,peak_age", "engine": "event", "seed": "1", "confidence": "0.95", "alpha": "0.001"}
	if d.has("snr_db") {
		defaults["bound"] = "shannon"
	}
	engine := d.entries["engine"]
	if engine != nil && len(engine.items) > 0 && input.Word(engine.items[0].text) == string(sim.Rare) {
		defaults["depth"] = "1e-12"
	} else if !d.has("precision") && !d.has("max_time") {
		defaults["packets"] = "1e7"
	}
	switch d.use {
	case ForDesign:
		defaults["metric"] = "delay"
	case ForTrace:
		defaults["packets"] = "10"
	}
	for name, value := range defaults {
		if !d.has(name) {
			d.entries[name] = flagEntry(findKey(name), name, value)
			d.entries[name].isFlag = false
		}
	}
}

// require reports a missing key, and the keys that could take its place.
func (d *draft) require(key string, instead ...string) {
	if d.has(key) {
		return
	}
	subject := d.file + ": the key " + key
	if d.file == "" {
		subject = "--" + flagName(key)
		for i := range instead {
			instead[i] = "--" + flagName(instead[i])
		}
	}
	unless := ""
	if len(instead) > 0 {
		unless = " (or give " + strings.Join(instead, " and ") + ")"
	}
	d.faults.Addf("%s is missing%s; want %s", subject, unless, findKey(key).want)
}

// conflict reports two keys that are both given, and should not be.
func (d *draft) conflict(key, other, advice string) {
	if e := d.entries[key]; e != nil && d.has(other) && e.where != "" && d.entries[other].where != "" {
		d.faults.Addf("%s: both %s and %s are given; %s", e.where, other, key, advice)
	}
}

func (d *draft) check(s *Scenario) {
	d.require("blocklength")
	switch {
	case d.use == ForAWGN || d.has("snr_db") && !d.has("error_prob"):
		d.require("snr_db")
		d.require("info_bits")
		if slices.Contains(s.Blocklengths, 1) {
			d.faults.Addf("%s: \"1\" is out of range; want 2 to 100000 with snr_db", d.entries["blocklength"].where)
		}
	case d.has("snr_db"):
		d.conflict("snr_db", "error_prob", "give the error probability or the SNR that sets it")
	default:
		d.require("error_prob", "snr_db", "info_bits")
		d.conflict("bound", "error_prob", "bound goes with snr_db")
		if d.use != ForDesign {
			d.conflict("info_bits", "error_prob", "info_bits goes with snr_db")
		}
	}

	switch d.use {
	case ForDesign:
		d.checkDesign(s)
	case ForAWGN:
		s.Modes, s.ArrivalProbs, s.Bounds = s.Modes[:min(1, len(s.Modes))], nil, s.Bounds[:min(1, len(s.Bounds))]
	default:
		d.require("arrival_prob")
	}
	if d.use != ForRun {
		s.Seeds = s.Seeds[:min(1, len(s.Seeds))]
	} else if s.Precision > 0 && s.Engine != sim.Rare && (!d.has("thresholds") || !d.entries["thresholds"].broken && len(d.entries["thresholds"].items) == 0) {
		d.faults.Addf("%s: needs thresholds, at which it is measured", d.entries["precision"].where)
	}
	if count := s.pointCount(); count > maxPoints {
		d.faults.Addf("%s: the sweep has %.6g points, and a run may have at most %d", d.origin(), count, maxPoints)
	}
}

func (d *draft) checkDesign(s *Scenario) {
	if d.require("thresholds"); d.has("thresholds") && len(s.Thresholds) != 1 && d.faults.Count() == 0 {
		d.faults.Addf("%s: has %d values; design takes one, which --thresholds can give", d.entries["thresholds"].where, len(s.Thresholds))
	}
	if !d.has("arrival_prob") {
		d.require("target", "arrival_prob")
	} else if d.entries["arrival_prob"].isFlag {
		d.conflict("target", "arrival_prob", "design finds the one from the other")
	}
	if d.has("target") {
		s.ArrivalProbs = nil
	}
}

func (d *draft) origin() string {
	if d.file == "" {
		return "the flags"
	}
	return d.file
}

// settle drops the keys that have no effect, with a warning.
func (d *draft) settle(s *Scenario) {
	if s.Depth > 0 && s.Engine != sim.Rare {
		if d.use == ForRun {
			d.notes = append(d.notes, fmt.Sprintf("%s: has no effect unless engine is rare", d.entries["depth"].where))
		}
		s.Depth = 0
		delete(d.entries, "depth")
	}
}

// checkStable refuses a sweep in which no point has a steady state.
func (d *draft) checkStable(sweep *Sweep) error {
	if d.use == ForAWGN || d.use == ForDesign && d.has("target") || len(sweep.StablePoints()) > 0 {
		return nil
	}
	lightest := sweep.Points[0]
	for _, p := range sweep.Points {
		if p.Link().Load() < lightest.Link().Load() {
			lightest = p
		}
	}
	which := ""
	if len(sweep.Points) > len(sweep.Scenario.Modes)*len(sweep.Scenario.Seeds) {
		which = "no point is stable; at best, "
	}
	return input.Errorf("%s: %s%s", d.entries["arrival_prob"].where, which, lightest.Instability())
}
