package event

import (
	"math"
	"testing"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/random"
	"github.com/shortq/shortq/sim/internal/simtest"
)

// The channel is looked at some CUs apart, and must have the chain's probability of each change.
func TestTheChannelSkipsAhead(t *testing.T) {
	for _, c := range []struct {
		good, bad float64
		apart     int64
	}{{30, 10, 7}, {1.25, 1, 3}, {1.25, 1, 4}, {2, 2, 1}, {3e11, 1e11, 7e10}} {
		d := newSampler(link.Link{Mode: link.Async, Blocklength: 1, GoodTime: c.good, BadTime: c.bad})
		d.spare = *simtest.Stream(1)
		d.reset(false)
		var good, toBad float64
		for look, was := int64(1), false; look <= 1e5; look++ {
			bad, _ := d.state(look * c.apart)
			if !was {
				good++
				toBad += map[bool]float64{true: 1}[bad]
			}
			was = bad
		}
		want := c.bad / (c.good + c.bad) * (1 - math.Pow(1-1/c.good-1/c.bad, float64(c.apart)))
		if !testkit.Within(toBad/good, want*(1-want)/good, want, 4) {
			t.Errorf("%+v: it turns bad with a probability of %g, want %g", c, toBad/good, want)
		}
	}
}

func TestTheChannelSwitchesAtItsExactThreshold(t *testing.T) {
	for _, good := range []float64{1.25, 30, 1e4} {
		d, words := newSampler(link.Link{Mode: link.Async, Blocklength: 1, GoodTime: good, BadTime: good}), *simtest.Stream(1)
		d.spare = words
		for i := range int64(100_000) {
			k := 1 + i%200
			if d.switchesIn(k) != (words.Uint64() < random.Threshold(d.Decorrelation(k)/2)) {
				t.Fatalf("sojourns of %g: draw %d is on the wrong side", good, i)
			}
		}
	}
}
