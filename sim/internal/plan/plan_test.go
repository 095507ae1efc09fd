package plan

import (
	"errors"
	"math"
	"testing"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
)

func planFor(flags string) *Plan { return New(testkit.Flags("--blocklength 10 "+flags), true) }

func TestOnlyALinkThatMayNeverEmptyGetsAWarmUp(t *testing.T) {
	for flags, regenerative := range map[string]bool{
		"--arrival-prob 0.05": true, "--arrival-prob 0.5 --buffer 0": true, "--arrival-prob 0.5 --policy preempt": true,
		"--arrival-prob 0.5 --buffer 3": false, "--arrival-prob 0.5 --deadline 50": false, "--mode sync --period 23 --buffer 0": false,
	} {
		if p := planFor(flags); p.Regenerative != regenerative || (p.WarmUp == 0) != regenerative {
			t.Errorf("%s: regenerative is %v, with a warm-up of %d", flags, p.Regenerative, p.WarmUp)
		}
	}
}

func TestALinkRegeneratesInTheStateInWhichItCanEmpty(t *testing.T) {
	for flags, inBad := range map[string]bool{
		"--arrival-prob 0.001 --good-time 900 --bad-time 100": false, "--arrival-prob 0.001 --good-time 100 --bad-time 900": true,
		"--arrival-prob 0.06 --good-time 4000 --bad-time 6000": false, // where the bad state is overloaded
	} {
		if p := planFor("--bad-error-prob 0.5 " + flags); !p.Regenerative || p.RegeneratesInBad != inBad {
			t.Errorf("%s: %+v", flags, p)
		}
	}
}

// A random walk with drift μ and variance σ² relaxes in 2σ²/μ² steps.
func TestTheRelaxationTimeGrowsAsTheLoadNearsOne(t *testing.T) {
	for _, gap := range []float64{11, 10.1} {
		l := link.Link{Mode: link.Async, ArrivalProb: 1 / gap, Blocklength: 10}
		if got, want := New(l, true).Diffusion.RelaxationTime(), 2*gap*(gap-1)/math.Pow(gap-10, 2); !testkit.Close(got, want, 1e-9) {
			t.Errorf("gaps of %g: got %g, want %g", gap, got, want)
		}
	}
}

func TestABacklogThatHardlyMovesMakesLargeClusters(t *testing.T) {
	const twoAttempts = "--period 10 --blocklength 5 --error-prob 0.9999999 --retry-error-probs 1e-7 --buffer 3 "
	if moves, never := planFor(twoAttempts).ClusterPackets(), planFor(twoAttempts+"--max-attempts 2").ClusterPackets(); moves < 1e6 || never > 100 {
		t.Errorf("clusters of %g, and of %g where no unit can wait", moves, never)
	}
}

func TestAVacationEndsBeforeTheDeadline(t *testing.T) {
	for _, limit := range []string{"", " --max-attempts 2"} {
		if p := planFor("--arrival-prob 0.101 --buffer 300 --deadline 4000" + limit); p.Vacation != 3990 {
			t.Errorf("a vacation of %d CUs, with a deadline of 4000", p.Vacation)
		}
	}
}

func TestAPatternOfBulksThatCannotBeOutlastedIsRefused(t *testing.T) {
	for flags, refused := range map[string]bool{
		"": true, "--error-prob 0.1 --max-attempts 1": true, "--error-prob 1e-7": true,
		"--error-prob 0.1": false, "--policy replace": false, "--deadline 300": false,
	} {
		if err := planFor("--mode sync --period 4 --blocklength 6 --buffer 100 " + flags).CheckLength(MostCUs); errors.Is(err, errors.ErrUnsupported) != refused {
			t.Errorf("%s: error %v", flags, err)
		}
	}
}

func TestBudgetsRoundUpALittle(t *testing.T) {
	s := Schedule{SmallestChunk, LargestChunk}
	for packets := int64(20_000); packets <= 1e15; packets = packets*3/2 + 1 {
		chunks := s.ChunksFor(packets)
		if got := s.PacketsIn(chunks); got < packets || s.PacketsIn(chunks-1) >= packets || got > packets+packets/32 {
			t.Errorf("%d packets become %d in %d chunks", packets, got, chunks)
		}
	}
}

func TestOnlyRareDeviationsThatAloneMakeAQueueEnterThePrior(t *testing.T) {
	for flags, want := range map[string]float64{
		"--period 11 --error-prob 1e-6":         1e6,
		"--period 11 --error-prob 0.05":         0, // retries are common
		"--period 30 --error-prob 1e-6":         0, // a retry delays no other unit
		"--arrival-prob 0.09 --error-prob 1e-6": 0, // arrivals make queues too
		"--period 11":                           0,
	} {
		if got := planFor(flags).Prior.PacketsPerDeviation; !testkit.Close(got, want, 1e-5) {
			t.Errorf("%s: got %g, want %g", flags, got, want)
		}
	}
}

// A stored folder counts its packets by these sizes, which release ef36f30 gave this link too.
func TestALongerWarmUpLeavesTheSizesOfChunks(t *testing.T) {
	p := planFor("--mode slotted --blocklength 3 --arrival-prob 0.99 --error-prob 1e-3 --buffer 3 --retry-error-probs 1e-20,0.99")
	if first := p.Schedule(1 << 20).First; p.WarmUp < 16_000 || first != 1024 {
		t.Errorf("the warm-up is %d units, and the first chunk has %d packets", p.WarmUp, first)
	}
}

func TestOnlyServicesThatCanBeLongLengthenTheWarmUp(t *testing.T) {
	for flags, long := range map[string]bool{
		"--error-prob 1e-4 --retry-error-probs 0.9999":                       true,
		"--error-prob 0.1 --retry-error-probs 0.99999999999 --false-ack 0.1": false,
		"--error-prob 0.1 --retry-error-probs 0.01,1e-4,1e-8,0.9999999999":   false,
		"--error-prob 0.1 --retry-error-probs 0.9999 --max-attempts 5":       false,
	} {
		if p := planFor("--mode slotted --blocklength 1 --arrival-prob 0.95 --buffer 3 " + flags); (p.WarmUp > 1000) != long || (p.Prior.ClusterSize > 100) != long {
			t.Errorf("%s: the warm-up is %d units, and a cluster has %g", flags, p.WarmUp, p.Prior.ClusterSize)
		}
	}
}
