package analytic

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
)

const saturatedLink = "--mode slotted --blocklength 1 --traffic at_will --max-attempts 1 "

func exactOf(flags string) *Model { return testkit.Must(NewExact(testkit.Flags(flags))) }

// The solver need not reach a link that the reference has only simulated, but must agree with it if it does.
func TestTheSolverMeetsTheSharedReferenceValues(t *testing.T) {
	for _, ref := range testkit.SharedReferences() {
		if ref.Method != "states" && ref.Link.Traffic == "" {
			continue // slow to refuse
		}
		m := testkit.Must(NewExact(ref.Link))
		if err := m.Covers(link.Age); err != nil {
			if ref.Method == "states" || !errors.Is(err, errors.ErrUnsupported) {
				t.Errorf("%s: %v", ref.Flags, err)
			}
			continue
		}
		for _, v := range ref.Values {
			if got := valueOf(m, v); !(math.Abs(got-v.Value) <= 1e-7*v.Value+5*v.StandardError) {
				t.Errorf("%s: %s at %d is %.10g, want %.10g", ref.Flags, v.Metric, v.Threshold, got, v.Value)
			}
		}
	}
}

func TestTheMeanAgesOfSaturatedSources(t *testing.T) {
	for _, n := range []float64{1, 2, 7, 100, 10000} {
		for _, p := range []float64{1, 0.9, 0.3} {
			tau := 0.8 / n
			for flags, want := range map[string]float64{
				"round_robin": n*(2-p)/(2*p) + 1.5,
				"tdma":        n*(2-p)/(2*p) + 1.5,
				"oldest":      n*(2-p)/(2*p) + 1.5,
				"max_age":     (n+1)/(2*p) + 1,
				"random":      n/p + 1,
				"random --source 1 --source-weights 3" + strings.Repeat(",1", int(n)-1): (n+2)/(3*p) + 1,
				fmt.Sprint("aloha --access-prob ", tau):                                 1/(p*tau*math.Pow(1-tau, n-1)) + 1,
			} {
				m := exactOf(fmt.Sprint(saturatedLink, "--sources ", n, " --error-prob ", 1-p, " --scheduler ", flags))
				if got := m.Mean(link.Age); !testkit.Close(got, want, 1e-9) {
					t.Errorf("%g sources, p = %g, %.40s: the mean age is %.12g, want %.12g; %v", n, p, flags, got, want, m.Covers(link.Age))
				}
			}
		}
	}
}

// The pool solves only one of the sources that it takes to be alike.
func TestThePoolIsTheAverageOfItsSources(t *testing.T) {
	for _, flags := range []string{
		"--sources 3 --scheduler tdma --blocklength 2 --mode sync --source-arrival-probs 0.01,0.05,0.1 --error-prob 0.2 --buffer 2",
		"--sources 4 --scheduler tdma --blocklength 2 --slot 2 --period 12 --error-prob 0.2 --slot-pattern 1,1,0 --policy preempt",
		"--sources 4 --scheduler tdma --blocklength 2 --slot 2 --period 20 --error-prob 0.1",
		"--sources 2 --scheduler tdma --blocklength 1 --arrival-prob 0.1 --error-prob 0.2 --slot-pattern 1,1,1,0,1,0,0,0 --buffer 1 --feedback-delay 1",
		"--sources 2 --scheduler tdma --blocklength 1 --traffic at_will --source-error-probs 0.2,0.6 --processes 2 --feedback-delay 3",
		"--sources 3 --scheduler round_robin --blocklength 1 --period 5 --max-attempts 1 --error-prob 0.2 --policy replace",
		"--sources 2 --scheduler max_age --blocklength 1 --arrival-prob 0.2 --error-prob 0.2 --policy preempt",
		saturatedLink + "--sources 2 --scheduler oldest --error-prob 0.3 --mode async --blocklength 2 --slot-pattern 1,1,0,0,1,1,1,0,1,0,0",
	} {
		pool, sources := exactOf(flags), testkit.Flags(flags).Sources
		var age, tail, rates float64
		for source := 1; source <= sources; source++ {
			m := exactOf(fmt.Sprint(flags, " --source ", source))
			age, tail = age+m.Mean(link.Age)/float64(sources), tail+m.Tail(link.Age, 30)/float64(sources)
			rates += 1 / (m.Mean(link.PeakAge) - m.Mean(link.Delay))
		}
		if !testkit.Close(pool.Mean(link.Age), age, 1e-9) || !testkit.Close(pool.Tail(link.Age, 30), tail, 1e-7) {
			t.Errorf("%s: the mean age is %g and its tail %g, want %g and %g; %v", flags, pool.Mean(link.Age), pool.Tail(link.Age, 30), age, tail, pool.Covers(link.Age))
		}
		if between := pool.Mean(link.PeakAge) - pool.Mean(link.Delay); !strings.Contains(flags, "processes") && !testkit.Close(between, float64(sources)/rates, 1e-9) {
			t.Errorf("%s: deliveries are %g apart, want %g", flags, between, float64(sources)/rates)
		}
	}
}

func TestAJointChainThatIsTooLargeIsRefusedWithTheReason(t *testing.T) {
	for _, flags := range []string{
		"--sources 3 --arrival-prob 0.01", "--sources 10000 --arrival-prob 1e-5 --policy preempt --scheduler round_robin",
		"--sources 40 --traffic at_will --scheduler aloha --access-prob 0.06 --age-threshold 60", "--sources 12 --arrival-prob 0.1 --policy preempt --scheduler round_robin",
	} {
		err := exactOf("--blocklength 1 --error-prob 0.1 " + flags).Covers(link.Delay)
		if !errors.Is(err, errors.ErrUnsupported) || !strings.Contains(err.Error(), "use fewer sources") {
			t.Errorf("%s: %v", flags, err)
		}
	}
}
