package sim

import "sort"

// Chunks start small, so that a short run has enough of them to estimate a
// variance, and grow, so that a long run spends no time between them.
const (
	smallestChunk     = 256
	largestChunk      = 1 << 22
	chunksPerDoubling = 32
)

// A schedule gives the packets of each chunk. The first 64 are of the first
// size; then the size doubles every 32 chunks until it reaches the limit. No
// chunk adds more than 1/32 to those 64 or more before it.
type schedule struct{ first, limit int64 }

// size returns the least number of packets in the chunk with this index.
func (s schedule) size(index int64) int64 {
	return s.before(index+1) - s.before(index)
}

// before returns the sum of the sizes of the first chunks.
func (s schedule) before(chunks int64) int64 {
	size, total, count := s.first, int64(0), int64(2*chunksPerDoubling)
	for chunks > count && size < s.limit {
		total += count * size
		chunks -= count
		size, count = min(2*size, s.limit), chunksPerDoubling
	}
	return total + chunks*size
}

// chunksFor returns the fewest chunks whose sizes add up to the packets.
func (s schedule) chunksFor(packets int64) int64 {
	enough := packets/max(s.first, s.limit) + 64*chunksPerDoubling
	return int64(sort.Search(int(enough), func(chunks int) bool { return s.before(int64(chunks)) >= packets }))
}
