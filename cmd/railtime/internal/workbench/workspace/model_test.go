package workspace_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"
	"pgregory.net/rapid"

	"github.com/railtime/railtime/cmd/railtime/internal/workbench/editing"
	"github.com/railtime/railtime/cmd/railtime/internal/workbench/workspace"
	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/plan"
)

// A copyOfWork is the little that the user changes here: the kilometre of B, and when train 3 leaves.
type copyOfWork struct {
	km        int
	departure plan.Time
}

// An expectation is what the user should have, by the plain rules of the manual.
type expectation struct {
	shown, onDisk             copyOfWork
	planEdited, tableEdited   bool
	planClashes, tableClashes bool
	planGone, tableGone       bool
}

// A user works on a plan whose stations have notes, and on a timetable with a column of notes.
// In a workbook, B also has a comment, and the kilometre of C is a formula: that of B, and 6.
type user struct {
	expectation
	t         *rapid.T
	workspace *workspace.Workspace
	paths     workspace.Paths
}

func (u *user) inWorkbook() bool { return filepath.Ext(u.paths.Plan) == ".xlsx" }

func (u *user) session() workspace.Session {
	return u.workspace.At(u.workspace.Status().Version, english)
}

func (u *user) start() {
	var err error
	u.workspace, err = workspace.Open(context.Background(), u.paths)
	require.NoError(u.t, err)
}

func (u *user) writePlan(km int) {
	require.NoError(u.t, testkit.Crossing(u.t).Plan.Save(u.paths.Plan))
	if !u.inWorkbook() {
		text := fmt.Sprintf("id,km,tracks,notes\nA,0,2,\nB,%d,2,short loop\nC,20,2,\n", km)
		require.NoError(u.t, os.WriteFile(filepath.Join(u.paths.Plan, "stations.csv"), []byte(text), 0o600))
		return
	}
	file, err := excelize.OpenFile(u.paths.Plan)
	require.NoError(u.t, err)
	require.NoError(u.t, errors.Join(
		file.SetCellInt("stations", "B3", int64(km)), file.SetCellInt("stations", "B4", int64(km+6)),
		file.SetCellFormula("stations", "B4", "B3+6"),
		file.SetCalcProps(&excelize.CalcPropsOptions{FullCalcOnLoad: new(true)}),
		file.SetCellStr("stations", "D1", "notes"), file.SetCellStr("stations", "D3", "short loop"),
		file.AddComment("stations", excelize.Comment{Cell: "A3", Text: "surveyed"}), file.Save(), file.Close()))
}

// writeTable leaves most times out, as a published timetable does.
func (u *user) writeTable(departure plan.Time) {
	text := fmt.Sprintf("train,station,departure,notes\n3,A,%v,\n3,B,,school train\n3,C,,\n", departure)
	require.NoError(u.t, os.WriteFile(u.paths.Timetable, []byte(text), 0o600))
}

func (u *user) stations() (rows [][]string, rowOfB int) {
	grid, err := u.workspace.Grid("stations", english)
	require.NoError(u.t, err)
	return grid.Rows, slices.IndexFunc(grid.Rows, func(row []string) bool { return slices.Index(row, "B") == 0 })
}

func (u *user) typeKm(*rapid.T) {
	_, row := u.stations()
	u.shown.km = u.shown.km%9 + 1
	place := workspace.Place{Table: "stations", Row: row, Column: 1}
	require.NoError(u.t,
		u.session().SetCells(workspace.Block{Place: place, Cells: [][]string{{strconv.Itoa(u.shown.km)}}}))
	u.planEdited = true
}

func (u *user) insertOrDeleteRow(*rapid.T) {
	rows, _ := u.stations()
	place := workspace.Place{Table: "stations", Row: rapid.IntRange(1, len(rows)-1).Draw(u.t, "row")}
	if len(rows[place.Row]) == 0 {
		require.NoError(u.t, u.session().DeleteRows(workspace.Rows{Place: place}))
	} else {
		require.NoError(u.t, u.session().InsertRow(place))
	}
	u.planEdited = true
}

func (u *user) moveTrain(*rapid.T) {
	require.NoError(u.t, u.session().Move(editing.Move{ByS: 60}))
	u.shown.departure += 60
	u.tableEdited = true
}

func (u *user) save(*rapid.T) {
	err := u.session().Save()
	if u.planClashes || u.tableClashes {
		require.ErrorContains(u.t, err, "another program")
		return
	}
	require.NoError(u.t, err)
	u.expectation = expectation{shown: u.shown, onDisk: u.shown}
	u.requireFilesHoldAllOnShow()
}

func (u *user) reload(*rapid.T) {
	if u.planGone || u.tableGone {
		u.t.Skip("there is no file to load")
	}
	require.NoError(u.t, u.session().Reload())
	if u.planClashes {
		u.shown.km = u.onDisk.km
		u.planEdited = false
		u.planClashes = false
	}
	if u.tableClashes {
		u.shown.departure = u.onDisk.departure
		u.tableEdited = false
		u.tableClashes = false
	}
}

func (u *user) changePlanOutside(*rapid.T) {
	u.onDisk.km = 10 + (u.onDisk.km+1)%5
	u.writePlan(u.onDisk.km)
	u.planGone = false
	u.planClashes = u.planEdited
	if !u.planEdited {
		u.shown.km = u.onDisk.km
	}
}

func (u *user) changeTableOutside(*rapid.T) {
	u.onDisk.departure++
	u.writeTable(u.onDisk.departure)
	u.tableGone = false
	u.tableClashes = u.tableEdited
	if !u.tableEdited {
		u.shown.departure = u.onDisk.departure
	}
}

func (u *user) removeOutside(*rapid.T) {
	if u.planClashes || u.tableClashes {
		u.t.Skip("a clash stays one")
	}
	if rapid.Bool().Draw(u.t, "the plan") {
		require.NoError(u.t, os.RemoveAll(u.paths.Plan))
		u.planGone = true
	} else {
		require.NoError(u.t, os.RemoveAll(u.paths.Timetable))
		u.tableGone = true
	}
}

// restart counts a file that has gone as edited, since from then on only the draft has it.
func (u *user) restart(*rapid.T) {
	require.NoError(u.t, u.workspace.Close())
	u.start()
	u.planEdited = u.planEdited || u.planGone
	u.tableEdited = u.tableEdited || u.tableGone
}

func (u *user) crashInSave(t *rapid.T) {
	if u.planClashes || u.tableClashes {
		u.t.Skip("Save would refuse")
	}
	require.NoError(u.t, u.workspace.CrashInSave(rapid.IntRange(0, 3).Draw(u.t, "files written")))
	u.start()
	u.save(t)
}

func (u *user) openASecondWorkbench(*rapid.T) {
	second, err := workspace.Open(context.Background(), u.paths)
	if u.planGone {
		require.Error(u.t, err)
		return
	}
	require.NoError(u.t, err)
	require.NoError(u.t, errors.Join(second.At(second.Status().Version, english).Undo(), second.Close()))
}

func (u *user) callsOnShow() string {
	calls, err := u.workspace.Download(workspace.Order{File: "timetable.csv"}, english)
	require.NoError(u.t, err)
	return string(calls)
}

func (u *user) requireShown(*rapid.T) {
	u.workspace.Status()
	rows, b := u.stations()
	require.Equal(u.t, []string{"B", strconv.Itoa(u.shown.km), "2", "short loop"}, rows[b])
	if u.inWorkbook() {
		require.Equal(u.t, strconv.Itoa(u.shown.km+6), rows[len(rows)-1][1])
	}
	require.Regexp(u.t, `3,all,out,A,stop,[\d:]+,`+u.shown.departure.String(), u.callsOnShow())
	view := u.workspace.View(english)
	require.Equal(u.t, u.planEdited || u.tableEdited || u.planGone || u.tableGone, view.Unsaved)
	require.Equal(u.t, u.planClashes || u.tableClashes, view.ChangedOutside)
}

func (u *user) requireFilesHoldAllOnShow() {
	reader := *u
	reader.paths.Drafts = ""
	reader.start()
	shown, b := u.stations()
	saved, _ := reader.stations()
	require.Equal(u.t, shown, saved)
	require.Equal(u.t, u.callsOnShow(), reader.callsOnShow())

	calls, err := os.ReadFile(u.paths.Timetable)
	require.NoError(u.t, err)
	require.Regexp(u.t, `\n3,.*B,.*,school train\n`, string(calls))
	if u.inWorkbook() {
		require.Contains(u.t, commentsIn(u.t, u.paths.Plan, "stations"), fmt.Sprint("A", b+1, " surveyed"))
	}
	left, err := filepath.Glob(filepath.Join(filepath.Dir(u.paths.Plan), "*"))
	require.NoError(u.t, err)
	require.ElementsMatch(u.t, []string{u.paths.Plan, u.paths.Timetable}, left)
	drafts, _ := os.ReadDir(u.paths.Drafts)
	require.Empty(u.t, drafts)
}

func commentsIn(t require.TestingT, path, sheet string) (found []string) {
	file, err := excelize.OpenFile(path)
	require.NoError(t, err)
	defer file.Close()
	comments, err := file.GetComments(sheet)
	require.NoError(t, err)
	for _, comment := range comments {
		found = append(found, comment.Cell+" "+comment.Text)
	}
	return found
}

func TestTheUserAlwaysHasWhatTheyShould(t *testing.T) {
	folder := t.TempDir
	testkit.Property(t, 25, func(t *rapid.T) {
		work := folder()
		first := copyOfWork{km: 6, departure: plan.At(8, 30)}
		u := &user{t: t, expectation: expectation{shown: first, onDisk: first}, paths: workspace.Paths{
			Plan:      filepath.Join(work, testkit.Pick(t, "plan", "plan", "plan.xlsx")),
			Timetable: filepath.Join(work, "day.csv"), Drafts: folder(),
		}}
		u.writePlan(first.km)
		u.writeTable(first.departure)
		u.start()
		defer func() { require.NoError(t, u.workspace.Close()) }()
		t.Repeat(map[string]func(*rapid.T){
			"":     u.requireShown,
			"type": u.typeKm, "row": u.insertOrDeleteRow, "move": u.moveTrain, "save": u.save, "reload": u.reload,
			"change the plan": u.changePlanOutside, "change the timetable": u.changeTableOutside,
			"remove": u.removeOutside, "restart": u.restart, "crash": u.crashInSave, "second": u.openASecondWorkbench,
		})
	})
}
