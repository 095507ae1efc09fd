package sim_test

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/shortq/shortq/internal/arithmetic"
	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
	"github.com/shortq/shortq/sim/internal/splitting"
)

// A released seed keeps its samples. testdata/frozen.csv has digests of what releases gave, and
// testdata/README.md says how to add a row. Never change one: stored results could then no
// longer be extended.
func TestSamplesAreFrozen(t *testing.T) {
	if sim.StreamVersion != 1 {
		t.Fatal("the digests are those of stream version 1")
	}
	for _, row := range testkit.ReadCSV(t, "testdata/frozen.csv") {
		t.Run(row["engine"]+" "+row["flags"], func(t *testing.T) {
			t.Parallel()
			if row["suite"] == "long" {
				testkit.Long(t)
			}
			counts, bytes := digests(t, sim.Engine(row["engine"]), testkit.Flags(row["flags"]))
			// Counts are the same however floats are rounded. The encoded tally holds floats too.
			if counts != row["counts"] || arithmetic.Current().IsUsual() && bytes != row["bytes"] {
				t.Errorf("got %s,%s", counts, bytes)
			}
		})
	}
}

// A releasedEvent has the fields that a trace's events had in the first release.
type releasedEvent struct {
	time                        int64
	kind                        sim.EventKind
	packet, age, delay, peakAge int64
}

// digests returns a digest of a run's counts, if it has any, and one of its encoded tally.
func digests(t *testing.T, engine sim.Engine, l link.Link) (counts, bytes string) {
	config := sim.Config{Link: l, Engine: engine, Seed: 7, Thresholds: []int64{5001}, Metrics: link.Metrics(), Depth: 1e-9, SplitLight: true}
	if engine == sim.Rare && !arithmetic.Current().IsUsual() {
		t.Skip("the samples of this engine follow the last bits of floats")
	}
	// The later chunks of the event engine are large enough for its fast paths.
	end, stride := map[sim.Engine]int64{sim.Event: 200, sim.Tick: 8, sim.Rare: 2}[engine], map[sim.Engine]int64{sim.Event: 33, sim.Tick: 1, sim.Rare: 1}[engine]
	tally := testkit.Must(testkit.Must(sim.New(config)).RunChunks(t.Context(), 0, end, stride))
	digest := func(data []byte) string { return fmt.Sprintf("%.6x", sha256.Sum256(data)) }
	if bytes = digest(testkit.Must(tally.MarshalBinary())); tally.Weighted() {
		return "", bytes
	}
	text := fmt.Appendln(nil, tally.Packets(), tally.BusyCycles())
	for _, metric := range link.Metrics() {
		for _, threshold := range tally.Thresholds(metric) {
			e, _ := tally.Tail(metric, threshold)
			text = fmt.Appendln(text, threshold, e.Count)
		}
	}
	if engine == sim.Tick {
		var events []releasedEvent
		for _, e := range testkit.Must(sim.Trace(t.Context(), l, 7, 20)) {
			events = append(events, releasedEvent{e.Time, e.Kind, e.Packet, e.Age, e.Delay, e.PeakAge})
		}
		text = fmt.Appendln(text, events)
	}
	return digest(text), bytes
}

func TestEveryEngineIsFrozenOnEveryFieldThatItModels(t *testing.T) {
	rows := testkit.ReadCSV(t, "testdata/frozen.csv")
	for _, engine := range []sim.Engine{sim.Event, sim.Tick, sim.Rare} {
		for _, setting := range append(testkit.FieldFlags(), "--mode sync", "--mode slotted", "--policy replace", "--policy preempt", "--buffer 0") {
			isTiming := !slices.Contains(splitting.Fields, strings.ReplaceAll(strings.Fields(setting)[0][2:], "-", "_"))
			if engine == sim.Rare && isTiming {
				continue
			}
			if !slices.ContainsFunc(rows, func(r testkit.Row) bool {
				return r["engine"] == string(engine) && strings.Contains(r["flags"], setting)
			}) {
				t.Errorf("no row has %s with engine %s", setting, engine)
			}
		}
	}
}
