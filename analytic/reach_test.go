package analytic

import (
	"flag"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
)

var (
	reachLinks = flag.Int("links", testkit.Size(20, 100), "the random links of TestReach")
	reachSeed  = flag.Uint64("seed", 1, "the seed of those links")
	uniform    = flag.Bool("uniform", false, "draw their blocklengths and buffers uniformly")
)

// docs/exact.md has the results of this study on more links.
func TestReach(t *testing.T) {
	r := rand.New(rand.NewPCG(*reachSeed, 25))
	var solved, refused []time.Duration
	withDelay := 0
	for range *reachLinks {
		flags := testkit.OrdinaryFlags(r, *uniform)
		m, began := testkit.Must(NewExact(testkit.Flags(flags))), time.Now()
		delayErr := m.Covers(link.Delay)
		if delayErr == nil {
			withDelay++
		}
		err := m.Covers(link.Age)
		took := time.Since(began).Round(time.Millisecond)
		if err == nil {
			solved = append(solved, took)
		} else {
			refused = append(refused, took)
		}
		if err != nil || took > 2*time.Second {
			t.Logf("%v, delay solved: %t, %s: %v", took, delayErr == nil, flags, err)
		}
	}
	for what, times := range map[string][]time.Duration{"solved": solved, "refused": refused} {
		if slices.Sort(times); len(times) > 0 {
			t.Logf("%d %s: median %v, 90%% %v, longest %v", len(times), what, times[len(times)/2], times[len(times)*9/10], times[len(times)-1])
		}
	}
	t.Logf("the delay and the loss of %d links are solved", withDelay)
	if len(refused) > *reachLinks/20 {
		t.Errorf("%d of %d links are out of reach", len(refused), *reachLinks)
	}
}
