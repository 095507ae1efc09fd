//go:build avo

package main

import (
	"fmt"
	"slices"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/shortq/shortq/sim/internal/vector"
)

// A stage writes one part of the work for a vector of units, from index i on.
type stage func(i reg.Register)

// pause is a stage with no work. It gives the stores of one stage time to finish, before a later
// stage loads them in smaller pieces.
func pause(reg.Register) {}

// pipeline writes a software pipeline: a loop over a block, in which each stage is one vector behind
// the stage before it. The last stage comes first in the loop, so a stage can take its input from
// registers that the stage before it is about to overwrite.
//
// The stages of one iteration do not wait for each other, so the processor overlaps them. It cannot
// look far enough ahead to overlap iterations that each take their units from start to end.
func (k kernels) pipeline(stages ...stage) {
	vectors, filled := vector.Size/k.lanes(), len(stages)-1
	for first := 0; first < vectors+filled; {
		end := first + 1 // while the pipeline fills or drains, each iteration has its own set of stages
		if first == filled {
			end = vectors
		}
		span(fmt.Sprint("from", first), first*k.lanes(), end*k.lanes(), k.lanes(), func(lead reg.Register) {
			for behind, write := range slices.Backward(stages) {
				if behind <= first && first-behind < vectors {
					i := GP64()
					LEAQ(Mem{Base: lead, Disp: -behind * k.lanes()}, i)
					write(i)
				}
			}
		})
		first = end
	}
}
