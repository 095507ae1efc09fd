package scenario

import (
	"cmp"
	"slices"
	"strings"
)

// The table of keys says which are required, which stand instead of others, and
// which go together. This file applies that.

// alternatives returns the keys that can stand instead of k.
func (k *Key) alternatives() []*Key {
	return slices.DeleteFunc(slices.Clone(keys), func(other *Key) bool { return other.InsteadOf != k.Name })
}

func (d *draft) hasInsteadOf(k *Key) bool {
	return slices.ContainsFunc(k.alternatives(), func(other *Key) bool { return d.Has(other.Name) })
}

// excluderOf returns a key that is given and that excludes k, or nil.
func (d *draft) excluderOf(k *Key) *Key {
	for _, other := range keys {
		if d.Has(other.Name) && slices.Contains(other.Excludes, k.Name) {
			return other
		}
	}
	return nil
}

// displacedBy returns the other keys that a flag removes from a file. These are the keys
// that it excludes, its alternatives with the keys that go with them, and any key that was
// generated from the file's own value for it.
func (d *draft) displacedBy(flag *Key) []string {
	var alternatives []string
	for _, k := range keys {
		if k.InsteadOf == flag.Name || flag.InsteadOf == k.Name {
			alternatives = append(alternatives, k.Name)
		}
	}
	names := slices.Concat(flag.Excludes, alternatives)
	for _, k := range keys {
		if k.Generated && k.GoesWith == flag.Name || slices.Contains(alternatives, k.GoesWith) && !d.use.exempts(k) {
			names = append(names, k.Name)
		}
	}
	return names
}

// checkRelations reports the keys that are missing, and the keys that cannot go together.
func (d *draft) checkRelations() {
	for _, k := range keys {
		switch excluder := d.excluderOf(k); {
		case d.use.exempts(k), k.ChoosesCodeRow() && d.Has("code_file"):
		case excluder != nil:
			d.conflict(k.Name, excluder.Name, excluder.WhyExcluded)
		case !d.Has(k.Name):
			d.checkAbsence(k)
		case k.InsteadOf != "" && d.Has(k.InsteadOf):
			d.conflict(k.Name, k.InsteadOf, k.Advice)
		case k.GoesWith != "" && !d.Has(k.GoesWith):
			d.checkOrphan(k)
		default:
			d.checkNeeds(k)
		}
	}
}

// checkNeeds reports the keys that one lacks. Of keys that all need each other, only
// the first does.
func (d *draft) checkNeeds(k *Key) {
	for _, name := range k.Needs {
		needed := findKey(name)
		mutual := slices.Contains(needed.Needs, k.Name)
		switch {
		case mutual && d.Has(name) && slices.Index(keys, needed) < slices.Index(keys, k):
			return
		case d.hasInsteadOf(needed):
		case mutual && !d.Has(name):
			d.faults.Addf("%s: %s is missing; %s", cmp.Or(d.entries[k.Name].where, d.origin()), name, k.Advice)
		default:
			d.require(name)
		}
	}
}

func (d *draft) checkAbsence(k *Key) {
	if !k.Required || d.hasInsteadOf(k) {
		return
	}
	var instead [][]string
	for _, other := range k.alternatives() {
		instead = append(instead, append([]string{other.Name}, other.Needs...))
	}
	d.require(k.Name, instead...)
}

// checkOrphan reports a key without the one that it goes with.
func (d *draft) checkOrphan(k *Key) {
	if rival := findKey(k.GoesWith).InsteadOf; rival != "" {
		// If the rival is absent too, that is reported instead.
		d.conflict(k.Name, rival, k.Name+" goes with "+k.GoesWith)
	} else if where := d.entries[k.Name].where; where != "" {
		d.faults.Addf("%s: goes with %s, which is not given", where, k.GoesWith)
	}
}

// require reports a missing key, and the sets of keys that could take its place.
func (d *draft) require(name string, instead ...[]string) {
	if d.Has(name) {
		return
	}
	spell := func(name string) string { return name }
	subject := d.file + ": the key " + name
	if d.file == "" {
		spell = func(name string) string { return "--" + findKey(name).Flag() }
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
	d.faults.Addf("%s is missing%s; want %s", subject, unless, findKey(name).field.want)
}

// conflict reports two keys that are both given, and should not be.
func (d *draft) conflict(name, other, advice string) {
	if e := d.entries[name]; e != nil && d.Has(other) && e.where != "" && d.entries[other].where != "" {
		d.faults.Addf("%s: both %s and %s are given; %s", e.where, other, name, advice)
	}
}
