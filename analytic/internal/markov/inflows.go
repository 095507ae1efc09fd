package markov

// A startTable has the starts of a passage as terms of a backward pass, grouped by their time. One
// sum then serves four columns, as it does in a round of that pass.
type startTable []startGroup

type startGroup struct {
	time  int64
	terms []term
}

func newStartTable(starts []Start, b *backward) (table startTable) {
	groupAt := map[int64]int{}
	for _, s := range starts {
		i, known := groupAt[s.Time]
		if !known {
			i, table = len(table), append(table, startGroup{time: s.Time})
			groupAt[s.Time] = i
		}
		table[i].terms = append(table[i].terms, term{s.Mass, b.places[s.State]})
	}
	return table
}

// addInflows adds the starting mass that meets each target in the current round, by time. That round
// begins after the elapsed steps. It returns the starting mass that has met none yet.
func (table startTable) addInflows(inflows [][]float64, b *backward, elapsed int64) (running float64) {
	for i, plane := range b.planes {
		targets := inflows[4*i : min(4*i+4, len(inflows))]
		for _, group := range table {
			var sums [4]float64
			for lane, inflow := range targets {
				sums[lane] = inflow[elapsed+group.time]
			}
			sums[0], sums[1], sums[2], sums[3] = addTerms(sums[0], sums[1], sums[2], sums[3], group.terms, plane)
			for lane, inflow := range targets {
				inflow[elapsed+group.time] = sums[lane]
			}
			if len(targets) < 4 { // the column after the last target
				running += sums[len(targets)]
			}
		}
	}
	return running
}
