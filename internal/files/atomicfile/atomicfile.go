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
	t := transaction{scratches: map[string]*scratch{}}
	defer func() { err = errors.Join(err, t.end(err != nil)) }()
	for _, path := range slices.Sorted(maps.Keys(files)) {
		if err := t.stage(path, files[path]); err != nil {
			return fmt.Errorf("cannot write %s: %w", path, withoutName(err))
		}
	}
	for _, file := range t.files {
		if err := file.commit(); err != nil {
			return fmt.Errorf("cannot replace %s; close it if another program has it open: %w", file.target,
				withoutName(err))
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

// ReplaceInOrder is [Replace] for files that are numbered, and returns their paths by number.
func ReplaceInOrder(files Files) ([]string, error) {
	paths := slices.Collect(maps.Keys(files))
	collate.New(language.Und, collate.Numeric).SortStrings(paths)
	return paths, Replace(files)
}
