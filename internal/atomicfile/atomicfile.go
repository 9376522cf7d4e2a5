// Package atomicfile writes files whole or not at all.
package atomicfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// A Batch stages files beside their targets, so that none is replaced until all are written.
// The zero value is ready. Call Discard when done with it.
type Batch struct {
	staged []stagedFile
}

type stagedFile struct{ draft, target string }

// Write replaces the file at path with what write produces.
func Write(path string, write func(io.Writer) error) error {
	var batch Batch
	defer batch.Discard()
	if err := batch.Add(path, write); err != nil {
		return err
	}
	return batch.Commit()
}

// Add stages one file, and makes its folder if need be.
func (b *Batch) Add(path string, write func(io.Writer) error) error {
	if err := b.stage(path, write); err != nil {
		var system *fs.PathError
		if errors.As(err, &system) {
			err = system.Err // the draft's name means nothing to the user
		}
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return nil
}

func (b *Batch) stage(path string, write func(io.Writer) error) error {
	if linked, err := filepath.EvalSymlinks(path); err == nil {
		path = linked
	}
	mode := fs.FileMode(0o666)
	if old, err := os.Stat(path); err == nil {
		if !old.Mode().IsRegular() {
			return errors.New("it is a folder or a device; give the name of a file")
		}
		mode = old.Mode().Perm()
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	draft := filepath.Join(filepath.Dir(path), ".railtime-"+rand.Text())
	file, err := os.OpenFile(draft, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return err
	}
	b.staged = append(b.staged, stagedFile{draft, path})
	buffered := bufio.NewWriter(file)
	if err = write(buffered); err == nil {
		err = errors.Join(buffered.Flush(), file.Sync())
	}
	return errors.Join(err, file.Close())
}

// Commit moves the staged files into place.
func (b *Batch) Commit() error {
	for len(b.staged) > 0 {
		file := b.staged[0]
		if err := os.Rename(file.draft, file.target); err != nil {
			return fmt.Errorf("cannot replace %s; close it if another program has it open: %w", file.target, errors.Unwrap(err))
		}
		b.staged = b.staged[1:]
	}
	return nil
}

// Discard removes whatever was staged and not committed.
func (b *Batch) Discard() {
	for _, file := range b.staged {
		_ = os.Remove(file.draft) // nothing more can be done about a draft that stays
	}
	b.staged = nil
}
