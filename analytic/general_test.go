package analytic

import (
	"errors"
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
)

func modelOf(flags string) *Model { return testkit.Must(New(testkit.Flags(flags))) }

func TestGeneralReferenceValues(t *testing.T) {
	for _, ref := range testkit.References() {
		m, err := New(ref.Link)
		if ref.Method != "series" {
			if err == nil && m.Covers(link.Age) == nil || err != nil && !errors.Is(err, errors.ErrUnsupported) {
				t.Errorf("%s: error %v, for a link that has no closed form", ref.Flags, err)
			}
			continue
		}
		for _, v := range ref.Values {
			got := m.Tail(v.Metric, v.Threshold)
			if v.Threshold == 0 {
				got = m.Mean(v.Metric)
			}
			if !testkit.Close(got, v.Value, 2e-7) || v.Threshold == testkit.Lost && !testkit.Close(m.Loss(), v.Value, 1e-10) {
				t.Errorf("%s: got %.12g for %+v", ref.Flags, got, v)
			}
		}
	}
}

func TestPublishedMeanAges(t *testing.T) {
	const lambda, mu, rho = 0.2, 0.7, 0.6
	for flags, c := range map[string]struct{ want, tolerance float64 }{
		"--arrival-prob 0.2 --blocklength 1 --error-prob 0.3":                  {1/lambda + (1-lambda)/(mu-lambda) - lambda/(mu*mu) + lambda/mu, 1e-14},
		"--arrival-prob 0.2 --blocklength 1 --error-prob 0.3 --policy preempt": {1/lambda + 1/mu, 1e-14},
		// The limits of continuous time: M/D/1 and M/M/1/1.
		"--arrival-prob 6e-6 --blocklength 100000":                              {1e5 * (1/(2*(1-rho)) + 0.5 + (1-rho)*math.Exp(rho)/rho), 1e-5},
		"--arrival-prob 6e-8 --blocklength 1 --error-prob 0.9999999 --buffer 0": {(1 + 1/rho + rho/(1+rho)) * 1e7, 1e-6},
	} {
		if got := modelOf(flags).Mean(link.Age); !testkit.Close(got, c.want, c.tolerance) {
			t.Errorf("%s: the mean age is %.15g, want %.15g", flags, got, c.want)
		}
	}
}

// The means come from the forms as written, and the tails from their rearrangement.
func TestTailsAddUpToTheMean(t *testing.T) {
	testkit.CheckSlow(t, 60, func(t *rapid.T) {
		l := testkit.DrawGeneral(t)
		l.Period, l.Deadline, l.BadErrorProb, l.GoodTime, l.BadTime, l.ArrivalProb = 0, 0, 0, 0, 0, max(l.ArrivalProb, 0.02)
		if places, _ := l.Buffer.Limit(); places > 1 {
			l.Buffer = link.Places(1)
		}
		m, err := New(l)
		if err != nil {
			t.Skip(err)
		}
		for _, metric := range []link.Metric{link.Delay, link.PeakAge, link.Age} {
			mean, sum := m.Mean(metric), 0.0
			if m.Covers(metric) != nil || mean > 500*float64(l.Step()) {
				continue
			}
			for threshold, tail := l.Step(), 1.0; tail > 1e-12; threshold += l.Step() {
				tail = m.Tail(metric, threshold)
				sum += tail * float64(l.Step())
			}
			if !testkit.Close(sum, mean, 1e-7) {
				t.Fatalf("%+v: the %s has a mean of %.10g, and tails that add up to %.10g", l, metric, mean, sum)
			}
		}
	})
}

// On the paper's link two quite different methods give the same tails.
func TestSeriesAgreeWithThePapersChains(t *testing.T) {
	for _, mode := range testkit.Modes {
		for _, load := range []float64{1e-6, 0.02, 0.5, 0.999} {
			for _, errorProb := range []float64{0, 1e-9, 0.28} {
				m := testkit.Must(New(testkit.AtLoad(mode, load, 20, errorProb)))
				for _, metric := range testkit.Metrics {
					for threshold, want := int64(21), 1.0; want > 1e-30; threshold += threshold / 3 {
						want = m.Tail(metric, threshold)
						if got := m.general.tail(t.Context(), metric, ceilDiv(threshold, m.link.Step())); !testkit.Close(got, want, 1e-6) {
							t.Errorf("%+v: P(%s ≥ %d) is %.9g, want %.9g", m.link, metric, threshold, got, want)
						}
					}
				}
			}
		}
	}
}

func TestMeansAndLossAreExactAtAnySize(t *testing.T) {
	for flags, want := range map[string]struct{ delay, loss float64 }{
		"--arrival-prob 1e-9 --blocklength 100000 --error-prob 0.5 --buffer 0 --feedback-delay 1e9":        {1e9 + 2e5, 2.0002 / 3.0002},
		"--arrival-prob 1e-9 --blocklength 1 --error-prob 0.5 --buffer 0 --max-attempts 1e12":              {2, 2e-9 / (1 + 2e-9)},
		"--arrival-prob 1e-9 --blocklength 1 --error-prob 1e-100 --max-attempts 2":                         {1, 1e-200},
		"--arrival-prob 0.5 --blocklength 100000 --policy preempt":                                         {1e5, 1},
		"--mode slotted --arrival-prob 0.5 --blocklength 100000 --error-prob 0.25 --max-attempts 1":        {1e5, 0.25},
		"--mode sync --arrival-prob 0.5 --blocklength 100000 --error-prob 0.5 --buffer 0":                  {1e10, 1e5 / (1e5 + 1)},
		"--arrival-prob 0.5 --blocklength 1 --error-prob 0.5 --false-nack 0.5 --buffer 0 --max-attempts 2": {4.0 / 3, 0.6},
	} {
		m := modelOf(flags)
		if delay := m.Mean(link.Delay); !testkit.Close(delay, want.delay, 1e-12) || !testkit.Close(m.Loss(), want.loss, 1e-12) {
			t.Errorf("%s: delay %.15g and loss %.15g, want %+v", flags, delay, m.Loss(), want)
		}
	}
}

func TestATailOutOfReachIsNotGuessed(t *testing.T) {
	slow := modelOf("--arrival-prob 1e-3 --blocklength 100 --error-prob 0.99999 --buffer 1")
	if got := slow.Tail(link.Delay, 1e7); !math.IsNaN(got) {
		t.Errorf("a service of 1e5 attempts has the tail %g", got)
	}
	if got := slow.Tail(link.LateOrLost, 1e12); got != slow.Loss() {
		t.Errorf("far beyond its delays, it has the tail %g and the loss %g", got, slow.Loss())
	}
	// The series of this service ends near 1e-60.
	cut := modelOf("--arrival-prob 0.1 --blocklength 1 --error-prob 0.9 --max-attempts 3000 --buffer 0")
	for threshold := int64(100); threshold < 3000; threshold += 100 {
		want := math.Pow(0.9, float64(threshold-1)) - math.Pow(0.9, 3000)
		if got := cut.Tail(link.Delay, threshold); !testkit.Close(got, want, 1e-6) && !(math.IsNaN(got) && want < 1e-40) {
			t.Errorf("at %d: %g, want %g", threshold, got, want)
		}
	}
	bounded := modelOf("--arrival-prob 0.1 --blocklength 10 --error-prob 0.3 --max-attempts 2 --buffer 1")
	if last, next := bounded.Tail(link.Delay, 39), bounded.Tail(link.Delay, 40); !(last > 0) || next != 0 {
		t.Errorf("the longest delay has the tail %g, and the next %g", last, next)
	}
}

func TestAPeriodicLinkHasAFormOnlyIfItNeverQueues(t *testing.T) {
	const link3 = "--blocklength 10 --error-prob 0.5 --feedback-delay 5 "
	for flags, want := range map[string]float64{
		"--period 45 --max-attempts 3": 0.125, "--period 45 --deadline 54": 0.125, "--period 45 --deadline 39 --policy preempt": 0.25,
		"--period 46 --max-attempts 3 --buffer 0": 0.125, "--mode sync --period 65 --max-attempts 3": 0.125,
		"--period 44 --max-attempts 3": 0, "--period 45 --deadline 55": 0, "--period 45 --max-attempts 3 --buffer 0": 0,
		"--mode sync --period 59 --max-attempts 3": 0, "--period 45 --max-attempts 3 --good-time 9 --bad-time 9": 0,
		"--mode sync --period 9 --feedback-delay 0 --deadline 10": 0,
	} {
		m, err := New(testkit.Flags(link3 + flags))
		if errors.Is(err, errors.ErrUnsupported) != (want == 0) || err == nil && (m.Loss() != want || m.Covers(link.Age) == nil) {
			t.Errorf("%s: error %v, want a loss of %g", flags, err, want)
		}
	}
	if got := modelOf(link3+"--period 45 --deadline 54").Tail(link.LateOrLost, 26); !testkit.Close(got, 0.25, 1e-12) {
		t.Errorf("%g are late or lost after two attempts", got)
	}
}

func BenchmarkGeneralTails(b *testing.B) {
	for _, flags := range []string{
		"--arrival-prob 1e-3", "--arrival-prob 7.1e-3", "--arrival-prob 1e-9 --buffer 1 --max-attempts 3", "--arrival-prob 0.01 --policy replace",
		"--arrival-prob 1e-3 --buffer 1 --error-prob 0.9", "--arrival-prob 0.05 --policy preempt --false-ack 0.01 --feedback-delay 30",
		"--mode sync --arrival-prob 0.3 --buffer 1 --max-attempts 4 --false-nack 0.1", "--arrival-prob 5e-4 --error-prob 0.9",
	} {
		b.Run(flags, func(b *testing.B) {
			for b.Loop() {
				m := modelOf("--blocklength 100 --error-prob 0.28 " + flags)
				for _, metric := range []link.Metric{link.Delay, link.PeakAge, link.Age} {
					for threshold := int64(m.Mean(metric)); !(m.Tail(metric, threshold) < 1e-30); threshold += threshold / 20 {
						if math.IsNaN(m.Tail(metric, threshold)) {
							b.Fatalf("the %s is out of reach at %d, after %g", metric, threshold, m.Tail(metric, threshold*20/21))
						}
					}
				}
			}
		})
	}
}

// BenchmarkLongSeries asks for the age's tail at about as many thresholds as a run has.
func BenchmarkLongSeries(b *testing.B) {
	for _, flags := range []string{
		"--arrival-prob 1e-5 --blocklength 10000",
		"--arrival-prob 1e-5 --feedback-delay 5000 --error-prob 0.9",
		"--arrival-prob 1e-6 --feedback-delay 100000 --max-attempts 4 --buffer 1",
	} {
		b.Run(flags, func(b *testing.B) {
			for b.Loop() {
				m := modelOf("--blocklength 100 --error-prob 0.28 " + flags)
				for threshold, last := int64(1), int64(20*m.Mean(link.Age)); threshold < last; threshold += max(1, threshold/4096*12) {
					m.Tail(link.Age, threshold)
				}
			}
		})
	}
}
