package awgn_test

import (
	"fmt"
	"log"

	"github.com/shortq/shortq/analytic/awgn"
)

// 100 bits in 140 channel uses at 5 dB.
func ExampleErrorProb() {
	errorProb, err := awgn.ErrorProb(awgn.Shannon, 5, 100, 140)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.5e\n", errorProb)
	// Output: 7.06366e-06
}
