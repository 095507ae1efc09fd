//go:build slurm

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/shortq/shortq/internal/store"
)

func slurmTool(t *testing.T, name string, args ...string) string {
	t.Helper()
	output, err := exec.CommandContext(t.Context(), name, args...).CombinedOutput()
	if err != nil {
		t.Fatalf("%s %v: %v\n%s", name, args, err, output)
	}
	return strings.TrimSpace(string(output))
}

// TestSlurm submits real jobs. .ci/private-slurm provides the cluster.
func TestSlurm(t *testing.T) {
	if os.Getenv("SHORTQ_PRIVATE_SLURM") == "" {
		t.Fatal("run this under .ci/private-slurm, so that no shared cluster gets the jobs")
	}
	scenario, whole := []string{"quickstart", "--mode", "async", "--packets", "2e9", "--plots", "none"}, t.TempDir()
	shortq(t, 0, append(append([]string{"run"}, scenario...), "--out", whole)...)
	for _, name := range []string{`it's a "big" run in $HOME`, `100%j\n`} {
		cancelAndResume(t, scenario, filepath.Join(t.TempDir(), name), whole)
	}
}

func TestSlurmOptions(t *testing.T) {
	if os.Getenv("SHORTQ_PRIVATE_SLURM") == "" {
		t.Fatal("run this under .ci/private-slurm, so that no shared cluster gets the jobs")
	}
	home := filepath.Join(t.TempDir(), "50%j")
	if err := os.Mkdir(home, 0o777); err != nil {
		t.Fatal(err)
	}
	t.Chdir(home)
	out := t.TempDir()
	command := []string{"slurm", "quickstart", "--plots", "none", "--shards", "2", "--throttle", "1", "--out", out, "--submit", "--"}
	wantIn(t, shortq(t, 0, append(command, "--test-only")...), "nothing was submitted")
	if queue := slurmTool(t, "squeue", "--noheader"); queue != "" {
		t.Fatalf("--test-only queued %s", queue)
	}

	if output := shortq(t, 0, append(command, "--quiet", "--output", "logs/%x.log", "--open-mode=append")...); output != "" {
		t.Errorf("--quiet printed %q", output)
	}
	waitUntil(t, "the queue is empty", func() bool { return slurmTool(t, "squeue", "--noheader") == "" })
	log, err := os.ReadFile(filepath.Join("logs", "shortq-merge.log"))
	if err != nil {
		t.Fatal(err)
	}
	wantIn(t, string(log), "Curves: 4 pass")

	output, err := exec.Command("sh", filepath.Join(out, "slurm", "submit.sh"), "--test-only").CombinedOutput()
	if err == nil {
		t.Error("a submission without a job ID succeeded")
	}
	wantIn(t, string(output), "no merge job was submitted")
}

func cancelAndResume(t *testing.T, scenario []string, dir, whole string) {
	submit := func() (array string) {
		output := shortq(t, 0, append(append([]string{"slurm"}, scenario...), "--shards", "3", "--out", dir, "--submit", "--", "--cpus-per-task", "1", "--comment", "it's a test")...)
		return regexp.MustCompile(`job array (\d+)`).FindStringSubmatch(output)[1]
	}
	logAfterJobs := func(name string) string {
		waitUntil(t, "the queue is empty", func() bool { return slurmTool(t, "squeue", "--noheader") == "" })
		log, err := os.ReadFile(filepath.Join(dir, "slurm", name))
		if err != nil {
			t.Fatal(err)
		}
		return string(log)
	}

	array := submit()
	waitUntil(t, "shard 0 has packets", func() bool {
		progress, _ := store.At(dir).ReadProgress(store.Shard{Index: 0, Count: 3})
		return progress.Packets > 0
	})
	slurmTool(t, "scancel", array+"_0")
	wantIn(t, logAfterJobs("merge.log"), "missing or unfinished shards: 0/3 ")
	wantIn(t, logAfterJobs("shard-0.log"), "the work so far is saved", "on 1 workers")

	submit()
	wantIn(t, logAfterJobs("shard-1.log"), "with 0 new packets")
	if name := firstDifference(whole, dir); name != "" {
		t.Errorf("%s differs from that of an undivided run\n%s", name, logAfterJobs("merge.log"))
	}
}
