package main

import (
	"context"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/shortq/shortq/link"
)

// A rival is timed against shortq.
type rival struct {
	name string
	run  func(context.Context, job) (measurement, error)
}

// peer returns a rival from the folder of that name, which gets some packets.
func peer(name string, packets float64, command ...string) rival {
	return rival{name, func(ctx context.Context, j job) (measurement, error) {
		sizes := strings.Fields(fmt.Sprintln(int64(*scale*packets), j.thresholds[0], j.thresholds[1]))
		m, output, err := timed(exec.CommandContext(ctx, command[0], slices.Concat(command[1:], j.args, sizes)...))
		if err == nil {
			_, err = fmt.Sscan(output, &m.packets, &m.tails[0], &m.tails[1])
		}
		return m, err
	}}
}

// compile builds a peer in C++ into a folder.
func compile(ctx context.Context, dir, name, flags string, packets float64) (rival, error) {
	path := filepath.Join(dir, name+strings.ReplaceAll(flags, " ", ""))
	_, _, err := timed(exec.CommandContext(ctx, "g++", append(strings.Fields(flags), "-o", path, "bench/peers/"+name+".cpp")...))
	return peer(name+".cpp "+flags, packets, path), err
}

// A program is shortq, with a folder for its results.
type program struct {
	path, out      string
	workers, cores int
	flags, godebug string
}

func (p program) withFlags(flags string) program { p.flags = flags; return p }

// without hides a feature of the processor.
func (p program) without(feature string) program { p.godebug = "cpu." + feature + "=off"; return p }

func (p program) run(ctx context.Context, j job) (measurement, error) {
	args := fmt.Sprintf("run --fresh --plots none %s %s --thresholds %d,%d --packets %.0f --workers %d --out",
		j.flags, p.flags, j.thresholds[0], j.thresholds[1], *scale*j.packets, p.workers)
	cmd := exec.CommandContext(ctx, p.path, append(strings.Fields(args), p.out)...)
	cmd.Env = append(os.Environ(), fmt.Sprint("GOMAXPROCS=", p.cores), "GODEBUG="+p.godebug)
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
