package timetable_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// At 5 km/h the train cannot rush the bank, so it waits for the zone to end.
func TestATrainThatWouldStallWaitsOutASlowZone(t *testing.T) {
	p := testkit.Plan(t, "testdata/faults/slow-stall-no-train/plan")
	table, err := timetable.Load(p, testkit.Path("testdata/faults/slow-stall-no-train/day.csv"))
	require.NoError(t, err)
	zone := timetable.Slow{Station: "A", ToStation: "B", Direction: plan.Out, During: plan.Window{Start: plan.At(7, 0), End: plan.At(9, 0)}, SpeedKmh: 5}
	late := briefly(t, table, []timetable.Disruption{zone}, timetable.RescheduleOptions{})
	out := late.Timetable.Trains[slices.IndexFunc(table.Trains, func(train timetable.Train) bool { return train.Direction == plan.Out })]
	assert.Equal(t, plan.At(9, 0), out.Calls[0].Departure)
}

// The train passes B at 08:05:10 at 20 m/s, and needs 200 m, or 10 s at that speed, to stop.
func TestNoTrainIsHeldWithoutRoomToBrake(t *testing.T) {
	table := testkit.Read(t, testkit.Simple("ABC", 2), "train,pattern,station,departure\n1,fast,A,8:00\n1,fast,C,")
	for before, kind := range map[plan.Time]timetable.CallKind{10: timetable.Hold, 9: timetable.Pass} {
		now := plan.At(8, 5) + 10 - before
		closure := timetable.Closure{Station: "B", ToStation: "C", During: plan.Window{Start: now, End: plan.At(8, 30)}}
		late := briefly(t, table, []timetable.Disruption{closure, timetable.Closure{Station: "A", ToStation: "B", During: closure.During}}, timetable.RescheduleOptions{})
		assert.Equal(t, kind == timetable.Pass, slices.ContainsFunc(late.Warnings, func(w string) bool { return strings.Contains(w, "too near B") }))
		assert.False(t, kind == timetable.Pass && late.Timetable.Trains[0].Calls[1].Kind == timetable.Hold)

		_, err := timetable.Reschedule(t.Context(), table, []timetable.Disruption{timetable.Cancel{Train: "1", Station: "B"}}, timetable.RescheduleOptions{Now: &now})
		assert.Equal(t, kind == timetable.Pass, err != nil, "%d s before", before)
	}
}

func TestCheckHeedsEachKindOfDisruption(t *testing.T) {
	table := testkit.Read(t, testkit.Simple("AB", 2), "train,pattern,station,departure\n1,all,A,8:00\n1,all,B,")
	during := plan.Window{Start: plan.At(7, 0), End: plan.At(8, 10)}
	for want, disruption := range map[string]timetable.Disruption{
		"[08:00:00 closure: 1 enters A-B 600 s before it reopens]":          timetable.Closure{Station: "B", ToStation: "A", During: during},
		"[08:05:20 closure: 1 is on track 1 of B, 280 s before it reopens]": timetable.TrackClosure{Station: "B", Track: 1, During: during},
		"[08:05:20 slow: 1 runs A-B 290 s faster than a slow zone lets it]": timetable.Slow{Station: "A", ToStation: "B", During: during, SpeedKmh: 36},
		"[08:00:00 delay: 1 leaves A 60 s sooner than its delay lets it]":   timetable.Delay{Train: "1", Station: "A", By: time.Minute},
		"[08:00:00 cancel: 1 leaves A, though it is cancelled from there]":  &timetable.Cancel{Train: "1"},
		"[]": timetable.Closure{Station: "A", ToStation: "B", Direction: plan.In, During: during},
	} {
		under, _, err := table.Under([]timetable.Disruption{disruption}, nil, 0)
		require.NoError(t, err)
		assert.Equal(t, want, fmt.Sprint(testkit.Conflicts(t, under)))
	}
}
