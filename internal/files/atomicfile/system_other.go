//go:build !unix && !windows

package atomicfile

import (
	"errors"
	"io/fs"
	"os"
)

func hasOtherNames(fs.FileInfo) bool { return false }

func keepOwner(*os.File, fs.FileInfo) {}

func linkAsBackup(_, _ string) error { return errors.ErrUnsupported }

func isInUse(error) bool { return false }

func asSpelt(path string) string { return path }
