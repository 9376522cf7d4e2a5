package workspace

import (
	"crypto/rand"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/railtime/railtime/internal/files/atomicfile"
	"github.com/railtime/railtime/internal/text/words"
)

// CrashInSave does what Save does until so many of its files are in place, and then ends the workspace.
func (ws *Workspace) CrashInSave(filesWritten int) error {
	var say words.Printer
	s := &saving{}
	if err := errors.Join(ws.addPlan(s, say), ws.addTable(s, say)); err != nil {
		return err
	}
	files := s.files()
	errs := []error{ws.keep(files)}
	for i, path := range slices.Sorted(maps.Keys(files)) {
		if i < filesWritten {
			errs = append(errs, atomicfile.Replace(atomicfile.Files{path: files[path]}))
		}
	}
	litter := filepath.Join(filepath.Dir(ws.disk.Timetable), ".railtime-"+rand.Text()+".1")
	return errors.Join(append(errs, os.WriteFile(litter, nil, 0o600), ws.Close())...)
}
