package markov

// components labels each state with its strongly connected component, by Tarjan's algorithm.
// It follows marked moves only if asked to.
func (g *Graph) components(followMarked bool) (component []int32, count int32) {
	const unfinished = -1
	type call struct{ state, nextEdge int32 }
	var (
		n       = g.States()
		order   = make([]int32, n) // in which the search found the states, from 1
		lowest  = make([]int32, n) // the lowest order that can be reached from a state
		pending []int32
		calls   []call
		found   int32
	)
	component = make([]int32, n)
	enter := func(state int32) {
		found++
		order[state], lowest[state], component[state] = found, found, unfinished
		pending, calls = append(pending, state), append(calls, call{state, g.first[state]})
	}
	for root := range int32(n) {
		if order[root] == 0 {
			enter(root)
		}
		for len(calls) > 0 {
			top := &calls[len(calls)-1]
			state := top.state
			if top.nextEdge < g.first[state+1] {
				e := g.edges[top.nextEdge]
				top.nextEdge++
				switch {
				case e.marked() && !followMarked:
				case order[e.to] == 0:
					enter(e.to)
				case component[e.to] == unfinished:
					lowest[state] = min(lowest[state], order[e.to])
				}
				continue
			}
			if calls = calls[:len(calls)-1]; len(calls) > 0 {
				caller := calls[len(calls)-1].state
				lowest[caller] = min(lowest[caller], lowest[state])
			}
			if lowest[state] == order[state] {
				for component[state] == unfinished {
					component[pending[len(pending)-1]], pending = count, pending[:len(pending)-1]
				}
				count++
			}
		}
	}
	return component, count
}

// closedClasses returns the states of each class that the chain never leaves, in rising order.
func (g *Graph) closedClasses() (classes [][]int32) {
	component, count := g.components(true)
	open := make([]bool, count)
	g.EachMove(func(from, to int32, _ float64) {
		if component[from] != component[to] {
			open[component[from]] = true
		}
	})
	number := make([]int32, count) // among the classes, from 1
	for state, c := range component {
		if open[c] {
			continue
		}
		if number[c] == 0 {
			classes = append(classes, nil)
			number[c] = int32(len(classes))
		}
		classes[number[c]-1] = append(classes[number[c]-1], int32(state))
	}
	return classes
}

// period returns a number of steps that is a multiple of the period of each component, where
// marked moves are not followed. A component's period is the greatest common divisor of the
// durations of its cycles. The result is 0 if it would be too large to be of use.
func (g *Graph) period() int64 {
	const tooLarge = 1 << 40
	component, _ := g.components(false)
	seen, reachedAt := make([]bool, g.States()), make([]int64, g.States())
	all := int64(1)
	var stack []int32
	for root := range int32(g.States()) {
		if seen[root] {
			continue
		}
		var own int64
		for seen[root], stack = true, append(stack, root); len(stack) > 0; {
			state := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			for _, e := range g.from(state) {
				switch at := reachedAt[state] + e.duration(); {
				case e.marked() || component[e.to] != component[root]:
				case seen[e.to]:
					own = gcd(own, max(at-reachedAt[e.to], reachedAt[e.to]-at))
				default:
					seen[e.to], reachedAt[e.to], stack = true, at, append(stack, e.to)
				}
			}
		}
		if own > 0 {
			factor := own / gcd(own, all)
			if factor > tooLarge/all {
				return 0
			}
			all *= factor
		}
	}
	return all
}

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// depths returns for each state the most unmarked moves of duration 0 that can lead to it. At
// one instant, states must be visited in the order of their depths.
func (g *Graph) depths() (depth []int32, order []int32) {
	instant := func(e edge) bool { return e.steps == 0 }
	waiting := make([]int32, g.States())
	for _, e := range g.edges {
		if instant(e) {
			waiting[e.to]++
		}
	}
	depth, order = make([]int32, g.States()), make([]int32, 0, g.States())
	for state, count := range waiting {
		if count == 0 {
			order = append(order, int32(state))
		}
	}
	for i := 0; i < len(order); i++ {
		for _, e := range g.from(order[i]) {
			if !instant(e) {
				continue
			}
			depth[e.to] = max(depth[e.to], depth[order[i]]+1)
			if waiting[e.to]--; waiting[e.to] == 0 {
				order = append(order, e.to)
			}
		}
	}
	if len(order) < g.States() {
		panic("markov: the model has a cycle of moves that take no time")
	}
	return depth, order
}
