package model

import (
	"testing"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
)

func TestPeriodicTrafficAgreesWithAListOfItsPackets(t *testing.T) {
	for _, flags := range []string{"--period 7", "--mode sync --period 3", "--mode sync --period 23", "--mode slotted --period 3"} {
		l := testkit.Flags("--blocklength 10 " + flags)
		var steps, sizes []int64
		for cu := l.Period; len(steps) < 50; cu += l.Period {
			if step := (cu + l.Step() - 1) / l.Step(); len(steps) == 0 || steps[len(steps)-1] != step {
				steps, sizes = append(steps, step), append(sizes, 1)
			} else if l.Mode == link.Sync {
				sizes[len(sizes)-1]++
			}
		}
		p := PeriodicOf(l)
		for i := 1; i < len(steps)-1; i++ {
			got := [...]int64{p.Before(steps[i]), p.After(steps[i]), p.Count(steps[0], steps[i]), p.Size(steps[i])}
			if want := [...]int64{steps[i-1], steps[i+1], int64(i), sizes[i]}; got != want {
				t.Fatalf("%s, unit %d: got %v, want %v", flags, i, got, want)
			}
		}
	}
}

func TestTheChannelSwitchesAsItsMarkovChainDoes(t *testing.T) {
	for _, times := range [][2]float64{{30, 10}, {1.25, 1}, {2, 2}} {
		c, bad := ChannelOf(link.Link{GoodTime: times[0], BadTime: times[1]}), 0.0
		for cus := int64(1); cus < 20; cus++ {
			bad += (1-bad)/times[0] - bad/times[1]
			if got := c.Good.OtherShare * c.Decorrelation(cus); !testkit.Close(got, bad, 1e-12) {
				t.Errorf("sojourns of %v: P(bad after %d CUs) = %g, want %g", times, cus, got, bad)
			}
		}
	}
}

func TestLimitsAreInSteps(t *testing.T) {
	got := LimitsOf(testkit.Flags("--mode sync --blocklength 10 --feedback-delay 11 --deadline 59"))
	if want := (Limits{Places: -1, Deadline: 5, MaxAttempts: Never, AttemptSteps: 1, RoundSteps: 3}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}
