package atomicfile

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/windows"
)

// holdAsExcelDoes opens a file to read and write, and lets others only read it.
func holdAsExcelDoes(t *testing.T, path string) {
	t.Helper()
	const access = windows.GENERIC_READ | windows.GENERIC_WRITE
	name := windows.StringToUTF16Ptr(path)
	handle, err := windows.CreateFile(name, access, windows.FILE_SHARE_READ, nil, windows.OPEN_EXISTING, 0, 0)
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, windows.CloseHandle(handle)) })
}

func TestAFileThatExcelHoldsIsRefusedWithNoLitter(t *testing.T) {
	folder := t.TempDir()
	free := filepath.Join(folder, "a.csv")
	held := filepath.Join(folder, "day.xlsx")
	require.NoError(t, Replace(Files{free: []byte("old"), held: []byte("old")}))
	before := contents(t, folder)
	holdAsExcelDoes(t, held)
	assert.ErrorContains(t, Replace(Files{free: []byte("new"), held: []byte("new")}), "another program has it open")
	assert.Equal(t, before, contents(t, folder))
}

func TestAMissingDriveIsAnError(t *testing.T) {
	if _, err := os.Stat(`A:\`); err == nil {
		t.Skip("this machine has a drive A:")
	}
	for _, path := range []string{`a:b.csv`, `A:\plans\day.xlsx`} {
		assert.ErrorContains(t, CheckReach(path), "is not there")
		assert.ErrorContains(t, Replace(Files{path: nil}), "is not there")
	}
}

func TestNamesThatDifferInCaseAreOneFile(t *testing.T) {
	t.Chdir(t.TempDir())
	assert.ErrorContains(t, Replace(Files{"Day.csv": nil, "day.csv": nil}), "another of the outputs")
	require.NoError(t, Replace(Files{"Day.csv": []byte("old")}))
	require.NoError(t, Replace(Files{"day.csv": []byte("new")}))
	assert.Equal(t, map[string]string{"": "", "Day.csv": "new"}, contents(t, "."))
}
