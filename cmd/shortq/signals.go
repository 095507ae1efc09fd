package main

import (
	"context"
	"os"
	"os/signal"
	"slices"
	"sync/atomic"
	"syscall"
	"time"

	"golang.org/x/term"
)

// An interruption is the cause of a context that a signal has ended.
type interruption struct{ signal syscall.Signal }

func (i interruption) Error() string { return i.signal.String() }

// hasWorkToSave is set once a command simulates or writes results. Until then a
// signal ends the process within exitDelay, even if it is blocked on a pipe or
// deep in a calculation. Every write is atomic, so that harms no file.
var hasWorkToSave atomic.Bool

const exitDelay = 500 * time.Millisecond

// watchSignals returns a context that the first signal ends.
func watchSignals() context.Context {
	ctx, cancel := context.WithCancelCause(context.Background())
	signals := make(chan os.Signal, 1)
	for _, s := range []os.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP} {
		// nohup ignores SIGHUP for its command, and a script SIGINT for one in the background.
		if !signal.Ignored(s) {
			signal.Notify(signals, s)
		}
	}
	// A closed pipe must not end a run before it has saved: Ctrl-C also reaches tee.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	go func() {
		s, _ := (<-signals).(syscall.Signal)
		cancel(interruption{s})
		if !signal.Ignored(syscall.SIGINT) {
			signal.Reset(syscall.SIGINT) // a second Ctrl-C need not wait
		}
		time.Sleep(exitDelay)
		if !hasWorkToSave.Load() {
			exit(exitSignal + int(s))
		}
	}()
	return ctx
}

// exit ends the process. After Ctrl-C at a terminal, the process kills itself with SIGINT,
// because a shell goes on with its loop or script if the command merely exits. The shell
// reports the same status either way.
func exit(status int) {
	if status == exitSignal+int(syscall.SIGINT) && hasTerminal() {
		signal.Reset(syscall.SIGINT)
		// Windows cannot send the signal, and needs none.
		if self, err := os.FindProcess(os.Getpid()); err == nil && self.Signal(syscall.SIGINT) == nil {
			time.Sleep(time.Second) // until it arrives
		}
	}
	os.Exit(status)
}

func hasTerminal() bool {
	if tty, err := os.Open("/dev/tty"); err == nil {
		_ = tty.Close() // only opened
		return true
	}
	return slices.ContainsFunc([]*os.File{os.Stdin, os.Stdout, os.Stderr}, func(f *os.File) bool { return term.IsTerminal(int(f.Fd())) })
}
