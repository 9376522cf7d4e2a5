package timetable_test

import (
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// The trip from A to B takes 320 s. The train is booked to take 260 s, so each of its times must give 30 s.
func TestABookedArrivalIsKeptWithinItsTolerance(t *testing.T) {
	leaves := plan.At(8, 0)
	arrives := leaves + 260
	p := testkit.Simple("AB", 1)
	p.Booked = []plan.BookedTrain{{
		Number: "1", Pattern: "all", Direction: plan.Out, ToleranceS: 29,
		Calls: []plan.BookedCall{{Station: "A", Departure: &leaves}, {Station: "B", Arrival: &arrives}},
	}}
	_, err := timetable.Generate(t.Context(), p, timetable.Options{})
	var clash *timetable.ClashError
	require.ErrorAs(t, err, &clash)
	assert.Equal(t, 30, clash.ToleranceS)

	p.Booked[0].ToleranceS = 30
	calls := testkit.Generate(t, p).Trains[0].Calls
	assert.Equal(t, leaves-30, calls[0].Departure)
	assert.Equal(t, arrives+30, calls[1].Arrival)
}

func TestAPlannedTrainKeepsOffTheWrongLine(t *testing.T) {
	p := testkit.Simple("AB", 2)
	p.Sections[0].Reversible = true
	table := testkit.Read(t, p, "train,pattern,station,departure,line_track\n1,all,A,8:00,2\n1,all,B,,")
	conflicts := testkit.Conflicts(t, table)
	require.Len(t, conflicts, 1)
	assert.Equal(t, timetable.RuleLineTrack, conflicts[0].Rule)
}

// The branch and bound alone ends far above the best known here, so only the annealing search passes.
func TestALongLineComesNearItsBestKnownLateness(t *testing.T) {
	testkit.Thorough(t)
	const bestKnownS = 116_015 // from testdata/long/baseline.csv
	folder := testkit.Path("testdata/long/line-30")
	before, err := timetable.Load(load(t, folder), filepath.Join(folder, "before.csv"))
	require.NoError(t, err)
	closure, err := timetable.LoadDisruptions(filepath.Join(folder, "closure.csv"))
	require.NoError(t, err)
	late := mend(t, before, timetable.RescheduleOptions{}, closure...)
	assert.Less(t, late.LatenessS, int64(bestKnownS*105/100))
}

func TestABoundCountsNoSecondsBeyondTheGreatestDelay(t *testing.T) {
	table := testkit.Read(t, testkit.Simple("AB", 2), twoVehicles)
	options := timetable.RescheduleOptions{MaxDelay: new(time.Minute), Now: new(plan.At(8, 1))}
	slow := timetable.Forecast{Train: "1", Station: "B", Arrival: plan.At(8, 20)}
	late := mend(t, table, options, slow)
	assert.EqualValues(t, 880, late.LatenessS, "it was due at 08:05:20")
	assert.EqualValues(t, 880, late.BoundS)
}
