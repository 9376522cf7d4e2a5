package roster_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
	"github.com/railtime/railtime/timetable/roster"
)

func TestTheModelRailwayTakesTwoVehicles(t *testing.T) {
	made, err := roster.Make(testkit.Generate(t, testkit.Plan(t, "testdata/model-railway")))
	require.NoError(t, err)
	require.Len(t, made.Vehicles, 2)
	assert.InDelta(t, 34*28, made.Vehicles[0].Km+made.Vehicles[1].Km, 1e-9)
	assert.Equal(t, [2]string{"st1", "st1"}, [2]string{made.Vehicles[0].EndsAt, made.Vehicles[1].EndsAt})
	assert.Zero(t, made.Shunts)
}

func TestALayoverKeepsATrackOrIsShunted(t *testing.T) {
	const turn = "train,pattern,station,departure,track\n1,all,A,8:00,1\n1,all,B,,1\n2,all,B,9:00,1\n2,all,A,,1\n"
	p := testkit.Simple("AB", 2)
	p.Trains = append(p.Trains, plan.TrainType{ID: "other", MaxSpeedKmh: 72, AccelMS2: 1, BrakeMS2: 1})
	p.Patterns[1].Train = "other"
	for others, want := range map[string]string{
		"":                             "waits on track 1",
		"3,fast,A,8:20,1\n3,fast,B,,1": "shunts from track 1, waits on track 2, then shunts to track 1",
		"3,fast,A,8:20,1\n3,fast,B,,1\n5,fast,A,8:30,1\n5,fast,B,,2": "no track is free: shunt from track 1 to a siding, and back to track 1",
	} {
		made, err := roster.Make(testkit.Read(t, p, turn+others))
		require.NoError(t, err)
		assert.Equal(t, want, made.Vehicles[0].Trips[0].Layover.String())
	}
}

// fewest tries every way of giving each train a next one.
func fewest(trains []timetable.Train, follows func(a, b timetable.Train) bool, from int, taken []bool) int {
	if from == len(trains) {
		return len(trains)
	}
	least := fewest(trains, follows, from+1, taken)
	for next := range trains {
		if !taken[next] && follows(trains[from], trains[next]) {
			taken[next] = true
			least = min(least, fewest(trains, follows, from+1, taken)-1)
			taken[next] = false
		}
	}
	return least
}

func TestMakeEqualsBruteForce(t *testing.T) {
	testkit.Property(t, 80, func(t *rapid.T) {
		p := testkit.RandomRailway(t, testkit.Size{Stations: 3, Patterns: 3, Windows: 2, Trains: 2})
		p.Settings.TurnaroundS = testkit.Pick(t, "turnaround", 300, 1, 1500)
		table := testkit.Sketch(t, p).Timetable
		table.Trains = table.Trains[:min(len(table.Trains), 9)]
		typeOf := func(train timetable.Train) string {
			return p.Patterns[slices.IndexFunc(p.Patterns, func(pattern plan.Pattern) bool { return pattern.ID == train.Pattern })].Train
		}
		follows := func(a, b timetable.Train) bool {
			end := a.Calls[len(a.Calls)-1]
			return typeOf(a) == typeOf(b) && end.Station == b.Calls[0].Station && int(b.Calls[0].Departure-end.Arrival) >= p.Settings.TurnaroundS
		}
		made, err := roster.Make(table)
		require.NoError(t, err)
		require.Len(t, made.Vehicles, fewest(table.Trains, follows, 0, make([]bool, len(table.Trains))))
		left := map[string]timetable.Train{}
		for _, train := range table.Trains {
			left[train.Number] = train
		}
		for _, vehicle := range made.Vehicles {
			for i, trip := range vehicle.Trips {
				require.Contains(t, left, trip.Train)
				require.True(t, i+1 == len(vehicle.Trips) || follows(left[trip.Train], left[vehicle.Trips[i+1].Train]))
				delete(left, trip.Train)
			}
		}
		require.Empty(t, left)
	})
}

// 1 is not in at B until 24:15:20, and 2 leaves from there at 00:10.
func TestAVehicleThatIsOutTooLateNeedsASpare(t *testing.T) {
	p := testkit.Simple("AB", 2)
	for repeats, fleet := range map[plan.Repeats]int{plan.Daily: 2, plan.Once: 1} {
		p.Settings.Repeats = repeats
		made, err := roster.Make(testkit.Read(t, p, "train,pattern,station,departure\n2,all,B,0:10\n2,all,A,\n1,all,A,24:10\n1,all,B,"))
		require.NoError(t, err)
		assert.Equal(t, fleet, made.Fleet)
	}
}
