package table

import (
	"io/fs"
	"os"

	"golang.org/x/sys/windows"
)

// openToRead lets other programs rename the file while it is open, which [os.Open] does not.
// Excel saves by renaming, and would fail.
func openToRead(path string) (*os.File, error) {
	const sharing = windows.FILE_SHARE_READ | windows.FILE_SHARE_WRITE | windows.FILE_SHARE_DELETE
	name, err := windows.UTF16PtrFromString(path)
	if err != nil {
		return nil, &fs.PathError{Op: "open", Path: path, Err: err}
	}
	handle, err := windows.CreateFile(name, windows.GENERIC_READ, sharing, nil, windows.OPEN_EXISTING, 0, 0)
	if err != nil {
		return os.Open(path) // it copes with very long paths, and words the error
	}
	return os.NewFile(uintptr(handle), path), nil
}
