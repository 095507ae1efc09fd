package plan

import "sort"

// Chunks start small, so that a short run has enough of them to estimate a variance. They grow,
// so that a long run spends no time between them. These are the usual sizes, in packets.
const (
	SmallestChunk = 256
	LargestChunk  = 1 << 22
)

const chunksPerDoubling = 32

// A Schedule gives the packets of each chunk. The first 64 chunks have the first size. Then the
// size doubles every 32 chunks, until it reaches the limit. So no later chunk adds more than 1/32
// to the run.
type Schedule struct{ First, Limit int64 }

// Schedule returns sizes of chunks beside which the plan's overhead is bearable. largest is the
// limit on the packets in a chunk for a link with no warm-up.
func (p *Plan) Schedule(largest float64) Schedule {
	overhead := p.scheduledOverhead * p.MeanSize
	most := min(MostCUs/(p.Diffusion.Gap*p.Diffusion.StepCUs)*p.MeanSize, 1<<44)
	return Schedule{
		First: int64(PowerOfTwo(max(SmallestChunk, overhead/4))),
		Limit: int64(PowerOfTwo(min(most, max(largest, 16*overhead)))),
	}
}

// Size returns the least number of packets in the chunk with an index.
func (s Schedule) Size(index int64) int64 { return s.PacketsIn(index+1) - s.PacketsIn(index) }

// PacketsIn returns the sum of the sizes of the first chunks.
func (s Schedule) PacketsIn(chunks int64) int64 {
	size, total, count := s.First, int64(0), int64(2*chunksPerDoubling)
	for chunks > count && size < s.Limit {
		total += count * size
		chunks -= count
		size, count = min(2*size, s.Limit), chunksPerDoubling
	}
	return total + chunks*size
}

// ChunksFor returns the fewest chunks whose sizes add up to some packets.
func (s Schedule) ChunksFor(packets int64) int64 {
	enough := packets/max(s.First, s.Limit) + 64*chunksPerDoubling
	return int64(sort.Search(int(enough), func(chunks int) bool { return s.PacketsIn(int64(chunks)) >= packets }))
}
