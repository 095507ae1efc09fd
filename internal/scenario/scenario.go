package scenario

import (
	"time"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
)

// MaxPackets is the largest budget of a point.
const MaxPackets = 1e15

// A Scenario holds the value of every key, with defaults filled in.
type Scenario struct {
	Name       string
	Metrics    []link.Metric
	Thresholds []int64   // rising
	Quantiles  []float64 // their levels, rising
	Engine     sim.Engine
	Packets    int64 // 0 for no budget
	Precision  float64
	MaxTime    Duration
	Depth      float64 // 0 unless the engine is rare
	Confidence float64
	Alpha      float64
	Target     float64
	Solver     Switch // "" stands for On
	CodeTable  string // as CSV: the rows of a code file that the points use

	values map[string][]Point // of the keys of a point
	code   *Code              // nil without a code file, and in a stored plan
}

// Values returns the values of a key of a point. Each is in a Point that has only that key
// set.
func (s *Scenario) Values(key string) []Point { return s.values[key] }

// SetValues replaces the values of a key of a point, which are given as [Scenario.Values]
// returns them.
func (s *Scenario) SetValues(k *Key, values []Point) {
	if s.values == nil {
		s.values = map[string][]Point{}
	}
	s.values[k.Name] = values
}

// KeepFirst drops all values but the first of each key for which cut is true.
func (s *Scenario) KeepFirst(cut func(*Key) bool) {
	for _, k := range s.Swept() {
		if cut(k) {
			s.SetValues(k, s.Values(k.Name)[:1])
		}
	}
}

// Config returns what to simulate for a point, with exact counts at the thresholds.
func (s *Scenario) Config(p Point, thresholds []int64) sim.Config {
	return sim.Config{Link: p.Link, Engine: s.Engine, Seed: p.Seed, Thresholds: thresholds, Depth: s.Depth, Metrics: s.Metrics}
}

// A Switch is the value of a key that turns something on or off.
type Switch string

// The values of a Switch.
const (
	On  Switch = "on"
	Off Switch = "off"
)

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
