package workspace_test

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/language"

	"github.com/railtime/railtime/cmd/railtime/internal/planedit"
	"github.com/railtime/railtime/cmd/railtime/internal/workbench/workspace"
	"github.com/railtime/railtime/examples"
	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// A planner is a workspace that a test acts on in one language.
type planner struct {
	*workspace.Workspace
	t   *testing.T
	say words.Printer
}

func newPlanner(t *testing.T, paths workspace.Paths) planner {
	t.Helper()
	return planner{Workspace: open(t, paths).Workspace, t: t}
}

func (b planner) now() workspace.Session { return b.At(b.View(b.say).Version, b.say) }

func (b planner) set(table string, row, column int, cells ...string) {
	b.t.Helper()
	place := workspace.Place{Table: table, Row: row, Column: column}
	require.NoError(b.t, b.now().SetCells(workspace.Block{Place: place, Cells: [][]string{cells}}))
}

// shared downloads the one file, and returns where it is and what it holds.
func (b planner) shared() (string, *timetable.Timetable) {
	b.t.Helper()
	content, err := b.Download(workspace.Order{File: "plan-and-timetable.xlsx"}, b.say)
	require.NoError(b.t, err)
	path := filepath.Join(b.t.TempDir(), "shared.xlsx")
	require.NoError(b.t, os.WriteFile(path, content, 0o600))
	return path, loadShared(b.t, path)
}

func loadShared(t *testing.T, path string) *timetable.Timetable {
	t.Helper()
	p, err := plan.Load(path)
	require.NoError(t, err)
	table, err := timetable.Load(p, path)
	require.NoError(t, err)
	return table
}

func TestARenameFollowsEverywhereAndIsUndone(t *testing.T) {
	t.Parallel()
	b := newPlanner(t, workspace.Paths{})
	require.NoError(t, b.now().OpenExample("junction"))
	require.NoError(t, b.now().Generate(0))
	_, before := b.shared()
	first := before.Trains[0]
	delay := timetable.Delay{Train: first.Number, Station: first.Calls[0].Station, By: 5 * time.Minute}
	require.NoError(t, b.now().Dispatch(workspace.Trouble{Disruptions: timetable.Disruptions{delay}}))
	require.NoError(t, b.now().Accept())
	_, before = b.shared()

	renames := 0
	for table, rows := range map[string]int{
		"stations": len(before.Plan.Stations), "patterns": len(before.Plan.Patterns), "trains": len(before.Plan.Trains),
	} {
		for row := 1; row <= rows; row++ {
			b.set(table, row, 0, fmt.Sprint("ใหม่ ", renames))
			renames++
			view := b.View(b.say)
			require.Empty(t, view.Faults, table)
			require.Empty(t, view.Notes, "the timetable is still up to date")
		}
	}
	_, renamed := b.shared()
	assert.Regexp(t, "^ใหม่", renamed.Trains[0].Calls[0].Station)
	assert.Equal(t, before.Trains[0].Calls[1].Arrival, renamed.Trains[0].Calls[1].Arrival)
	delay.Station = renamed.Train(first.Number, 0).Calls[0].Station
	assert.Equal(t, []timetable.Disruption{delay}, renamed.Incidents[0].Disruptions)

	for range renames {
		require.NoError(t, b.now().Undo())
	}
	_, undone := b.shared()
	assert.Equal(t, before, undone)
}

func TestTheSharedFileOpensWholeAndIsSavedAgain(t *testing.T) {
	t.Parallel()
	b := newPlanner(t, workspace.Paths{})
	b.say = words.In(language.Thai)
	require.NoError(t, b.now().StartBlank(planedit.Line{Name: "สาย ก", Stations: "สถานี\tกม.\n007\t0\n=B1\t8\nค\t20"}))
	require.NoError(t, b.now().Generate(0))
	march := plan.DateOf(2027, time.March, 1)
	require.NoError(t, b.now().AddWorks(workspace.NewWorks{
		Station: "007", ToStation: "=B1", From: "10:00", Until: "10:40", First: march, Days: []plan.Day{plan.Monday},
	}))
	require.NoError(t, b.now().Generate(0))
	path, sent := b.shared()
	require.NotEmpty(t, sent.Exceptions)

	colleague := newPlanner(t, workspace.Paths{Plan: path, Drafts: t.TempDir()})
	assert.False(t, colleague.View(b.say).Unsaved)
	_, opened := colleague.shared()
	assert.Equal(t, sent, opened)

	require.NoError(t, colleague.now().OpenDate(march+1))
	require.NoError(t, colleague.now().Delete(0))
	assert.True(t, colleague.View(b.say).Unsaved)
	require.NoError(t, colleague.now().Save())
	assert.False(t, colleague.View(b.say).Unsaved)
	saved := loadShared(t, path)
	assert.Equal(t, sent.Trains, saved.Trains)
	assert.Equal(t, []string{sent.Trains[0].Number}, saved.Exceptions[1].Without)

	// A delay on one date is no part of the year.
	delay := timetable.Delay{Train: sent.Trains[3].Number, Station: sent.Trains[3].Calls[0].Station, By: time.Minute}
	require.NoError(t, colleague.now().Dispatch(workspace.Trouble{Disruptions: timetable.Disruptions{delay}}))
	require.NoError(t, colleague.now().Accept())
	require.NoError(t, colleague.now().Save())
	assert.Equal(t, saved, loadShared(t, path))
}

func TestPatternsAndSectionsFollowTheStations(t *testing.T) {
	t.Parallel()
	b := newPlanner(t, workspace.Paths{})
	require.NoError(t, b.now().StartBlank(planedit.Line{Stations: "A 0\nB 8\nC 20", IsSingle: true}))
	b.set("patterns", 2, 0, "fast")
	b.set("patterns", 2, 3, "0")
	require.NoError(t, b.now().InsertRow(workspace.Place{Table: "stations", Row: 3}))
	b.set("stations", 3, 0, "X", "14", "2")
	b.set("stations", 5, 0, "D", "25", "2")
	require.NoError(t, b.now().DeleteRows(workspace.Rows{Place: workspace.Place{Table: "stations", Row: 2}}))
	require.Empty(t, b.View(b.say).Faults)
	require.NoError(t, b.now().Generate(0))

	_, table := b.shared()
	assert.Equal(t, []string{"A", "X", "C", "D"}, table.Plan.Patterns[0].Stops)
	assert.Equal(t, []string{"A", "C"}, table.Plan.Patterns[1].Stops)
	assert.Equal(t, []plan.Section{
		{From: "A", To: "X", Tracks: 1}, {From: "X", To: "C", Tracks: 1}, {From: "C", To: "D", Tracks: 1},
	}, table.Plan.Sections)
}

func TestWhatTheThaiGridShowsMeansTheSameWhenPastedBack(t *testing.T) {
	testkit.Thorough(t)
	t.Parallel()
	planOf := func(b planner) *plan.Plan {
		content, err := b.Download(workspace.Order{File: "plan.xlsx"}, words.Printer{})
		require.NoError(t, err)
		path := filepath.Join(t.TempDir(), "plan.xlsx")
		require.NoError(t, os.WriteFile(path, content, 0o600))
		p, err := plan.Load(path)
		require.NoError(t, err)
		return p
	}
	for _, name := range examples.Names() {
		b := newPlanner(t, workspace.Paths{})
		b.say = words.In(language.Thai)
		require.NoError(t, b.now().OpenExample(name))
		before := planOf(b)
		for _, table := range b.View(b.say).Tables {
			if grid, err := b.Grid(table.Name, b.say); err == nil {
				require.NoError(t, b.now().SetCells(workspace.Block{
					Place: workspace.Place{Table: table.Name}, Cells: grid.Rows,
				}))
			}
		}
		require.Empty(t, b.View(b.say).Faults, name)
		assert.Equal(t, before, planOf(b), name)
	}
}
