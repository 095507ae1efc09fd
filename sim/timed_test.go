package sim

import (
	"bytes"
	"errors"
	"strings"
	"testing"

	"github.com/shortq/shortq/internal/testkit"
)

func TestADefaultOfTimingChangesNoSample(t *testing.T) {
	for _, flags := range []string{"--arrival-prob 0.03", "--period 30 --buffer 2"} {
		plain := testkit.Flags("--blocklength 10 --error-prob 0.3 " + flags)
		spelt := testkit.Flags("--blocklength 10 --error-prob 0.3 --slot 1 --processes 1 --slot-pattern 1,1 " + flags)
		if !bytes.Equal(testkit.Must(run(t, Config{Link: plain}, 1e4).MarshalBinary()), testkit.Must(run(t, Config{Link: spelt}, 1e4).MarshalBinary())) {
			t.Errorf("%s: the tallies differ", flags)
		}
	}
}

func TestTimedLinksThatCannotBeSimulatedAreRefused(t *testing.T) {
	testkit.Long(t)
	for _, c := range []struct {
		engine      Engine
		flags, want string
	}{
		{Rare, "--period 50 --slot 25", "engine rare does not model slot = 25; for deep tails use shortq exact"},
		{Event, "--traffic at_will --processes 4 --feedback-delay 50 --bad-error-prob 1 --good-time 1e12 --bad-time 1e11", "cannot reach the steady state"},
		{Tick, "--period 1e9 --processes 4 --feedback-delay 1e9", "use engine event"},
	} {
		err := c.engine.Supports(testkit.Flags("--blocklength 10 --error-prob 0.3 " + c.flags))
		if !errors.Is(err, errors.ErrUnsupported) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: %v", c.flags, err)
		}
	}
}
