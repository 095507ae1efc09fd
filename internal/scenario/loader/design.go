package loader

import (
	"math"
	"slices"
	"strings"

	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/scenario/notation"
	"github.com/shortq/shortq/link"
)

// chooseSearch decides which key design is to find, if any.
//
// Unless the user names another key, that is the arrival probability. The traffic is taken as given instead
// if there is no target, if a flag gives an arrival probability, or if another key sets the traffic.
func (d *draft) chooseSearch(flags map[string]string) {
	arrivals := scenario.FindKey("arrival_prob")
	if k := d.use.key; k != nil && (k != arrivals || d.use.minimizes) {
		d.search = &scenario.Search{Key: k, Minimizes: d.use.minimizes}
		return
	}
	isFlag := func(name string) bool { _, given := flags[name]; return given }
	isNamed := d.use.key != nil
	isGiven := func(k *scenario.Key) bool { return isFlag(k.Name) || d.Has(k.Name) }
	// With --solve arrival_prob and a target, a list or a range for that key says where to search.
	isSearchRange := isNamed && (isFlag("target") || d.Has("target") && strings.ContainsAny(flags["arrival_prob"], ",:"))
	if isFlag("arrival_prob") && !isSearchRange {
		if d.Has("target") && !isFlag("target") {
			d.notes = append(d.notes, d.entries["target"].Where+": is left out, since --arrival-prob gives the traffic; here feasible only means stable")
		}
		delete(d.entries, "target")
		return
	}
	hasOtherTraffic := slices.ContainsFunc(alternativesTo(arrivals), isGiven)
	hasTraffic, hasTarget := hasOtherTraffic || isGiven(arrivals), isGiven(scenario.FindKey("target"))
	if !hasTraffic || hasTarget && (isNamed || !hasOtherTraffic) {
		d.search = &scenario.Search{Key: arrivals}
	}
}

// prepareSearch gives the key of the search an entry, so that it counts as given. The entry has the
// range to search, or else no values. Like a flag, it displaces the file's keys that cannot go with it.
func (d *draft) prepareSearch() {
	k := d.search.Key
	for _, other := range d.displacedBy(k) {
		if d.Has(other) && !d.entries[other].IsFlag {
			delete(d.entries, other)
		}
	}
	e := d.entries[k.Name]
	switch {
	case e != nil && (e.IsFlag || d.search.Minimizes) && (e.Broken || e.IsListOrRange()):
		e.KeepEnds()
		d.search.IsGiven = true
		return
	case d.search.Minimizes:
		d.faults.Addf("%s: needs a range to search, such as --%s FROM:TO", d.search.Flag(), k.Flag())
	case e != nil && e.IsFlag:
		d.faults.Addf("--%s: cannot go with %s, which finds it; it may be a range to search, FROM:TO", k.Flag(), d.search.Flag())
	}
	d.entries[k.Name] = &notation.Entry{Where: d.search.Flag(), IsFlag: true}
}

// searchesCode reports whether design is to find the SNR of a code file.
func (d *draft) searchesCode() bool { return d.search != nil && d.search.Key.ChoosesCodeRow() }

func (d *draft) checkDesign(s *scenario.Scenario) {
	if d.Has("thresholds") && len(s.Thresholds) > 1 && d.faults.Count() == 0 {
		d.faults.Addf("%s: has %d values; design takes one, which --thresholds can give", d.entries["thresholds"].Where, len(s.Thresholds))
	}
	switch {
	case len(s.Thresholds) > 0:
	case d.search != nil && d.search.Minimizes:
		d.dropTargetOfMean(s)
	case !d.Has("target") || slices.Contains(s.Metrics, link.Age) || slices.Contains(s.Metrics, link.PeakAge):
		d.requireThreshold()
	}
	switch {
	case d.search == nil && d.Has("arrival_prob"):
		d.conflict("target", "arrival_prob", "design finds the one from the other; to find another key, name it with --solve")
	case d.search == nil:
	case d.use.key == nil:
		d.require("target", []string{"arrival_prob"})
	case !d.search.Minimizes:
		d.require("target")
	}
	if d.search != nil {
		d.takeRange(s)
	}
}

// requireThreshold reports thresholds that are missing or empty.
func (d *draft) requireThreshold() {
	if e := d.entries["thresholds"]; e != nil && !e.Broken && len(e.Items) == 0 {
		delete(d.entries, "thresholds")
	}
	d.require("thresholds")
}

// dropTargetOfMean drops a file's target, which is a probability, where design minimizes a mean.
func (d *draft) dropTargetOfMean(s *scenario.Scenario) {
	if !d.Has("target") || slices.Equal(s.Metrics, []link.Metric{link.LateOrLost}) {
		return
	}
	if d.entries["target"].IsFlag {
		d.faults.Addf("--target: limits a tail, and with no --thresholds, %s is about the mean", d.search.Flag())
	}
	s.Target = 0
}

// takeRange moves the values of the search's key from the scenario into the search.
func (d *draft) takeRange(s *scenario.Scenario) {
	k := d.search.Key
	if d.Has("code_file") && k.ChoosesCodeRow() && !k.InDecibels {
		d.faults.Addf("%s: the code file has only its own values of %s; without this flag, design compares them", d.search.Flag(), k.Name)
	}
	d.search.Range = k.Allowed()
	if values := s.Values(k.Name); d.search.IsGiven && len(values) > 0 {
		d.search.Range = scenario.Range{From: math.Inf(1), To: math.Inf(-1)}
		for _, p := range values {
			d.search.Range = scenario.Range{From: min(d.search.Range.From, k.Number(p)), To: max(d.search.Range.To, k.Number(p))}
		}
		if len(values) == 1 && d.faults.Count() == 0 {
			d.faults.Addf("%s: has only one value; %s needs a range to search, FROM:TO", d.entries[k.Name].Where, d.search.Flag())
		}
	}
	s.SetValues(k, nil)
}
