package workspace_test

import (
	"bytes"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"

	"github.com/railtime/railtime/cmd/railtime/internal/workbench/workspace"
	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/timetable"
)

func TestSaveLooksAtTheVeryBytesOfEachFile(t *testing.T) {
	s := onFiles(t, testkit.Crossing(t), "plan")
	stations := filepath.Join(s.paths.Plan, "stations.csv")
	longAgo := time.Now().Add(-time.Hour)
	for _, path := range append(glob(t, s.paths.Plan, "*"), s.paths.Timetable) {
		require.NoError(t, os.Chtimes(path, longAgo, longAgo))
	}
	s.Status()
	s.setKm("11")

	text, err := os.ReadFile(stations)
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(stations, bytes.Replace(text, []byte("12"), []byte("13"), 1), 0o600))
	require.NoError(t, os.Chtimes(stations, longAgo, longAgo))
	s.Status()
	assert.False(t, s.View(english).ChangedOutside, "a look goes by size and time, and reads nothing")
	assert.ErrorContains(t, s.session().Save(), "another program")
	assert.True(t, s.View(english).ChangedOutside)
	assert.InDelta(t, 13, s.savedPlan().Stations[2].Km, 0)
}

func glob(t *testing.T, parts ...string) []string {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join(parts...))
	require.NoError(t, err)
	return paths
}

func TestADraftThatTheFilesHoldIsDropped(t *testing.T) {
	s := onFiles(t, testkit.Crossing(t), "plan.xlsx")
	s.setKm("11")
	require.NoError(t, errors.Join(s.session().Delete(0), s.CrashInSave(2)))
	view := open(t, s.paths).View(english)
	assert.Empty(t, view.Notes)
	assert.False(t, view.Unsaved)
	assert.Empty(t, glob(t, s.paths.Drafts, "*"))
}

func TestADraftIsFoundInAnyLetterCase(t *testing.T) {
	if runtime.GOOS != "windows" {
		t.Skip("names that differ in case are different files here")
	}
	s := onFiles(t, testkit.Crossing(t), "Plan.xlsx")
	s.setKm("11")
	s.paths.Plan = strings.ToLower(s.paths.Plan)
	assert.Equal(t, "11", s.restart().km())
}

func TestSaveSaysWhatIsInNoFile(t *testing.T) {
	s := onFiles(t, testkit.Crossing(t), "plan")
	delay := timetable.Delay{Train: "2", Station: "C", By: 9 * time.Minute}
	require.NoError(t, s.session().Dispatch(workspace.Trouble{Disruptions: timetable.Disruptions{delay}}))
	assert.ErrorContains(t, s.session().Save(), "Accept or dismiss")

	alone := open(t, workspace.Paths{Plan: s.paths.Plan})
	require.NoError(t, errors.Join(alone.session().Generate(0), alone.session().Save()))
	assert.Equal(t, []string{"The plan is saved. The timetable has no file, so download it."},
		alone.View(english).Notes)
}

func TestAWorkbookKeepsItsAuthorsNotesCommentsAndSheets(t *testing.T) {
	s := onFiles(t, testkit.Crossing(t), "plan")
	file, err := excelize.OpenFile(s.paths.Timetable)
	require.NoError(t, err)
	_, err = file.NewSheet("Crew")
	require.NoError(t, errors.Join(err,
		file.SetCellStr("Crew", "A1", "=not a formula"), file.SetCellFormula("Crew", "B1", "COUNTA(Calls!A:A)"),
		file.SetCellStr("Calls", "I1", "หมายเหตุ"), file.SetCellStr("Calls", "I9", "school train"),
		file.AddComment("Calls", excelize.Comment{Cell: "G9", Text: "ask the depot"}),
		file.AddComment("Outbound", excelize.Comment{Cell: "E6", Text: "waits"}), file.Save(), file.Close()))
	s.Status()

	// Train 3 moves up three rows each time, and one column the first time.
	for _, row := range []string{"6", "3"} {
		require.NoError(t, errors.Join(s.session().Delete(0), s.session().Save()))
		assert.Equal(t, []string{"G" + row + " ask the depot"}, commentsIn(t, s.paths.Timetable, "Calls"))
		assert.Equal(t, []string{"D6 waits"}, commentsIn(t, s.paths.Timetable, "Outbound"))
		file, err = excelize.OpenFile(s.paths.Timetable)
		require.NoError(t, err)
		note, _ := file.GetCellValue("Calls", "I"+row)
		text, _ := file.GetCellValue("Crew", "A1")
		formula, _ := file.GetCellFormula("Crew", "B1")
		assert.Equal(t, []string{"school train", "=not a formula", "COUNTA(Calls!A:A)"}, []string{note, text, formula})
		require.NoError(t, file.Close())
	}
	assert.Len(t, glob(t, filepath.Dir(s.paths.Timetable), "day.old*"), 1, "the one that Excel saved")
	assert.Equal(t, s.content(), s.restart().content())
}

func TestANoteWithNoTrainLeftKeepsTheOldFile(t *testing.T) {
	s := onFiles(t, testkit.Crossing(t), "plan")
	const old = "train,station,departure,notes\n1,A,8:00,school train\n1,C,,\n2,C,9:00,\n2,A,,\n"
	s.paths.Timetable = filepath.Join(t.TempDir(), "day.csv")
	require.NoError(t, os.WriteFile(s.paths.Timetable, []byte(old), 0o600))
	s = s.restart()
	require.NoError(t, errors.Join(s.session().Delete(0), s.session().Save()))
	assert.Contains(t, s.View(english).Notes[1], "day.old.csv")
	kept, err := os.ReadFile(strings.Replace(s.paths.Timetable, "day.csv", "day.old.csv", 1))
	require.NoError(t, err)
	assert.Equal(t, old, string(kept))
}

func TestDropDownsSurviveRowsComingAndGoing(t *testing.T) {
	s := onFiles(t, testkit.Crossing(t), "plan.xlsx")
	released, err := os.ReadFile(testkit.Path("testdata/format-2/network/plan.xlsx"))
	require.NoError(t, err)
	for _, plan := range [][]byte{nil, released} {
		if plan != nil {
			require.NoError(t, os.WriteFile(s.paths.Plan, plan, 0o600))
		}
		s = open(t, workspace.Paths{Plan: s.paths.Plan})
		for _, edit := range []func(workspace.Session, workspace.Place) error{
			workspace.Session.InsertRow, deleteRow, deleteRow,
		} {
			require.NoError(t, edit(s.session(), workspace.Place{Table: "stations", Row: 1}))
			require.NoError(t,
				errors.Join(edit(s.session(), workspace.Place{Table: "sections", Row: 1}), s.session().Save()))
			file, err := excelize.OpenFile(s.paths.Plan)
			require.NoError(t, err)
			rules, err := file.GetDataValidations("sections")
			require.NoError(t, errors.Join(err, file.Close()))
			assert.Regexp(t, `^A2:A\d{3}$`, rules[0].Sqref)
			assert.Regexp(t, `^OFFSET\('?stations'?!\$A\$1,1,0,`, rules[0].Formula1)
		}
	}
}

func TestOpeningTheWrongFilesCostsNothing(t *testing.T) {
	source := onFiles(t, testkit.Crossing(t), "plan")
	files := map[string][]byte{"stations.csv": []byte("id,km\nA,0"), "letter.docx": []byte("Dear planner")}
	for _, name := range []string{"plan.xlsx", "timetable.xlsx"} {
		var err error
		files[name], err = source.Download(workspace.Order{File: name}, english)
		require.NoError(t, err)
	}
	s := open(t, workspace.Paths{})
	upload := func(names ...string) error {
		chosen := maps.Clone(files)
		maps.DeleteFunc(chosen, func(name string, _ []byte) bool { return !slices.Contains(names, name) })
		return s.session().Upload(chosen, "")
	}
	assert.ErrorContains(t, upload("timetable.xlsx"), "no whole plan in timetable.xlsx")
	require.NoError(t, upload("plan.xlsx", "timetable.xlsx"))
	opened := s.content()
	assert.Equal(t, source.content()[len(opened)-1], opened[len(opened)-1], "the timetable")

	assert.ErrorContains(t, upload("stations.csv"), "no whole plan in stations.csv")
	assert.ErrorContains(t, upload("letter.docx"), "letter.docx")
	assert.ErrorContains(t, upload("letter.docx", "timetable.xlsx"), "no whole plan")
	assert.ErrorContains(t, upload("plan.xlsx", "stations.csv"), "more than one plan")
	assert.Equal(t, opened, s.content())
}

func deleteRow(session workspace.Session, at workspace.Place) error {
	return session.DeleteRows(workspace.Rows{Place: at})
}
