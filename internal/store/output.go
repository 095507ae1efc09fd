package store

import (
	"crypto/sha256"
	"io"
	"os"
	"path/filepath"
	"sync"

	"github.com/shortq/shortq/internal/input"
)

// An output is a folder into which shortq writes files for its user. One rule protects all
// of them: a file is replaced or removed only if it has a checksum that shortq recorded
// when it wrote the file. Any other file that shortq once wrote is kept under another name.
// A file that shortq never wrote stops the command.
type output struct {
	dir string
	// recognizes reports a file that is not on the list, and yet was written by shortq.
	recognizes func(path string) bool

	mu   sync.Mutex // for the fields below
	list checksumList
	kept []keptFile
}

// write atomically writes a file, named with slashes from the folder.
func (o *output) write(name string, write func(io.Writer) error) error {
	if err := o.refuseForeign(name); err != nil {
		return err
	}
	hash := sha256.New()
	return replaceAfter(filepath.Join(o.dir, name), false, write, hash, func() error {
		sum := checksumOf(hash)
		if err := o.keepIfEdited(name, sum); err != nil {
			return err
		}
		o.mu.Lock()
		defer o.mu.Unlock()
		return o.list.add(name, sum)
	})
}

// removeListed removes the listed files that pass a test, or keeps them if they were edited.
// The test learns whether this process has written the file.
func (o *output) removeListed(test func(name string, fresh bool) bool) (gone []string, err error) {
	o.mu.Lock()
	err = o.list.read()
	for name, file := range o.list.files {
		if test(name, file.fresh) {
			gone = append(gone, name)
		}
	}
	o.mu.Unlock()
	for _, name := range gone {
		if err == nil {
			err = o.keepIfEdited(name, "")
		}
		if err == nil {
			err = remove(filepath.Join(o.dir, name))
		}
	}
	return gone, err
}

// prune is removeListed that also takes the files off the list.
func (o *output) prune(test func(name string, fresh bool) bool) error {
	gone, err := o.removeListed(test)
	if err != nil {
		return err
	}
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.list.rewrite(gone)
}

// lookUp returns the recorded checksums of a file, and whether it is on the list.
func (o *output) lookUp(name string) (sums []checksum, listed bool, err error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.list.lookUp(name)
}

// refuseForeign returns bad input if a file exists that shortq did not write.
func (o *output) refuseForeign(name string) error {
	_, listed, err := o.lookUp(name)
	if path := filepath.Join(o.dir, name); err == nil && !listed && exists(path) && !o.recognizes(path) {
		return refuse(path)
	}
	return err
}

func refuse(path string) error {
	return input.Errorf("%s was not written by shortq and would be overwritten; move it, or write to another place", path)
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}
