package main

import (
	"context"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/shortq/shortq/analytic"
	"github.com/shortq/shortq/link"
)

var metrics = [2]link.Metric{link.Delay, link.PeakAge}

// A job is a link, with the threshold of each metric at which tails are compared.
type job struct {
	link.Link
	thresholds [2]int64
}

// newJob picks the last power of two, in steps, with a tail above 1e-3. The
// peers' histograms have an edge there.
func newJob(l link.Link) (job, error) {
	model, err := analytic.New(l)
	if err != nil {
		return job{}, err
	}
	j := job{l, [2]int64{l.Step(), l.Step()}}
	for i, metric := range metrics {
		for model.Tail(metric, 2*j.thresholds[i]) > 1e-3 {
			j.thresholds[i] *= 2
		}
	}
	return j, nil
}

// A measurement is one run of a whole process. Only shortq gives the last two fields.
type measurement struct {
	packets, seconds, cpuSeconds float64
	tails                        [2]float64
	halfWidths                   [2]float64
	workerSeconds                float64
}

// cost is in nanoseconds a packet.
func (m measurement) cost() float64 { return 1e9 * m.seconds / m.packets }

// agrees allows a peer five standard errors, scaled from shortq's own.
func (m measurement) agrees(peer measurement) error {
	for i, metric := range metrics {
		sigma := m.halfWidths[i] / 1.96 * math.Sqrt(1+m.packets/peer.packets)
		if !(math.Abs(peer.tails[i]-m.tails[i]) <= 5*sigma) {
			return fmt.Errorf("the tail of %s is %g, and %g in shortq, with a standard error of %.2g", metric, peer.tails[i], m.tails[i], sigma)
		}
	}
	return nil
}

func timed(cmd *exec.Cmd) (m measurement, stdout string, err error) {
	var stderr strings.Builder
	cmd.Stderr = &stderr
	start := time.Now()
	output, err := cmd.Output()
	if m.seconds = time.Since(start).Seconds(); err != nil {
		return m, "", fmt.Errorf("%v: %w\n%s", cmd, err, &stderr)
	}
	m.cpuSeconds = (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds()
	return m, string(output), nil
}

func build(ctx context.Context, dir string) (shortq program, cpp []peer, err error) {
	shortq = program{filepath.Join(dir, "shortq"), filepath.Join(dir, "out")}
	_, _, err = timed(exec.CommandContext(ctx, "go", "build", "-o", shortq.path, "./cmd/shortq"))
	for i, flags := range []string{"-O3", "-O3 -march=native"} {
		path := filepath.Join(dir, fmt.Sprint("lindley", i))
		_, _, cppErr := timed(exec.CommandContext(ctx, "g++", append(strings.Fields(flags), "-o", path, "bench/peers/lindley.cpp")...))
		cpp, err = append(cpp, peer{"C++ " + flags, []string{path}, cppPackets}), errors.Join(err, cppErr)
	}
	return shortq, cpp, err
}

type peer struct {
	name    string
	command []string
	packets float64
}

func (p peer) run(ctx context.Context, j job) (measurement, error) {
	args := strings.Fields(fmt.Sprintln(j.Mode, j.ArrivalProb, j.Blocklength, j.ErrorProb, int64(*scale*p.packets), j.thresholds[0], j.thresholds[1]))
	m, output, err := timed(exec.CommandContext(ctx, p.command[0], slices.Concat(p.command[1:], args)...))
	if err == nil {
		_, err = fmt.Sscan(output, &m.packets, &m.tails[0], &m.tails[1])
	}
	return m, err
}

// A program is shortq, with a folder for its results.
type program struct{ path, out string }

func (p program) run(ctx context.Context, j job, packets float64, workers, cores int) (measurement, error) {
	args := fmt.Sprintf("run --fresh --plots none --mode %s --arrival-prob %g --blocklength %d --error-prob %g --thresholds %d,%d --packets %.0f --workers %d --out",
		j.Mode, j.ArrivalProb, j.Blocklength, j.ErrorProb, j.thresholds[0], j.thresholds[1], *scale*packets, workers)
	cmd := exec.CommandContext(ctx, p.path, append(strings.Fields(args), p.out)...)
	cmd.Env = append(os.Environ(), fmt.Sprint("GOMAXPROCS=", cores))
	m, _, err := timed(cmd)
	if err != nil {
		return m, err
	}
	return m, errors.Join(p.readManifest(&m), p.readTails(j, &m))
}

func (p program) readManifest(m *measurement) error {
	var manifest struct {
		Points [1]struct {
			Packets float64 `json:"packets"`
			Seconds float64 `json:"worker_seconds"`
		} `json:"points"`
	}
	data, err := os.ReadFile(filepath.Join(p.out, "manifest.json"))
	if err == nil {
		err = json.Unmarshal(data, &manifest)
	}
	m.packets, m.workerSeconds = manifest.Points[0].Packets, manifest.Points[0].Seconds
	return err
}

func (p program) readTails(j job, m *measurement) error {
	data, err := os.ReadFile(filepath.Join(p.out, "thresholds.csv"))
	if err != nil {
		return err
	}
	rows, err := csv.NewReader(strings.NewReader(string(data))).ReadAll()
	for _, row := range rows {
		cell := func(name string) string { return row[slices.Index(rows[0], name)] }
		if i := slices.Index(metrics[:], link.Metric(cell("metric"))); i >= 0 && cell("threshold_cu") == fmt.Sprint(j.thresholds[i]) {
			var low, high float64
			_, scanErr := fmt.Sscan(cell("empirical")+" "+cell("ci_low")+" "+cell("ci_high"), &m.tails[i], &low, &high)
			m.halfWidths[i], err = (high-low)/2, errors.Join(err, scanErr)
		}
	}
	return err
}
