package validate

import (
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"runtime"
	"testing"

	"golang.org/x/sync/errgroup"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
)

var (
	linkCount = flag.Int("links", 0, "run each engine on this many random links")
	firstLink = flag.Int("first-link", 0, "the number of the first random link")
)

// A randomLink is a function of its number, which is also the seed of its runs.
type randomLink struct {
	number int
	kind   testkit.Kind
	flags  string
	link   link.Link
}

// A family draws the flags of a link of some kind.
type family func(testkit.Kind, *rand.Rand) string

func drawRandomLink(number int, draw family) randomLink {
	kind := testkit.Kinds[number%len(testkit.Kinds)]
	flags := draw(kind, rand.New(rand.NewPCG(25, uint64(number))))
	return randomLink{number, kind, flags, testkit.Flags(flags)}
}

func (r randomLink) String() string { return fmt.Sprintf("%s --seed %d", r.flags, r.number) }

// runLengths has the packets of a run. A run also has at least minChunks chunks, the fewest that can be
// reliable. A link is skipped if its warm-up makes those chunks longer than the most packets.
var runLengths = map[sim.Engine]struct{ least, most int64 }{sim.Event: {1e6, 2e7}, sim.Tick: {1e5, 2e6}, sim.Rare: {1e4, 6e5}}

var errTooLong = errors.New("the shortest run is too long for the study")

func (r randomLink) simulate(t *testing.T, engine sim.Engine) (*sim.Tally, error) {
	s, err := sim.New(sim.Config{Link: r.link, Engine: engine, Seed: uint64(r.number), Metrics: link.Metrics(), SplitLight: true})
	if err != nil {
		return nil, err
	}
	packets := max(runLengths[engine].least, s.PacketsIn(minChunks))
	if packets > runLengths[engine].most {
		return nil, errTooLong
	}
	return s.Run(t.Context(), packets)
}

// A linkScore counts what became of some random links, and scores those that were run.
type linkScore struct {
	run, refused, skipped int
	score
}

func (s *linkScore) add(o linkScore) {
	s.run, s.refused, s.skipped = s.run+o.run, s.refused+o.refused, s.skipped+o.skipped
	s.score.add(o.score)
}

func (s linkScore) String() string {
	return fmt.Sprintf("%d | %d | %d | %v", s.run, s.refused, s.skipped, s.score)
}

func (r randomLink) score(t *testing.T, engine sim.Engine) linkScore {
	exact, err := solve(r.link)
	if err != nil {
		return linkScore{skipped: 1}
	}
	tally, err := r.simulate(t, engine)
	switch {
	case errors.Is(err, errTooLong):
		return linkScore{skipped: 1}
	case err != nil:
		if !errors.Is(err, errors.ErrUnsupported) { // the engine gave up during the run
			t.Logf("%v: %v", r, err)
		}
		return linkScore{refused: 1}
	}
	return linkScore{run: 1, score: scoreRun(t, r.String(), exact, tally)}
}

// TestRandomLinks compares each engine with the exact values on random links. It prints a line for
// each engine and kind of link, and one for each curve that has p < 0.001.
func TestRandomLinks(t *testing.T) {
	studyLinks(t, testkit.Kind.Flags, linkStudy{sim.Event, testkit.Size(16, 100)}, linkStudy{sim.Tick, testkit.Size(16, 100)}, linkStudy{sim.Rare, testkit.Size(3, 12)})
}

// TestTimedLinks does the same for links with slots, jitter, processes or traffic at will.
func TestTimedLinks(t *testing.T) {
	testkit.Long(t)
	studyLinks(t, testkit.Kind.TimedFlags, linkStudy{sim.Event, 60}, linkStudy{sim.Tick, 30})
}

// TestSharedLinks does the same for links with two or three sources.
func TestSharedLinks(t *testing.T) {
	testkit.Long(t)
	draw := func(k testkit.Kind, r *rand.Rand) string {
		return k.SharedFlags(r, testkit.Schedulers[r.IntN(len(testkit.Schedulers))], 2+r.IntN(2))
	}
	studyLinks(t, draw, linkStudy{sim.Event, 24}, linkStudy{sim.Tick, 8})
}

type linkStudy struct {
	engine sim.Engine
	links  int
}

func studyLinks(t *testing.T, draw family, studies ...linkStudy) {
	for _, run := range studies {
		t.Run(string(run.engine), func(t *testing.T) {
			if *linkCount > 0 {
				run.links = *linkCount
			}
			var group errgroup.Group
			group.SetLimit(runtime.GOMAXPROCS(0))
			scores := make([]linkScore, run.links)
			for i := range scores {
				group.Go(func() error {
					scores[i] = drawRandomLink(*firstLink+i, draw).score(t, run.engine)
					return nil
				})
			}
			_ = group.Wait() // no link returns an error
			summarizeKinds(t, run.engine, scores)
		})
	}
}

func summarizeKinds(t *testing.T, engine sim.Engine, scores []linkScore) {
	var all linkScore
	for _, kind := range testkit.Kinds {
		var sum linkScore
		for i, s := range scores {
			if testkit.Kinds[(*firstLink+i)%len(testkit.Kinds)] == kind {
				sum.add(s)
			}
		}
		sum.check(t, string(kind))
		all.add(sum)
		t.Logf("| `%s` | %s | %v |", engine, kind, sum)
	}
	all.check(t, "all links")
	t.Logf("| `%s` | all | %v |", engine, all)
}
