package atomicfile

import (
	"cmp"
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
)

// A transaction is files on their way into place.
type transaction struct {
	files   []*staged
	folders []string // that it made, outermost first
}

// A staged file has its new content in a draft beside it, and its old content in a backup.
type staged struct {
	target, draft, backup string
	content               []byte
	// inPlace is set for a file with other names, which a rename would leave behind.
	inPlace   bool
	committed bool
}

func (t *transaction) stage(path string, content []byte) error {
	file := &staged{target: Target(path), content: content}
	old, err := os.Stat(file.target)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		old, err = nil, t.makeFolder(filepath.Dir(file.target))
	case err != nil:
	case !old.Mode().IsRegular():
		err = errors.New("it is a folder or a device; give the name of a file")
	case isReadOnly(file.target, old):
		err = errors.New("it is read-only; give another name, or make it writable")
	}
	if err != nil {
		return err
	}
	if slices.ContainsFunc(t.files, func(other *staged) bool { return other.target == file.target }) {
		return errors.New("it is another of the outputs; give each its own name")
	}
	t.files = append(t.files, file)
	if file.draft = beside(file.target); old == nil {
		return create(file.draft, content, nil)
	}
	file.backup, file.inPlace = beside(file.target), hasOtherNames(old)
	if file.inPlace || os.Link(file.target, file.backup) != nil {
		was, err := os.ReadFile(file.target)
		if err := cmp.Or(err, create(file.backup, was, old)); err != nil {
			return err
		}
	}
	return create(file.draft, content, old) // for a file written in place, this shows that there is room
}

func beside(path string) string { return filepath.Join(filepath.Dir(path), ".railtime-"+rand.Text()) }

// isReadOnly goes by the permissions too, which do not stop an administrator.
func isReadOnly(path string, info fs.FileInfo) bool {
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err == nil {
		defer file.Close()
	}
	return info.Mode().Perm()&0o222 == 0 || errors.Is(err, fs.ErrPermission)
}

func (t *transaction) makeFolder(path string) error {
	if _, err := os.Stat(path); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if err := cmp.Or(t.makeFolder(filepath.Dir(path)), os.Mkdir(path, 0o777)); err != nil {
		return err
	}
	t.folders = append(t.folders, path)
	return nil
}

// create writes a new file, with the permissions and owner of like if that is set.
func create(path string, content []byte, like fs.FileInfo) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	if like != nil {
		keepOwner(file, like)
		_ = file.Chmod(like.Mode().Perm()) // a disk that has no permissions may refuse them
	}
	_, err = file.Write(content)
	return cmp.Or(err, file.Sync(), file.Close())
}

// rename is replaced by tests, to make a commit fail half-way.
var rename = os.Rename

func (f *staged) commit() error {
	if f.inPlace {
		f.committed = true
		return os.WriteFile(f.target, f.content, 0)
	}
	err := rename(f.draft, f.target)
	f.committed = err == nil
	return err
}

// restore puts the old content back, or removes a file that is new.
func (f *staged) restore() error {
	switch {
	case f.backup == "":
		return os.Remove(f.target)
	case f.inPlace:
		was, err := os.ReadFile(f.backup)
		if err != nil {
			return err
		}
		return os.WriteFile(f.target, was, 0)
	}
	return os.Rename(f.backup, f.target)
}

// end clears up. A backup that could not be put back stays, and nothing can be done about the rest.
func (t *transaction) end(failed bool) {
	for _, file := range t.files {
		if _ = os.Remove(file.draft); !failed || !file.committed || file.restore() == nil {
			_ = os.Remove(file.backup)
		}
	}
	for _, folder := range slices.Backward(t.folders) {
		if failed {
			_ = os.Remove(folder)
		}
	}
}
