package loader

import (
	"cmp"
	"slices"
	"strings"

	"github.com/shortq/shortq/internal/scenario"
)

// The table of keys says which are required, which stand instead of others, and
// which go together. This file applies that.

// alternativesTo returns the keys that can be given instead of k.
func alternativesTo(k *scenario.Key) []*scenario.Key {
	return slices.DeleteFunc(slices.Clone(scenario.Keys()), func(other *scenario.Key) bool { return other.InsteadOf != k.Name })
}

func (d *draft) hasInsteadOf(k *scenario.Key) bool {
	return slices.ContainsFunc(alternativesTo(k), func(other *scenario.Key) bool { return d.Has(other.Name) })
}

// excluderOf returns a key that is given and that excludes k, or nil.
func (d *draft) excluderOf(k *scenario.Key) *scenario.Key {
	for _, other := range scenario.Keys() {
		if d.Has(other.Name) && slices.Contains(other.Excludes, k.Name) {
			return other
		}
	}
	return nil
}

// displacedBy returns the other keys that a flag removes from a file. These are the keys
// that it excludes, its alternatives with the keys that go with them, and any key that was
// generated from the file's own value for it.
func (d *draft) displacedBy(flag *scenario.Key) []string {
	var alternatives []string
	for _, k := range scenario.Keys() {
		if k.InsteadOf == flag.Name || flag.InsteadOf == k.Name || k != flag && k.SetsTraffic && flag.SetsTraffic ||
			k.IsPerSource() && slices.Contains(k.Excludes, flag.Name) && flag.OwnLink {
			alternatives = append(alternatives, k.Name)
		}
	}
	names := slices.Concat(flag.Excludes, alternatives)
	for _, k := range scenario.Keys() {
		if k.Generated && k.GoesWith == flag.Name || slices.Contains(alternatives, k.GoesWith) && !d.use.exempts(k) {
			names = append(names, k.Name)
		}
	}
	return names
}

// checkRelations reports the keys that are missing, and the keys that cannot go together.
func (d *draft) checkRelations() {
	for _, k := range scenario.Keys() {
		switch excluder := d.excluderOf(k); {
		case d.use.exempts(k), k.ChoosesCodeRow() && d.Has("code_file"):
		case excluder != nil:
			d.conflict(k.Name, excluder.Name, excluder.WhyExcluded)
		case !d.Has(k.Name):
			d.checkAbsence(k)
		case k.InsteadOf != "" && d.Has(k.InsteadOf):
			d.conflict(k.Name, k.InsteadOf, k.Advice)
		case k.GoesWith != "" && !d.Has(k.GoesWith):
			d.checkGoesWith(k)
		default:
			d.checkNeeds(k)
		}
	}
}

// checkNeeds reports the keys that k needs and that are missing. Among keys that all need each
// other, only the first that is given reports them.
func (d *draft) checkNeeds(k *scenario.Key) {
	for _, name := range k.Needs {
		needed := scenario.FindKey(name)
		mutual := slices.Contains(needed.Needs, k.Name)
		switch {
		case mutual && d.Has(name) && slices.Index(scenario.Keys(), needed) < slices.Index(scenario.Keys(), k):
			return
		case d.hasInsteadOf(needed):
		case mutual && !d.Has(name):
			d.faults.Addf("%s: %s is missing; %s", cmp.Or(d.entries[k.Name].Where, d.origin()), name, k.Advice)
		default:
			d.require(name)
		}
	}
}

// checkAbsence reports k as missing if it is required and no alternative is given.
func (d *draft) checkAbsence(k *scenario.Key) {
	if !k.Required || d.hasInsteadOf(k) {
		return
	}
	var instead [][]string
	for _, other := range alternativesTo(k) {
		instead = append(instead, append([]string{other.Name}, other.Needs...))
	}
	d.require(k.Name, instead...)
}

// checkGoesWith reports that k is given without the key that it goes with.
func (d *draft) checkGoesWith(k *scenario.Key) {
	if alternative := scenario.FindKey(k.GoesWith).InsteadOf; alternative != "" {
		// If the alternative is absent too, its absence is reported instead.
		d.conflict(k.Name, alternative, k.Name+" goes with "+k.GoesWith)
	} else if where := d.entries[k.Name].Where; where != "" {
		d.faults.Addf("%s: goes with %s, which is not given", where, k.GoesWith)
	}
}

// require records a fault if a key is missing. The message lists the sets of keys that could
// take its place.
func (d *draft) require(name string, instead ...[]string) {
	if d.Has(name) {
		return
	}
	spell := func(name string) string { return name }
	subject := d.file + ": the key " + name
	if d.file == "" {
		spell = func(name string) string { return "--" + scenario.FindKey(name).Flag() }
		subject = spell(name)
	}
	var options []string
	for _, names := range instead {
		var spelt []string
		for _, name := range names {
			spelt = append(spelt, spell(name))
		}
		options = append(options, strings.Join(spelt, " and "))
	}
	unless := ""
	if len(options) > 0 {
		unless = " (or give " + strings.Join(options, ", or ") + ")"
	}
	d.faults.Addf("%s is missing%s; want %s", subject, unless, scenario.FindKey(name).Want())
}

// conflict records a fault if two keys are both given.
func (d *draft) conflict(name, other, advice string) {
	if e := d.entries[name]; e != nil && d.Has(other) && e.Where != "" && d.entries[other].Where != "" {
		d.faults.Addf("%s: both %s and %s are given; %s", e.Where, other, name, advice)
	}
}
