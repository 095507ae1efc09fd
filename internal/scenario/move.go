package scenario

import (
	"slices"
	"strconv"
	"sync"

	"github.com/shortq/shortq/internal/codefile"
)

// IsWhole reports whether a key of a point takes whole numbers only.
func (k *Key) IsWhole() bool { return k.field.point.whole }

// CanVary reports whether [Mover.Move] can change the key at a point. It cannot change a key
// that other keys set, or that a code file sets.
func (k *Key) CanVary(p Point) bool {
	if p.CodeFile != "" && k.inCode != notInCode {
		return false
	}
	return k.Axis != "" && (k.computed == nil || !k.computed(p))
}

// Moves reports whether the key changes together with another key at a point, because one of
// the two sets the other.
func (k *Key) Moves(with *Key, p Point) bool {
	return k.InsteadOf == with.Name && with.isShownAt(p) || with.InsteadOf == k.Name && k.isShownAt(p)
}

// A Mover moves points along one key, to values that the sweep need not have. It caches the
// error probabilities that it computes, since a bound can take a good part of a second.
type Mover struct{ probs sync.Map }

// Move returns the point with another value of a key. It updates the values that follow from
// that key.
func (m *Mover) Move(p Point, k *Key, value float64) (Point, error) {
	before := codingOf(p)
	if err := k.field.point.decode(&p, []byte(formatFloat(value))); err != nil {
		return p, err
	}
	if err := p.deriveGoodTime(); err != nil {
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

// SNRs returns the SNRs, in rising order, between which a point's error probabilities change
// smoothly. They are the ends of the allowed range, or the SNRs of the rows of its code.
func (s *Scenario) SNRs(p Point) []float64 {
	if s.code == nil {
		return []float64{-50, 50}
	}
	var snrs []float64
	for _, r := range s.code.RowsOf(codefile.Code{Blocklength: p.Blocklength, InfoBits: p.InfoBits}) {
		snrs = append(snrs, r.SNR)
	}
	slices.Sort(snrs)
	return snrs
}

// AtSNR returns the point at another SNR, and any warning about its code's error rate there.
func (s *Scenario) AtSNR(p Point, snr float64) (moved Point, warning string, err error) {
	p.SNR = snr
	if s.code != nil {
		r, err := s.code.At(codefile.Code{Blocklength: p.Blocklength, InfoBits: p.InfoBits}, snr)
		p.ErrorProb = r.ErrorProb
		return p, r.Warning, err
	}
	probs, err := codingOf(p).errorProbs()
	if err == nil {
		p.setErrorProbs(probs)
	}
	return p, "", err
}
