package timetable_test

import (
	"bytes"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/railtime/railtime/export/csv"
	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// The last train out is on the single line after midnight, just when the first one in would like to leave.
func nightLine() *plan.Plan {
	p := testkit.Simple("AB", 1)
	p.Windows = []plan.Window{{Start: plan.At(0, 5), End: plan.At(0, 25)}, {Start: plan.At(24, 5), End: plan.At(24, 25)}}
	p.Frequency = []plan.Frequency{
		{Pattern: "all", Direction: plan.In, Trains: []int{1, 0}},
		{Pattern: "all", Direction: plan.Out, Days: []plan.Day{plan.Friday, plan.Sunday}, Trains: []int{0, 1}},
	}
	return p
}

func TestAWeekKeepsNightTrainsClearOfTheNextDay(t *testing.T) {
	made, err := timetable.Generate(t.Context(), nightLine(), timetable.Options{})
	require.NoError(t, err)
	requireKeepsPlan(t, made)
	week := made.Timetable
	require.Len(t, week.Trains, 9)
	// The night train waits for the next day's first, which has the same time all week.
	leaves := map[plan.Direction]plan.Time{plan.In: plan.At(0, 5), plan.Out: plan.At(24, 5) + 320 + 30}
	for _, train := range week.Trains {
		assert.Equal(t, leaves[train.Direction], train.Calls[0].Departure, train.Day)
	}
	assert.Equal(t, nightLine().Frequency[1], week.RevisedPlan().Frequency[1])

	var saved bytes.Buffer
	require.NoError(t, csv.Write(&saved, week))
	assert.Equal(t, week.Trains, testkit.Read(t, week.Plan, saved.String()).Trains)

	delay := []timetable.Disruption{timetable.Delay{Train: "200", Station: "B", By: time.Minute}}
	_, err = timetable.Reschedule(t.Context(), week, delay, timetable.RescheduleOptions{})
	assert.ErrorContains(t, err, "name the day")
	late, err := timetable.Reschedule(t.Context(), week, delay, timetable.RescheduleOptions{Day: plan.Saturday})
	require.NoError(t, err)
	assert.EqualValues(t, 120, late.LatenessS, "Friday's night train waits too")
}

func TestNoVehicleSpendsTheNightOnATrackThatClosesOnOneMorning(t *testing.T) {
	p := testkit.Simple("AB", 2)
	p.Stations[0] = plan.Station{ID: "A", Tracks: 2, Sidings: new(0)}
	p.Windows = []plan.Window{{Start: plan.At(8, 0), End: plan.At(9, 0)}}
	p.Frequency = []plan.Frequency{{Pattern: "all", Direction: plan.Both, Trains: []int{2}}}
	for track := 1; track <= 2; track++ {
		p.Works = append(p.Works, plan.Work{
			Kind: plan.TrackClosed, Station: "A", Track: track, Days: []plan.Day{plan.Wednesday},
			During: plan.Window{Start: plan.At(3, 0), End: plan.At(4, 0)},
		})
	}
	assert.Empty(t, testkit.Conflicts(t, testkit.Sketch(t, p).Timetable))
}

func TestCheckLooksAcrossTheEndOfTheWeek(t *testing.T) {
	week := testkit.Read(t, nightLine(), "day,train,pattern,station,departure,track\nsun,1,all,A,24:05\nsun,1,all,B,,2\nmon,2,all,B,0:10\nmon,2,all,A,")
	conflicts := testkit.Conflicts(t, week)
	require.Len(t, conflicts, 1)
	assert.Equal(t, "mon 00:10:00 single-track: 2 enters B-A 50 s before it is clear of sun 1", conflicts[0].String())
}
