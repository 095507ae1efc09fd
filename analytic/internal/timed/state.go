package timed

import (
	"encoding/binary"
	"slices"
)

// A state is the link between two steps.
type state struct {
	place int64 // in the cycle of slots
	bad   bool  // in the first CU of the next step
	busy  int64 // the steps for which the transmitter is still sending

	held []unit // oldest first
	// leaving has the timers of the units that will leave at their feedback, whatever it says. Nothing else
	// about them matters.
	leaving []int64
	waiting []group // in a counted chain; oldest first

	// due is the CUs until the next periodic packet is due, and is 0 or less while that is late. In a dated
	// chain it is measured from lag steps ago: no arrival since then has been drawn.
	due, lag int64
	sinceACK int64 // the age of the newest acknowledged unit, up to the threshold unless a scheduler compares it
	lacksACK bool  // none is acknowledged yet. Only such a scheduler needs this

	pastTagged bool // the tagged unit has been delivered
	isOver     bool // the passage of a tagged unit has ended
}

// A unit is held by a process.
type unit struct {
	age      int64
	timer    int64 // the steps until it has had its feedback
	attempts int64 // of the current packet, as far as they matter
	packets  int64 // that are left, with the current one
	flags
}

type flags uint8

const (
	awaitsFeedback flags = 1 << iota
	isDecoded            // the current packet
	delivers             // when its attempt ends
	hasFate              // it has been counted, as delivered or as lost
	isStale              // a newer unit has been delivered
	isTagged
)

func (f flags) has(wanted flags) bool { return f&wanted != 0 }

// A group is some consecutive waiting units that are alike.
type group struct {
	count, age int64
	packets    int64 // or 0 if they are drawn when the unit starts
	flags
}

func (s state) clone() state {
	s.held, s.leaving, s.waiting = slices.Clone(s.held), slices.Clone(s.leaving), slices.Clone(s.waiting)
	return s
}

func (s *state) busyProcesses() int { return len(s.held) + len(s.leaving) }

func (s *state) waitingUnits() (units int64) {
	for _, g := range s.waiting {
		units += g.count
	}
	return units
}

// transcode passes every number of a state through a function, so that one list serves to pack and to unpack it.
func (s *state) transcode(number func(*int64)) {
	small := func(f *flags) {
		n := int64(*f)
		number(&n)
		*f = flags(n)
	}
	for _, b := range []*bool{&s.bad, &s.lacksACK, &s.pastTagged, &s.isOver} {
		var f flags
		if *b {
			f = 1
		}
		small(&f)
		*b = f == 1
	}
	for _, n := range []*int64{&s.place, &s.busy, &s.due, &s.lag, &s.sinceACK} {
		number(n)
	}
	for i := range resize(&s.held, number) {
		u := &s.held[i]
		number(&u.age)
		number(&u.timer)
		number(&u.attempts)
		number(&u.packets)
		small(&u.flags)
	}
	for i := range resize(&s.leaving, number) {
		number(&s.leaving[i])
	}
	for i := range resize(&s.waiting, number) {
		g := &s.waiting[i]
		number(&g.count)
		number(&g.age)
		number(&g.packets)
		small(&g.flags)
	}
}

// resize passes the length of a list through a function, and returns the new length.
func resize[T any](list *[]T, number func(*int64)) int {
	length := int64(len(*list))
	if number(&length); length != int64(len(*list)) {
		*list = make([]T, length)
	}
	return int(length)
}

// pack returns a state in a form that can be compared. It joins the groups that have become alike.
func (s state) pack() string {
	var joined []group
	for _, g := range s.waiting {
		if last := len(joined) - 1; last >= 0 && joined[last] == (group{joined[last].count, g.age, g.packets, g.flags}) {
			joined[last].count += g.count
		} else {
			joined = append(joined, g)
		}
	}
	s.waiting = joined
	packed := make([]byte, 0, 64)
	s.transcode(func(n *int64) { packed = binary.AppendVarint(packed, *n) })
	return string(packed)
}

func unpack(packed string) (s state) {
	rest := []byte(packed)
	s.transcode(func(n *int64) {
		var size int
		*n, size = binary.Varint(rest)
		rest = rest[size:]
	})
	return s
}
