package workspace_test

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/railtime/railtime/cmd/railtime/internal/workbench/workspace"
	"github.com/railtime/railtime/internal/files/atomicfile"
	"github.com/railtime/railtime/internal/testkit"
)

// secondReleaseDraftName is how the release of format 2 named a draft of a plan and its timetable.
func secondReleaseDraftName(paths workspace.Paths) string {
	text := atomicfile.Target(paths.Plan) + "\n" + atomicfile.Target(paths.Timetable) + "\n"
	return fmt.Sprintf("%x", sha256.Sum256([]byte(text)))[:16] + "-RELEASED.json"
}

// Each draft has a renamed station and a rescheduled timetable, neither of them saved.
func TestADraftOfARelease(t *testing.T) {
	saved := testkit.Path("testdata/format-2")
	for draftFile, planName := range map[string]string{"folder.json": "plan", "workbook.json": "plan.xlsx"} {
		folder := filepath.Join(t.TempDir(), "My Railway")
		require.NoError(t, os.CopyFS(folder, os.DirFS(filepath.Join(saved, "network"))))
		paths := workspace.Paths{
			Plan: filepath.Join(folder, planName), Timetable: filepath.Join(folder, "day.csv"), Drafts: t.TempDir(),
		}
		draft, err := os.ReadFile(filepath.Join(saved, "drafts", draftFile))
		require.NoError(t, err)
		require.NoError(t, os.WriteFile(filepath.Join(paths.Drafts, secondReleaseDraftName(paths)), draft, 0o600))

		s := open(t, paths)
		require.NoError(t, s.session().Save(), draftFile)
		assert.Equal(t, "สวนสาธารณะ", s.savedPlan().Stations[1].Name)
		want, err := os.ReadFile(filepath.Join(saved, "drafts", "day.csv"))
		require.NoError(t, err)
		got, err := os.ReadFile(paths.Timetable)
		require.NoError(t, err)
		assert.Equal(t, string(want), string(got))
	}
}
