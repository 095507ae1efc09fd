package validate_test

import (
	"context"
	"fmt"
	"log"

	"github.com/shortq/shortq/analytic"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
	"github.com/shortq/shortq/validate"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

// This simulates a link, and tests first its closed form and then a wrong one.
func Example() {
	l := link.Link{Mode: link.Async, ArrivalProb: 1e-3, Blocklength: 100, ErrorProb: 0.28}
	simulator := must(sim.New(sim.Config{Link: l, Seed: 1}))
	tally := must(simulator.Run(context.Background(), 1e7))
	curve := must(validate.NewCurve(tally, link.Delay, 0.95))

	for _, l.ErrorProb = range []float64{0.28, 0.285} {
		model := must(analytic.New(l))
		result := curve.Test(validate.Claim{
			Tail: func(threshold int64) float64 { return model.Tail(link.Delay, threshold) },
			Mean: model.Mean(link.Delay),
		})
		fmt.Println(l.ErrorProb, result.Verdict(0.001))
	}
	// Output:
	// 0.28 pass
	// 0.285 fail
}
