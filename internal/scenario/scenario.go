// Package scenario reads scenario files and flags, checks them, and expands
// them into the points of a sweep.
package scenario

import (
	"time"

	"github.com/shortq/shortq/analytic/awgn"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
)

// Limits on the size of a run.
const (
	maxFileMiB = 1
	maxValues  = 100_000 // of one key
	maxPoints  = 100_000
	// MaxPackets is the largest budget of a point.
	MaxPackets = 1e15
)

// A Scenario holds the value of every key, with defaults filled in. Its JSON
// form is part of the formats of manifest.json and of the stored plan.
type Scenario struct {
	Name         string        `json:"name"`
	Modes        []link.Mode   `json:"mode"`
	ArrivalProbs []float64     `json:"arrival_prob"`
	Blocklengths []int         `json:"blocklength"`
	ErrorProbs   []float64     `json:"error_prob,omitempty"`
	SNRs         []float64     `json:"snr_db,omitempty"`
	InfoBits     []int         `json:"info_bits,omitempty"`
	Bounds       []awgn.Bound  `json:"bound,omitempty"`
	Metrics      []link.Metric `json:"metric"`
	Thresholds   []int64       `json:"thresholds,omitempty"` // rising
	Engine       sim.Engine    `json:"engine"`
	Packets      int64         `json:"packets,omitempty"` // 0 for no budget
	Precision    float64       `json:"precision,omitempty"`
	MaxTime      Duration      `json:"max_time,omitempty"`
	Depth        float64       `json:"depth,omitempty"` // 0 unless the engine is rare
	Seeds        []uint64      `json:"seed"`
	Confidence   float64       `json:"confidence"`
	Alpha        float64       `json:"alpha"`
	Target       float64       `json:"target,omitempty"`
}

// A Duration is a time.Duration that is stored as text such as "8h0m0s".
type Duration time.Duration

// MarshalText implements encoding.TextMarshaler.
func (d Duration) MarshalText() ([]byte, error) { return []byte(time.Duration(d).String()), nil }

// UnmarshalText implements encoding.TextUnmarshaler.
func (d *Duration) UnmarshalText(text []byte) error {
	parsed, err := time.ParseDuration(string(text))
	*d = Duration(parsed)
	return err
}

// A Sweep is a scenario with its points.
type Sweep struct {
	Scenario Scenario `json:"scenario"`
	// YAML is a scenario file that gives the same sweep, whatever the defaults.
	YAML   string  `json:"yaml"`
	Points []Point `json:"points"`
	// Notes are warnings about the input.
	Notes []string `json:"-"`
}

// Config returns what to simulate for a point, with exact counts at the thresholds.
func (s *Scenario) Config(p Point, thresholds []int64) sim.Config {
	return sim.Config{Link: p.Link(), Engine: s.Engine, Seed: p.Seed, Thresholds: thresholds, Depth: s.Depth}
}

// StablePoints returns the points that have a steady state.
func (s *Sweep) StablePoints() []Point {
	var stable []Point
	for _, p := range s.Points {
		if p.Link().Stable() {
			stable = append(stable, p)
		}
	}
	return stable
}
