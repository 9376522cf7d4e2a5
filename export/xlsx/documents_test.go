package xlsx_test

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"
	"golang.org/x/text/language"

	"github.com/railtime/railtime/export/xlsx"
	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

var allDocuments = []xlsx.Document{xlsx.Working, xlsx.Public, xlsx.Departures, xlsx.Drivers}

func write(t *testing.T, table *timetable.Timetable, options xlsx.Options) []byte {
	t.Helper()
	var saved bytes.Buffer
	require.NoError(t, xlsx.WriteWith(&saved, table, options))
	return saved.Bytes()
}

// shown returns a sheet as it reads, with one space between cells.
func shown(t *testing.T, workbook []byte, sheet string) (text string) {
	t.Helper()
	book, err := excelize.OpenReader(bytes.NewReader(workbook))
	require.NoError(t, err)
	rows, err := book.GetRows(sheet)
	require.NoError(t, err)
	for _, row := range rows {
		text += strings.Join(strings.Fields(strings.Join(row, " ")), " ") + "\n"
	}
	return text
}

// crossing has two trains that meet at B. A leg from stop to stop takes 5:20, and a dwell a minute.
func crossing(t *testing.T) *timetable.Timetable {
	t.Helper()
	p := testkit.Simple("ABC", 1)
	p.Settings.StartDate, p.Settings.EndDate = "2027-01-01", "2027-12-31"
	return testkit.Read(t, p, "train,pattern,station,departure\n1,all,A,8:00\n1,all,B,8:07:30\n1,all,C,\n2,all,C,8:00:30\n2,all,B,8:07\n2,all,A,\n4,fast,C,9:00\n4,fast,A,")
}

func TestEachDocumentSaysWhatItsReaderNeeds(t *testing.T) {
	workbook := write(t, crossing(t), xlsx.Options{Documents: allDocuments})
	for sheet, lines := range map[string][]string{
		"Working":    {"1 January 2027", "B 6.0 arr 08:05:20 1\ndep 08:07:30 ×2\nC 12.0 arr 08:12:50", "Its next train 4"},
		"Public":     {"A 08:00\nB 08:07\nC 08:13\n", "B 08:07 |\nA 08:13 09:11\n"},
		"Departures": {"Departures from C", "08:00 2 A B 1\n09:00 4 A no stop on the way 1\n"},
		"Drivers":    {"Train 1: A to C", "6.0 B 08:05:20 08:07:30 1 meets 2\n12.0 C 08:12:50 1 goes on as 4\n", "6.0 B passes 09:05:10"},
	} {
		for _, line := range lines {
			assert.Contains(t, shown(t, workbook, sheet), line, sheet)
		}
	}
}

func TestThePlansNameAndEachTrainsClassArePrinted(t *testing.T) {
	table := crossing(t)
	table.Plan.Settings.Name = "Coast line"
	table.Plan.Trains[0].Class = plan.Rapid
	workbook := write(t, table, xlsx.Options{Documents: allDocuments})
	for sheet, class := range map[string]string{
		"Working": "2 Rapid 4 Rapid", "Public": "Class Rapid Rapid",
		"Departures": "A (Rapid)", "Drivers": "Rapid · all",
	} {
		assert.Contains(t, shown(t, workbook, sheet), "Coast line", sheet)
		assert.Contains(t, shown(t, workbook, sheet), class, sheet)
	}
}

func TestHalfMinutesAreMarked(t *testing.T) {
	table := crossing(t)
	table.Plan.Settings.RoundingS = 30
	assert.Contains(t, shown(t, write(t, table, xlsx.Options{}), "Working"), "dep 08:07½ ×2")
}

func TestARegularSpellIsPutInWords(t *testing.T) {
	rows := "train,pattern,station,departure\n"
	for i, minute := range []int{0, 20, 40, 60, 80, 100, 125} {
		rows += fmt.Sprintf("%d,fast,A,%v\n%[1]d,fast,C,\n", 2*i+1, plan.At(8, minute))
	}
	assert.Contains(t, shown(t, write(t, testkit.Read(t, testkit.Simple("ABC", 2), rows), xlsx.Options{}), "Public"), "A 08:00 then every 20 minutes until 09:40 10:05\nC 08:11 09:51 10:16\n")
}

func TestThaiHasTheBuddhistEraAndTakesEdits(t *testing.T) {
	table := crossing(t)
	workbook := write(t, table, xlsx.Options{Language: language.Thai})
	book, err := excelize.OpenReader(bytes.NewReader(workbook))
	require.NoError(t, err)
	assert.Contains(t, shown(t, workbook, book.GetSheetName(4)), "1 มกราคม พ.ศ. 2570")
	require.NoError(t, book.SetCellStr("Outbound", "D4", "7:50"))
	edited, err := book.WriteToBuffer()
	require.NoError(t, err)
	read, err := timetable.Read(table.Plan, edited)
	require.NoError(t, err)
	assert.Equal(t, plan.At(7, 50), read.Trains[0].Calls[0].Departure)
}

func late(t *testing.T) *timetable.Timetable {
	t.Helper()
	mended, err := timetable.Reschedule(t.Context(), crossing(t), []timetable.Disruption{timetable.Delay{Train: "4", Station: "C", By: 7 * time.Minute}}, timetable.RescheduleOptions{})
	require.NoError(t, err)
	return mended.Timetable
}

func TestARescheduledWorkbookMarksWhatChanged(t *testing.T) {
	workbook := write(t, late(t), xlsx.Options{})
	assert.Contains(t, shown(t, workbook, "Summary"), "7 min")
	book, err := excelize.OpenReader(bytes.NewReader(workbook))
	require.NoError(t, err)
	for time, changed := range map[string]bool{"09:07:00": true, "08:07:30": false} {
		cells, err := book.SearchSheet("Working", time)
		require.NoError(t, err)
		id, _ := book.GetCellStyle("Working", cells[0])
		style, err := book.GetStyle(id)
		require.NoError(t, err)
		assert.Equal(t, changed, style.Font.Bold, time)
	}
}

func TestLibreOfficePrintsFewPagesAndSavesWorkbooksThatReadBack(t *testing.T) {
	testkit.Thorough(t)
	southern, metro := testkit.Sketch(t, testkit.Plan(t, "examples/southern")).Timetable, testkit.Generate(t, testkit.Plan(t, "examples/metro"))
	cases := map[string]struct {
		table     *timetable.Timetable
		options   xlsx.Options
		mostPages int
	}{
		"southern": {southern, xlsx.Options{Documents: []xlsx.Document{xlsx.Working}}, 4},
		"metro":    {metro, xlsx.Options{Documents: []xlsx.Document{xlsx.Public}}, 6},
		"takt":     {testkit.Witness(t, "takt"), xlsx.Options{Language: language.Thai}, 0},
		"late":     {late(t), xlsx.Options{Documents: allDocuments, Language: language.Thai}, 0},
	}
	var paths, toPrint []string
	for name, c := range cases {
		path := filepath.Join(t.TempDir(), name+".xlsx")
		require.NoError(t, os.WriteFile(path, write(t, c.table, c.options), 0o600))
		if paths = append(paths, path); c.mostPages > 0 {
			toPrint = append(toPrint, path)
		}
	}
	saved, pdfs := testkit.Office(t, "xlsx", paths...), testkit.Office(t, "pdf", toPrint...)
	for name, c := range cases {
		read, err := timetable.Load(c.table.Plan, filepath.Join(saved, name+".xlsx"))
		require.NoError(t, err, name)
		require.Equal(t, c.table.Trains, read.Trains, name)
		assert.Equal(t, c.table.Incidents, read.Incidents, name)
		if c.mostPages > 0 {
			pdf, err := os.ReadFile(filepath.Join(pdfs, name+".pdf"))
			require.NoError(t, err)
			pages := len(regexp.MustCompile(`/Type ?/Page\b`).FindAll(pdf, -1))
			assert.True(t, pages > 0 && pages <= c.mostPages, "%s has %d pages", name, pages)
		}
	}
}
