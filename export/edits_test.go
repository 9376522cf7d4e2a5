package export_test

import (
	"bytes"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"

	"github.com/railtime/railtime/export"
	"github.com/railtime/railtime/export/xlsx"
	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// edited writes two trains as a workbook, edits that, and reads it back.
// In Outbound, train 1 is column D and 3 is E; the rows from 3 are A, B and C, two each.
func edited(t *testing.T, edit func(*excelize.File) error) (*timetable.Timetable, error) {
	t.Helper()
	p := testkit.Simple("ABC", 2)
	var saved bytes.Buffer
	require.NoError(t, xlsx.Write(&saved, testkit.Read(t, p, "train,pattern,station,departure\n1,all,A,8:00\n1,all,B,\n1,all,C,\n3,fast,A,9:00\n3,fast,C,")))
	book, err := excelize.OpenReader(&saved)
	require.NoError(t, err)
	require.NoError(t, edit(book))
	again, err := book.WriteToBuffer()
	require.NoError(t, err)
	return timetable.Read(p, again)
}

func set(cells ...string) func(*excelize.File) error {
	return func(book *excelize.File) (err error) {
		for _, cell := range cells {
			parts := strings.Fields(cell)
			err = errors.Join(err, book.SetCellStr(parts[0], parts[1], strings.Join(parts[2:], "")))
		}
		return err
	}
}

func sketchOf(table *timetable.Timetable) (text string) {
	for _, train := range table.Trains {
		text += train.Number + ":"
		for _, call := range train.Calls {
			text += fmt.Sprintf(" %c%v-%v", call.Kind[0], call.Arrival.String()[1:], call.Departure.String()[3:])
		}
		text += "\n"
	}
	return text
}

func TestAnEditToEitherSheetIsRead(t *testing.T) {
	const one, three = "1: s7:59:00-00:00 s8:05:20-06:20 s8:11:40-12:40\n", "3: s8:59:00-00:00 p9:05:10-05:10 s9:10:20-11:20\n"
	for name, c := range map[string]struct {
		edit func(*excelize.File) error
		want string
	}{
		"none":        {set(), one + three},
		"the grid":    {set("Outbound D4 7:50"), "1: s7:49:00-50:00 s8:05:20-06:20 s8:11:40-12:40\n" + three},
		"the calls":   {set("Calls G3 8:07"), "1: s7:59:00-00:00 s8:05:20-07:00 s8:11:40-12:40\n" + three},
		"both":        {set("Calls G3 8:07", "Outbound D7 8:13"), "1: s7:59:00-00:00 s8:05:20-07:00 s8:13:00-14:00\n" + three},
		"a hold":      {set("Outbound E6 9:06", "Outbound E7 9:12"), one + "3: s8:59:00-00:00 h9:05:10-06:00 s9:12:00-13:00\n"},
		"a new train": {set("Outbound F1 5", "Outbound F2 fast", "Outbound F4 9:00"), one + three + "5" + three[1:]},
		"a number":    {set("Outbound E1 7"), one + "7" + three[1:]},
		"one removed": {func(book *excelize.File) error { return book.RemoveCol("Outbound", "D") }, three},
		"no grid":     {func(book *excelize.File) error { return book.DeleteSheet("Outbound") }, one + three},
	} {
		table, err := edited(t, c.edit)
		require.NoError(t, err, name)
		assert.Equal(t, c.want, sketchOf(table), name)
	}
}

func TestEditsThatDisagreeNameBothCells(t *testing.T) {
	_, err := edited(t, set("Calls G3 8:07", "Outbound D6 8:08"))
	assert.ErrorContains(t, err, "sheet Outbound, row 6, column D: train 1 has 08:08:00 here, but 08:07:00 in sheet Calls, row 3, column departure")
	_, err = edited(t, set("Outbound D6 soon"))
	assert.ErrorContains(t, err, `row 6, column D: "soon" is not a time`)
}

func TestAWorkbookRemembersItsDisruptions(t *testing.T) {
	during := plan.Window{Start: plan.At(14, 0), End: plan.At(25, 0)}
	late, err := timetable.Reschedule(t.Context(), testkit.Published(t, "examples/southern/published.csv"), []timetable.Disruption{
		timetable.Delay{Train: "254", Station: "NongPlaDuk", By: time.Minute}, timetable.Cancel{Train: "259"},
		timetable.Slow{Station: "TonSamrong", ToStation: "ThaChalaep", Direction: plan.In, During: during, SpeedKmh: 42.5},
		timetable.Closure{Station: "TonSamrong", ToStation: "ThaChalaep", During: plan.Window{Start: plan.At(16, 0), End: plan.At(17, 0)}},
		timetable.TrackClosure{Station: "NakhonPathom", Track: 2, During: during},
	}, timetable.RescheduleOptions{KeepOrder: true})
	require.NoError(t, err)
	path := filepath.Join(t.TempDir(), "late.xlsx")
	require.NoError(t, export.WriteFile(path, late.Timetable))
	opened, err := timetable.Load(late.Timetable.Plan, path)
	require.NoError(t, err)
	assert.Equal(t, late.Timetable.Incidents, opened.Incidents)
	disruptions, err := timetable.LoadDisruptions(path)
	require.NoError(t, err)
	assert.Equal(t, opened.Incidents[0].Disruptions, disruptions)
}
