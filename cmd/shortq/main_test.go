package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/shortq/shortq/internal/testkit"
)

// TestMain puts this binary on the PATH as shortq, so that tests run real processes.
func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"shortq": main}) }

func TestScripts(t *testing.T) {
	t.Parallel()
	testscript.Run(t, testscript.Params{
		Dir: filepath.Join("testdata", "script"),
		// A line that begins with [long] runs only with that build tag.
		Condition: func(name string) (bool, error) {
			if name != "long" {
				return false, fmt.Errorf("there is no condition %q", name)
			}
			return testkit.IsLong, nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			// exits STATUS COMMAND ARG...
			"exits": func(ts *testscript.TestScript, _ bool, args []string) {
				if got := strconv.Itoa(statusOf(ts.Exec(args[1], args[2:]...))); got != args[0] {
					ts.Fatalf("exit status %s, want %s", got, args[0])
				}
			},
			// append FILE LINE
			"append": func(ts *testscript.TestScript, _ bool, args []string) {
				ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(ts.ReadFile(args[0])+args[1]+"\n"), 0o666))
			},
			// samecsv DIR DIR
			"samecsv": func(ts *testscript.TestScript, negated bool, args []string) {
				if name := firstDifference(ts.MkAbs(args[0]), ts.MkAbs(args[1])); (name == "") == negated {
					ts.Fatalf("first difference: %q", name)
				}
			},
			// narrow checks that the last command's stdout fits 80 columns.
			"narrow": func(ts *testscript.TestScript, _ bool, _ []string) {
				for line := range strings.SplitSeq(ts.ReadFile("stdout"), "\n") {
					if utf8.RuneCountInString(line) > 80 || strings.Contains(line, "\x1b") {
						ts.Fatalf("too wide, or coloured: %q", line)
					}
				}
			},
		},
	})
}

func statusOf(err error) int {
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		return exit.ExitCode()
	} else if err != nil {
		return -1
	}
	return 0
}

// shortq runs a command to its end, checks its exit status and returns all its output.
func shortq(t *testing.T, status int, args ...string) string {
	t.Helper()
	output, err := exec.CommandContext(t.Context(), "shortq", args...).CombinedOutput()
	if got := statusOf(err); got != status {
		t.Fatalf("shortq %v: exit status %d, want %d\n%s", args, got, status, output)
	}
	return string(output)
}

func wantIn(t *testing.T, output string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(strings.Join(strings.Fields(output), " "), part) {
			t.Errorf("no %q in:\n%s", part, output)
		}
	}
}

// filesIn returns the contents of the files under a folder that have an extension.
func filesIn(dir, extension string) map[string][]byte {
	files := map[string][]byte{}
	_ = fs.WalkDir(os.DirFS(dir), ".", func(name string, _ fs.DirEntry, _ error) error {
		if filepath.Ext(name) == extension {
			files[name], _ = os.ReadFile(filepath.Join(dir, name))
		}
		return nil
	})
	return files
}

// firstDifference names a CSV file that differs between two folders, or returns "".
func firstDifference(a, b string) string {
	first, second := filesIn(a, ".csv"), filesIn(b, ".csv")
	for _, name := range slices.AppendSeq(slices.Sorted(maps.Keys(first)), maps.Keys(second)) {
		if !bytes.Equal(first[name], second[name]) {
			return name
		}
	}
	if len(first) == 0 {
		return "(there are no CSV files)"
	}
	return ""
}

func TestEveryCommandHasAnExample(t *testing.T) {
	for _, cmd := range newRoot(nil, nil).Commands() {
		var help bytes.Buffer
		if status := execute(t.Context(), []string{cmd.Name(), "--help"}, &help, &help); status != 0 {
			t.Errorf("%s --help: exit status %d", cmd.Name(), status)
		}
		wantIn(t, help.String(), "Examples:", "shortq "+cmd.Name())
		for line := range strings.SplitSeq(help.String(), "\n") {
			if utf8.RuneCountInString(line) > columns {
				t.Errorf("%s --help is too wide: %q", cmd.Name(), line)
			}
		}
	}
}

func atTerminal(t *testing.T, line string) string {
	t.Helper()
	var out bytes.Buffer
	root := newRoot(&terminal{Writer: &out, interactive: true}, &terminal{Writer: io.Discard})
	root.SetArgs(strings.Fields(line))
	if err := root.ExecuteContext(t.Context()); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestATerminalGetsAShortTable(t *testing.T) {
	const flags = " --mode async --error-prob 0.1 --period 2000 --max-attempts 3 --metric late_or_lost --blocklength "
	for line, want := range map[string][]string{
		"design --solve deadline --target 0.02" + flags + "10:200": {
			"blocklength  shortest deadline  meets the target  loss\n10           20                 from 20 on        0.01  best\n", "of 191 rows",
		},
		"exact --thresholds 25 --quantiles 0.5" + flags + "10,20": {
			"blocklength  metric        threshold  P(X ≥ threshold)  loss       50th percentile\n10           late_or_lost  25 CUs     1.000e-02         1.000e-03  10 CUs\n",
		},
		"exact --thresholds 1:5000" + flags + "10:200": {"of 955000 rows"},
	} {
		got := atTerminal(t, line)
		if strings.Count(got, "\n") > 45 || slices.ContainsFunc(want, func(part string) bool { return !strings.Contains(got, part) }) {
			t.Errorf("%s:\n%s", line, got)
		}
	}
}
