package atomicfile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func contents(t *testing.T, folder string) map[string]string {
	t.Helper()
	found := map[string]string{}
	require.NoError(t, filepath.WalkDir(folder, func(path string, _ fs.DirEntry, err error) error {
		text, _ := os.ReadFile(path) // a folder has none
		found[strings.TrimPrefix(path, folder)] = string(text)
		return err
	}))
	return found
}

func TestAFailedCommitPutsEverythingBack(t *testing.T) {
	folder := t.TempDir()
	in := func(name string) string { return filepath.Join(folder, name) }
	require.NoError(t, Replace(Files{in("a"): []byte("old"), in("b"): []byte("old"), in("z"): []byte("old")}))
	require.NoError(t, os.Link(in("b"), in("b2")))
	before := contents(t, folder)

	defer func() { rename = os.Rename }()
	rename = func(from, to string) error {
		if filepath.Base(to) == "z" {
			return errors.New("in use")
		}
		return os.Rename(from, to)
	}
	err := Replace(Files{in("a"): []byte("new"), in("b"): []byte("new"), in("new/deep/c"): []byte("new"), in("z"): []byte("new")})
	assert.ErrorContains(t, err, "close it if another program has it open")
	assert.Equal(t, before, contents(t, folder))
}

func TestPermissionsAndLinksAreKept(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows has neither")
	}
	t.Chdir(t.TempDir())
	require.NoError(t, Replace(Files{"shared": nil, "twin": nil, "locked": []byte("old")}))
	require.NoError(t, errors.Join(os.Chmod("shared", 0o666), os.Chmod("locked", 0o444), os.Link("twin", "twin2"), os.Symlink("shared", "link"), os.Symlink("later", "dangling")))

	assert.ErrorContains(t, Replace(Files{"link": []byte("lost"), "locked": nil}), "read-only")
	assert.ErrorContains(t, Replace(Files{"link": nil, "shared": nil}), "another of the outputs")
	require.NoError(t, Replace(Files{"link": []byte("1"), "twin": []byte("2"), "dangling": []byte("3")}))
	assert.Equal(t, map[string]string{"": "", "shared": "1", "link": "1", "twin": "2", "twin2": "2", "dangling": "3", "later": "3", "locked": "old"}, contents(t, "."))
	info, err := os.Stat("shared")
	require.NoError(t, err)
	assert.EqualValues(t, 0o666, info.Mode().Perm())
}
