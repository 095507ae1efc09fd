package nextevent

import (
	"math/bits"
	"slices"
)

// A minTree is a tournament tree. It has a key at each of some places, and finds the least. No method
// takes more than log₂ of the places in steps, and none has a branch that depends on the keys.
//
// Node 1 is the root, and node i has the lesser entry of the nodes 2i and 2i+1. The second half of the
// nodes are the places. An entry is a key with its place in the low bits. That leaves room for any step
// up to twice the horizon, since the horizon is divided by the number of sources.
type minTree struct {
	nodes  []int64
	leaves int
	shift  uint8 // the bits of a place
}

// newMinTree returns a tree in which every key is never.
func newMinTree(places int) minTree {
	leaves := leavesFor(places)
	return minTree{nodes: slices.Repeat([]int64{never}, 2*leaves), leaves: leaves, shift: uint8(bits.TrailingZeros(uint(leaves)))}
}

// leavesFor rounds up to a power of two.
func leavesFor(places int) int { return 1 << bits.Len(uint(places-1)) }

// highest returns the highest key that the tree can tell from never.
func (t *minTree) highest() int64 { return never>>(t.shift%64) - 1 }

func (t *minTree) isEmpty() bool      { return t.nodes[1] == never }
func (t *minTree) has(place int) bool { return t.nodes[t.leaves+place] != never }

// least returns the least key.
func (t *minTree) least() int64 {
	if t.isEmpty() {
		return never
	}
	return t.nodes[1] >> (t.shift % 64)
}

// first returns the first place that has the least key.
func (t *minTree) first() int { return int(t.nodes[1]) & (t.leaves - 1) }

func (t *minTree) set(place int, key int64) {
	entry := key<<(t.shift%64) | int64(place)
	if key == never {
		entry = never
	}
	nodes := t.nodes
	for node := uint(t.leaves + place); ; node /= 2 {
		if nodes[node] = entry; node == 1 {
			return
		}
		entry = min(entry, nodes[node^1])
	}
}

// firstAfter returns the first place that has the least key, in cyclic order after a place. The place −1 comes before all.
func (t *minTree) firstAfter(place int) int {
	// The later places are those below the right siblings on the way to the root. A left sibling counts as never.
	nodes, later := t.nodes, int64(never)
	for node := uint(t.leaves + place&(t.leaves-1)); node > 1; node /= 2 {
		later = min(later, nodes[node^1]|int64(node&1)*never)
	}
	first := nodes[1]
	if later^first < int64(t.leaves) { // they have the same key
		first = later
	}
	return int(first) & (t.leaves - 1)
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
