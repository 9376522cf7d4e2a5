package export_test

import (
	"bytes"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"
	"pgregory.net/rapid"

	"github.com/railtime/railtime/export"
	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

func ExampleWriteFile() {
	p, err := plan.Load("../examples/southern")
	if err != nil {
		log.Fatal(err)
	}
	made, err := timetable.Generate(context.Background(), p, timetable.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(export.WriteFile(filepath.Join(os.TempDir(), "railtime-example.xlsx"), made.Timetable))
	// Output: <nil>
}

// awkward is a timetable past midnight, whose names would run as code if they were not kept as text.
func awkward(t *testing.T) *timetable.Timetable {
	t.Helper()
	p := testkit.Simple("ABC", 1)
	names := []string{"=1+1", "</script><b>", `นครปฐม "*)\`}
	for i, name := range names {
		p.Stations[i].ID, p.Stations[i].Name, p.Stations[i].Junction = name, name, true
	}
	p.Sections = []plan.Section{{From: names[0], To: names[1], Tracks: 1}}
	p.Patterns = []plan.Pattern{{ID: "@SUM(A1)", Train: "unit", Stops: []string{names[0], names[2]}}}
	p.Windows = []plan.Window{{Start: plan.At(23, 30), End: plan.At(25, 0)}}
	p.Frequency = []plan.Frequency{{Pattern: "@SUM(A1)", Direction: plan.Both, Trains: []int{3}}}
	made := testkit.Generate(t, p)
	made.Trains[0].Number, made.Trains[1].Number = "007", "-2+3"
	return made
}

func written(t *testing.T, name string, table *timetable.Timetable) (path string, data []byte) {
	t.Helper()
	path = filepath.Join(t.TempDir(), name)
	require.NoError(t, export.WriteFile(path, table))
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	return path, data
}

func TestTimetablesReadBackWhole(t *testing.T) {
	long := testkit.Plan(t, "examples/metro")
	long.Windows, long.Frequency[0].Trains = long.Windows[17:], long.Frequency[0].Trains[17:]
	for _, table := range []*timetable.Timetable{awkward(t), testkit.Generate(t, long)} {
		for _, name := range []string{"day.csv", "day.XLSX"} {
			path, data := written(t, name, table)
			again, err := timetable.Load(table.Plan, path)
			require.NoError(t, err)
			require.Equal(t, table.Trains, again.Trains, name)
			_, second := written(t, name, table)
			assert.True(t, bytes.Equal(data, second), "%s differs between two runs", name)
		}
	}
}

func TestWorkbookIsReadyToPrint(t *testing.T) {
	path, _ := written(t, "day.xlsx", awkward(t))
	book, err := excelize.OpenFile(path)
	require.NoError(t, err)
	defer book.Close()
	assert.Equal(t, []string{"Summary", "Outbound", "Inbound", "Calls"}, book.GetSheetList()[:4])
	panes, err := book.GetPanes("Outbound")
	require.NoError(t, err)
	assert.Equal(t, [2]int{3, 2}, [2]int{panes.XSplit, panes.YSplit})
	kind, err := book.GetCellType("Outbound", "D4")
	require.NoError(t, err)
	assert.Equal(t, excelize.CellTypeUnset, kind, "a time is a number, which has no type mark")
}

func TestLibreOfficeShowsNamesAsText(t *testing.T) {
	testkit.Thorough(t)
	table := awkward(t)
	for name, want := range map[string][]string{
		"day.xlsx": {"=1+1,0,arr", "@SUM(A1)", ",,dep,23:", ",(24:"},
		"day.csv":  {"'=1+1", "'-2+3"},
	} {
		path, _ := written(t, name, table)
		out := testkit.Office(t, "csv:Text - txt - csv (StarCalc):44,34,76,1,,0,false,true,true,false,false,-1", path)
		sheets, err := filepath.Glob(filepath.Join(out, "*.csv"))
		require.NoError(t, err)
		shown := ""
		for _, sheet := range sheets {
			text, err := os.ReadFile(sheet)
			require.NoError(t, err)
			shown += string(text)
		}
		for _, text := range want {
			assert.Contains(t, shown, text)
		}
	}
}

func xmlText(t *testing.T, data []byte) (texts []string) {
	t.Helper()
	decoder := xml.NewDecoder(bytes.NewReader(data))
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return texts
		}
		require.NoError(t, err)
		if text, ok := token.(xml.CharData); ok {
			texts = append(texts, string(text))
		}
	}
}

func TestDiagramShowsEveryStationAndTrain(t *testing.T) {
	table := awkward(t)
	_, data := written(t, "day.svg", table)
	texts := xmlText(t, data)
	for _, station := range table.Plan.Stations {
		assert.Contains(t, texts, station.Name)
	}
	for _, train := range table.Trains {
		assert.Contains(t, texts, train.Number)
	}
}

func TestAFailureLeavesOldFilesAsTheyWere(t *testing.T) {
	table := awkward(t)
	path, old := written(t, "day.csv", table)
	table.Trains = table.Trains[:1]
	err := export.WriteFiles([]string{path, filepath.Join(filepath.Dir(path), "day.pdf")}, table, export.Options{})
	require.ErrorContains(t, err, "the format is not known")
	now, err := os.ReadFile(path)
	require.NoError(t, err)
	assert.Equal(t, old, now)
	left, err := os.ReadDir(filepath.Dir(path))
	require.NoError(t, err)
	assert.Len(t, left, 1)
}

func TestEveryFormatTakesAnyTimetable(outer *testing.T) {
	dir := outer.TempDir()
	testkit.Property(outer, 60, func(t *rapid.T) {
		p := testkit.RandomRailway(t, testkit.Size{Stations: 5, Patterns: 3, Windows: 2, Trains: 3})
		p.Settings.Signalling = testkit.Pick(t, "signalling", plan.FixedHeadway, plan.FourAspect, plan.MovingBlock)
		table := testkit.Sketch(t, p).Timetable
		if len(table.Trains) > 1 && rapid.Bool().Draw(t, "rescheduled") {
			first, last := table.Trains[0], table.Trains[len(table.Trains)-1]
			late, err := timetable.Reschedule(outer.Context(), table, []timetable.Disruption{
				timetable.Delay{Train: first.Number, Station: first.Calls[0].Station, By: 14 * time.Hour},
				timetable.Cancel{Train: last.Number, Station: last.Calls[rapid.IntRange(0, 1).Draw(t, "ends at")].Station},
			}, timetable.RescheduleOptions{KeepOrder: true, Now: new(plan.Time(0))})
			require.NoError(t, err)
			table = late.Timetable
		}
		for _, extension := range []string{"svg", "html", "sml", "cpn", "xml", "csv", "xlsx"} {
			path := filepath.Join(dir, "day."+extension)
			require.NoError(t, export.WriteFile(path, table))
			if extension == "csv" || extension == "xlsx" {
				again, err := timetable.Load(p, path)
				require.NoError(t, err)
				require.Equal(t, table.Trains, again.Trains)
			}
		}
	})
}

// The files in testdata/format-1 stay as they were saved, so that every release must open them.
func TestFormat1TimetablesOpen(t *testing.T) {
	book, text := testkit.Published(t, "testdata/format-1/rescheduled.xlsx"), testkit.Published(t, "testdata/format-1/rescheduled.csv")
	assert.Equal(t, text, book)
	require.Len(t, book.Trains, 15)
	assert.Equal(t, timetable.Call{
		Station: "NongPlaDuk", Kind: timetable.Stop, Arrival: plan.At(14, 38) + 39, Departure: plan.At(14, 52), Track: 2,
		PlannedArrival: plan.At(14, 38) + 39, PlannedDeparture: plan.At(14, 40),
	}, book.Trains[9].Calls[1])
}

func BenchmarkMetroWorkbook(b *testing.B) {
	table, path := testkit.Generate(b, testkit.Plan(b, "examples/metro")), filepath.Join(b.TempDir(), "day.xlsx")
	b.Run("write", func(b *testing.B) {
		for b.Loop() {
			require.NoError(b, export.WriteFile(path, table))
		}
	})
	b.Run("read", func(b *testing.B) {
		for b.Loop() {
			_, err := timetable.Load(table.Plan, path)
			require.NoError(b, err)
		}
	})
}
