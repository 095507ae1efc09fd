package store

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/shortq/shortq/internal/scenario"
)

// Write atomically writes a result file, named with slashes from the folder. It
// refuses to replace someone else's.
func (f *Folder) Write(name string, write func(io.Writer) error) error {
	if err := f.note(name); err != nil {
		return err
	}
	return replace(filepath.Join(f.Dir, name), false, write)
}

// note lists a file as shortq's own, before it exists.
func (f *Folder) note(name string) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	if err := f.readWritten(); err != nil {
		return err
	}
	if f.isForeign(name) {
		return refuse(filepath.Join(f.Dir, name))
	}
	if _, listed := f.written[name]; !listed {
		file, err := os.OpenFile(f.state("written"), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666)
		if err == nil {
			// The leading newline ends a line that a full disk has cut short.
			_, err = file.WriteString("\n" + name)
			err = errors.Join(err, file.Close())
		}
		if err != nil {
			return fmt.Errorf("cannot write %s: %w", f.state("written"), cause(err))
		}
	}
	f.written[name] = true
	return nil
}

func (f *Folder) readWritten() error {
	if f.written != nil {
		return nil
	}
	data, err := os.ReadFile(f.state("written"))
	if err != nil && !errors.Is(err, fs.ErrNotExist) && !errors.Is(err, syscall.ENOTDIR) {
		return err
	}
	f.written = map[string]bool{}
	for name := range strings.FieldsSeq(string(data)) {
		if filepath.IsLocal(name) && filepath.Ext(name) != "" {
			f.written[name] = false
		}
	}
	return nil
}

// Prune removes the result files that earlier processes wrote and this one has
// not written again, since they would show other data than the rest. Slurm's
// scripts stay.
func (f *Folder) Prune() error {
	return f.prune(func(name string) bool { return strings.HasPrefix(name, "slurm/") })
}

func (f *Folder) prune(spare func(name string) bool) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	if err := f.readWritten(); err != nil {
		return err
	}
	var kept strings.Builder
	for name, fresh := range f.written {
		if fresh || spare(name) {
			kept.WriteString("\n" + name)
			continue
		}
		if !f.isForeign(name) {
			if err := remove(filepath.Join(f.Dir, name)); err != nil {
				return err
			}
		}
		delete(f.written, name)
	}
	return replace(f.state("written"), false, writeString(kept.String()))
}

// isState reports the name of a tally or of a record of progress.
func isState(name string) bool {
	slug, isTally := strings.CutSuffix(name, tallySuffix)
	return isTally && scenario.IsSlug(slug) || name == "progress"
}

// Clear removes all results and stored data, and no file of anyone else's. The
// plan goes last, so that an interrupted Clear leaves a folder that still opens.
func (f *Folder) Clear() error {
	if err := f.prune(func(string) bool { return false }); err != nil {
		return err
	}
	shards, err := f.shardDirs()
	for _, shard := range shards {
		err = errors.Join(err, f.RemoveShard(shard))
	}
	if err = errors.Join(err, removeMatching(f.state(), isState)); err != nil {
		return err
	}
	return remove(f.state("plan"))
}

// RemoveShard removes a shard's stored data.
func (f *Folder) RemoveShard(shard Shard) error {
	err := removeMatching(f.shardDir(shard), func(name string) bool { return isState(name) || isTemporary(name) })
	_ = removeFile(f.shardDir(shard)) // it stays if it holds someone else's file
	return err
}

func removeMatching(dir string, matches func(name string) bool) error {
	entries, err := os.ReadDir(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	for _, entry := range entries {
		if matches(entry.Name()) {
			err = errors.Join(err, remove(filepath.Join(dir, entry.Name())))
		}
	}
	return err
}

// removeFile and systemRenamer make every change to stored data, so a test can
// stop a run between any two.
var removeFile = os.Remove

func remove(path string) error {
	if err := removeFile(path); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}
