package planbook

import (
	"bytes"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/railtime/railtime/internal/files/planfiles"
	"github.com/railtime/railtime/internal/files/table"
)

// Open reads a folder or a workbook.
func Open(path string) (*Book, error) {
	workbook, folder, err := contents(path)
	switch {
	case err != nil:
		return nil, err
	case folder == nil:
		return FromWorkbook(filepath.Base(path), workbook)
	}
	return FromFolder(folder)
}

// IsAt reports whether a folder or a workbook holds the very bytes that the book was read from.
func (b *Book) IsAt(path string) bool {
	workbook, folder, err := contents(path)
	return err == nil && bytes.Equal(workbook, b.Workbook) && maps.EqualFunc(folder, b.Folder, bytes.Equal)
}

// FilesAt describes the files that hold a plan, and opens none of them. That is the workbook itself,
// or a folder's tables and notes.
func FilesAt(path string) (files []fs.FileInfo, isFolder bool, err error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, false, err
	}
	if !info.IsDir() {
		return []fs.FileInfo{info}, false, nil
	}
	entries, err := os.ReadDir(path)
	for _, entry := range entries {
		isTable := planfiles.IsTable(entry.Name())
		if !isTable && !IsNotes(entry.Name()) {
			continue
		}
		info, err := os.Stat(filepath.Join(path, entry.Name())) // which follows a link
		if err == nil && !info.IsDir() && (isTable || info.Size() <= mostNotesBytes) {
			files = append(files, info)
		}
	}
	return files, true, err
}

func contents(path string) (workbook []byte, folder map[string][]byte, err error) {
	files, isFolder, err := FilesAt(path)
	if err != nil {
		return nil, nil, err
	}
	if !isFolder {
		workbook, err = table.ReadFile(path)
		return workbook, nil, err
	}
	folder = map[string][]byte{}
	for _, file := range files {
		folder[file.Name()], err = table.ReadFile(filepath.Join(path, file.Name()))
		if err != nil {
			return nil, nil, err
		}
	}
	return nil, folder, nil
}

const mostNotesBytes = 1 << 20

// Earlier stands between a table's name and a number, in the name of a copy that was kept when the
// table was written afresh.
const Earlier = " before "

// IsNotes reports whether a file beside the tables goes with them: a text such as a README, or an earlier table.
func IsNotes(name string) bool {
	if held, _, isEarlier := strings.Cut(name, Earlier); isEarlier && slices.Contains(planfiles.Tables(), held) {
		return true
	}
	return slices.Contains([]string{".txt", ".md"}, strings.ToLower(filepath.Ext(name)))
}
