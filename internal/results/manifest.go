package results

import (
	"encoding/json"
	"io"
	"time"

	"github.com/shortq/shortq/internal/arithmetic"
	"github.com/shortq/shortq/internal/campaign"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/store"
	"github.com/shortq/shortq/internal/version"
)

type manifest struct {
	Format   int               `json:"format_version"`
	Streams  int               `json:"stream_version"`
	Program  string            `json:"program_version"`
	Scenario scenario.Scenario `json:"scenario"`
	Timings  timings           `json:"timings"`
	Points   []pointStop       `json:"points"`
	// SimulatedWith lists the arithmetic of each program whose samples the results have.
	SimulatedWith []arithmetic.Kind `json:"simulated_with"`
	WrittenWith   arithmetic.Kind   `json:"written_with"`
}

// timings describe the latest run that simulated anything, but for
// WorkerSeconds, which covers all the stored data.
type timings struct {
	Started       time.Time `json:"started"`
	Finished      time.Time `json:"finished"`
	WallSeconds   float64   `json:"wall_seconds"`
	Workers       int       `json:"workers"`
	WorkerSeconds float64   `json:"worker_seconds"`
}

type pointStop struct {
	Point   int             `json:"point"`
	Reason  campaign.Reason `json:"stopped_by"`
	Packets int64           `json:"packets"`
	Chunks  int64           `json:"chunks"`
	Seconds float64         `json:"worker_seconds"`

	arithmetic []arithmetic.Kind
}

func (s *Set) writeManifest(stops []pointStop) error {
	p := s.progress
	m := manifest{
		Format: store.Format, Streams: s.Plan.Streams, Program: version.String(), Scenario: s.Plan.Scenario, Points: stops,
		Timings:       timings{Started: p.Started, Finished: p.Updated, WallSeconds: p.Updated.Sub(p.Started).Seconds(), Workers: p.Workers},
		SimulatedWith: []arithmetic.Kind{}, WrittenWith: arithmetic.Current(),
	}
	for _, stop := range stops {
		m.Timings.WorkerSeconds += stop.Seconds
		m.SimulatedWith = arithmetic.Union(m.SimulatedWith, stop.arithmetic...)
	}
	return s.Folder.Write(manifestFile, func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		return encoder.Encode(m)
	})
}
