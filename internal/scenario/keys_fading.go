package scenario

import (
	"slices"
	"strings"

	"github.com/shortq/shortq/analytic/channel"
	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/scenario/notation"
)

var dopplerKey = &Key{
	Name: "doppler", Help: "in Hz, for fades that last (default none)",
	aliases: []string{"doppler_hz", "doppler_frequency", "doppler_shift", "max_doppler", "fd", "f_d"},
	field:   parameter(func(p *Point) *float64 { return &p.DopplerHz }, frequencies()),
	List:    true, limit: true, GoesWith: "snr_db", YieldsName: true, unit: "Hz",
	overridden: func(p Point) bool { return p.Channel.Model() != channel.Rayleigh },
	absence:    "independent fades",
	slug:       "doppler", label: "Doppler %s", legend: "Doppler %s", Axis: "Doppler frequency (Hz)",
}

// frequencies returns the rule for Doppler frequencies. "none" is read as 0, and stored as null.
func frequencies() rule[float64] {
	allowed := Range{1e-6, 1e9}
	d := notation.Domain{Allows: within(allowed.From, allowed.To), InHertz: true}
	return rule[float64]{
		want: "a frequency from 1e-6 to 1e9 Hz, such as 100 or 1.5kHz, or none for independent fades", allowed: allowed,
		read: func(v notation.Reader) []float64 {
			return notation.NumbersOr(v, d, input.Float, func(text string) bool { return slices.Contains(unlimitedWords, strings.ToLower(text)) })
		},
		stored: storedAs(func(hertz float64) *float64 {
			if hertz == 0 {
				return nil
			}
			return &hertz
		}, func(hertz *float64) float64 {
			if hertz == nil {
				return 0
			}
			return *hertz
		}),
	}
}
