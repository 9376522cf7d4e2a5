package workspace

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"
	"time"

	"github.com/railtime/railtime/internal/files/planbook"
	"github.com/railtime/railtime/internal/files/planfiles"
)

// A watch tells whether a file or a plan's folder may have changed, by sizes and times alone.
// Opening a file at every look would get in the way of Excel, which saves by renaming.
type watch struct {
	stamp string
	// missing is set while there is nothing at the path.
	missing bool
}

// mayHaveChanged compares the files with those of the last look.
func (w *watch) mayHaveChanged(path string) bool {
	files, isFolder, err := planbook.FilesAt(path)
	hasTable := slices.ContainsFunc(files, func(file fs.FileInfo) bool { return planfiles.IsTable(file.Name()) })
	w.missing = errors.Is(err, fs.ErrNotExist) || (err == nil && isFolder && !hasTable)
	if err != nil || w.missing {
		return false
	}
	var stamp strings.Builder
	for _, file := range files {
		fmt.Fprintln(&stamp, file.Name(), file.Size(), file.ModTime().UnixNano())
	}
	changed := stamp.String() != w.stamp
	w.stamp = stamp.String()
	if slices.ContainsFunc(files, isFresh) {
		w.forget()
	}
	return changed
}

// forget makes the next look report a change.
func (w *watch) forget() { w.stamp = "" }

// isFresh reports whether a file could change again and keep its time, since a disk's clock moves in steps.
func isFresh(file fs.FileInfo) bool {
	step := 50 * time.Millisecond
	if file.ModTime().Nanosecond() == 0 {
		step = 2 * time.Second // as on a memory stick
	}
	return time.Since(file.ModTime()).Abs() < step
}
