package compare_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/language"

	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/timetable"
	"github.com/railtime/railtime/timetable/compare"
)

// A leg is 6 km and takes 320 s, and a dwell takes 60 s. So a train that is not held takes 700 s.
const (
	header = "train,pattern,station,departure\n"
	first  = "1,all,A,8:00\n1,all,B,\n1,all,C,\n"
	second = "3,all,A,8:30\n3,all,B,\n3,all,C,\n"
	held   = "3,all,A,8:30\n3,all,B,8:38:20\n3,all,C,\n"
	third  = "5,all,A,9:20\n5,all,B,\n5,all,C,\n"
)

func TestTheFiguresAreThoseWorkedOutByHand(t *testing.T) {
	p := testkit.Simple("ABC", 1)
	report, err := compare.Timetables(t.Context(), testkit.Read(t, p, header+first+second),
		testkit.Read(t, p, header+first+held+third))
	require.NoError(t, err)
	assert.Equal(t, "5", report.Added[0].Train)
	assert.Equal(t, 120, report.Changed[0].ShiftS)
	rows := report.Rows(language.English)
	for _, want := range []compare.Row{
		{Label: "Trains", Old: "2", New: "3"},
		{Label: "Train-km", Old: "24.0", New: "36.0"},
		{Label: "Time lost to meets", Old: "0 s", New: "2 min"},
		{Label: "Mean journey, all out", Old: "11 min 40 s", New: "12 min 20 s"},
		{Label: "Longest gap, all out", Old: "30 min", New: "50 min"},
	} {
		assert.Contains(t, rows, want)
	}
}

func TestTrainsThatAreOnlyRenumberedMeetTheSameDelays(t *testing.T) {
	p := testkit.Simple("ABC", 1)
	renumbered := strings.NewReplacer("1,all", "3,all", "3,all", "7,all").Replace(first + second)
	report, err := compare.Timetables(t.Context(), testkit.Read(t, p, header+first+second),
		testkit.Read(t, p, header+renumbered))
	require.NoError(t, err)
	assert.Empty(t, report.Changed)
	assert.Equal(t, report.Old, report.New)
}

func TestAnOldTimetableThatNoLongerFitsIsStillCompared(t *testing.T) {
	p := testkit.Simple("ABC", 1)
	old, _, err := timetable.ReadOld(p, strings.NewReader(header+"1,all,A,8:00\n1,all,Gone,8:03\n1,all,C,8:12"))
	require.NoError(t, err)
	report, err := compare.Timetables(t.Context(), old, testkit.Read(t, p, header+first))
	require.NoError(t, err)
	assert.Contains(t, report.Changed[0].String(), "no longer stops at Gone; now stops at B")
	assert.Nil(t, report.Old.Workings)
	assert.Len(t, report.Warnings, 1)
}
