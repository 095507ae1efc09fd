package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"time"
)

// A duel holds the costs of shortq and of a rival, round by round.
type duel struct{ ours, theirs []float64 }

func (d *duel) add(ours, theirs measurement) {
	d.ours, d.theirs = append(d.ours, ours.cost()), append(d.theirs, theirs.cost())
}

// print gives the fastest rounds, and the median of the rounds' ratios.
func (d *duel) print(link, rival string) {
	ratios := make([]float64, len(d.ours))
	for i := range ratios {
		ratios[i] = d.theirs[i] / d.ours[i]
	}
	theirs, ours := slices.Min(d.theirs), slices.Min(d.ours)
	fmt.Printf("| %s | %s | %.2f | %.2f | %.2f | %.2f |\n", link, rival, theirs, ours, theirs/ours, median(ratios))
}

// race alternates between the programs, so that they meet the same noise.
func race(ctx context.Context, j job, shortq program, rivals []rival) error {
	duels := make([]duel, len(rivals))
	for range *rounds {
		ours, err := shortq.run(ctx, j)
		if err != nil {
			return err
		}
		for i, r := range rivals {
			theirs, err := r.run(ctx, j)
			if err == nil {
				err = ours.agrees(theirs)
			}
			if err != nil {
				return fmt.Errorf("%s: %w", r.name, err)
			}
			duels[i].add(ours, theirs)
		}
	}
	for i, r := range rivals {
		duels[i].print(j.name, r.name)
	}
	return nil
}

// sweep times two builds on two cores, with the points of sweep.yaml.
func sweep(ctx context.Context, shortq, other program) error {
	const packets = 1000 * 1e5
	var d duel
	for range *rounds {
		var runs [2]measurement
		for i, p := range []program{shortq, other} {
			err := os.RemoveAll(p.out)
			time.Sleep(6 * time.Second) // ext4 is slow to create files just after it has removed many
			if err == nil {
				runs[i], _, err = timed(exec.CommandContext(ctx, p.path, "run", "bench/sweep.yaml", "--plots", "none", "--workers", "2", "--out", p.out))
			}
			if err != nil {
				return err
			}
			runs[i].packets = packets
		}
		d.add(runs[0], runs[1])
	}
	d.print("sweep", "the baseline")
	return nil
}

// scaling measures the gain from a second worker, and all that a run does
// besides simulating. Its runs are long enough for checkpoints.
func scaling(ctx context.Context, j job, one program) error {
	j.packets, one.cores = 10*j.packets, 2
	two := one
	two.workers = 2
	var d duel
	var overheads []float64
	for range *rounds {
		slow, err := one.run(ctx, j)
		if err != nil {
			return err
		}
		fast, err := two.run(ctx, j)
		if err != nil {
			return err
		}
		d.add(fast, slow)
		overheads = append(overheads, max(slow.seconds, slow.cpuSeconds)/slow.workerSeconds-1)
	}
	d.print(j.name+", two workers", "one worker")
	fmt.Printf("\nCheckpoints, progress and results: %.1f%% on top of simulating.\n", 100*median(overheads))
	return nil
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }
