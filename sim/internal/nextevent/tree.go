package nextevent

import (
	"math/bits"
	"slices"
)

// A minTree is a tournament tree. It has a key at each of some places, and finds the least. No method
// takes more than log₂ of the places in steps.
//
// Node 1 is the root, and node i has the lesser key of the nodes 2i and 2i+1. The second half of the
// nodes are the places.
type minTree []int64

// newMinTree returns a tree in which every key is never.
func newMinTree(places int) minTree { return slices.Repeat([]int64{never}, 2*leavesFor(places)) }

// leavesFor rounds up to a power of two.
func leavesFor(places int) int { return 1 << bits.Len(uint(places-1)) }

func (t minTree) least() int64       { return t[1] }
func (t minTree) at(place int) int64 { return t[len(t)/2+place] }

func (t minTree) set(place int, key int64) {
	node := len(t)/2 + place
	for t[node] = key; node > 1; node /= 2 {
		key = min(key, t[node^1])
		t[node/2] = key
	}
}

// first returns the first place that has the least key.
func (t minTree) first() int { return t.firstBelow(1) }

// firstBelow returns the first place below a node that has the node's key.
func (t minTree) firstBelow(node int) int {
	for key := t[node]; 2*node < len(t); {
		if node *= 2; t[node] != key {
			node++
		}
	}
	return node - len(t)/2
}

// firstFrom returns the first place that has the least key, in cyclic order from a place. That place may be past the last.
func (t minTree) firstFrom(place int) int {
	first := t.first()
	if first >= place {
		return first
	}
	// Each node covers the places that follow those of the node before. The root would come after the last of them.
	for node, end := len(t)/2+place, len(t); node < end; node, end = (node+1)/2, end/2 {
		if t[node] == t.least() {
			return t.firstBelow(node)
		}
	}
	return first
}

// A sumTree is a minTree for sums of weights. It adds up each sum anew, so rounding errors do not build up.
type sumTree []float64

func newSumTree(places int) sumTree { return make(sumTree, 2*leavesFor(places)) }

func (t sumTree) total() float64 { return t[1] }

func (t sumTree) set(place int, weight float64) {
	node := len(t)/2 + place
	for t[node] = weight; node > 1; node /= 2 {
		weight += t[node^1]
		t[node/2] = weight
	}
}

// find returns the place at which the running sum of the weights passes a fraction of the total. Its weight is never 0.
func (t sumTree) find(fraction float64) int {
	node := 1
	for left := fraction * t.total(); 2*node < len(t); {
		if node *= 2; left >= t[node] && t[node+1] > 0 {
			left -= t[node]
			node++
		}
	}
	return node - len(t)/2
}
