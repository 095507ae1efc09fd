package solver

import (
	"testing"

	"github.com/shortq/shortq/analytic/internal/chain"
	"github.com/shortq/shortq/analytic/internal/joint"
	"github.com/shortq/shortq/analytic/internal/saturated"
	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
)

// The joint chain takes every scheduler but tdma. The last links become tdma only because their sources always have a packet.
func TestTheJointChainAgreesWithThatOfOneSource(t *testing.T) {
	const atWill = "--traffic at_will --blocklength 2 --sources 3 --source 2 --source-error-probs 0.3,0.2,0.6 "
	for _, flags := range []string{
		"--max-attempts 1 --slot-pattern 1,1,1,0,0",
		"--max-attempts 1 --scheduler round_robin --slot-pattern 0,1,1,1,0,1,1 --processes 2",
		"--max-attempts 1 --scheduler random --source-weights 1,2,5 --slot 3 --feedback-delay 1",
		"--max-attempts 1 --scheduler aloha --access-prob 0.3 --slot 2 --slot-pattern 1,0,1 --false-ack 0.1",
		"--max-attempts 1 --scheduler max_age --sources 2 --source-error-probs 0.3,0.2 --false-ack 0.2 --false-nack 0.1 --slot-pattern 1,1,1,0",
		"--scheduler round_robin --slot 2 --slot-pattern 1,1,0 --deadline 20",
		"--scheduler round_robin --mode sync --max-attempts 2 --bad-error-prob 0.9 --good-time 40 --bad-time 9",
	} {
		l := testkit.Flags(atWill + flags)
		own, all := New(l), New(l)
		if !saturated.Applies(l) && own.link.Scheduler != link.TDMA {
			t.Fatalf("%s has only the joint chain", flags)
		}
		all.formulations = []chain.Formulation{joint.Formulation(l, all.negligible()/1e12)}
		for name, lawOf := range laws {
			wantSame(t, flags+", "+name, testkit.Must(lawOf(own, t.Context())), testkit.Must(lawOf(all, t.Context())))
		}
	}
}

func TestAHigherCutOffOfWeightedAgesChangesNoValue(t *testing.T) {
	l := testkit.Flags("--traffic at_will --blocklength 1 --max-attempts 1 --sources 2 --source 2 --error-prob 0.02 --scheduler max_age --source-weights 1,3")
	usual, higher := New(l), New(l)
	higher.formulations[0].First = 150
	wantSame(t, "peak age", testkit.Must(usual.PeakAge(t.Context())), testkit.Must(higher.PeakAge(t.Context())))
}
