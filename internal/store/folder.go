// Package store keeps a result folder: its locks, its stored tallies, and the
// list of the files that shortq has written there.
//
//	state/plan                     the scenario and its points
//	state/scenario.yaml            the same, as a scenario file
//	state/POINT.tally              a point's chunks from 0 up
//	state/shard-I-of-N/POINT.tally one shard's later chunks, until they are merged
//	state/progress, and one a shard: what a run last said of itself
//	state/written                  the result files, one a line
package store

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"sync"

	"github.com/gofrs/flock"
)

// A Folder is a result folder. Its methods are safe for concurrent use.
type Folder struct {
	// Dir is the path that the user gave.
	Dir   string
	locks []*flock.Flock

	mu sync.Mutex
	// written maps the result files to whether this process has written them. It
	// is nil until read.
	written map[string]bool
}

// At returns the folder at a path, without touching it.
func At(dir string) *Folder { return &Folder{Dir: dir} }

func (f *Folder) state(names ...string) string {
	return filepath.Join(append([]string{f.Dir, "state"}, names...)...)
}

// ScenarioPath returns the path of a scenario file that repeats the stored run.
func (f *Folder) ScenarioPath() string { return f.state("scenario.yaml") }

// temporaryPrefix starts the name of a file that is still being written.
const temporaryPrefix = ".shortq-tmp-"

// replace writes a file under another name and then renames it, so that a
// reader or a crash sees the old contents or the new, never a part. If durable,
// the contents are on the disk before the rename, and the rename after it.
func replace(path string, durable bool, write func(io.Writer) error) (err error) {
	dir := filepath.Dir(path)
	file, err := createTemporary(dir)
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, cause(err))
	}
	buffer := bufio.NewWriterSize(file, 1<<16)
	if err = write(buffer); err == nil {
		err = buffer.Flush()
	}
	if err == nil && durable {
		err = file.Sync()
	}
	if closeErr := file.Close(); err == nil {
		err = closeErr
	}
	if err == nil {
		err = os.Rename(file.Name(), path)
	}
	if err != nil {
		_ = os.Remove(file.Name()) // at worst it stays until the next sweep
		if pathErr, ok := errors.AsType[*fs.PathError](err); ok && pathErr.Path == file.Name() {
			return fmt.Errorf("cannot write %s: %w", path, pathErr.Err)
		}
		return err
	}
	if durable {
		syncDir(dir)
	}
	return nil
}

// syncDir is best effort: Windows and some network file systems cannot sync a
// directory, and the file's own contents are already safe.
func syncDir(path string) {
	if dir, err := os.Open(path); err == nil {
		_ = dir.Sync()
		_ = dir.Close()
	}
}

// cause strips an error of a path that the message around it already gives.
func cause(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}
