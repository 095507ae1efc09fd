package loader

import (
	"fmt"
	"slices"

	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/link"
)

// checkSources applies the rules among the keys of sources. A sweep may have some schedulers that do not use a
// key, and some numbers of sources that are too low for a source. It may not have only those.
func (d *draft) checkSources(s *scenario.Scenario) {
	if d.faults.Count() > 0 {
		return // a value may be missing
	}
	valuesOf := func(key string) []scenario.Point {
		if values := s.Values(key); len(values) > 0 {
			return values
		}
		return []scenario.Point{{}}
	}
	counts, schedulers := valuesOf("sources"), valuesOf("scheduler")
	seeksSources := d.search != nil && d.search.Key.Name == "sources"
	isKnown := !seeksSources && !s.HasFormula(scenario.FindKey("sources")) // otherwise each point is checked by itself
	for _, k := range scenario.PointKeys() {
		switch {
		case !d.Has(k.Name):
		case !slices.ContainsFunc(schedulers, k.IsUsedAt):
			d.refuseUnused(s, k, schedulers)
		case k.IsPerSource() && seeksSources:
			d.faults.Addf("%s: has one value for each source, and so cannot go with %s", d.entries[k.Name].Where, d.search.Flag())
		case k.IsPerSource() && isKnown:
			d.checkListLength(k, k.ListLength(s.Values(k.Name)[0]), counts)
		}
	}
	most := max(1, slices.MaxFunc(counts, func(a, b scenario.Point) int { return a.Sources - b.Sources }).Sources)
	if i := slices.IndexFunc(s.Values("source"), func(p scenario.Point) bool { return p.Source > most }); i >= 0 && isKnown {
		d.faults.Addf("%s: there is no source %d, since sources is %d; want all, or a number from 1 to sources", d.entries["source"].Where, s.Values("source")[i].Source, most)
	}
	if slices.ContainsFunc(schedulers, func(p scenario.Point) bool { return p.Scheduler == link.ALOHA }) && !d.Has("access_prob") {
		d.faults.Addf("%s: aloha needs access_prob, the probability that a source with a packet starts in a slot; want 1e-9 to 1", d.entries["scheduler"].Where)
	}
}

// refuseUnused refuses a key that none of the schedulers uses. A flag for the scheduler displaces such a key from a file.
func (d *draft) refuseUnused(s *scenario.Scenario, k *scenario.Key, schedulers []scenario.Point) {
	var given, users []string
	for _, p := range schedulers {
		given = append(given, p.Scheduler.String())
	}
	for _, scheduler := range k.Schedulers {
		users = append(users, scheduler.String())
	}
	e := d.entries[k.Name]
	rule := fmt.Sprintf("goes with scheduler %s, and is not used by %s", prose.List(users, "or"), prose.List(given, "or"))
	if e.IsFlag || !d.Has("scheduler") || !d.entries["scheduler"].IsFlag {
		d.faults.Addf("%s: %s", e.Where, rule)
		return
	}
	d.notes = append(d.notes, fmt.Sprintf("%s: is left out, since it %s", e.Where, rule))
	s.SetValues(k, nil)
	delete(d.entries, k.Name)
}

func (d *draft) checkListLength(k *scenario.Key, length int, counts []scenario.Point) {
	if i := slices.IndexFunc(counts, func(p scenario.Point) bool { return max(1, p.Sources) != length }); i >= 0 {
		d.faults.Addf("%s: has %s, and sources is %d; want one value for each source", d.entries[k.Name].Where, prose.Count(length, "value"), max(1, counts[i].Sources))
	}
}
