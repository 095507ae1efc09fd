package store

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"syscall"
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
func (f *Folder) Share(ctx context.Context) error { return f.claim(ctx, true) }

func (f *Folder) claim(ctx context.Context, shared bool) error {
	if err := os.MkdirAll(f.state(), 0o777); err != nil {
		return fmt.Errorf("cannot create %s: %w", f.Dir, cause(err))
	}
	return f.lock(ctx, f.state("lock"), shared, patience)
}

// Lock claims the folder, creating it if need be: all of it for the zero Shard,
// and otherwise that shard's part.
func (f *Folder) Lock(ctx context.Context, shard Shard) error {
	if err := f.claim(ctx, shard != Shard{}); err != nil {
		return err
	}
	if shard != (Shard{}) {
		if err := f.lock(ctx, f.shardLock(shard), false, patience); err != nil {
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

func (f *Folder) lock(ctx context.Context, path string, shared bool, wait time.Duration) error {
	lock := flock.New(path, flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
	try := lock.TryLock
	if shared {
		try = lock.TryRLock
	}
	for deadline := time.Now().Add(wait); ; time.Sleep(10 * time.Millisecond) {
		locked, err := try()
		switch {
		case err != nil:
			return f.explainLock(err)
		case locked:
			f.locks = append(f.locks, lock)
			return nil
		case ctx.Err() != nil:
			return ctx.Err()
		case time.Now().After(deadline):
			return fmt.Errorf("%s is %w: another shortq is running in it; `shortq status` shows its progress", f.Dir, ErrLocked)
		}
	}
}

// noLocks are the ways in which file systems say that they cannot lock: ENOSYS
// or ENOTSUP, NFS without its lock service, and the kernel's own ENOTSUPP, which
// Cray's DVS lets through.
var noLocks = []error{errors.ErrUnsupported, syscall.ENOLCK, syscall.Errno(524)}

func (f *Folder) explainLock(err error) error {
	if slices.ContainsFunc(noLocks, func(target error) bool { return errors.Is(err, target) }) {
		return fmt.Errorf("cannot lock %s: its file system does not support flock (%w); choose an --out on another one, "+
			"such as a local disk or the cluster's scratch space, or ask for it to be mounted with locks (for Lustre, the flock option)", f.Dir, cause(err))
	}
	return fmt.Errorf("cannot write in %s: %w", f.Dir, cause(err))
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
func (f *Folder) InTurn(ctx context.Context, shard Shard, change func() error) error {
	defer f.unlockFrom(len(f.locks))
	if err := f.lock(ctx, f.state("lock-plan"), false, 10*time.Minute); err != nil {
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
