package campaign

import (
	"testing"

	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/store"
	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
)

// The pilot run refuses a link with two long-lived states. So the chunks of one start come from another link here.
func TestARunStopsWhenItsStartsDisagree(t *testing.T) {
	const aloha = "--mode slotted --blocklength 1 --traffic at_will --max-attempts 1 --sources 3 --scheduler aloha --access-prob 0.3 --error-prob "
	simulatorOf := func(errorProb string) *sim.Simulator {
		return testkit.Must(sim.New(sim.Config{Link: testkit.Flags(aloha + errorProb), Seed: 1}))
	}
	own := simulatorOf("0.1")
	clearChunks := chunksFrom(t, own, "clear_start")
	for errorProb, want := range map[string]Reason{"0.1": Unfinished, "0.5": Unsettled} {
		part := &store.Part{Tally: withKeyOf(t, clearChunks, chunksFrom(t, simulatorOf(errorProb), "congested_start"))}
		part.Next = firstLook
		if err := part.Tally.Add(clearChunks); err != nil {
			t.Fatal(err)
		}
		s := &scenario.Scenario{Precision: 1e-6, Confidence: 0.95, Metrics: []link.Metric{link.Delay}}
		g := goal{scenario: s, simulator: own, budget: 100 * firstLook, precision: 1e-6}
		if got := g.stopReason(part); got != want || g.finished(part) != (want == Unsettled) {
			t.Errorf("error probability %s: stopped by %s, want %s; finished is %v", errorProb, got, want, g.finished(part))
		}
	}
}

// chunksFrom returns the chunks before the first look that have one kind of start.
func chunksFrom(t *testing.T, s *sim.Simulator, start link.Metric) *sim.Tally {
	all := new(sim.Tally)
	for i := range int64(firstLook) {
		if chunk := testkit.Must(s.RunChunks(t.Context(), i, i+1, 1)); chunk.Basis(start).Samples > 0 {
			if err := all.Add(chunk); err != nil {
				t.Fatal(err)
			}
		}
	}
	return all
}

// withKeyOf returns a copy of a tally that can be added to another link's.
func withKeyOf(t *testing.T, other, tally *sim.Tally) *sim.Tally {
	data, head := testkit.Must(tally.MarshalBinary()), testkit.Must(other.MarshalBinary())
	copy(data, head[:2+head[1]]) // the format, the key's length and the key
	copied := new(sim.Tally)
	if err := copied.UnmarshalBinary(data); err != nil {
		t.Fatal(err)
	}
	return copied
}
