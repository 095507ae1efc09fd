// Bench times shortq beside its peers in C++, NumPy and SimPy, checks that all
// give the same tails, and prints the ratios. Run it from the repository's root:
//
//	go run ./bench
//
// It needs g++ and a Python with NumPy and SimPy.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"slices"

	"github.com/shortq/shortq/link"
)

var (
	rounds = flag.Int("rounds", 5, "timings of each program")
	scale  = flag.Float64("scale", 1, "factor on all packet counts")
	python = flag.String("python", "/usr/bin/python3", "a Python that has NumPy and SimPy")
)

// Packets that take each program a few seconds.
const shortqPackets, cppPackets, numpyPackets, simpyPackets = 4e8, 4e7, 4e7, 3e5

var paper = link.Link{ArrivalProb: 1e-3, Blocklength: 100, ErrorProb: 0.28}

var cases = []struct {
	name string
	link link.Link
}{
	{"paper", paper},
	{"load 0.95", link.Link{ArrivalProb: 6.84e-3, Blocklength: 100, ErrorProb: 0.28}},
	{"λ = 1e-6", link.Link{ArrivalProb: 1e-6, Blocklength: 100, ErrorProb: 0.28}},
	{"ε = 0.9", link.Link{ArrivalProb: 5e-4, Blocklength: 100, ErrorProb: 0.9}},
	{"n = 10,000", link.Link{ArrivalProb: 1e-5, Blocklength: 10_000, ErrorProb: 0.28}},
}

func main() {
	flag.Parse()
	if *rounds < 1 || !(*scale >= 0.01) {
		log.Fatal("want -rounds of at least 1 and a -scale of at least 0.01")
	}
	if err := run(context.Background()); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context) error {
	dir, err := os.MkdirTemp("", "shortq-bench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir) //nolint:errcheck // scratch files
	shortq, cpp, err := build(ctx, dir)
	if err != nil {
		return err
	}

	fmt.Println("| link | mode | peer | peer, ns/packet | shortq, ns/packet | ratio | median ratio |\n|---|---|---|---|---|---|---|")
	for _, c := range cases {
		peers := slices.Clone(cpp)
		if c.link == paper {
			peers = append(peers,
				peer{"NumPy", []string{*python, "bench/peers/vectorised.py"}, numpyPackets},
				peer{"SimPy", []string{*python, "bench/peers/processes.py"}, simpyPackets})
		}
		for _, c.link.Mode = range []link.Mode{link.Sync, link.Async} {
			if err := race(ctx, c.name, c.link, shortq, peers); err != nil {
				return err
			}
		}
	}
	return scaling(ctx, shortq)
}

// race alternates between the programs, so that they meet the same noise. It
// prints their fastest rounds, and the median of the rounds' ratios.
func race(ctx context.Context, name string, l link.Link, shortq program, peers []peer) error {
	j, err := newJob(l)
	if err != nil {
		return err
	}
	var own []float64
	theirs, ratios := make([][]float64, len(peers)), make([][]float64, len(peers))
	for range *rounds {
		ours, err := shortq.run(ctx, j, shortqPackets, 1, 1)
		if err != nil {
			return err
		}
		own = append(own, ours.cost())
		for i, p := range peers {
			m, err := p.run(ctx, j)
			if err == nil {
				err = ours.agrees(m)
			}
			if err != nil {
				return fmt.Errorf("%s on %v: %w", p.name, l, err)
			}
			theirs[i], ratios[i] = append(theirs[i], m.cost()), append(ratios[i], m.cost()/ours.cost())
		}
	}
	for i, p := range peers {
		fmt.Printf("| %s | %s | %s | %.1f | %.1f | %.1f | %.1f |\n", name, l.Mode, p.name,
			slices.Min(theirs[i]), slices.Min(own), slices.Min(theirs[i])/slices.Min(own), median(ratios[i]))
	}
	return nil
}

// scaling measures the gain from a second worker, and all that a run does
// besides simulating. Its runs are long enough for checkpoints.
func scaling(ctx context.Context, shortq program) error {
	l := paper
	l.Mode = link.Async
	j, err := newJob(l)
	if err != nil {
		return err
	}
	var ones, twos, gains, overheads []float64
	for range *rounds {
		one, err := shortq.run(ctx, j, 10*shortqPackets, 1, 2)
		if err != nil {
			return err
		}
		two, err := shortq.run(ctx, j, 10*shortqPackets, 2, 2)
		if err != nil {
			return err
		}
		ones, twos = append(ones, one.cost()), append(twos, two.cost())
		gains, overheads = append(gains, one.cost()/two.cost()), append(overheads, max(one.seconds, one.cpuSeconds)/one.workerSeconds-1)
	}
	fmt.Printf("\nAll peers gave the same tails as shortq.\nTwo workers: %.2f times one (median %.2f).\nCheckpoints, progress and results: %.1f%% on top of simulating.\n",
		slices.Min(ones)/slices.Min(twos), median(gains), 100*median(overheads))
	return nil
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }
