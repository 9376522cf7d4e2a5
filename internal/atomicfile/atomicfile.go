// Package atomicfile replaces files together or not at all, and keeps their permissions and links.
package atomicfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"golang.org/x/text/collate"
	"golang.org/x/text/language"
)

// Files holds the content of each file by its path.
type Files = map[string][]byte

// Render returns what write produces.
func Render(write func(io.Writer) error) ([]byte, error) {
	var content bytes.Buffer
	err := write(&content)
	return content.Bytes(), err
}

// Replace writes every file, and makes its folder if need be. After an error all is as it was.
func Replace(files Files) (err error) {
	var t transaction
	defer func() { t.end(err != nil) }()
	for _, path := range slices.Sorted(maps.Keys(files)) {
		if err := t.stage(path, files[path]); err != nil {
			return fmt.Errorf("cannot write %s: %w", path, withoutName(err))
		}
	}
	for _, file := range t.files {
		if err := file.commit(); err != nil {
			return fmt.Errorf("cannot replace %s; close it if another program has it open: %w", file.target, withoutName(err))
		}
	}
	return nil
}

// withoutName drops the name of a draft from an error, since it means nothing to the user.
func withoutName(err error) error {
	if system, ok := errors.AsType[*fs.PathError](err); ok {
		return system.Err
	}
	if system, ok := errors.AsType[*os.LinkError](err); ok {
		return system.Err
	}
	return err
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

// ReplaceInOrder is [Replace] for files that are numbered, and returns their paths by number.
func ReplaceInOrder(files Files) ([]string, error) {
	paths := slices.Collect(maps.Keys(files))
	collate.New(language.Und, collate.Numeric).SortStrings(paths)
	return paths, Replace(files)
}
