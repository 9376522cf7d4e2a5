package export_test

import (
	"bytes"
	"context"
	"encoding/xml"
	"fmt"
	"io"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"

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
	assert.Contains(t, book.GetDefinedName(), excelize.DefinedName{Name: "_xlnm.Print_Titles", RefersTo: "Outbound!$A:$C,Outbound!$1:$2", Scope: "Outbound"})
	kind, err := book.GetCellType("Outbound", "D4")
	require.NoError(t, err)
	assert.Equal(t, excelize.CellTypeUnset, kind, "a time is a number, which has no type mark")
}

func TestLibreOfficeShowsNamesAsText(t *testing.T) {
	office, table := testkit.Program(t, "soffice"), awkward(t)
	for name, want := range map[string][]string{
		"day.xlsx": {"=1+1,0,arr", "@SUM(A1)", ",,dep,23:", ",(24:"},
		"day.csv":  {"'=1+1", "'-2+3"},
	} {
		path, _ := written(t, name, table)
		out := t.TempDir()
		printed, err := exec.CommandContext(t.Context(), office, "-env:UserInstallation=file://"+filepath.ToSlash(out)+"/profile", "--headless",
			"--convert-to", "csv:Text - txt - csv (StarCalc):44,34,76,1,,0,false,true,true,false,false,-1", "--outdir", out, path).CombinedOutput()
		require.NoError(t, err, string(printed))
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
		if err == io.EOF {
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
