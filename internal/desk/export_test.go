package desk

import (
	"crypto/rand"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/railtime/railtime/internal/atomicfile"
	"github.com/railtime/railtime/internal/words"
)

// CrashInSave does what Save does until so many of its files are in place, and then ends the desk.
func (d *Desk) CrashInSave(filesWritten int) error {
	var say words.Printer
	s := &saving{}
	if err := errors.Join(d.addPlan(s, say), d.addTable(s, say)); err != nil {
		return err
	}
	files := s.files()
	errs := []error{d.keep(files)}
	for i, path := range slices.Sorted(maps.Keys(files)) {
		if i < filesWritten {
			errs = append(errs, atomicfile.Replace(atomicfile.Files{path: files[path]}))
		}
	}
	litter := filepath.Join(filepath.Dir(d.disk.Timetable), ".railtime-"+rand.Text()+".1")
	return errors.Join(append(errs, os.WriteFile(litter, nil, 0o600), d.Close())...)
}
