package workspace

import (
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/gofrs/flock"

	"github.com/railtime/railtime/internal/files/atomicfile"
)

// A draftStore is the drafts of one plan and timetable. Every workspace has a draft of its own, since two may be open
// at once. A workspace holds a lock for as long as it has a draft, so that no other workspace takes the draft up.
type draftStore struct {
	folder string
	// prefixes start the drafts' names. New drafts take the first.
	prefixes []string
	own      string
	lock     *flock.Flock
}

const (
	draftExtension = ".json"
	lockExtension  = ".lock"
)

func newDraftStore(paths Paths) *draftStore {
	s := &draftStore{folder: paths.Drafts}
	// Format 2 went by the paths as they were typed.
	for _, identify := range []func(string) string{atomicfile.Identity, atomicfile.Target} {
		var names []byte
		for _, path := range []string{paths.Plan, paths.Timetable} {
			if path != "" {
				names = fmt.Appendln(names, identify(path))
			}
		}
		s.prefixes = append(s.prefixes, sum(names)[:16]+"-")
	}
	s.own = filepath.Join(s.folder, s.prefixes[0]+rand.Text()+draftExtension)
	s.lock = flock.New(s.own + lockExtension)
	return s
}

func sum(content []byte) string { return fmt.Sprintf("%x", sha256.Sum256(content)) }

func (s *draftStore) write(content []byte) error {
	if err := os.MkdirAll(s.folder, 0o700); err != nil {
		return err
	}
	_ = s.lock.Lock() // on a disk that has no locks, a draft is still better than none
	return atomicfile.Replace(atomicfile.Files{s.own: content})
}

func (s *draftStore) remove() error { return errors.Join(removeIfThere(s.own), s.release()) }

func (s *draftStore) release() error {
	if !s.lock.Locked() {
		return nil
	}
	return unlockAndRemove(s.lock)
}

func unlockAndRemove(lock *flock.Flock) error {
	err := lock.Unlock()
	_ = os.Remove(lock.Path()) // on Windows, another workspace may be trying the lock; it then removes the file
	return err
}

func removeIfThere(path string) error {
	if err := os.Remove(path); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

// orphans are the drafts of workspaces that have ended, the newest first. They stay locked until they are released.
type orphans struct {
	paths []string
	locks []*flock.Flock
	// othersAtWork is set if a workspace that still runs has a draft.
	othersAtWork bool
}

func (s *draftStore) claimOrphans() *orphans {
	found := &orphans{}
	written := map[string]time.Time{}
	for _, path := range s.list() {
		lock := flock.New(path + lockExtension)
		if free, err := lock.TryLock(); !free && err == nil {
			found.othersAtWork = true
			continue
		}
		found.locks = append(found.locks, lock)
		if info, err := os.Stat(path); err == nil {
			found.paths = append(found.paths, path)
			written[path] = info.ModTime()
		}
	}
	slices.SortStableFunc(found.paths, func(a, b string) int { return written[b].Compare(written[a]) })
	return found
}

// list also names a draft of which only the lock is left.
func (s *draftStore) list() (paths []string) {
	entries, _ := os.ReadDir(s.folder) // there is no folder until there is a draft
	for _, entry := range entries {
		name := strings.TrimSuffix(entry.Name(), lockExtension)
		isOfTheseFiles := slices.ContainsFunc(s.prefixes, func(prefix string) bool {
			return strings.HasPrefix(name, prefix)
		})
		if isOfTheseFiles && filepath.Ext(name) == draftExtension {
			paths = append(paths, filepath.Join(s.folder, name))
		}
	}
	return slices.Compact(paths)
}

func (o *orphans) release() (err error) {
	for _, lock := range o.locks {
		err = errors.Join(err, unlockAndRemove(lock))
	}
	return err
}
