package xlsx_test

import (
	"bytes"
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"

	"github.com/railtime/railtime/export/xlsx"
	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/timetable/compare"
)

func sheetText(t *testing.T, workbook *bytes.Buffer, name string) string {
	t.Helper()
	book, err := excelize.OpenReader(bytes.NewReader(workbook.Bytes()))
	require.NoError(t, err)
	rows, err := book.GetRows(name)
	require.NoError(t, err)
	return fmt.Sprint(rows)
}

func TestStaffSeeEmptyRunsAndPassengersSeeNames(t *testing.T) {
	p := testkit.Simple("AB", 2)
	p.Settings.EmptyRuns = true
	p.Patterns[0].Name = "Morning Star"
	table := testkit.Read(t, p, "train,pattern,type,empty,station,departure,vehicle\n"+
		"1,all,,,A,8:00,x\n1,all,,,B,,x\nE2,,unit,1,B,9:00,x\nE2,,unit,1,A,,x")
	var workbook bytes.Buffer
	documents := []xlsx.Document{xlsx.Working, xlsx.Public, xlsx.Departures, xlsx.Drivers}
	require.NoError(t, xlsx.WriteWith(&workbook, table, xlsx.Options{Documents: documents}))
	for _, name := range []string{"Working", "Drivers"} {
		assert.Contains(t, sheetText(t, &workbook, name), "empty unit", name)
	}
	for _, name := range []string{"Public", "Departures"} {
		assert.NotContains(t, sheetText(t, &workbook, name), "E2", name)
		assert.Contains(t, sheetText(t, &workbook, name), "Morning Star", name)
	}
}

func TestTheNoticeHasOnlyWhatChanged(t *testing.T) {
	p := testkit.Simple("ABC", 2)
	const kept = "train,pattern,station,departure\n771,all,A,8:00\n771,all,B,\n771,all,C,\n"
	old := testkit.Read(t, p, kept+"773,all,A,8:30\n773,all,B,\n773,all,C,\n775,fast,A,9:00\n775,fast,C,")
	now := testkit.Read(t, p, kept+"773,all,A,8:30\n773,all,B,8:40\n773,all,C,")
	report, err := compare.Timetables(t.Context(), old, now)
	require.NoError(t, err)
	var workbook bytes.Buffer
	require.NoError(t, xlsx.WriteComparison(&workbook, now, report, xlsx.Options{}))
	notice := sheetText(t, &workbook, "Amendment notice")
	assert.Contains(t, notice, "775 no longer runs")
	assert.Contains(t, notice, "[B 08:35:20 08:36:20 08:35:20 08:40:00 1]")
	assert.NotContains(t, notice, "771")
	assert.NotContains(t, notice, "08:30")
}
