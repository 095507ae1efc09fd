package joint

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/shortq/shortq/analytic/internal/timed"
)

// A state is the link between two steps.
type state struct {
	groups []group
	next   int // the source at which the cyclic order begins
}

// A group is some exchangeable sources that are in the same state.
type group struct {
	role     int // the index of their rules
	state    timed.State
	count    int
	isPicked bool // only within a move
}

// over is the packed state in which the passage of a tagged unit has ended. It has no moves.
const over = ""

// pack returns a state in a form that can be compared. It joins the groups that are alike.
func (s state) pack() string {
	groups := slices.Clone(s.groups)
	slices.SortFunc(groups, func(a, b group) int { return cmp.Or(cmp.Compare(a.role, b.role), cmp.Compare(a.state, b.state)) })
	packed := binary.AppendUvarint(make([]byte, 0, 64), uint64(s.next))
	for i, g := range groups {
		if i+1 < len(groups) && groups[i+1].role == g.role && groups[i+1].state == g.state {
			groups[i+1].count += g.count
			continue
		}
		for _, number := range [...]int{g.role, int(g.state), g.count} {
			packed = binary.AppendUvarint(packed, uint64(number))
		}
	}
	return string(packed)
}

func unpack(packed string) state {
	rest := []byte(packed)
	take := func() int {
		number, size := binary.Uvarint(rest)
		rest = rest[size:]
		return int(number)
	}
	s := state{next: take()}
	for len(rest) > 0 {
		s.groups = append(s.groups, group{role: take(), state: timed.State(take()), count: take()})
	}
	return s
}
