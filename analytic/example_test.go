package analytic_test

import (
	"fmt"
	"log"

	"github.com/shortq/shortq/analytic"
	"github.com/shortq/shortq/link"
)

// The paper's example, at a blocklength of 100.
func Example() {
	model, err := analytic.New(link.Link{Mode: link.Sync, ArrivalProb: 1e-3, Blocklength: 100, ErrorProb: 0.280489})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("mean %.2f CUs, P(delay ≥ 500) = %.4e\n", model.Mean(link.Delay), model.Tail(link.Delay, 500))
	// Output: mean 153.38 CUs, P(delay ≥ 500) = 1.4491e-02
}
