package export_test

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/railtime/railtime/export/csv"
	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/timetable"
)

var savedByReleases = []string{
	"format-1/week", "format-1/signalled",
	"format-2/network", "format-2/fleet", "format-2/booked",
}

// What a release saved is whole if saving it again gives the release's own CSV, to the byte.
func TestWhatEachReleaseSavedOpensWhole(t *testing.T) {
	for _, name := range savedByReleases {
		folder := "testdata/" + name
		p := testkit.Plan(t, folder+"/plan.xlsx")
		require.Equal(t, testkit.Plan(t, folder+"/plan"), p)

		again := t.TempDir()
		require.NoError(t, p.Save(again))
		tables, err := os.ReadDir(testkit.Path(folder, "plan"))
		require.NoError(t, err)
		for _, table := range tables {
			assert.Equal(t, fileText(t, testkit.Path(folder, "plan", table.Name())), fileText(t, filepath.Join(again, table.Name())))
		}

		for _, file := range []string{"day.csv", "day.xlsx", "late.csv", "late.xlsx"} {
			opened, err := timetable.Load(p, testkit.Path(folder, file))
			require.NoError(t, err)
			var saved bytes.Buffer
			require.NoError(t, csv.Write(&saved, opened))
			assert.Equal(t, fileText(t, testkit.Path(folder, file[:len(file)-len(filepath.Ext(file))]+".csv")), saved.String(), "%s/%s", name, file)
			assert.Empty(t, testkit.Conflicts(t, opened), "%s/%s", name, file)
		}
	}
}

func TestASavedWorkbookStillRemembersItsDisruptions(t *testing.T) {
	for _, name := range []string{"network", "fleet", "booked"} {
		folder := "testdata/format-2/" + name
		given, err := timetable.LoadDisruptions(testkit.Path(folder, "disruptions.csv"))
		require.NoError(t, err)
		late, err := timetable.Load(testkit.Plan(t, folder+"/plan"), testkit.Path(folder, "late.xlsx"))
		require.NoError(t, err)
		require.Len(t, late.Incidents, 1, name)
		assert.Equal(t, given, late.Incidents[0].Disruptions, name)
	}
}

func fileText(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(data)
}
