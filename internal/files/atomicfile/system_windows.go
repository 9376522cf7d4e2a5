package atomicfile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/sys/windows"
)

func hasOtherNames(fs.FileInfo) bool { return false }

func keepOwner(*os.File, fs.FileInfo) {}

// linkAsBackup refuses, so that the backup is a copy. Windows shares a file by all its names at once,
// so a link could not be removed while Excel had the file open.
func linkAsBackup(_, _ string) error { return errors.ErrUnsupported }

func isInUse(err error) bool {
	return errors.Is(err, windows.ERROR_SHARING_VIOLATION) || errors.Is(err, windows.ERROR_LOCK_VIOLATION)
}

// asSpelt returns a path with its file's name in the letter case that it has on disk.
// A file that is replaced would otherwise take the case in which its name was typed.
func asSpelt(path string) string {
	spelt, err := filepath.EvalSymlinks(path)
	if err != nil || !strings.EqualFold(filepath.Base(spelt), filepath.Base(path)) {
		return path
	}
	return filepath.Join(filepath.Dir(path), filepath.Base(spelt))
}
