package sim

import (
	"errors"
	"runtime"
	"slices"
	"testing"

	"github.com/shortq/shortq/internal/testkit"
)

func TestALongTraceBeginsAsAShortOneAndAnEndlessOneTakesNoMemory(t *testing.T) {
	testkit.Long(t)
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
