//go:build unix

package main

import (
	"bytes"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/shortq/shortq/internal/store"
	"github.com/shortq/shortq/internal/testkit"
)

// sweepInto returns a run of 20 points, which take turns and so save often.
func sweepInto(dir string, more ...string) []string {
	return append([]string{
		"run", "--arrival-prob", "0.1", "--blocklength", "2:6", "--error-prob", "0.1,0.2", "--thresholds", "20",
		"--plots", "none", "--workers", "2", "--out", dir,
	}, more...)
}

func start(t *testing.T, args ...string) (*exec.Cmd, *bytes.Buffer) {
	t.Helper()
	cmd, output := exec.CommandContext(t.Context(), "shortq", args...), new(bytes.Buffer)
	cmd.Stdout, cmd.Stderr = output, output
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true} // apart from any terminal
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	return cmd, output
}

func waitUntil(t *testing.T, what string, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !done(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("still waiting until %s", what)
		}
	}
}

func TestKilledRunsEndInTheSameBytes(t *testing.T) {
	t.Parallel()
	for name, stop := range map[string][]string{"packets": {"--packets", "2e6"}, "precision": {"--precision", "0.003", "--metric", "peak_age"}} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			calm, began := t.TempDir(), time.Now()
			shortq(t, 0, sweepInto(calm, stop...)...)
			duration, random := time.Since(began), rand.New(rand.NewPCG(1, 2))

			// Every round is killed again and again, until a run gets to its end.
			for kills := 0; kills < testkit.Size(5, 25); {
				dir := t.TempDir()
				for {
					cmd, output := start(t, sweepInto(dir, stop...)...)
					timer := time.AfterFunc(time.Duration(random.Float64()*float64(duration)/2), func() { _ = cmd.Process.Kill() })
					status := statusOf(cmd.Wait())
					if timer.Stop(); status == 0 {
						break
					} else if kills++; status != -1 {
						t.Fatalf("after %d kills, exit status %d:\n%s", kills, status, output)
					}
					if kills >= 25 {
						shortq(t, 0, sweepInto(dir, stop...)...)
						break
					}
				}
				if name := firstDifference(calm, dir); name != "" {
					t.Fatalf("after %d kills, %s differs", kills, name)
				}
			}
		})
	}
}

func TestAClosedPipeLosesNothing(t *testing.T) {
	t.Parallel()
	reader, writer, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	if err := reader.Close(); err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	for want, args := range map[int][]string{0: sweepInto(dir, "--packets", "1e5"), exitSignal + int(syscall.SIGPIPE): {"exact"}} {
		cmd := exec.CommandContext(t.Context(), "shortq", args...)
		cmd.Stdout, cmd.Stderr = writer, writer
		if status := statusOf(cmd.Run()); status != want {
			t.Errorf("%s: exit status %d, want %d", args[0], status, want)
		}
	}
	if rows := testkit.ReadCSV(t, filepath.Join(dir, "summary.csv")); len(rows) != 40 {
		t.Errorf("summary.csv has %d rows", len(rows))
	}
}

func TestSignalsSaveAndPublish(t *testing.T) {
	t.Parallel()
	dir, packets := t.TempDir(), 0.0
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP} {
		// One point saves rarely, so what it keeps is due to the signal.
		endless := sweepInto(dir, "--packets", "1e15", "--blocklength", "4", "--error-prob", "0.2", "--mode", "async")
		cmd, output := start(t, endless...)
		waitUntil(t, "the run has new packets", func() bool {
			progress, _ := store.At(dir).ReadProgress(store.Shard{})
			return progress.Packets > packets
		})
		wantIn(t, shortq(t, 0, "status", dir), "running for", "left")
		wantIn(t, shortq(t, exitError, endless...), "another shortq is running")

		if err := cmd.Process.Signal(signal); err != nil {
			t.Fatal(err)
		}
		if status := statusOf(cmd.Wait()); status != exitSignal+int(signal) {
			t.Fatalf("%v: exit status %d:\n%s", signal, status, output)
		}
		wantIn(t, output.String(), "the same command resumes it")
		wantIn(t, shortq(t, 0, "status", dir), "stopped", "once resumed")
		before := packets
		if packets = testkit.ReadCSV(t, filepath.Join(dir, "summary.csv"))[0].Float("packets"); !(packets > before) {
			t.Fatalf("%v: summary.csv has %g packets, after %g", signal, packets, before)
		}
	}
}

// A limit on the size of files fails writes part of the way through, as a full disk does.
func TestFullDiskHarmsNothing(t *testing.T) {
	t.Parallel()
	dir, calm := t.TempDir(), t.TempDir()
	run := func(dir, packets string) []string {
		return []string{"run", "--mode", "async", "--packets", packets, "--plots", "none", "--out", dir}
	}
	shortq(t, 0, run(dir, "1e5")...)
	tallies, tables := filesIn(dir, ".tally"), filesIn(dir, ".csv")

	output, err := exec.CommandContext(t.Context(), "sh", slices.Concat([]string{"-c", `ulimit -f 16; exec shortq "$@"`, "sh"}, run(dir, "1e6"))...).CombinedOutput()
	if statusOf(err) != exitError {
		t.Fatalf("%v:\n%s", err, output)
	}
	wantIn(t, string(output), "cannot write", ".tally")
	if !maps.EqualFunc(tallies, filesIn(dir, ".tally"), bytes.Equal) || !maps.EqualFunc(tables, filesIn(dir, ".csv"), bytes.Equal) {
		t.Error("the failed run changed stored files")
	}
	shortq(t, 0, run(dir, "1e6")...)
	shortq(t, 0, run(calm, "1e6")...)
	if name := firstDifference(calm, dir); name != "" {
		t.Errorf("%s differs", name)
	}
}

func TestReadOnlyFolder(t *testing.T) {
	t.Parallel()
	// Root may write anywhere, so the commands run as nobody, from a place open to all.
	home, err := os.MkdirTemp("", "shortq")
	if err != nil {
		t.Fatal(err)
	}
	inHome := func(script string, credential *syscall.Credential) (string, int) {
		cmd := exec.Command("sh", "-c", script)
		cmd.Dir, cmd.SysProcAttr = home, &syscall.SysProcAttr{Credential: credential}
		output, err := cmd.CombinedOutput()
		return string(output), statusOf(err)
	}
	t.Cleanup(func() { inHome(`chmod -R u+w . && rm -r "$PWD"`, nil) })
	var nobody *syscall.Credential
	if os.Geteuid() == 0 {
		nobody = &syscall.Credential{Uid: 65534, Gid: 65534}
	}
	if output, status := inHome(`cp "$(command -v shortq)" . && ./shortq run --packets 1e5 --plots none --out kept && chmod -R a+rX,a-w .`, nil); status != 0 {
		t.Fatal(output)
	}
	for script, want := range map[string]struct {
		status int
		text   string
	}{
		"run --packets 1e6 --out kept": {exitError, "cannot write in kept: permission denied"},
		"run --out new":                {exitError, "cannot create new: permission denied"},
		"status kept":                  {0, "finished"},
		"check kept --point 1 --pgf s": {exitFail, "the comparison was not drawn"},
	} {
		if output, status := inHome("./shortq "+script, nobody); status != want.status || !strings.Contains(output, want.text) {
			t.Errorf("%s: exit status %d:\n%s", script, status, output)
		}
	}
}
