package timetable_test

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

func TestReadCompletesAPublishedTimetable(t *testing.T) {
	table := testkit.Read(t, testkit.Simple("ABC", 2), "train,station,departure\n007,A,23:55\n007,C,00:10\n9,A,23:55:30\n9,B,\n9,C,")
	at := func(text string) plan.Time {
		time, err := plan.ParseTime(text)
		require.NoError(t, err)
		return time
	}
	assert.Equal(t, timetable.Train{Number: "007", Pattern: "fast", Direction: plan.Out, Calls: []timetable.Call{
		{Station: "A", Kind: timetable.Stop, Arrival: at("23:54:00"), Departure: at("23:55:00"), Track: 1},
		{Station: "B", Kind: timetable.Pass, Arrival: at("24:00:10"), Departure: at("24:00:10"), Track: 1},
		{Station: "C", Kind: timetable.Stop, Arrival: at("24:05:20"), Departure: at("24:10:00"), Track: 1},
	}}, table.Trains[0])
	assert.Equal(t, timetable.Call{Station: "C", Kind: timetable.Stop, Arrival: at("24:07:10"), Departure: at("24:08:10"), Track: 2}, table.Trains[1].Calls[2])
}

func TestReadKeepsAnImpossibleTimeForCheckToReport(t *testing.T) {
	table := testkit.Read(t, testkit.Simple("AB", 2), "train,pattern,station,departure\n1,all,A,8:00\n1,all,B,8:05")
	conflicts := testkit.Conflicts(t, table)
	require.Len(t, conflicts, 2)
	assert.Equal(t, [2]int{20, 60}, [2]int{conflicts[0].MissingS, conflicts[1].MissingS})
}

func TestReadListsEveryFaultWithItsPlace(t *testing.T) {
	_, err := timetable.Read(testkit.Simple("ABC", 2), strings.NewReader(`train,pattern,station,departure
1,fats,A,8:00
1,fats,C,
2,all,A,8:61
2,all,B,8:10
2,all,C,8:20
3,all,A,9:00
3,all,C,9:20
4,fast,A,10:00
4,fast,C,9:00
5,fast,Z,10:00`))
	var faults plan.InputErrors
	require.ErrorAs(t, err, &faults)
	require.Len(t, faults, 5)
	for i, want := range []string{
		`row 2, column pattern: there is no pattern "fats"; did you mean "fast"?`,
		`row 4, column departure: "8:61" is not a time`,
		"row 8, column station: train 3 has no row for its stop at B",
		"row 10: train 4: at C, it leaves at 09:00:00, before it arrives",
		`row 11, column station: there is no station "Z"`,
	} {
		assert.ErrorContains(t, faults[i], want)
	}
}

func FuzzRead(f *testing.F) {
	f.Add("train,station,departure\n1,A,23:55\n1,C,00:10")
	f.Add("train;pattern;station;call;arrival;departure;track;planned_arrival;day\n1;fast;C;stop;8:00;8:01;1;8:00;mon\n1;fast;B;hold;;;;;mon\n1;fast;A;cancelled;;;;;mon")
	f.Fuzz(func(t *testing.T, text string) {
		table, err := timetable.Read(testkit.Simple("ABC", 1), strings.NewReader(text))
		if err == nil {
			_, err = timetable.Check(table)
			require.NoError(t, err, "what was read must fit its plan")
			return
		}
		var faults plan.InputErrors
		require.ErrorAs(t, err, &faults)
	})
}

func TestReadDisruptions(t *testing.T) {
	list, err := timetable.ReadDisruptions(strings.NewReader("kind,train,station,to_station,delay_s,from,until\ndelay,๒๕๔,A,,300\nclosure,,A,B,,23:30,0:15"))
	require.NoError(t, err)
	assert.Equal(t, []timetable.Disruption{
		timetable.Delay{Train: "254", Station: "A", By: 5 * time.Minute},
		timetable.Closure{Station: "A", ToStation: "B", During: plan.Window{Start: plan.At(23, 30), End: plan.At(24, 15)}},
	}, list)
}
