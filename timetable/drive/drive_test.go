package drive_test

import (
	"context"
	"encoding/json"
	"fmt"
	"log"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/railtime/railtime/examples"
	"github.com/railtime/railtime/internal/driving"
	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
	"github.com/railtime/railtime/timetable/drive"
)

func ExampleRun() {
	p, err := examples.Plan("teaching")
	if err != nil {
		log.Fatal(err)
	}
	made, err := timetable.Generate(context.Background(), p, timetable.Options{})
	if err != nil {
		log.Fatal(err)
	}
	report, err := drive.Run(context.Background(), made.Timetable, drive.Options{
		Until:    new(plan.At(6, 0)),
		Emulator: drive.Emulator{Fast: true},
	})
	if err != nil {
		log.Fatal(err)
	}
	for _, arrival := range report.Arrivals {
		fmt.Println(arrival.Train, arrival.Station, arrival.Planned, arrival.ErrorS < 0.5)
	}
	// Output:
	// 201 st2 05:13:00 true
	// 201 st3 05:28:00 true
	// 201 st4 05:43:00 true
}

func TestTheLibraryReportsWhatTheCommandDoes(t *testing.T) {
	table := testkit.Generate(t, testkit.Plan(t, "examples/teaching"))
	until := new(plan.At(7, 0))
	during := plan.Window{Start: plan.At(5, 5), End: plan.At(5, 15)}
	public, err := drive.Run(t.Context(), table, drive.Options{Until: until, Emulator: drive.Emulator{
		Fast: true, Seed: 7, Stalls: []drive.Stall{{Vehicle: "1", During: during}},
	}})
	require.NoError(t, err)
	session, err := driving.Prepare(t.Context(), table, driving.Options{
		Until: until, IsFast: true, Seed: 7, Stalls: []driving.Stall{{Vehicle: "1", During: during}},
	})
	require.NoError(t, err)
	require.NoError(t, session.Run(t.Context()))
	want, _ := json.Marshal(session.Report())
	got, _ := json.Marshal(public)
	assert.JSONEq(t, string(want), string(got))
	assert.Positive(t, public.Replans)
}

func TestARunThatEndsEarlyStillReports(t *testing.T) {
	table := testkit.Generate(t, testkit.Plan(t, "examples/teaching"))
	allDay := drive.Stall{Vehicle: "1", During: plan.Window{Start: plan.At(5, 5), End: plan.At(23, 0)}}
	report, err := drive.Run(t.Context(), table, drive.Options{
		KeepOrder: true, Emulator: drive.Emulator{Fast: true, Stalls: []drive.Stall{allDay}},
	})
	require.ErrorIs(t, err, drive.ErrHalted)
	assert.Contains(t, report.Halt, "Vehicle 1 was last seen")
	assert.Len(t, report.Actuals, 1)

	_, err = drive.Run(t.Context(), nil, drive.Options{})
	require.Error(t, err)
	_, err = drive.Calibrate(t.Context(), nil, "1", drive.Options{})
	require.Error(t, err)
	_, err = drive.Run(t.Context(), table, drive.Options{Emulator: drive.Emulator{Faults: &drive.Faults{OffTable: 2}}})
	assert.ErrorContains(t, err, "out of range")
}
