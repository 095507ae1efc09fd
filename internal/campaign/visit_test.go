package campaign

import (
	"testing"
	"time"

	"github.com/shortq/shortq/internal/store"
	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
)

func TestThriftyJobsAreFewerAndHaveTheSameChunks(t *testing.T) {
	simulator := testkit.Must(sim.New(sim.Config{Link: testkit.Paper(link.Async)}))
	const end = 400
	for _, shard := range []store.Shard{{}, {Index: 2, Count: 7}} {
		counts := map[bool]int{}
		for _, thrifty := range []bool{false, true} {
			part, next := new(store.Part), shard.First(0)
			part.Shard = shard
			for j := range jobs(simulator, part, end, time.Now().Add(time.Hour), thrifty) {
				counts[thrifty]++
				for chunk := shard.First(j.from); chunk < j.next; chunk += shard.Stride() {
					if chunk != next {
						t.Fatalf("shard %v: chunk %d comes in place of %d", shard, chunk, next)
					}
					next += shard.Stride()
				}
			}
			if next < end || next >= end+shard.Stride() {
				t.Errorf("shard %v: the jobs end before chunk %d", shard, next)
			}
		}
		if counts[true] > counts[false] || shard.Stride() == 1 && counts[true] == counts[false] {
			t.Errorf("shard %v: %d thrifty jobs, and %d others", shard, counts[true], counts[false])
		}
	}
}
