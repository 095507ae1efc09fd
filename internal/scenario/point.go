package scenario

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"

	"github.com/shortq/shortq/analytic/awgn"
	"github.com/shortq/shortq/internal/parallel"
	"github.com/shortq/shortq/link"
)

// A Point is one combination of a scenario's values.
type Point struct {
	Index       int       `json:"point"` // from 1
	Mode        link.Mode `json:"mode"`
	ArrivalProb float64   `json:"arrival_prob"`
	Channel
	Seed uint64 `json:"seed"`
}

// A Channel is a blocklength with its error probability. Bound is empty if that
// was given rather than computed.
type Channel struct {
	Blocklength int        `json:"blocklength"`
	ErrorProb   float64    `json:"error_prob"`
	SNR         float64    `json:"snr_db"`
	InfoBits    int        `json:"info_bits"`
	Bound       awgn.Bound `json:"bound"`
}

// Link returns the point's link.
func (p Point) Link() link.Link {
	return link.Link{Mode: p.Mode, ArrivalProb: p.ArrivalProb, Blocklength: p.Blocklength, ErrorProb: p.ErrorProb}
}

// A Setting is a key with one value.
type Setting struct{ Key, Value string }

// Settings returns the values that were chosen for the point.
func (p Point) Settings() []Setting {
	settings := []Setting{{"mode", string(p.Mode)}, {"arrival_prob", fmt.Sprint(p.ArrivalProb)}, {"blocklength", fmt.Sprint(p.Blocklength)}}
	if p.Bound == "" {
		settings = append(settings, Setting{"error_prob", fmt.Sprint(p.ErrorProb)})
	} else {
		settings = append(settings, Setting{"snr_db", fmt.Sprint(p.SNR)}, Setting{"info_bits", fmt.Sprint(p.InfoBits)}, Setting{"bound", string(p.Bound)})
	}
	return append(settings, Setting{"seed", fmt.Sprint(p.Seed)})
}

// Slug returns the name of the point's files, which does not change when other
// points join the sweep. It is part of the stored format.
func (p Point) Slug() string {
	prefixes := map[string]string{"arrival_prob": "lambda", "blocklength": "n", "error_prob": "eps", "snr_db": "snr", "info_bits": "k", "seed": "seed"}
	var parts []string
	for _, s := range p.Settings() {
		parts = append(parts, prefixes[s.Key]+s.Value)
	}
	return strings.Join(parts, "_")
}

// String describes the point in a line.
func (p Point) String() string {
	text := fmt.Sprintf("%s, λ = %.6g, n = %d, ε = %.6g", p.Mode, p.ArrivalProb, p.Blocklength, p.ErrorProb)
	switch p.Bound {
	case "":
		return text
	case awgn.Shannon:
		return text + fmt.Sprintf(" (%g dB, k = %d)", p.SNR, p.InfoBits)
	default:
		return text + fmt.Sprintf(" (%g dB, k = %d, %s)", p.SNR, p.InfoBits, p.Bound)
	}
}

// Instability says why the point has no steady state.
func (p Point) Instability() string {
	if p.ErrorProb == 1 {
		return fmt.Sprintf("the link is unstable at any arrival probability, with an infinite load: every attempt fails at %g dB with %d bits in %d CUs",
			p.SNR, p.InfoBits, p.Blocklength)
	}
	text := fmt.Sprintf("with λ = %g, n = %d and ε = %.9g %v", p.ArrivalProb, p.Blocklength, p.ErrorProb, p.Link().Validate())
	if capacity := math.Log2(1+math.Pow(10, p.SNR/10)) / 2; p.Bound != "" && float64(p.InfoBits) > capacity*float64(p.Blocklength) {
		text += fmt.Sprintf("; ε is so high because %d bits in %d CUs exceed the capacity at %g dB, %.3g bit/CU", p.InfoBits, p.Blocklength, p.SNR, capacity)
	}
	return text
}

// orZero makes a key that was left out count as one value.
func orZero[T float64 | int | awgn.Bound](values []T) []T {
	if len(values) == 0 {
		return make([]T, 1)
	}
	return values
}

func (s *Scenario) pointCount() float64 {
	count := 1.0
	for _, n := range []int{len(s.Modes), len(s.ArrivalProbs), len(s.Blocklengths), len(s.ErrorProbs), len(s.SNRs), len(s.InfoBits), len(s.Bounds), len(s.Seeds)} {
		count *= float64(max(n, 1))
	}
	return count
}

// channels returns every channel of the scenario, with the blocklength varying fastest.
func (s *Scenario) channels(ctx context.Context) ([]Channel, error) {
	var wanted, channels []Channel
	for _, errorProb := range orZero(s.ErrorProbs) {
		for _, snr := range orZero(s.SNRs) {
			for _, bits := range orZero(s.InfoBits) {
				for _, bound := range orZero(s.Bounds) {
					for _, n := range s.Blocklengths {
						wanted = append(wanted, Channel{n, errorProb, snr, bits, bound})
					}
				}
			}
		}
	}
	err := parallel.Ordered(ctx, 2*runtime.GOMAXPROCS(0), slices.Values(wanted), func(_ context.Context, c Channel) (_ Channel, err error) {
		if c.Bound != "" {
			c.ErrorProb, err = awgn.ErrorProb(c.Bound, c.SNR, c.InfoBits, c.Blocklength)
		}
		return c, err
	}, func(c Channel) error {
		channels = append(channels, c)
		return nil
	})
	return channels, err
}

func (s *Scenario) points(ctx context.Context) ([]Point, error) {
	channels, err := s.channels(ctx)
	var points []Point
	for _, mode := range s.Modes {
		for _, arrivalProb := range orZero(s.ArrivalProbs) {
			for _, channel := range channels {
				for _, seed := range s.Seeds {
					points = append(points, Point{len(points) + 1, mode, arrivalProb, channel, seed})
				}
			}
		}
	}
	return points, err
}
