package scenario

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"sync"

	"github.com/shortq/shortq/internal/codefile"
)

// IsWhole reports whether a key of a point takes whole numbers only.
func (k *Key) IsWhole() bool { return k.field.point.whole }

// CanVary reports whether [Mover.Move] can change the key at a point. It cannot change a key
// that other keys set, or that a code file sets. Nothing lies between two sources.
func (k *Key) CanVary(p Point) bool {
	if p.CodeFile != "" && k.inCode != notInCode && (p.IsCodeRow() || !k.InDecibels) {
		return false
	}
	return k.Axis != "" && !k.IsViewpoint && (k.computed == nil || !k.computed(p))
}

// Moves reports whether the key changes together with another key at a point, because one of
// the two sets the other.
func (k *Key) Moves(with *Key, p Point) bool {
	return k.InsteadOf == with.Name && with.isShownAt(p) || with.InsteadOf == k.Name && k.isShownAt(p)
}

// A Mover moves points along one key, to values that the sweep need not have. It caches the
// error probabilities that it computes, since a bound can take a good part of a second.
type Mover struct{ probs, curves sync.Map }

// Move returns the point with another value of a key, which is +Inf for no limit. It updates the values
// that follow from that key. If the error wraps [errors.ErrUnsupported], the channel's bound has no value
// there. Any other error says that the value makes no sense at the point.
func (m *Mover) Move(p Point, k *Key, value float64) (Point, error) {
	p.Formulas = p.Formulas.with(k, "")
	p, err := k.With(p, value)
	if err != nil {
		return p, err
	}
	return m.complete(p)
}

// Without returns the point with an optional key unset, and with it the keys that it needs.
func (m *Mover) Without(p Point, k *Key) (Point, error) {
	for _, other := range pointKeys {
		if other == k || slices.Contains(k.Needs, other.Name) || slices.Contains(k.Needs, other.InsteadOf) {
			other.unset(&p)
		}
	}
	return m.complete(p)
}

func (k *Key) unset(p *Point) {
	k.field.point.copy(p, &Point{})
	p.Formulas = p.Formulas.with(k, "")
}

func (m *Mover) complete(p Point) (Point, error) {
	if err := m.follow(&p); err != nil {
		return p, err
	}
	if err := cmp.Or(p.deriveGoodTime(), p.radioConflict(), p.Conflict()); err != nil {
		return p, err
	}
	err := m.applyRadio(&p)
	return p, err
}

func (m *Mover) errorProbs(c coding) ([]float64, error) {
	once, _ := m.probs.LoadOrStore(c, sync.OnceValues(c.errorProbs))
	return once.(func() ([]float64, error))()
}

// With returns the point with another value of a numeric key, and with no other change.
func (k *Key) With(p Point, value float64) (Point, error) {
	text := formatFloat(value)
	if math.IsInf(value, 1) {
		text = "null" // as no limit is stored
	}
	err := k.field.point.decode(&p, []byte(text))
	return p, err
}

func formatFloat(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }

// CodeSNRs returns the SNRs at which a point's code was measured, in rising order.
func (s *Scenario) CodeSNRs(p Point) (snrs []float64) {
	for _, r := range s.code.RowsOf(codefile.Code{Blocklength: p.Blocklength, InfoBits: p.InfoBits}) {
		snrs = append(snrs, r.SNR)
	}
	slices.Sort(snrs)
	return snrs
}

// AtCodeSNR returns a point of a code file at another SNR, and any warning about its error rate there.
func (s *Scenario) AtCodeSNR(p Point, snr float64) (moved Point, warning string, err error) {
	r, err := s.code.At(codefile.Code{Blocklength: p.Blocklength, InfoBits: p.InfoBits}, snr)
	p.SNR, p.ErrorProb = snr, r.ErrorProb
	if err == nil {
		p, err = new(Mover).complete(p)
	}
	return p, r.Warning, err
}
