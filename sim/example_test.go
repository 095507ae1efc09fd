package sim_test

import (
	"context"
	"fmt"
	"log"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
)

func Example() {
	l := link.Link{Mode: link.Async, ArrivalProb: 1e-3, Blocklength: 100, ErrorProb: 0.28}
	simulator, err := sim.New(sim.Config{Link: l, Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	tally, err := simulator.Run(context.Background(), 1e7)
	if err != nil {
		log.Fatal(err)
	}
	tail, _ := tally.Tail(link.Delay, 500)
	fmt.Printf("P(delay ≥ 500) ≈ %.3f\n", tail.Value)
	// Output: P(delay ≥ 500) ≈ 0.010
}
