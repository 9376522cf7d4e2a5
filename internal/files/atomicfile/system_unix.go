//go:build unix

package atomicfile

import (
	"io/fs"
	"os"
	"syscall"
)

func hasOtherNames(info fs.FileInfo) bool {
	stat, ok := info.Sys().(*syscall.Stat_t)
	return ok && stat.Nlink > 1
}

// keepOwner does what it may: only an administrator can give a file away, but a member can keep its group.
func keepOwner(file *os.File, like fs.FileInfo) {
	if stat, ok := like.Sys().(*syscall.Stat_t); ok && file.Chown(int(stat.Uid), int(stat.Gid)) != nil {
		_ = file.Chown(-1, int(stat.Gid))
	}
}

// linkAsBackup gives a file a second name, which costs no room.
func linkAsBackup(path, backup string) error { return os.Link(path, backup) }

// isInUse is never true here: a file that another program has open can still be replaced.
func isInUse(error) bool { return false }

func asSpelt(path string) string { return path }
