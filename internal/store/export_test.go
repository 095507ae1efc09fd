package store

import (
	"errors"
	"os"
	"path/filepath"
	"sync/atomic"
)

// ErrCrashed is the fate of every change after a crash.
var ErrCrashed = errors.New("crashed")

// CrashAfter lets a number of changes to stored data succeed, and no more until
// restart is called. Records of progress come on a timer, and do not count.
func CrashAfter(changes int) (restart func()) {
	var made atomic.Int64
	dead := func(path string) bool {
		if filepath.Base(path) == "progress" {
			return made.Load() > int64(changes)
		}
		return made.Add(1) > int64(changes)
	}
	rename := systemRenamer.try
	systemRenamer.try = func(from, to string) error {
		if dead(to) {
			return ErrCrashed
		}
		return rename(from, to)
	}
	removeFile = func(path string) error {
		if dead(path) {
			return ErrCrashed
		}
		return os.Remove(path)
	}
	return func() { systemRenamer.try, removeFile = rename, os.Remove }
}
