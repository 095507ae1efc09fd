package store

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"
)

// Locks are the operating system's, so they end with the process that holds
// them. A whole run holds state/lock alone; shards share it, and each holds a
// lock of its own.

// patience outlasts a probe by Running.
const patience = 300 * time.Millisecond

// ErrLocked reports that another process holds the folder.
var ErrLocked = errors.New("locked")

// Share claims the folder as shards do, creating it if need be.
func (f *Folder) Share() error { return f.claim(true) }

func (f *Folder) claim(shared bool) error {
	if err := os.MkdirAll(f.state(), 0o777); err != nil {
		return fmt.Errorf("cannot create %s: %w", f.Dir, cause(err))
	}
	return f.lock(f.state("lock"), shared, patience)
}

// Lock claims the folder, creating it if need be: all of it for the zero Shard,
// and otherwise that shard's part.
func (f *Folder) Lock(shard Shard) error {
	if err := f.claim(shard != Shard{}); err != nil {
		return err
	}
	if shard != (Shard{}) {
		if err := f.lock(f.shardLock(shard), false, patience); err != nil {
			return err
		}
		return removeMatching(f.shardDir(shard), isTemporary)
	}
	// No one else is writing, so these were left by a crash.
	var err error
	for _, dir := range []string{".", "state", "ccdf", "plots"} {
		err = errors.Join(err, removeMatching(filepath.Join(f.Dir, dir), isTemporary))
	}
	return err
}

func (f *Folder) shardLock(shard Shard) string {
	if shard == (Shard{}) {
		return f.state("lock")
	}
	return f.state(fmt.Sprintf("lock-%d", shard.Index))
}

func (f *Folder) lock(path string, shared bool, wait time.Duration) error {
	lock := flock.New(path, flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
	try := lock.TryLock
	if shared {
		try = lock.TryRLock
	}
	for deadline := time.Now().Add(wait); ; time.Sleep(10 * time.Millisecond) {
		locked, err := try()
		switch {
		case errors.Is(err, errors.ErrUnsupported):
			return fmt.Errorf("cannot lock %s: its file system has no locks (Lustre needs the flock mount option); choose another --out", f.Dir)
		case err != nil:
			return fmt.Errorf("cannot write in %s: %w", f.Dir, cause(err))
		case locked:
			f.locks = append(f.locks, lock)
			return nil
		case time.Now().After(deadline):
			return fmt.Errorf("%s is %w: another shortq is running in it; `shortq status` shows its progress", f.Dir, ErrLocked)
		}
	}
}

// Unlock gives up the folder.
func (f *Folder) Unlock() { f.unlockFrom(0) }

func (f *Folder) unlockFrom(first int) {
	for _, lock := range f.locks[first:] {
		_ = lock.Unlock() // the lock ends with the process in any case
	}
	f.locks = f.locks[:first]
}

// InTurn runs change while no other shard does, and with the shard's folder in
// place by its end if it succeeds.
func (f *Folder) InTurn(shard Shard, change func() error) error {
	defer f.unlockFrom(len(f.locks))
	if err := f.lock(f.state("lock-plan"), false, 10*time.Minute); err != nil {
		return err
	}
	if err := change(); err != nil {
		return err
	}
	return os.MkdirAll(f.shardDir(shard), 0o777)
}

// Running reports whether a process holds the lock of the run or of a shard.
func (f *Folder) Running(shard Shard) bool {
	probe := flock.New(f.shardLock(shard), flock.SetFlag(os.O_RDONLY))
	free, err := probe.TryRLock()
	_ = probe.Unlock() // as in unlockFrom
	return err == nil && !free
}
