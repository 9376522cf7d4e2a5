package atomicfile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
)

// Identity is the same for all paths that lead to one file, whether or not the file exists.
func Identity(path string) string {
	target := Target(path)
	if runtime.GOOS == "windows" || runtime.GOOS == "darwin" { // their names ignore letter case
		return strings.ToLower(target)
	}
	return target
}

// CheckReach returns an error if a path is on a drive or a share that is not there.
func CheckReach(path string) error {
	root := filepath.VolumeName(Target(path)) + string(filepath.Separator)
	if _, err := os.Stat(root); err != nil {
		return fmt.Errorf("cannot write %s: %w", path, unreachable(root, err))
	}
	return nil
}

func unreachable(root string, err error) error {
	return fmt.Errorf("%s is not there; connect it, or give another place: %w", root, withoutName(err))
}

// OldName returns a free name under which to keep what a file or a folder held: NAME.old, then NAME.old-2.
func OldName(stem, extension string) string {
	name := stem + ".old" + extension
	for n := 2; ; n++ {
		if _, err := os.Lstat(name); err != nil {
			return name
		}
		name = fmt.Sprint(stem, ".old-", n, extension)
	}
}

// OldNameOf is [OldName] for a file.
func OldNameOf(path string) string {
	extension := filepath.Ext(path)
	return OldName(strings.TrimSuffix(path, extension), extension)
}

// Target returns the file that writing to a path would change, through any links. It need not exist.
func Target(path string) string {
	const mostLinks = 40
	path, _ = filepath.Abs(path) // without a working folder it stays as it is, and fails when it is written
	for range mostLinks {
		if folder := filepath.Dir(path); folder != path {
			path = filepath.Join(Target(folder), filepath.Base(path))
		}
		linked, err := os.Readlink(path)
		if err != nil {
			break
		}
		if !filepath.IsAbs(linked) {
			linked = filepath.Join(filepath.Dir(path), linked)
		}
		if _, err := os.Stat(path); err != nil && !errors.Is(err, fs.ErrNotExist) {
			break // the links go round in a circle
		}
		path = linked
	}
	return path
}
