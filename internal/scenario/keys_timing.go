package scenario

import (
	"fmt"
	"slices"
	"strings"

	"github.com/shortq/shortq/internal/scenario/notation"
	"github.com/shortq/shortq/link"
)

// timingKeys are the part of the table that says when packets arise and when attempts may start.
var timingKeys = []*Key{
	{
		Name: "slot", Help: "CUs between chances to start, in async mode",
		aliases: []string{"slot_length", "slot_time", "tti"},
		field:   parameter(func(p *Point) *int64 { return &p.Slot }, fromOne[int64](1e9, "a whole number of CUs from 1 to 1e9")),
		List:    true, alwaysShown: true, timing: notation.Unrounded,
		slug: "slot", label: "slot %s", legend: "slot %s", Axis: "Slot (channel uses)", YieldsName: true,
	},
	{
		Name: "slot_pattern", Help: "1 for each open slot, such as 0,0,0,1,1",
		aliases: []string{"tdd_pattern", "pattern"},
		field:   parameter(func(p *Point) *link.Pattern { return &p.SlotPattern }, patterns()),
		List:    true, vector: true,
		slug: "open", label: "slot pattern %s", legend: "slot pattern %s", YieldsName: true,
	},
	{
		Name: "jitter", Help: "most CUs by which a periodic packet is late",
		field: parameter(func(p *Point) *int64 { return &p.Jitter }, whole[int64](0, 1e9-1, "a whole number of CUs from 0 to below the period")),
		List:  true, alwaysShown: true, timing: notation.RoundsUp,
		slug: "jitter", label: "jitter %s", legend: "jitter %s", Axis: "Jitter (channel uses)", YieldsName: true,
	},
	{
		Name: "propagation_delay", Help: "CUs of flight, added to every delay and age",
		aliases: []string{"flight_time", "one_way_delay"},
		field:   parameter(func(p *Point) *int64 { return &p.PropagationDelay }, whole[int64](0, 1e9, "a whole number of CUs from 0 to 1e9")),
		List:    true, alwaysShown: true, timing: notation.RoundsUp,
		slug: "flight", label: "propagation %s", legend: "propagation %s", Axis: "Propagation delay (channel uses)", YieldsName: true,
	},
	{
		Name: "traffic", Help: "at_will: make a packet whenever one can be sent",
		field:   parameter(func(p *Point) *link.Traffic { return &p.Traffic }, words([]link.Traffic{link.AtWill})),
		OwnLink: true, SetsTraffic: true,
		InsteadOf: "arrival_prob", Advice: "a source that sends at will has no arrivals of its own",
		Excludes:    []string{"period", "buffer", "policy"},
		WhyExcluded: "a source that sends at will makes a packet only when it can send it, so none arrives or waits",
		label:       "%s", legend: "%s", YieldsName: true,
	},
	{
		Name: "age_threshold", Help: "at will: the age to wait for, in CUs",
		field: parameter(func(p *Point) *int64 { return &p.AgeThreshold }, whole[int64](0, 1e12, "a whole number of CUs from 0 to 1e12")),
		List:  true, alwaysShown: true, timing: notation.RoundsUp,
		slug: "wait", label: "age threshold %s", legend: "age threshold %s", Axis: "Age threshold (channel uses)", YieldsName: true,
	},
	{
		Name: "processes", Help: "HARQ processes: units in service at a time",
		aliases: []string{"harq_processes", "window"},
		field:   parameter(func(p *Point) *int { return &p.Processes }, fromOne[int](64, "a whole number from 1 to 64")),
		List:    true, alwaysShown: true, moreHelps: true,
		slug: "processes", label: "processes %s", legend: "processes %s", Axis: "HARQ processes", YieldsName: true,
	},
}

// fromOne returns the rule for the whole numbers from 1 on, for a field in which 0 stands for 1. A key that is
// given as 1 is then the same as one that is not given.
func fromOne[T int | int64](highest float64, want string) rule[T] {
	toField := func(n T) T {
		if n == 1 {
			return 0
		}
		return n
	}
	r := whole[T](1, highest, want)
	read := r.read
	r.read = func(v notation.Reader) []T {
		values := read(v)
		for i := range values {
			values[i] = toField(values[i])
		}
		return values
	}
	r.stored, r.text = storedAs(func(n T) T { return max(1, n) }, toField), func(n T) string { return fmt.Sprint(max(1, n)) }
	return r
}

// patterns returns the rule that reads a list of 0 and 1 as one slot pattern.
func patterns() rule[link.Pattern] {
	const most = 1000
	read := func(v notation.Reader) []link.Pattern {
		var open []bool
		for _, it := range v.Items {
			// A cell of the results has semicolons between the digits.
			digits := strings.NewReplacer(";", "", " ", "").Replace(it.Text)
			if digits == "" || strings.Trim(digits, "01") != "" {
				v.Reject(it, it.Text, "is not 0 or 1")
				return nil
			}
			for _, digit := range digits {
				open = append(open, digit == '1')
			}
		}
		if len(open) > most || !slices.Contains(open, true) {
			v.Faults.Addf("%s: has %d slots, of which %d are open; want %s", v.Where, len(open), len(slices.DeleteFunc(open, func(isOpen bool) bool { return !isOpen })), v.Syntax.Want)
			return nil
		}
		return []link.Pattern{link.PatternOf(open...)}
	}
	return rule[link.Pattern]{
		want: "a list of up to 1000 of 0 and 1, with at least one 1", read: read,
		stored: storedAs(link.Pattern.Values, func(open []bool) link.Pattern { return link.PatternOf(open...) }),
	}
}
