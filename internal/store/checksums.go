package store

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"hash"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
)

// A checksum is the start of the SHA-256 of a file, in hexadecimal.
type checksum string

const checksumBytes = 16

func checksumOf(h hash.Hash) checksum {
	return checksum(hex.EncodeToString(h.Sum(nil)[:checksumBytes]))
}

// readChecksum returns the checksum of a regular file, and whether it has only zero bytes.
// It returns "" for a file that cannot be read, a link or a folder.
func readChecksum(path string) (sum checksum, blank bool) {
	file, ok := openRegular(path)
	if !ok {
		return "", false
	}
	defer file.Close() //nolint:errcheck // only read
	h, zeros := sha256.New(), new(zeroDetector)
	if _, err := io.Copy(io.MultiWriter(h, zeros), file); err != nil {
		return "", false
	}
	return checksumOf(h), !zeros.sawOther
}

func openRegular(path string) (*os.File, bool) {
	if info, err := os.Lstat(path); err != nil || !info.Mode().IsRegular() {
		return nil, false
	}
	file, err := os.Open(path)
	return file, err == nil
}

type zeroDetector struct{ sawOther bool }

func (d *zeroDetector) Write(data []byte) (int, error) {
	d.sawOther = d.sawOther || slices.ContainsFunc(data, func(b byte) bool { return b != 0 })
	return len(data), nil
}

// A checksumList is a file with a line "CHECKSUM NAME" for each file that shortq has written.
// A line is added before the file takes its name, so a crash leaves no file unlisted. Older
// releases wrote lines with a name alone.
type checksumList struct {
	path string
	// optional says that a list which cannot be read or extended is no error. Files then go
	// unlisted, which loses none.
	optional bool
	files    map[string]*listedFile // nil until the list is read
}

type listedFile struct {
	sums  []checksum // of each version, the latest last
	fresh bool       // this process has written it
}

func (l *checksumList) read() error {
	if l.files != nil {
		return nil
	}
	data, err := os.ReadFile(l.path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) && !errors.Is(err, syscall.ENOTDIR) && !l.optional {
		return err
	}
	l.files = map[string]*listedFile{}
	for line := range strings.Lines(string(data)) {
		sum, name, hasSum := strings.Cut(strings.TrimRight(line, "\r\n"), " ")
		if !hasSum {
			name = sum
		}
		if !filepath.IsLocal(name) || filepath.Ext(name) == "" {
			continue
		}
		if file := l.entry(name); hasSum {
			file.sums = append(file.sums, checksum(sum))
		}
	}
	return nil
}

func (l *checksumList) entry(name string) *listedFile {
	if l.files[name] == nil {
		l.files[name] = new(listedFile)
	}
	return l.files[name]
}

func (l *checksumList) lookUp(name string) (sums []checksum, listed bool, err error) {
	if err := l.read(); err != nil || l.files[name] == nil {
		return nil, false, err
	}
	return l.files[name].sums, true, nil
}

// add records a version of a file, once the list has been read.
func (l *checksumList) add(name string, sum checksum) error {
	file := l.entry(name)
	if file.fresh = true; len(file.sums) > 0 && file.sums[len(file.sums)-1] == sum {
		return nil
	}
	file.sums = append(file.sums, sum)
	list, err := os.OpenFile(l.path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666)
	if err == nil {
		_, err = list.WriteString(lineOf(name, file))
		err = errors.Join(err, list.Close())
	}
	if err != nil && !l.optional {
		return fmt.Errorf("cannot write %s: %w", l.path, cause(err))
	}
	return nil
}

// lineOf starts with a newline, which ends a line that a full disk has cut short.
func lineOf(name string, file *listedFile) string {
	if len(file.sums) == 0 {
		return "\n" + name
	}
	return "\n" + string(file.sums[len(file.sums)-1]) + " " + name
}

// rewrite leaves out the files that are gone, and the earlier versions of the others.
func (l *checksumList) rewrite(gone []string) error {
	for _, name := range gone {
		delete(l.files, name)
	}
	var text strings.Builder
	for name, file := range l.files {
		text.WriteString(lineOf(name, file))
	}
	return replace(l.path, false, writeString(text.String()))
}
