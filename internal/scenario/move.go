package scenario

import (
	"slices"
	"strconv"
	"sync"

	"github.com/shortq/shortq/internal/codefile"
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

// SNRs returns those, in rising order, between which a point's error probabilities
// change smoothly: the ends of the allowed range, or the rows of its code.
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

// AtSNR returns a point at another SNR, and any warning on its code's rate there.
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
