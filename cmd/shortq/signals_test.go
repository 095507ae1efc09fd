//go:build unix

package main

import (
	"bytes"
	"io"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/creack/pty"
	"github.com/gofrs/flock"

	"github.com/shortq/shortq/internal/store"
	"github.com/shortq/shortq/internal/testkit"
)

const endlessRun = "shortq run quickstart --mode sync --packets 1e15 --workers 1 --plots none --out out"

func waitForPackets(t *testing.T, dir string, above float64) float64 {
	t.Helper()
	var progress store.Progress
	waitUntil(t, "the run has new packets", func() bool {
		progress, _ = store.At(filepath.Join(dir, "out")).ReadProgress(store.Shard{})
		return progress.Packets > above
	})
	return progress.Packets
}

func TestCtrlCSavesAndStopsAShellLoop(t *testing.T) {
	t.Parallel()
	if _, err := exec.LookPath("bash"); err != nil {
		t.Skip(err)
	}
	cmd := exec.CommandContext(t.Context(), "bash", "-c", "for i in 1; do "+endlessRun+"; touch went-on; done")
	cmd.Dir = t.TempDir()
	terminal, err := pty.Start(cmd)
	if err != nil {
		t.Fatal(err)
	}
	defer terminal.Close() //nolint:errcheck // the test is over
	go func() { _, _ = io.Copy(io.Discard, terminal) }()
	waitForPackets(t, cmd.Dir, 0)
	if _, err := terminal.WriteString("\x03"); err != nil {
		t.Fatal(err)
	}
	_ = cmd.Wait() // the files tell how it ended
	for name, want := range map[string]bool{"out/summary.csv": true, "went-on": false} {
		if _, err := os.Stat(filepath.Join(cmd.Dir, name)); (err == nil) != want {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestAnIgnoredInterruptStaysIgnored(t *testing.T) {
	t.Parallel()
	cmd := exec.CommandContext(t.Context(), "sh", "-c", "trap '' INT; exec "+endlessRun)
	cmd.Dir = t.TempDir()
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	packets := waitForPackets(t, cmd.Dir, 0)
	_ = cmd.Process.Signal(syscall.SIGINT)
	waitForPackets(t, cmd.Dir, packets)
	_ = cmd.Process.Signal(syscall.SIGTERM)
	if status := statusOf(cmd.Wait()); status != exitSignal+int(syscall.SIGTERM) {
		t.Errorf("exit status %d", status)
	}
}

// slowValues returns a run of six links. The exact values of each take seconds, so the run has them only if it waits.
func slowValues(dir string, more ...string) []string {
	const links = "run --mode async --arrival-prob 7e-4 --blocklength 1000 --error-prob 0.3 --false-nack 0.1 --feedback-delay 37 --policy replace --buffer 120:125"
	return slices.Concat(strings.Fields(links), []string{"--packets", "1e3", "--plots", "none", "--out", dir}, more)
}

// runOutOfTime does that run with a short max_time. A shard stores the packets first, so that a busy machine cannot change them.
func runOutOfTime(t *testing.T, dir string, more ...string) string {
	t.Helper()
	shortq(t, 0, slowValues(dir, append(more, "--shard", "0/1")...)...)
	return shortq(t, 0, slowValues(dir, append(more, "--max-time", "1ms")...)...)
}

func TestExactValuesStopAtMaxTimeAndAtASignal(t *testing.T) {
	testkit.Long(t)
	t.Parallel()
	const cutShort = "no time was left for the exact values"
	wantIn(t, runOutOfTime(t, t.TempDir()), cutShort, "12 unchecked")

	dir := t.TempDir()
	cmd, _ := start(t, slowValues(dir)...)
	interruptWriting(t, cmd, dir)
	wantIn(t, string(testkit.Must(os.ReadFile(filepath.Join(dir, "report.html")))), cutShort)
}

func TestAnInterruptedReportChangesNothing(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	runOutOfTime(t, dir, "--metric", "delay")
	shortq(t, 0, "check", dir, "--point", "1", "--mean", "1", "--lower-bound", "--plots", "none")
	before := filesIn(dir, ".csv")
	cmd, _ := start(t, "report", dir, "--workers", "1")
	interruptWriting(t, cmd, dir)
	if after := filesIn(dir, ".csv"); !maps.EqualFunc(before, after, bytes.Equal) {
		t.Errorf("the tables have changed, and %d of %d are left", len(after), len(before))
	}
}

func TestARunStoppedInItsPilotHasResultsAndNoEstimate(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	const slowPilot = "run --engine rare --mode sync --blocklength 4 --error-prob 0.1 --retry-error-probs 0.1,0.01 --arrival-prob 0.18 --thresholds 20 --plots none --out"
	cmd, _ := start(t, append(strings.Fields(slowPilot), dir)...)
	waitUntil(t, "the run has begun", func() bool {
		_, ok := store.At(dir).ReadProgress(store.Shard{})
		return ok
	})
	_ = cmd.Process.Signal(syscall.SIGTERM)
	_ = cmd.Wait() // the files tell how it ended
	wantIn(t, string(testkit.Must(os.ReadFile(filepath.Join(dir, "report.html")))), "the run is unfinished")
	wantIn(t, shortq(t, 0, "status", dir), "time left unknown")
	if output := shortq(t, 0, "plot", dir, "--x", "n", "--out", filepath.Join(t.TempDir(), "a.svg")); strings.Contains(output, "NaN") {
		t.Error(output)
	}
}

func interruptWriting(t *testing.T, cmd *exec.Cmd, dir string) {
	t.Helper()
	waitUntil(t, "the command writes its results", func() bool {
		open, _ := filepath.Glob(filepath.Join(dir, ".shortq-tmp-*"))
		return len(open) > 0
	})
	_ = cmd.Process.Signal(syscall.SIGTERM)
	if status := statusOf(cmd.Wait()); status != exitSignal+int(syscall.SIGTERM) {
		t.Errorf("exit status %d", status)
	}
}

// Each command is blocked for good, so it ends only if it answers the signal.
func TestBlockedCommandsAnswerSIGTERM(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	pipe, run := filepath.Join(dir, "pipe"), filepath.Join(dir, "run")
	if err := syscall.Mkfifo(pipe, 0o666); err != nil {
		t.Fatal(err)
	}
	shortq(t, 0, "run", "quickstart", "--packets", "1e4", "--plots", "none", "--out", run)
	terminate := func(cmd *exec.Cmd) {
		_ = cmd.Process.Signal(syscall.SIGTERM)
		if status := statusOf(cmd.Wait()); status != exitSignal+int(syscall.SIGTERM) {
			t.Errorf("%s: exit status %d", cmd.Args, status)
		}
	}
	for _, args := range [][]string{{"run", pipe}, {"check", run, "--point", "1", "--claim", pipe}} {
		cmd, _ := start(t, args...)
		writer, err := os.OpenFile(pipe, os.O_WRONLY, 0) // returns once the command reads
		if err != nil {
			t.Fatal(err)
		}
		terminate(cmd)
		_ = writer.Close()
	}

	turn := flock.New(filepath.Join(run, "state", "lock-plan"))
	if err := turn.Lock(); err != nil {
		t.Fatal(err)
	}
	defer turn.Unlock() //nolint:errcheck // the test is over
	cmd, _ := start(t, "run", "quickstart", "--shard", "0/2", "--out", run)
	waitUntil(t, "the shard waits for its turn", func() bool {
		_, err := os.Stat(filepath.Join(run, "state", "lock-0"))
		return err == nil
	})
	terminate(cmd)
}
