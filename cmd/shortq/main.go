// Shortq simulates the delay and the peak age of information on a short-packet
// link, and tests exact values against the simulation. Run "shortq --help".
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/version"
	"github.com/shortq/shortq/scenarios"
)

// Exit statuses. After a signal it is exitSignal plus the signal's number.
const (
	exitFail     = 1
	exitBadInput = 2
	exitError    = 3
	exitSignal   = 128
)

// errFailed ends a command that has already reported a fail verdict.
var errFailed = errors.New("a verdict is fail")

func main() {
	// The live heap is often tiny, and the collector would then run hundreds of
	// times a second. Untouched memory takes no room, but raises its threshold by a
	// fixed amount, which neither GOGC nor a memory limit can do.
	ballast := make([]byte, 32<<20)

	status := execute(watchSignals(), os.Args[1:], os.Stdout, os.Stderr)
	runtime.KeepAlive(ballast)
	exit(status)
}

// execute runs a command line and returns its exit status.
func execute(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	started := false
	root := newRoot(newTerminal(stdout), newTerminal(stderr))
	root.PersistentPreRun = func(*cobra.Command, []string) { started = true }
	root.SetArgs(args)
	root.SetOut(stdout)
	root.SetErr(stderr)
	cmd, err := root.ExecuteContextC(ctx)

	stop, interrupted := errors.AsType[interruption](context.Cause(ctx))
	if errors.Is(err, syscall.EPIPE) {
		return exitSignal + int(syscall.SIGPIPE) // the reader, such as head, has what it wants
	}
	if err != nil && !errors.Is(err, errFailed) && !errors.Is(err, context.Canceled) {
		for line := range strings.Lines(strings.TrimRight(err.Error(), "\n") + "\n") {
			if !strings.HasPrefix(line, " ") && started {
				line = "shortq: " + line
			}
			_, _ = fmt.Fprint(stderr, line) // there is nowhere else to say it
		}
	}
	_, badInput := errors.AsType[*input.Faults](err)
	switch {
	case err == nil:
		return 0
	case interrupted:
		return exitSignal + int(stop.signal)
	case !started:
		_, _ = fmt.Fprintf(stderr, "See '%s --help'.\n", cmd.CommandPath())
		return exitBadInput
	case badInput:
		return exitBadInput
	case errors.Is(err, errFailed):
		return exitFail
	}
	return exitError
}

// An app is the two streams that commands write to.
type app struct{ out, err *terminal }

func (a *app) warn(warnings ...string) {
	for _, warning := range warnings {
		a.err.say("warning: %s", warning)
	}
}

// note prints remarks that are no fault of the input, on stderr.
func (a *app) note(notes ...string) {
	for _, note := range notes {
		a.err.say("note: %s", note)
	}
}

func newRoot(stdout, stderr *terminal) *cobra.Command {
	a := &app{stdout, stderr}
	root := &cobra.Command{
		Use: "shortq",
		Long: `shortq simulates delay and peak age of information on a short-packet link,
computes the same tails exactly, and says whether the two agree.

Built-in scenarios:
` + wrap(strings.Join(scenarios.Names(), ", "), "  "),
		Example:       "  shortq run\n  shortq init my.yaml && shortq run my.yaml",
		Version:       version.String(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetGlobalNormalizationFunc(dashed)
	root.SetFlagErrorFunc(suggestFlag)
	root.AddCommand(a.runCommand(), a.exactCommand(), a.awgnCommand(), a.designCommand(), a.checkCommand(), a.plotCommand(), a.traceCommand(),
		a.paperCommand(), a.initCommand(), a.statusCommand(), a.reportCommand(), a.mergeCommand(), a.slurmCommand())
	return root
}
