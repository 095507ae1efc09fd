package link

import (
	"math"
	"strings"
	"testing"
)

func plain(mode Mode, arrivalProb float64, blocklength int, errorProb float64) Link {
	return Link{Mode: mode, ArrivalProb: arrivalProb, Blocklength: blocklength, ErrorProb: errorProb}
}

// general returns a link of 10 CUs an attempt, changed in some way.
func general(change func(*Link)) Link {
	l := plain(Async, 0.01, 10, 0.2)
	change(&l)
	return l
}

func periodic(mode Mode, period int64, change func(*Link)) Link {
	l := general(change)
	l.Mode, l.ArrivalProb, l.Period = mode, 0, period
	return l
}

func TestValidate(t *testing.T) {
	for _, c := range []struct {
		link Link
		want string // in the error, or "" for none
	}{
		{plain(Sync, 1e-3, 100, 0.28), ""},
		{plain(Async, 0.999, 1, 0), ""},
		{plain(Async, 1e-9, 100_000, 0.5), ""},
		{plain("frame", 1e-3, 100, 0), "mode"},
		{plain(Sync, 9e-10, 100, 0), "arrival"},
		{plain(Sync, math.NaN(), 100, 0), "arrival"},
		{plain(Sync, 1e-3, 0, 0), "blocklength"},
		{plain(Sync, 1e-9, 100_001, 0), "blocklength"},
		{plain(Sync, 1e-3, 100, 1), "error"},
		{plain(Sync, 1e-3, 100, math.NaN()), "error"},
		{plain(Sync, 0.01, 100, 0.28), "just under 0.0072"},
		{plain(Sync, 0.007, 100, 0.3), "unstable"}, // a load of 1, but for rounding

		{general(func(l *Link) { l.Period = 50 }), "either by period or"},
		{general(func(l *Link) { l.Policy = "lcfs" }), "policy"},
		{general(func(l *Link) { l.Policy, l.Buffer = Preempt, Places(0) }), "has no buffer"},
		{general(func(l *Link) { l.Policy = Replace }), "needs a buffer"},
		{general(func(l *Link) { l.Buffer = Places(-1) }), "buffer is -1"},
		{general(func(l *Link) { l.FeedbackDelay = -1 }), "feedback delay"},
		{general(func(l *Link) { l.FalseNACK = 1 }), "false ACK and NACK"},
		{general(func(l *Link) { l.BadErrorProb = 0.5 }), "all three"},
		{general(func(l *Link) { l.GoodTime, l.BadTime = 1, 1 }), "alternates"},
		{general(func(l *Link) { l.GoodTime, l.BadTime = 5, math.NaN() }), "bad time"},
		{general(func(l *Link) { l.ErrorProb, l.RetryErrorProbs = 1, ProbsOf(1, 0.5) }), ""},
		{general(func(l *Link) { l.RetryErrorProbs = ProbsOf(0.5, 1) }), "error probability is 1"},
		{general(func(l *Link) { l.RetryErrorProbs = ProbsOf(2, 0.5) }), "want 0 to 1"},

		{general(func(l *Link) { l.FeedbackDelay = 70 }), "unstable"},
		{general(func(l *Link) { l.FeedbackDelay, l.Deadline = 70, 10 }), ""},
		{general(func(l *Link) { l.Mode, l.ArrivalProb = Slotted, 0.148 }), ""},
		{general(func(l *Link) { l.Mode, l.ArrivalProb = Slotted, 0.149 }), "just under 0.14866"},
		{periodic(Async, 12, func(*Link) {}), "period must be above 12.5"},
		{periodic(Async, 10, func(l *Link) { l.MaxAttempts = 1 }), ""}, // a load of 1, and no queue
		{periodic(Async, 10, func(l *Link) { l.ErrorProb, l.FalseNACK = 0, 1e-3 }), "unstable"},
		{periodic(Slotted, 3, func(l *Link) { l.ErrorProb = 0 }), ""},
		{periodic(Sync, 9, func(l *Link) { l.ErrorProb = 0 }), "unstable"},

		{general(func(l *Link) { l.Deadline = 9 }), "never delivers"},
		{general(func(l *Link) { l.ErrorProb, l.RetryErrorProbs, l.Deadline = 1, ProbsOf(0.5), 19 }), "shortest delay is 20"},
		{general(func(l *Link) { l.ErrorProb, l.RetryErrorProbs, l.MaxAttempts = 1, ProbsOf(0.5), 1 }), "never delivers"},
		{periodic(Async, 9, func(l *Link) { l.Policy = Preempt }), "preempted sooner"},
		{periodic(Async, 10, func(l *Link) { l.Policy = Preempt }), ""},
		{periodic(Slotted, 1, func(l *Link) { l.Policy = Preempt }), ""},
		{periodic(Sync, 6, func(l *Link) { l.Policy = Preempt }), ""},
		{periodic(Sync, 5, func(l *Link) { l.Policy = Preempt }), "preempted sooner"}, // every bulk has two packets
	} {
		if err := c.link.Validate(); (err == nil) != (c.want == "") || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%v: got %v, want %q", c.link, err, c.want)
		}
	}
}

func TestLoad(t *testing.T) {
	const outage = 1e10 / 1.01e12 // the share of time in a bad state that stops everything
	for _, c := range []struct {
		change   func(*Link)
		attempts float64
	}{
		{func(l *Link) { l.MaxAttempts = 3 }, 1.24},
		{func(l *Link) { l.MaxAttempts, l.ErrorProb = 1e12, 1-1e-9 }, 1 / (1 - (1 - 1e-9)) * (1 + 2.83e-8)},
		{func(l *Link) { l.RetryErrorProbs = ProbsOf(1, 0.5) }, 1 + 0.2*3},
		{func(l *Link) { l.FalseACK = 0.5 }, 1 / 0.9},
		{func(l *Link) { l.FalseNACK = 0.5 }, 1.25 + 1},
		{func(l *Link) { l.BadErrorProb, l.GoodTime, l.BadTime = 0.6, 30, 10 }, 1 / (0.75*0.8 + 0.25*0.4)},
		{func(l *Link) { l.BadErrorProb, l.GoodTime, l.BadTime = 1, 1e12, 1e10 }, 1.25 / (1 - outage)},
	} {
		if l := general(c.change); math.Abs(l.Load()/(0.1*c.attempts)-1) > 1e-7 {
			t.Errorf("%+v: load %.10g, want %.10g", l, l.Load(), 0.1*c.attempts)
		}
	}
	if got := periodic(Sync, 50, func(l *Link) { l.FeedbackDelay = 1 }).Load(); math.Abs(got-0.5) > 1e-12 {
		t.Errorf("with feedback in the next frame the load is %g", got)
	}
}

func TestBeyond(t *testing.T) {
	l := Link{Mode: Sync, ArrivalProb: 0.001, ErrorProb: 0.28}
	if got := strings.Join(l.Beyond("mode"), "; "); got != "arrival_prob = 0.001; error_prob = 0.28" {
		t.Errorf("got %s", got)
	}
	if got := l.Beyond("mode", "arrival_prob", "error_prob"); got != nil {
		t.Errorf("got %q", got)
	}
}

func TestAttemptLimit(t *testing.T) {
	// An attempt takes 10 CUs and its feedback 5, so attempts end at 10, 25, 40, ….
	for _, c := range []struct{ deadline, maxAttempts, want int64 }{{0, 0, 0}, {0, 4, 4}, {10, 0, 1}, {39, 0, 2}, {40, 0, 3}, {40, 2, 2}, {40, 9, 3}} {
		l := Link{Mode: Async, Blocklength: 10, FeedbackDelay: 5, Deadline: c.deadline, MaxAttempts: c.maxAttempts}
		if got := l.AttemptLimit(); got != c.want {
			t.Errorf("%+v: got %d", c, got)
		}
	}
}

func TestThePapersLinkIsABasicLinkThatIsNotSlotted(t *testing.T) {
	for l, want := range map[Link][2]bool{
		{Mode: Sync, ErrorProb: 0.1}: {true, true}, {Mode: Slotted}: {true, false}, {Mode: Async, Buffer: Places(0)}: {false, false},
	} {
		if got := [2]bool{l.IsBasic(), l.IsPapers()}; got != want {
			t.Errorf("%+v: got %v", l, got)
		}
	}
}
