package table

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAFileCanBeRenamedWhileItIsRead(t *testing.T) {
	path := filepath.Join(t.TempDir(), "plan.xlsx")
	require.NoError(t, os.WriteFile(path, nil, 0o600))
	file, err := openToRead(path)
	require.NoError(t, err)
	defer file.Close()
	assert.NoError(t, os.Rename(path, path+".tmp"))
}
