package nextevent

import (
	"slices"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/model"
)

// maxAge picks the largest weighted age. Among sources of one weight, that is the source whose newest
// acknowledged unit is the oldest, and their order does not change with time. So it keeps a tree for each weight,
// and compares only the winners of those.
type maxAge struct {
	lastPick
	classes    []weightClass
	places     []classPlace // by source
	candidates int
}

// A weightClass is the sources that have one weight.
type weightClass struct {
	weight  float64
	sources []int   // rising
	tree    minTree // of their newest acknowledged units
}

type classPlace struct{ class, place int }

func newMaxAge(weights []float64) scheduler {
	m, classOf := &maxAge{lastPick: lastPick{-1}}, map[float64]int{}
	for source, weight := range weights {
		if _, known := classOf[weight]; !known {
			classOf[weight], m.classes = len(m.classes), append(m.classes, weightClass{weight: weight})
		}
		c := &m.classes[classOf[weight]]
		m.places, c.sources = append(m.places, classPlace{classOf[weight], len(c.sources)}), append(c.sources, source)
	}
	if len(m.classes) == 1 {
		return newRanked(len(weights), link.MaxAge)
	}
	for i := range m.classes {
		m.classes[i].tree = newMinTree(len(m.classes[i].sources))
	}
	return m
}

func (m *maxAge) update(s *source, _ int64) {
	at, key := m.places[s.index], int64(never)
	tree := &m.classes[at.class].tree
	if tree.has(at.place) {
		m.candidates--
	}
	if s.candidate != none {
		key, m.candidates = s.newestACK, m.candidates+1
	}
	tree.set(at.place, key)
}

func (m *maxAge) firstChance() int64 { return atOnceIf(m.candidates > 0) }

func (m *maxAge) pick(now int64) []int {
	if m.candidates == 0 {
		return nil
	}
	largest := 0.0
	for i := range m.classes {
		largest = max(largest, m.classes[i].weightedAge(now))
	}
	sources, next := len(m.places), m.lastPick[0]+1
	nearest := sources // in cyclic order from the next source
	for i := range m.classes {
		if c := &m.classes[i]; c.weightedAge(now) >= largest*model.TieShare {
			from, _ := slices.BinarySearch(c.sources, next)
			nearest = min(nearest, (c.sources[c.tree.firstAfter(from-1)]-next+sources)%sources)
		}
	}
	return m.note((next + nearest) % sources)
}

// weightedAge returns the largest of the class at the end of the previous step. It is negative if the class has no candidate.
func (c *weightClass) weightedAge(now int64) float64 { return c.weight * float64(now-1-c.tree.least()) }
