package nextevent

import (
	"reflect"
	"testing"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/collect"
	"github.com/shortq/shortq/sim/internal/random"
	"github.com/shortq/shortq/sim/internal/simtest"
)

func TestTheFastPathGivesThePlainSamples(t *testing.T) {
	const preempts = "--policy preempt --sources 3 --blocklength 1 --error-prob 0.3 --arrival-prob 0.2 "
	for _, scheduler := range testkit.Schedulers {
		for flags, isFast := range map[string]bool{
			"--sources 13": true, "--mode sync --source 2 --propagation-delay 3": true,
			"--mode slotted --blocklength 4 --arrival-prob 0 --source-arrival-probs 0.2,0.01,0.011 --error-prob 0 --source-error-probs 0,0.2,0.5": true,
			"--mode sync --blocklength 2": false, "--max-attempts 2": false, "--slot 2": false,
		} {
			l := testkit.Flags(preempts + flags)
			if l.Scheduler = scheduler; scheduler == link.ALOHA {
				l.AccessProb = 0.2
			}
			if hasFastPath(l) != isFast {
				t.Errorf("%s: want a fast path: %t", flags, isFast)
			}
			if !isFast {
				continue
			}
			p, o := testkit.Must(Plan(l, random.Key{})), collect.Options{Age: true}
			fast, plain := NewSampler(l).NewWorker(p, o), NewSampler(l).NewWorker(p, o)
			plain.isFast = false
			for seed := range int64(4) {
				if !reflect.DeepEqual(simtest.Chunk(t, fast, 3000, seed), simtest.Chunk(t, plain, 3000, seed)) {
					t.Errorf("%s, %s: the chunks of seed %d differ", scheduler, flags, seed)
				}
			}
		}
	}
}
