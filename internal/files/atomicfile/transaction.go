package atomicfile

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
)

// A transaction is files on their way into place.
type transaction struct {
	files   []*staged
	folders []string // that it made, outermost first
	// scratches holds its temporary files, by their folder.
	scratches map[string]*scratch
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
	file := &staged{target: asSpelt(Target(path)), content: content}
	old, err := os.Stat(file.target)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		old = nil
		err = t.makeFolder(filepath.Dir(file.target))
	case err != nil:
	default:
		err = checkWritable(file.target, old)
	}
	if err != nil {
		return err
	}
	isSame := func(other *staged) bool { return Identity(other.target) == Identity(file.target) }
	if slices.ContainsFunc(t.files, isSame) {
		return errors.New("it is another of the outputs; give each its own name")
	}
	t.files = append(t.files, file)
	file.draft = t.nameBeside(file.target)
	if old == nil {
		return create(file.draft, content, nil)
	}
	file.backup = t.nameBeside(file.target)
	file.inPlace = hasOtherNames(old)
	if file.inPlace || linkAsBackup(file.target, file.backup) != nil {
		was, err := os.ReadFile(file.target)
		if err != nil {
			return err
		}
		if err := create(file.backup, was, old); err != nil {
			return err
		}
	}
	return create(file.draft, content, old) // for a file written in place, this shows that there is room
}

// nameBeside returns the name for a temporary file in the same folder as a path.
func (t *transaction) nameBeside(path string) string {
	folder := filepath.Dir(path)
	if t.scratches[folder] == nil {
		t.scratches[folder] = newScratch(folder)
	}
	return t.scratches[folder].newName()
}

// checkWritable goes by the permissions too, which do not stop an administrator.
func checkWritable(path string, info fs.FileInfo) error {
	if !info.Mode().IsRegular() {
		return errors.New("it is a folder or a device; give the name of a file")
	}
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err == nil {
		defer file.Close()
	}
	if info.Mode().Perm()&0o222 == 0 || errors.Is(err, fs.ErrPermission) {
		return errors.New("it is read-only; give another name, or make it writable")
	}
	if isInUse(err) {
		return errors.New("another program has it open; close it there, or give another name")
	}
	return nil
}

func (t *transaction) makeFolder(path string) error {
	_, err := os.Stat(path)
	if !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	parent := filepath.Dir(path)
	if parent == path {
		return unreachable(path, err)
	}
	if err := t.makeFolder(parent); err != nil {
		return err
	}
	if err := os.Mkdir(path, 0o777); err != nil {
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

// end clears up, and after a failure puts the old files back. A temporary file that cannot be removed
// is left for the next sweep.
func (t *transaction) end(failed bool) (err error) {
	for _, file := range t.files {
		_ = os.Remove(file.draft)
		if failed && file.committed {
			err = errors.Join(err, file.restoreOrKeep())
		}
		_ = os.Remove(file.backup)
	}
	for _, scratch := range t.scratches {
		scratch.release()
	}
	if failed {
		for _, folder := range slices.Backward(t.folders) {
			_ = os.Remove(folder)
		}
	}
	return err
}

// restoreOrKeep gives the backup a name of its own if it cannot be put back, since a sweep would remove it.
func (f *staged) restoreOrKeep() error {
	err := f.restore()
	if err == nil {
		return nil
	}
	kept := OldNameOf(f.target)
	if f.backup != "" && os.Rename(f.backup, kept) == nil {
		return fmt.Errorf("%s could not be put back as it was; what it held is in %s", f.target, kept)
	}
	return fmt.Errorf("%s could not be put back as it was: %w", f.target, withoutName(err))
}
