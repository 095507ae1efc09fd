package link

import (
	"math"
	"strings"
	"testing"
)

func TestValidate(t *testing.T) {
	for _, c := range []struct {
		link Link
		want string // in the error, or "" for none
	}{
		{Link{Sync, 1e-3, 100, 0.28}, ""},
		{Link{Async, 0.999, 1, 0}, ""},
		{Link{Async, 1e-9, 100_000, 0.5}, ""},
		{Link{"frame", 1e-3, 100, 0}, "mode"},
		{Link{Sync, 9e-10, 100, 0}, "arrival"},
		{Link{Sync, math.NaN(), 100, 0}, "arrival"},
		{Link{Sync, 1e-3, 0, 0}, "blocklength"},
		{Link{Sync, 1e-9, 100_001, 0}, "blocklength"},
		{Link{Sync, 1e-3, 100, 1}, "error"},
		{Link{Sync, 1e-3, 100, math.NaN()}, "error"},
		{Link{Sync, 0.01, 100, 0.28}, "just under 0.0072"},
		{Link{Sync, 0.007, 100, 0.3}, "unstable"}, // a load of 1, but for rounding
	} {
		if err := c.link.Validate(); (err == nil) != (c.want == "") || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%v: got %v, want %q", c.link, err, c.want)
		}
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
