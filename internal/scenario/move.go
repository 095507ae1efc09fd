package scenario

import (
	"strconv"
	"sync"
)

// IsWhole reports a key of a point that takes no fractions.
func (k *Key) IsWhole() bool { return k.field.point.whole }

// CanVary reports whether [Mover.Move] works at a point. It does not for a key that others
// set, nor between the rows of a code file.
func (k *Key) CanVary(p Point) bool {
	if p.CodeFile != "" && k.inCode != notInCode {
		return false
	}
	return k.Axis != "" && (k.computed == nil || !k.computed(p))
}

// Moves reports whether the key changes together with another at a point, because one
// of them sets the other.
func (k *Key) Moves(with *Key, p Point) bool {
	return k.InsteadOf == with.Name && with.isShownAt(p) || with.InsteadOf == k.Name && k.isShownAt(p)
}

// A Mover gives points other values of a key. It keeps the error probabilities that it
// has worked out, since a bound can take a good part of a second.
type Mover struct{ probs sync.Map }

// Move returns a point with another value of a key, and all that follows from that.
func (m *Mover) Move(p Point, k *Key, value float64) (Point, error) {
	before := codingOf(p)
	if err := k.field.point.decode(&p, []byte(formatFloat(value))); err != nil {
		return p, err
	}
	if err := p.shareTime(); err != nil {
		return p, err
	}
	if c := codingOf(p); p.setsErrorProb() && c != before {
		once, _ := m.probs.LoadOrStore(c, sync.OnceValues(c.errorProbs))
		probs, err := once.(func() ([]float64, error))()
		if err != nil {
			return p, err
		}
		p.setErrorProbs(probs)
	}
	return p, p.Conflict()
}

func formatFloat(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }
