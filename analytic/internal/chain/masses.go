package chain

import "iter"

// Masses adds up a mass for each key. It keeps the keys in the order in which they came, so sums round alike in every run.
type Masses[K comparable] struct {
	index  map[K]int
	keys   []K
	values []float64
}

// NewMasses returns a collection with no keys.
func NewMasses[K comparable]() *Masses[K] { return &Masses[K]{index: map[K]int{}} }

// Add adds to the mass of a key.
func (m *Masses[K]) Add(key K, mass float64) {
	i, known := m.index[key]
	if !known {
		i = len(m.keys)
		m.index[key], m.keys, m.values = i, append(m.keys, key), append(m.values, 0)
	}
	m.values[i] += mass
}

// Len returns the number of keys.
func (m *Masses[K]) Len() int { return len(m.keys) }

// All yields each key with its mass.
func (m *Masses[K]) All() iter.Seq2[K, float64] {
	return func(yield func(K, float64) bool) {
		for i, key := range m.keys {
			if !yield(key, m.values[i]) {
				return
			}
		}
	}
}
