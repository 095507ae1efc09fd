package store

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

func TestACheckpointOutwaitsAnOpenFile(t *testing.T) {
	from := filepath.Join(t.TempDir(), "new")
	if err := os.WriteFile(from, nil, 0o666); err != nil {
		t.Fatal(err)
	}
	busy := errors.New("sharing violation")
	rename := func(failures int, failure error, patience time.Duration, patient bool) error {
		return renamer{
			try: func(from, to string) error {
				if failures--; failures >= 0 {
					return &os.LinkError{Op: "rename", Old: from, New: to, Err: failure}
				}
				return nil
			},
			isBusy: func(err error) bool { return errors.Is(err, busy) }, patience: patience,
		}.rename(from, "old", patient)
	}
	if err := rename(5, busy, time.Hour, true); err != nil {
		t.Error(err)
	}
	for _, err := range []error{rename(5, busy, time.Hour, false), rename(5, busy, -1, true)} {
		if err == nil || !strings.Contains(err.Error(), "another program has it open") {
			t.Errorf("got %v", err)
		}
	}
	if err := rename(1, fs.ErrInvalid, time.Hour, true); !errors.Is(err, fs.ErrInvalid) {
		t.Errorf("a lasting error gives %v", err)
	}
}

func TestMissingLocksAreNamed(t *testing.T) {
	for errno, want := range map[syscall.Errno]string{
		syscall.ENOLCK: "does not support flock", 524: "does not support flock", syscall.ENOSYS: "does not support flock", syscall.EACCES: "cannot write in",
	} {
		if err := At("dir").explainLock(&fs.PathError{Op: "flock", Path: "lock", Err: errno}); !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v", errno, err)
		}
	}
}
