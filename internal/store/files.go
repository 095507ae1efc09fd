package store

import (
	"bytes"
	"io"
	"path/filepath"

	"github.com/shortq/shortq/internal/input"
)

// listName is the checksum list of a folder that holds no run.
const listName = ".shortq-written"

// A File is the whole of something to write.
type File struct {
	Name string
	Data []byte
}

// Render returns the file that write produces.
func Render(name string, write func(io.Writer) error) (File, error) {
	var buffer bytes.Buffer
	err := write(&buffer)
	return File{name, buffer.Bytes()}, err
}

// WriteFiles writes files into a folder that holds no run. If one of them would
// replace someone else's, it writes none. The notes say which edited files it has kept.
func WriteFiles(dir string, files []File) (notes []string, err error) {
	// The folder may be shared, and its list another user's.
	o := &output{dir: dir, recognizes: looksOwn, list: checksumList{path: filepath.Join(dir, listName), optional: true}}
	for _, f := range files {
		if err := o.refuseForeign(f.Name); err != nil {
			return nil, err
		}
		if path := filepath.Join(dir, f.Name); isOtherTable(path, f.Data) {
			return nil, input.Errorf("%s is another kind of table and would be overwritten; move it, or write to another place", path)
		}
	}
	for _, f := range files {
		if err = o.write(f.Name, writeString(string(f.Data))); err != nil {
			break
		}
	}
	return o.takeNotes(), err
}
