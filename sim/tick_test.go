package sim

import (
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
)

// A script is chance written out beforehand. Attempts past its end succeed, and
// feedback is wrong whenever it can be.
type script struct {
	arrivals []int64 // CUs
	failures []bool  // by attempt
	now      int64
}

func (s *script) arrives() bool {
	if s.now++; len(s.arrivals) == 0 || s.arrivals[0] != s.now {
		return false
	}
	s.arrivals = s.arrivals[1:]
	return true
}

func (*script) switches(bool) bool    { return false }
func (*script) mishears(float64) bool { return true }

func (s *script) fails(float64) (failed bool) {
	if len(s.failures) > 0 {
		failed, s.failures = s.failures[0], s.failures[1:]
	}
	return failed
}

func TestTracesWorkedOutOnPaper(t *testing.T) {
	// Each line is: CU, event, packet, age, delay, peak age.
	for _, c := range []struct {
		name   string
		link   link.Link
		script script
		want   string
	}{
		{"async, a retry and a wait", link.Link{Mode: link.Async, Blocklength: 3}, script{arrivals: []int64{2, 4, 15}, failures: []bool{true}}, `
			2 arrival 1 2 0 0
			3 start 1 3 0 0
			4 arrival 2 4 0 0
			5 nack 1 5 0 0
			6 start 1 6 0 0
			8 ack 1 6 6 0
			9 start 2 7 0 0
			11 ack 2 7 7 9
			15 arrival 3 11 0 0
			16 start 3 12 0 0
			18 ack 3 3 3 14`},
		{"async, an arrival in the CU of an ACK", link.Link{Mode: link.Async, Blocklength: 1}, script{arrivals: []int64{1, 2}}, `
			1 arrival 1 1 0 0
			2 start 1 2 0 0
			2 ack 1 1 1 0
			2 arrival 2 1 0 0
			3 start 2 2 0 0
			3 ack 2 1 1 2`},
		{"sync, a bulk of two and one behind it", link.Link{Mode: link.Sync, Blocklength: 3}, script{arrivals: []int64{1, 3, 5}, failures: []bool{false, true}}, `
			1 arrival 1 3 0 0
			3 arrival 2 3 0 0
			4 start 1 6 0 0
			5 arrival 3 6 0 0
			6 ack 1 6 0 0
			7 start 2 9 0 0
			9 nack 2 9 0 0
			10 start 2 12 0 0
			12 ack 2 9 9 0
			13 start 3 12 0 0
			15 ack 3 9 9 12`},
		{"a place to replace, and late feedback", link.Link{Mode: link.Async, Blocklength: 2, Policy: link.Replace, Buffer: link.Places(1), FeedbackDelay: 1},
			script{arrivals: []int64{1, 2, 4}}, `
			1 arrival 1 1 0 0
			2 start 1 2 0 0
			2 arrival 2 2 0 0
			3 decoded 1 2 2 0
			4 ack 1 3 0 0
			4 arrival 3 3 0 0
			4 replace 2 3 0 0
			5 start 3 4 0 0
			6 decoded 3 2 2 5`},
		{"no place, even in the CU of an ACK, and a deadline", link.Link{Mode: link.Async, Blocklength: 2, Buffer: link.Places(0), Deadline: 3},
			script{arrivals: []int64{1, 3, 4, 7}, failures: []bool{false, true}}, `
			1 arrival 1 1 0 0
			2 start 1 2 0 0
			3 ack 1 2 2 0
			3 arrival 2 2 0 0
			3 drop 2 2 0 0
			4 arrival 3 3 0 0
			5 start 3 4 0 0
			6 nack 3 5 0 0
			7 expire 3 6 0 0
			7 arrival 4 6 0 0
			8 start 4 7 0 0
			9 ack 4 2 2 8`},
		{"slotted, preemption and false NACKs", link.Link{Mode: link.Slotted, Blocklength: 2, Policy: link.Preempt, FalseNACK: 0.5, MaxAttempts: 2},
			script{arrivals: []int64{1, 2, 4, 9}, failures: []bool{true}}, `
			1 arrival 1 2 0 0
			2 arrival 2 2 0 0
			2 discard 2 2 0 0
			3 start 1 4 0 0
			4 undecoded 1 4 0 0
			4 nack 1 4 0 0
			4 arrival 3 4 0 0
			4 preempt 1 4 0 0
			5 start 3 6 0 0
			6 decoded 3 2 2 0
			6 nack 3 2 0 0
			7 start 3 4 0 0
			8 duplicate 3 4 0 0
			8 nack 3 4 0 0
			8 give_up 3 4 0 0
			9 arrival 4 6 0 0
			11 start 4 8 0 0
			12 decoded 4 2 2 8
			12 nack 4 2 0 0`},
	} {
		packets := int64(len(c.script.arrivals))
		if c.link.CanLose() {
			packets = 2
		}
		r, err := trace(t.Context(), c.link, &c.script, packets, shortTrace)
		if err != nil {
			t.Fatal(err)
		}
		var got strings.Builder
		for _, e := range r.events {
			fmt.Fprintln(&got, e.Time, e.Kind, e.Packet, e.Age, e.Delay, e.PeakAge)
		}
		if !slices.Equal(strings.Fields(got.String()), strings.Fields(c.want)) {
			t.Errorf("%s:\n%s", c.name, &got)
		}
	}
}

func TestALongTraceBeginsAsAShortOneAndAnEndlessOneTakesNoMemory(t *testing.T) {
	l := testkit.Flags("--arrival-prob 0.02 --blocklength 10 --error-prob 0.3")
	short, long := testkit.Must(Trace(t.Context(), l, 1, 100)), testkit.Must(Trace(t.Context(), l, 1, shortTrace))
	if last := long[len(long)-1]; !slices.Equal(short, long[:len(short)]) || last.Packet != shortTrace || last.Delay == 0 {
		t.Errorf("the long trace ends in %+v", last)
	}
	for _, flags := range []string{
		"--mode slotted --arrival-prob 0.9 --blocklength 100000 --error-prob 0",
		"--mode sync --policy preempt --arrival-prob 0.2 --blocklength 100 --error-prob 0.28",
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := Trace(t.Context(), testkit.Flags(flags), 1, 40)
		runtime.ReadMemStats(&after)
		if allocated := after.TotalAlloc - before.TotalAlloc; !errors.Is(err, errors.ErrUnsupported) || allocated > 100<<20 {
			t.Errorf("%s: %d bytes, and the error %v", flags, allocated, err)
		}
	}
}
