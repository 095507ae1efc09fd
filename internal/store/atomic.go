package store

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/rogpeppe/go-internal/robustio"
)

// temporaryPrefix starts the name of a file that is still being written.
const temporaryPrefix = ".shortq-tmp-"

func isTemporary(name string) bool { return strings.HasPrefix(name, temporaryPrefix) }

// replace writes a file under another name and then renames it, so that a
// reader or a crash sees the old contents or the new, never a part. If durable,
// the contents are on the disk before the rename, and the rename after it.
func replace(path string, durable bool, write func(io.Writer) error) error {
	return replaceAfter(path, durable, write, io.Discard, func() error { return nil })
}

// replaceAfter is replace with a step to take once the new contents are complete. By then, they
// have also been written to hash.
func replaceAfter(path string, durable bool, write func(io.Writer) error, hash io.Writer, beforeRename func() error) (err error) {
	dir := filepath.Dir(path)
	file, err := createTemporary(dir)
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, cause(err))
	}
	buffer := bufio.NewWriterSize(io.MultiWriter(file, hash), 1<<16)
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
		err = beforeRename()
	}
	if err == nil {
		err = systemRenamer.rename(file.Name(), path, durable)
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

// createTemporary differs from os.CreateTemp in leaving the permissions to the
// umask, so that results can be shared.
func createTemporary(dir string) (*os.File, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	return os.OpenFile(filepath.Join(dir, temporaryPrefix+rand.Text()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
}

// A renamer outwaits other programs. Windows refuses to replace a file while a
// virus scanner, a backup or an editor has it open.
type renamer struct {
	try    func(from, to string) error
	isBusy func(error) bool
	// patience is for checkpoints, whose failure would end a run. Other files get
	// one try, and robustio keeps that up for two seconds.
	patience time.Duration
}

var systemRenamer = renamer{try: robustio.Rename, isBusy: robustio.IsEphemeralError, patience: 5 * time.Minute}

func (r renamer) rename(from, to string, patient bool) error {
	deadline := time.Now().Add(r.patience)
	for {
		err := r.try(from, to)
		if err == nil || !r.isBusy(err) {
			return err
		}
		if _, gone := os.Lstat(from); gone != nil || !patient || time.Now().After(deadline) {
			return fmt.Errorf("cannot replace %s: %w; if another program has it open, close that and repeat the command", to, errors.Unwrap(err))
		}
	}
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

func writeString(text string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	}
}
