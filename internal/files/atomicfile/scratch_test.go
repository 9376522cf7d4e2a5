package atomicfile

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestLitterIsSweptButNotALiveTransactionsFiles(t *testing.T) {
	folder := t.TempDir()
	in := func(name string) string { return filepath.Join(folder, name) }
	live := transaction{scratches: map[string]*scratch{}}
	require.NoError(t, live.stage(in("a"), []byte("new")))

	dead := scratchPrefix + strings.Repeat("A", 26)
	withoutMarker := scratchPrefix + strings.Repeat("B", 26) + ".1"
	for _, name := range []string{dead, dead + ".1", withoutMarker, ".railtime-notes"} {
		require.NoError(t, os.WriteFile(in(name), nil, 0o600))
	}
	require.NoError(t, Replace(Files{in("b"): []byte("new")}))
	require.NoError(t, live.files[0].commit())
	require.NoError(t, live.end(false))

	left, err := filepath.Glob(in("*"))
	require.NoError(t, err)
	assert.Equal(t, []string{in(".railtime-notes"), in("a"), in("b")}, left)
}
