package tick

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/simtest"
)

func TestTracesWorkedOutOnPaper(t *testing.T) {
	// Each line is: CU, event, packet, age, delay, peak age.
	for _, c := range []struct {
		name   string
		link   link.Link
		script simtest.Script
		want   string
	}{
		{"async, a retry and a wait", link.Link{Mode: link.Async, Blocklength: 3}, simtest.Script{Arrivals: []int64{2, 4, 15}, Failures: []bool{true}}, `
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
		{"async, an arrival in the CU of an ACK", link.Link{Mode: link.Async, Blocklength: 1}, simtest.Script{Arrivals: []int64{1, 2}}, `
			1 arrival 1 1 0 0
			2 start 1 2 0 0
			2 ack 1 1 1 0
			2 arrival 2 1 0 0
			3 start 2 2 0 0
			3 ack 2 1 1 2`},
		{"sync, a bulk of two and one behind it", link.Link{Mode: link.Sync, Blocklength: 3}, simtest.Script{Arrivals: []int64{1, 3, 5}, Failures: []bool{false, true}}, `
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
			simtest.Script{Arrivals: []int64{1, 2, 4}}, `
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
			simtest.Script{Arrivals: []int64{1, 3, 4, 7}, Failures: []bool{false, true}}, `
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
			simtest.Script{Arrivals: []int64{1, 2, 4, 9}, Failures: []bool{true}}, `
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
		packets := int64(len(c.script.Arrivals))
		if c.link.CanLose() {
			packets = 2
		}
		var got strings.Builder
		err := Trace(t.Context(), c.link, &c.script, packets, func(e Event) { fmt.Fprintln(&got, e.Time, e.Kind, e.Packet, e.Age, e.Delay, e.PeakAge) })
		if err != nil || !slices.Equal(strings.Fields(got.String()), strings.Fields(c.want)) {
			t.Errorf("%s: error %v\n%s", c.name, err, &got)
		}
	}
}
