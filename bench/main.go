// Bench times shortq beside its peers in C++, NumPy and SimPy, checks that all
// give the same tails, and prints the ratios. Run it from the repository's root:
//
//	go run ./bench
//
// It needs g++ and a Python with NumPy, SciPy and SimPy.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

var (
	rounds   = flag.Int("rounds", 5, "timings of each program")
	scale    = flag.Float64("scale", 1, "factor on all packet counts")
	python   = flag.String("python", "/usr/bin/python3", "a Python that has NumPy, SciPy and SimPy")
	baseline = flag.String("baseline", "", "another build of shortq, to time on the paper's link and in a sweep")
	only     = flag.String("only", "", "run only the parts whose names contain this text")
)

func main() {
	flag.Parse()
	if *rounds < 1 || !(*scale >= 0.01) {
		log.Fatal("want -rounds of at least 1 and a -scale of at least 0.01")
	}
	if err := run(context.Background()); err != nil {
		log.Fatal(err)
	}
}

// A part prints some rows of the table.
type part struct {
	name string
	run  func() error
}

func run(ctx context.Context) error {
	dir, err := os.MkdirTemp("", "shortq-bench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir) //nolint:errcheck // scratch files
	parts, err := prepare(ctx, dir)
	if err != nil {
		return err
	}
	var names []string
	for _, p := range parts {
		names = append(names, p.name)
	}
	if parts = slices.DeleteFunc(parts, func(p part) bool { return !strings.Contains(p.name, *only) }); len(parts) == 0 {
		return fmt.Errorf("-only %q: want some text from one of %q", *only, names)
	}
	fmt.Println("| link | rival | its ns/packet | shortq's | ratio | median ratio |\n|---|---|---|---|---|---|")
	for _, p := range parts {
		if err := p.run(); err != nil {
			return fmt.Errorf("%s: %w", p.name, err)
		}
	}
	return nil
}

// prepare builds the programs, and says which of them meet on which link.
func prepare(ctx context.Context, dir string) (parts []part, err error) {
	const native = "-O3 -march=native"
	shortq := program{path: filepath.Join(dir, "shortq"), out: filepath.Join(dir, "out"), workers: 1, cores: 1}
	_, _, buildErr := timed(exec.CommandContext(ctx, "go", "build", "-o", shortq.path, "./cmd/shortq"))
	lanes, lanesErr := compile(ctx, dir, "lanes", native, 6e8)
	lindley, lindleyErr := compile(ctx, dir, "lindley", native, 3e7)
	generic, genericErr := compile(ctx, dir, "lindley", "-O3", 3e7)
	events, eventsErr := compile(ctx, dir, "events", native, 4e7)
	fewSources, fewErr := compile(ctx, dir, "sources", native, 4e7)
	manySources, manyErr := compile(ctx, dir, "sources", native, 2e6)
	jobs, jobsErr := plainJobs()
	withAge := rival{"shortq with the age", shortq.withFlags("--metric all").run}
	paths := []rival{{"shortq without AVX-512", shortq.without("avx512f").run}, {"shortq without AVX2", shortq.without("avx2").run}}
	onPaper := append([]rival{
		generic, peer("NumPy", 2e7, *python, "bench/peers/vectorised.py"), peer("SimPy", 2e5, *python, "bench/peers/processes.py"),
	}, paths...)
	other := shortq
	if other.path = *baseline; other.path != "" {
		onPaper = append(onPaper, rival{"the baseline", other.run})
	}

	for _, j := range jobs {
		rivals := []rival{lanes, lindley, withAge}
		if strings.HasPrefix(j.name, paper) {
			rivals = append(rivals, onPaper...)
		}
		parts = append(parts, part{j.name, func() error { return race(ctx, j, shortq, rivals) }})
	}
	for _, j := range generalJobs {
		parts = append(parts, part{"general: " + j.name, func() error { return race(ctx, j, shortq, append([]rival{events, withAge}, paths...)) }})
	}
	for _, c := range []struct {
		job
		rival
	}{
		{sharedJob("max_age", 10, 16, 32), fewSources}, {sharedJob("aloha", 10, 16, 64), fewSources},
		{sharedJob("max_age", 1000, 1024, 2048), manySources}, {sharedJob("aloha", 1000, 1024, 8192), manySources},
	} {
		parts = append(parts, part{"shared: " + c.job.name, func() error { return race(ctx, c.job, shortq, []rival{c.rival}) }})
	}
	sinusoids := peer("NumPy sinusoids", 2e6, *python, "bench/peers/sinusoids.py")
	for _, j := range []job{fadingJob(10), fadingJob(100), fadingJob(400), fadingJob(1500)} {
		parts = append(parts, part{"fading: " + j.name, func() error { return race(ctx, j, shortq, []rival{sinusoids}) }})
	}
	if other.path != "" {
		parts = append(parts, part{"sweep", func() error { return sweep(ctx, shortq, other) }})
	}
	parts = append(parts, part{"scaling", func() error { return scaling(ctx, jobs[1], shortq) }})
	return parts, errors.Join(buildErr, lanesErr, lindleyErr, genericErr, eventsErr, fewErr, manyErr, jobsErr)
}
