package search

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/shortq/shortq/internal/parallel"
)

// A Sample is the function's value at a position. The value is +Inf at a position that cannot be
// used, and NaN where it is not known. Otherwise it is 0 or more.
type Sample struct {
	At    int64
	Value float64
}

// IsUnknown reports whether the sample has no value.
func (s Sample) IsUnknown() bool { return math.IsNaN(s.Value) }

// A Problem is a function to search.
type Problem struct {
	Scale Scale
	// Grid has the positions to begin with.
	Grid []int64
	// Further has rising positions that may be costly. They are tried in turn, for as long as the
	// function comes nearer to the limit. The search stays between the ends of what it has tried.
	Further []int64
	// SeeksHighest says that the highest position within the limit is needed. The search then goes
	// further for as long as the function is within the limit, too.
	SeeksHighest bool
	// JaggedUpTo, if not 0, says that the function may stray at single whole numbers, with no sign at their
	// neighbours. The search then tries every number at which the function is within the limit or near it: up
	// to this position, and up to twice the last crossing.
	JaggedUpTo int64
	// F is called concurrently, and at most once for each position.
	F func(position int64) float64
	// Limit is the largest value that is good enough. With a limit of 0, the search is for the least value.
	Limit float64
}

const (
	// noise is the difference of logarithms within which two values count as equal.
	noise = 1e-9
	// reach says how far the function may stray inside a gap, as a multiple of its largest change
	// across that gap and its two neighbours. Beside a local extremum it may stray further.
	reach, reachAtExtremum = 2, 20
	// near is the factor from the goal within which a jagged function is tried at every number.
	near = 10
	// settled is the change of the logarithm below which the function comes no nearer to the limit.
	settled = 1e-6
	// farBelow is the share of the limit below which all values count as equal.
	farBelow = 1e-6
	// mostSamples ends the search for hidden answers. Crossings of the limit are still located.
	mostSamples = 3000
	// mostJagged is the most whole numbers that are tried one by one. Up to fewJagged are all tried, near the limit or not.
	fewJagged, mostJagged = 64, 2000
)

// Run returns all the samples of a search, by rising position. They depend only on the problem.
func (p Problem) Run(ctx context.Context) (Samples, error) {
	var samples Samples
	var tasks []task
	for _, position := range p.Grid {
		tasks = append(tasks, p.sampleAt(position))
	}
	if len(p.Further) > 0 {
		tasks = append(tasks, p.goFurther)
	}
	for ; len(tasks) > 0; tasks = p.nextTasks(samples) {
		const atOnce = 256 // F is left to limit its own use of the processors
		err := parallel.Ordered(ctx, atOnce, slices.Values(tasks),
			func(_ context.Context, t task) (Samples, error) { return t(), nil },
			func(more Samples) error {
				samples = append(samples, more...)
				return nil
			})
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return nil, err
		}
		slices.SortFunc(samples, func(a, b Sample) int { return cmp.Compare(a.At, b.At) })
	}
	return samples, nil
}

// A task takes new samples.
type task func() Samples

func (p Problem) sampleAt(position int64) task {
	return func() Samples { return Samples{{position, p.F(position)}} }
}

func (p Problem) goFurther() (taken Samples) {
	for i, position := range p.Further {
		s := Sample{position, p.F(position)}
		if taken = append(taken, s); s.IsUnknown() {
			break
		}
		if i == 0 || math.IsInf(s.Value, 1) || p.SeeksHighest && p.meets(s) {
			continue
		}
		if g := p.newGraph(taken); !p.crosses(taken[i-1], s) && math.Abs(g.heights[i]) > math.Abs(g.heights[i-1])-settled {
			break
		}
	}
	return taken
}

// nextTasks returns a task for each gap that has a crossing of the limit, or could hide an answer.
func (p Problem) nextTasks(samples Samples) (tasks []task) {
	g := p.newGraph(samples)
	scanEnd, _ := p.ScanEnd(samples)
	isNear := func(i int) bool {
		return scanEnd-samples[0].At <= fewJagged || min(g.heights[i], g.heights[i+1]) < math.Log(near)
	}
	for i := range len(samples) - 1 {
		switch a, b := samples[i], samples[i+1]; {
		case b.At-a.At == 1:
		case p.crosses(a, b):
			tasks = append(tasks, func() Samples { return p.locateCrossing(a, b) })
		case len(samples) < mostSamples && (a.At < scanEnd && isNear(i) || p.mayHideAnswer(g, i)):
			tasks = append(tasks, p.sampleAt(p.Scale.middle(a.At, b.At)))
		}
	}
	return tasks
}

// ScanEnd returns the position up to which whole numbers are tried one by one, and whether that is as far as the
// function may be jagged. A function that is within the limit in several ranges counts as jagged.
func (p Problem) ScanEnd(samples Samples) (end int64, isEnough bool) {
	runs := samples.Within(p.Limit)
	isBroken := p.Limit > 0 && len(runs) > 1 && !slices.ContainsFunc(samples[runs[0].Last:runs[1].First], Sample.IsUnknown)
	if p.Scale != Whole || p.JaggedUpTo == 0 && !isBroken {
		return samples[0].At, true
	}
	end = p.JaggedUpTo
	for i := range len(samples) - 1 {
		if p.crosses(samples[i], samples[i+1]) {
			end = max(end, 2*samples[i+1].At)
		}
	}
	most := samples[0].At + mostJagged
	return min(end, most), min(end, samples[len(samples)-1].At) <= most
}

func (p Problem) meets(s Sample) bool { return p.Limit > 0 && s.Value <= p.Limit }

func (p Problem) crosses(a, b Sample) bool {
	return !a.IsUnknown() && !b.IsUnknown() && p.meets(a) != p.meets(b)
}

// mayHideAnswer reports whether to divide the gap after sample i, which has no crossing.
func (p Problem) mayHideAnswer(g graph, i int) bool {
	a, b := g.samples[i], g.samples[i+1]
	besideExtremum := g.turnsAway(i, i+1) || g.turnsAway(i+1, i)
	switch {
	case a.IsUnknown() || b.IsUnknown():
		// The values near an unknown one cost the most, so the search stops short of it.
		return (p.meets(a) || p.meets(b) || besideExtremum) && !p.Scale.AreClose(a.At, b.At)
	case math.IsInf(b.Value, 1) && len(p.Further) > 0 && a.At >= p.Further[0] && g.change(i-1) < settled:
		return false // the function had settled before it
	case math.IsInf(a.Value, 1) || math.IsInf(b.Value, 1):
		return besideExtremum && (p.Scale == Whole || p.Limit == 0 || !p.Scale.AreClose(a.At, b.At))
	}
	change := max(g.change(i-1), g.change(i), g.change(i+1))
	distance := min(math.Abs(g.heights[i]), math.Abs(g.heights[i+1]))
	if besideExtremum {
		return change > noise && distance < reachAtExtremum*change
	}
	// Elsewhere only a function that jumps can come nearer to the goal.
	return p.Scale == Whole && g.change(i) > noise && distance < reach*change
}

// A graph is the samples, with the logarithm of each value over the goal. The goal is the limit,
// or else the least value so far.
type graph struct {
	samples Samples
	heights []float64
}

func (p Problem) newGraph(samples Samples) graph {
	goal, floor := p.Limit, p.Limit*farBelow
	if least, found := samples.Least(); found && p.Limit == 0 {
		goal, floor = max(samples[least].Value, 1e-300), 1e-300
	}
	g := graph{samples: samples, heights: make([]float64, len(samples))}
	for i, s := range samples {
		g.heights[i] = math.Log(max(s.Value, floor)) - math.Log(goal)
	}
	return g
}

// change returns the change of height across the gap after sample i, or 0 if that is not a finite number.
func (g graph) change(i int) float64 {
	if i < 0 || i+1 >= len(g.heights) {
		return 0
	}
	if change := math.Abs(g.heights[i+1] - g.heights[i]); change < math.Inf(1) {
		return change
	}
	return 0
}

// turnsAway reports whether sample i is a local extremum, at which the function comes nearest to the goal.
// Equal samples count as one. neighbour is i ± 1, and must not be one of those.
func (g graph) turnsAway(i, neighbour int) bool {
	height := g.heights[i]
	if math.IsNaN(height) || math.IsInf(height, 1) {
		return false
	}
	isFurther := func(j int) bool {
		switch {
		case j < 0 || j >= len(g.heights) || g.samples[j].IsUnknown():
			return true
		case height < 0:
			return g.heights[j] < height-noise
		}
		return g.heights[j] > height+noise
	}
	other := i
	for other >= 0 && other < len(g.heights) && math.Abs(g.heights[other]-height) <= noise {
		other += i - neighbour
	}
	return isFurther(neighbour) && isFurther(other)
}
