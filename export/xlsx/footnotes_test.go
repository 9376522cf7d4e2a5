package xlsx_test

import (
	"bytes"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"
	"golang.org/x/text/language"

	"github.com/railtime/railtime/export/xlsx"
	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// aprilTimetable has a weekday train that rests at Songkran, a Sunday train that runs then, and a festival train.
func aprilTimetable(t *testing.T) *timetable.Timetable {
	t.Helper()
	p := testkit.Simple("AB", 2)
	p.Windows = nil
	p.Frequency = nil
	p.Settings.StartDate = "2027-04-01"
	p.Settings.EndDate = "2027-04-30"
	songkran := plan.DateOf(2027, 4, 13)
	p.Calendar = []plan.Occasion{{Name: "Songkran", From: songkran, Until: songkran + 2, RunsAs: plan.Sunday}}
	book := func(number string, hour int, dates plan.Dates, days ...plan.Day) {
		p.Booked = append(p.Booked, plan.BookedTrain{
			Number: number, Pattern: p.Patterns[0].ID, Direction: plan.Out, Days: days, Dates: dates, ToleranceS: 900,
			Calls: []plan.BookedCall{{Station: "A", Departure: new(plan.At(hour, 0))}},
		})
	}
	book("1", 7, plan.Dates{}, plan.Monday, plan.Tuesday, plan.Wednesday, plan.Thursday, plan.Friday)
	book("3", 9, plan.Dates{}, plan.Sunday)
	book("5", 11, plan.Dates{Only: []plan.Span{{From: songkran + 1}}})
	p.Works = []plan.Work{{
		Kind: plan.LineClosed, Station: "A", ToStation: "B", During: plan.Window{
			Start: plan.At(6, 0), End: plan.At(7, 10),
		},
		Dates: plan.Dates{Only: []plan.Span{{From: songkran + 6, Until: songkran + 15}}},
	}}
	return testkit.Generate(t, p)
}

func rowsAsText(t *testing.T, workbook []byte, sheet string) string {
	t.Helper()
	file, err := excelize.OpenReader(bytes.NewReader(workbook))
	require.NoError(t, err)
	rows, err := file.GetRows(sheet)
	require.NoError(t, err)
	var lines []string
	for _, row := range rows {
		lines = append(lines, strings.Join(strings.Fields(strings.Join(row, " ")), " "))
	}
	return strings.Join(lines, "\n")
}

func TestPrintedSheetsMarkEachTrainsDates(t *testing.T) {
	t.Parallel()
	april := aprilTimetable(t)
	var english, thai bytes.Buffer
	all := []xlsx.Document{xlsx.Public, xlsx.Working, xlsx.Departures, xlsx.Drivers}
	require.NoError(t, xlsx.WriteWith(&english, april, xlsx.Options{Documents: all}))
	for _, sheet := range []string{"Public", "Working", "Departures", "Drivers"} {
		for _, note := range []string{
			"Not 13–15 April 2027", "Also 13–15 April 2027", "Only 14 April 2027", "Other times 19–28 April 2027",
		} {
			assert.Contains(t, rowsAsText(t, english.Bytes(), sheet), note, sheet)
		}
	}
	assert.Contains(t, rowsAsText(t, english.Bytes(), "Public"), "Train 1 3 5\nDays mon–fri sun\nNotes a b c d\n")
	notices := rowsAsText(t, english.Bytes(), "Notices")
	assert.Contains(t, notices,
		"Amendment notice: Songkran\n13 April, 15 April 2027\nWithdrawn: 1. New: 1. Changed: 0.")
	assert.Contains(t, notices, "engineering works\n19–23 April, 26–28 April 2027\n")

	require.NoError(t, xlsx.WriteWith(&thai, april, xlsx.Options{Language: language.Thai}))
	assert.Contains(t, rowsAsText(t, thai.Bytes(), "สำหรับผู้โดยสาร"), "งดเดินวันที่ 13–15 เมษายน 2570")
}
