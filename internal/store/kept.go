package store

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/shortq/shortq/internal/prose"
)

// A keptFile was renamed, because replacing or removing it could have lost an edit.
type keptFile struct {
	from, to string
	// edited is false if there is no checksum to tell.
	edited bool
}

// keepIfEdited renames a file unless it is as shortq wrote it, or as it is about to be written.
func (o *output) keepIfEdited(name string, next checksum) error {
	path := filepath.Join(o.dir, name)
	recorded, _, err := o.lookUp(name)
	if err != nil || !exists(path) {
		return err
	}
	// A power cut can leave a file empty or full of zeros.
	if sum, blank := readChecksum(path); blank || sum != "" && (sum == next || slices.Contains(recorded, sum)) {
		return nil
	}
	return o.keep(path, len(recorded) > 0)
}

// keep gives a file a name that no other has.
func (o *output) keep(path string, edited bool) error {
	to := keptName(path, edited, "")
	for number := 2; exists(to); number++ {
		to = keptName(path, edited, fmt.Sprint("-", number))
	}
	if err := systemRenamer.rename(path, to, false); err != nil {
		return err
	}
	o.mu.Lock()
	defer o.mu.Unlock()
	o.kept = append(o.kept, keptFile{path, to, edited})
	return nil
}

// keptName leaves an edited file its extension, so that it still opens. Files without a
// checksum are many and mostly unedited, so they get one that a pattern such as *.csv skips.
func keptName(path string, edited bool, suffix string) string {
	if extension := filepath.Ext(path); edited {
		return strings.TrimSuffix(path, extension) + ".edited" + suffix + extension
	}
	return path + suffix + ".bak"
}

// takeNotes says which files were kept since it was last called.
func (o *output) takeNotes() (notes []string) {
	const mostNamed = 5
	o.mu.Lock()
	defer o.mu.Unlock()
	var edited, unknown []keptFile
	for _, file := range slices.SortedFunc(slices.Values(o.kept), func(a, b keptFile) int { return strings.Compare(a.from, b.from) }) {
		if file.edited {
			edited = append(edited, file)
		} else {
			unknown = append(unknown, file)
		}
	}
	o.kept = nil
	for _, file := range edited[:min(len(edited), mostNamed)] {
		notes = append(notes, fmt.Sprintf("%s was edited, and is kept as %s", file.from, file.to))
	}
	if more := len(edited) - mostNamed; more > 0 {
		notes = append(notes, fmt.Sprintf("and so for %s, each with .edited in its name", prose.Count(more, "more file")))
	}
	if len(unknown) > 0 {
		notes = append(notes, fmt.Sprintf("shortq has no checksum of %s here, as after an upgrade, and so cannot tell if you edited any. "+
			"Each is kept with .bak added to its name, as in %s; delete those that you do not need", prose.Count(len(unknown), "old file"), unknown[0].to))
	}
	return notes
}
