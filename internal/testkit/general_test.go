package testkit

import (
	"testing"

	"github.com/shortq/shortq/link"
)

func TestFlagsRefusesWhatItWouldIgnore(t *testing.T) {
	want := link.Link{Mode: link.Async, Period: 7, Buffer: link.Places(0)}
	if got := Flags("--period 3 --buffer 0 --period 7"); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
	for _, flags := range []string{"--dedline 3", "period 3", "--period 3 --buffer"} {
		func() {
			defer func() {
				if recover() == nil {
					t.Errorf("%s is accepted", flags)
				}
			}()
			Flags(flags)
		}()
	}
}
