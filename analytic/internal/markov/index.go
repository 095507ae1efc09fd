package markov

import "hash/maphash"

// An index finds the number of a state from the state's hash. It is a hash table with linear
// probing. A map would hold a second copy of every state, and take twice as long to fill.
type index struct {
	seed  maphash.Seed
	slots []slot // their number is a power of two
	used  int
}

type slot struct {
	hash       uint32
	numberPlus int32 // one more than the state's number, or 0 if the slot is free
}

func (s *slot) used() bool    { return s.numberPlus > 0 }
func (s *slot) number() int32 { return s.numberPlus - 1 }

func newIndex() index { return index{seed: maphash.MakeSeed(), slots: make([]slot, 64)} }

// find returns the slot of the state that matches, or else the free slot in which to put it.
func (x *index) find(hash uint32, matches func(number int32) bool) *slot {
	for i := hash; ; i++ {
		if s := &x.slots[i&uint32(len(x.slots)-1)]; !s.used() || s.hash == hash && matches(s.number()) {
			return s
		}
	}
}

func (x *index) put(free *slot, hash uint32, number int32) {
	*free = slot{hash, number + 1}
	if x.used++; 2*x.used <= len(x.slots) {
		return
	}
	old := x.slots
	x.slots = make([]slot, 4*len(old))
	for _, s := range old {
		if s.used() {
			*x.find(s.hash, func(int32) bool { return false }) = s
		}
	}
}
