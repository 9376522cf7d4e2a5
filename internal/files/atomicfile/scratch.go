package atomicfile

import (
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strconv"

	"github.com/gofrs/flock"
)

const scratchPrefix = ".railtime-"

// A scratch is the temporary files of one transaction in one folder. Their names start with that of a
// marker file, which is locked while the transaction lasts. The system frees the lock if the program
// dies, and that is how [Sweep] tells litter from work in progress.
type scratch struct {
	marker *flock.Flock
	count  int
}

func newScratch(folder string) *scratch {
	Sweep(folder)
	marker := flock.New(filepath.Join(folder, scratchPrefix+rand.Text()))
	_ = marker.Lock() // a disk that has no locks is still written to, and is never swept
	return &scratch{marker: marker}
}

func (s *scratch) newName() string {
	s.count++
	return s.marker.Path() + "." + strconv.Itoa(s.count)
}

// release removes the marker. One that cannot be removed is left for the next sweep.
func (s *scratch) release() {
	_ = s.marker.Unlock()
	_ = os.Remove(s.marker.Path())
}

var scratchName = regexp.MustCompile(`^(` + regexp.QuoteMeta(scratchPrefix) + `[A-Z2-7]{26})(\.\d+)?$`)

// Sweep removes the temporary files that were left in a folder by a program that died while it wrote.
// What cannot be removed now is left for the next sweep.
func Sweep(folder string) {
	entries, _ := os.ReadDir(folder)
	for _, entry := range entries {
		match := scratchName.FindStringSubmatch(entry.Name())
		if match != nil && isAbandoned(filepath.Join(folder, match[1])) {
			_ = os.Remove(filepath.Join(folder, entry.Name()))
		}
	}
}

func isAbandoned(markerPath string) bool {
	marker := flock.New(markerPath, flock.SetFlag(os.O_RDONLY))
	free, err := marker.TryLock()
	_ = marker.Unlock() // the lock was only a question
	return free || errors.Is(err, fs.ErrNotExist)
}
