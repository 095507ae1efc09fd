package store

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

// createTemporary differs from os.CreateTemp in leaving the permissions to the
// umask, so that results can be shared.
func createTemporary(dir string) (*os.File, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	return os.OpenFile(filepath.Join(dir, temporaryPrefix+rand.Text()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
}

// WriteFile atomically writes a file outside any result folder's bookkeeping.
func WriteFile(path string, write func(io.Writer) error) error {
	return replace(path, false, write)
}

// Write atomically writes a result file, named with slashes from the folder.
func (f *Folder) Write(name string, write func(io.Writer) error) error {
	if err := f.note(name); err != nil {
		return err
	}
	return WriteFile(filepath.Join(f.Dir, name), write)
}

// note lists a file as shortq's own, before it exists.
func (f *Folder) note(name string) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	if err := f.readWritten(); err != nil {
		return err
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
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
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
		if err := remove(filepath.Join(f.Dir, name)); err != nil {
			return err
		}
		delete(f.written, name)
	}
	return replace(f.state("written"), false, writeString(kept.String()))
}

var stateFile = regexp.MustCompile(`^(a?sync_lambda.*\.tally|progress)$`)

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
	if err = errors.Join(err, removeMatching(f.state(), stateFile.MatchString)); err != nil {
		return err
	}
	return remove(f.state("plan"))
}

// RemoveShard removes a shard's stored data.
func (f *Folder) RemoveShard(shard Shard) error {
	err := removeMatching(f.shardDir(shard), func(name string) bool { return stateFile.MatchString(name) || isTemporary(name) })
	_ = os.Remove(f.shardDir(shard)) // it stays if it holds someone else's file
	return err
}

func isTemporary(name string) bool { return strings.HasPrefix(name, temporaryPrefix) }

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

func remove(path string) error {
	if err := os.Remove(path); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

// Foreign returns a file that a first run here would overwrite although shortq
// did not write it, or "".
func (f *Folder) Foreign() string {
	if _, err := os.Stat(f.state("lock")); err == nil {
		return ""
	}
	for _, name := range []string{"summary.csv", "thresholds.csv", "manifest.json", "report.html", "state/plan", "state/scenario.yaml", "state/written", "state/progress"} {
		path := filepath.Join(f.Dir, name)
		if _, err := os.Lstat(path); err == nil {
			if _, err := f.ReadPlan(); err != nil {
				return path
			}
			return ""
		}
	}
	return ""
}

func writeString(text string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	}
}
