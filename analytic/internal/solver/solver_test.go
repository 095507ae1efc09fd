package solver

import (
	"context"
	"errors"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"

	"github.com/shortq/shortq/analytic/internal/rules"
	"github.com/shortq/shortq/analytic/internal/timed"
	"github.com/shortq/shortq/internal/testkit"
)

type lawFunc func(*Solver, context.Context) (Distribution, error)

var laws = map[string]lawFunc{"delay": (*Solver).Delay, "peak age": (*Solver).PeakAge}

func wantSame(t *testing.T, what string, got, want Distribution) {
	t.Helper()
	if got.Least > Floor || want.Lost >= Floor && !testkit.Close(got.Lost, want.Lost, 1e-7) || !testkit.Close(got.Mean(), want.Mean(), 1e-9) {
		t.Fatalf("%s: the loss is %g and the mean %g, want %g and %g; the least tail is %g", what, got.Lost, got.Mean(), want.Lost, want.Mean(), got.Least)
	}
	for steps := int64(1); want.Tail(steps) >= max(got.Least, want.Least); steps += 1 + steps/50 {
		if !testkit.Close(got.Tail(steps), want.Tail(steps), 1e-7) || !testkit.Close(got.Excess(steps), want.Excess(steps), 1e-7) {
			t.Fatalf("%s: the tail at %d is %.10g, want %.10g", what, steps, got.Tail(steps), want.Tail(steps))
		}
	}
}

// Each link has two formulations, and something that they leave out.
var twoWays = []string{
	"--arrival-prob 0.03 --blocklength 10 --error-prob 0.4 --max-attempts 2",
	"--arrival-prob 0.02 --blocklength 6 --error-prob 0.1 --false-ack 0.05 --false-nack 0.1 --feedback-delay 3 --bad-error-prob 0.6 --good-time 500 --bad-time 20",
	"--arrival-prob 0.05 --blocklength 4 --error-prob 1e-3 --mode sync --max-attempts 90 --bad-error-prob 0.3 --good-time 1e9 --bad-time 40",
	"--arrival-prob 0.03 --blocklength 4 --error-prob 0.1 --mode sync --max-attempts 2 --feedback-delay 1",
	"--period 13 --blocklength 5 --error-prob 0.5 --policy replace --buffer 4 --false-ack 0.1",
	"--period 7 --blocklength 10 --error-prob 0.2 --policy replace --buffer 12 --mode slotted --max-attempts 3",
	"--period 37 --blocklength 5 --error-prob 0.1 --buffer 60 --mode sync --feedback-delay 2 --false-ack 0.01",
	"--arrival-prob 0.01 --blocklength 3 --error-prob 0.2 --slot 4 --slot-pattern 1,0,1 --feedback-delay 3",
	"--arrival-prob 0.1 --blocklength 2 --error-prob 0.3 --slot 2 --processes 2 --feedback-delay 2 --deadline 7 --false-nack 0.1",
	"--period 5 --jitter 3 --blocklength 2 --error-prob 0.2 --mode sync --processes 3 --feedback-delay 5 --deadline 12 --propagation-delay 1",
}

func TestTheFormulationsOfALinkAgree(t *testing.T) {
	testkit.Long(t)
	for _, flags := range twoWays {
		first, second := New(testkit.Flags(flags)), New(testkit.Flags(flags))
		if len(first.formulations) != 2 {
			t.Fatalf("%s has %d formulations", flags, len(first.formulations))
		}
		first.formulations, second.formulations = first.formulations[:1], second.formulations[1:]
		for name, lawOf := range laws {
			wantSame(t, flags+", "+name, testkit.Must(lawOf(first, t.Context())), testkit.Must(lawOf(second, t.Context())))
		}
	}
}

func TestWhatIsLeftOutChangesNoValue(t *testing.T) {
	for _, flags := range append(twoWays[:3:3],
		"--arrival-prob 0.004 --blocklength 30 --error-prob 0.1 --policy replace --buffer 70",
		"--arrival-prob 0.05 --blocklength 10 --error-prob 0.3 --policy preempt --mode sync",
		"--period 250 --blocklength 10 --error-prob 0.03", // an early cut-off is nearly high enough
		"--period 25 --blocklength 10 --error-prob 1e-4 --bad-error-prob 0.8 --good-time 1e12 --bad-time 100",
		"--arrival-prob 1e-3 --blocklength 10 --error-prob 0.3 --buffer 60 --deadline 100",
		"--arrival-prob 0.05 --blocklength 10 --error-prob 0.3 --buffer 20 --deadline 1e9",
	) {
		l := testkit.Flags(flags)
		usual, careful := New(l), New(l)
		careful.margin *= 1e12
		careful.formulations = rules.Formulations(l, careful.negligible()/1e12)
		for name, lawOf := range laws {
			want := testkit.Must(lawOf(careful, t.Context()))
			want.Least = 1e-50
			wantSame(t, flags+", "+name, testkit.Must(lawOf(usual, t.Context())), want)
		}
	}
}

func TestALinkOutOfReachGetsItsReason(t *testing.T) {
	for flags, want := range map[string]string{
		"--arrival-prob 6e-3 --blocklength 100 --error-prob 0.28 --buffer 8 --deadline 1000": "over 1e+06 states",
		"--arrival-prob 9e-3 --blocklength 100 --error-prob 0.28 --buffer 1e6":               "over 1.5e+06 states",
		"--arrival-prob 0.5 --blocklength 400 --error-prob 0.1 --policy preempt":             "too rarely",
		"--arrival-prob 0.5 --blocklength 1e5 --error-prob 0.1 --buffer 2 --mode sync":       "packets in a bulk",
	} {
		if _, err := New(testkit.Flags(flags)).Delay(t.Context()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got the error %v, want %q", flags, err, want)
		}
	}
}

func TestASolverOutlastsAnEndedContextAndACollection(t *testing.T) {
	s, fresh := New(testkit.Flags(twoWays[0])), New(testkit.Flags(twoWays[0]))
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := s.Delay(ended); !errors.Is(err, context.Canceled) {
		t.Errorf("got the error %v", err)
	}
	testkit.Must(s.Delay(t.Context()))
	runtime.GC()
	if got, want := testkit.Must(s.PeakAge(t.Context())), testkit.Must(fresh.PeakAge(t.Context())); got.Mean() != want.Mean() || got.Tail(500) != want.Tail(500) {
		t.Errorf("the mean is %v, want %v", got.Mean(), want.Mean())
	}
}

func TestAPassageThatMissesDeliveriesIsRefused(t *testing.T) {
	s := New(testkit.Flags(twoWays[0]))
	s.formulations = s.formulations[:1]
	steady := testkit.Must(s.steady[0].get(t.Context(), s.formulations[0], s.negligible()))
	steady.delivered *= 1 + 1e-7
	for name, lawOf := range laws {
		if _, err := lawOf(s, t.Context()); err == nil {
			t.Errorf("there is no error for the %s", name)
		}
	}
	runtime.KeepAlive(steady)
}

// The rules for timed links share no move with the others, and take their links too.
func TestTheTimedRulesAgreeWithTheOthers(t *testing.T) {
	t.Parallel()
	r, compared := rand.New(rand.NewPCG(1, 27)), 0
	for i := range testkit.Size(40, 400) {
		flags := testkit.Kinds[i%3].Flags(r)
		l := testkit.Flags(flags)
		if _, limited := l.Buffer.Limit(); limited && l.Deadline > 8*l.Step() || l.BadTime > 20 || !limited && l.Deadline == 0 && l.Load() > 0.7 {
			continue // slow to solve
		}
		usual, other := New(l), New(l)
		other.formulations = timed.Formulations(l, other.negligible()/1e12)
		for name, lawOf := range laws {
			want, err := lawOf(usual, t.Context())
			got, otherErr := lawOf(other, t.Context())
			if err == nil && otherErr == nil {
				compared++
				wantSame(t, flags+", "+name, got, want)
			}
		}
	}
	if t.Logf("%d laws", compared); compared < testkit.Size(30, 300) {
		t.Error("too few were within reach")
	}
}
