package replay_test

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
	"github.com/railtime/railtime/timetable/replay"
)

func run(tb testing.TB, table *timetable.Timetable, options replay.Options) *replay.Report {
	tb.Helper()
	report, err := replay.Run(tb.Context(), table, options)
	require.NoError(tb, err)
	return report
}

func southernDay(tb testing.TB) *timetable.Timetable {
	tb.Helper()
	p := testkit.Plan(tb, "examples/southern")
	p.Settings.Gaps = plan.LayoutGaps
	return testkit.Generate(tb, p)
}

func TestTheSouthernDayCanBeWorked(t *testing.T) {
	day := southernDay(t)
	require.Len(t, day.Trains, 70)
	report := run(t, day, replay.Options{})
	assert.True(t, report.Workable)
	assert.Empty(t, report.Stops)
	assert.Empty(t, report.ShortGaps)
}

func TestThePublishedDeadlockCannotBeWorkedUntilRescheduled(t *testing.T) {
	late := testkit.Published(t, "testdata/southern/published-254-late-5.csv")
	report := run(t, late, replay.Options{})
	assert.False(t, report.Workable)
	assert.True(t, slices.ContainsFunc(report.Stops, func(s replay.Stop) bool { return s.Stuck && s.Train == "259" && s.Other == "254" }))
	assert.Contains(t, report.ShortGaps, replay.Gap{Setting: "arrival_gap_s", Place: "PhrongMaduea", PlanS: 60, NeededS: 148})

	late.Plan.Settings.Gaps = plan.LayoutGaps
	mended, err := timetable.Reschedule(t.Context(), late, nil, timetable.RescheduleOptions{})
	require.NoError(t, err)
	assert.True(t, run(t, mended.Timetable, replay.Options{}).Workable)
}

// At 20 m/s, a train takes 152.5 s from sighting the warner, 2,850 m out, to its stop. It takes
// 37.5 s from a stand to clear the 550 m overlap, and 82.5 s from sighting the home signal to the
// starter. Setting and release add 15 s.
func TestNeededGapsByHand(t *testing.T) {
	p := testkit.Simple("ABC", 1)
	gaps := run(t, &timetable.Timetable{Plan: p}, replay.Options{}).ShortGaps
	assert.Subset(t, gaps, []replay.Gap{
		{Setting: "arrival_gap_s", Place: "B", PlanS: 0, NeededS: 168},
		{Setting: "platform_gap_s", Place: "B", PlanS: 60, NeededS: 205},
		{Setting: "clearance_s", Place: "A-B", PlanS: 30, NeededS: 98},
		{Setting: "block", Place: "A-B"},
	})
}

func alone(t *testing.T, rows string) *timetable.Timetable {
	t.Helper()
	return testkit.Read(t, testkit.Simple("ABC", 1), "train,station,arrival,departure\n"+rows)
}

func TestDisruptionsByHand(t *testing.T) {
	const flatOut, slack = "1,A,,8:00\n1,C,,", "1,A,,8:00\n1,B,8:07,8:08\n1,C,8:15,"
	during := plan.Window{Start: plan.At(7, 0), End: plan.At(8, 10)}
	for name, c := range map[string]struct {
		rows       string
		disruption timetable.Disruption
		lateS      int
	}{
		"none":      {flatOut, timetable.Delay{Train: "1", Station: "A"}, 0},
		"delay":     {flatOut, timetable.Delay{Train: "1", Station: "A", By: 5 * time.Minute}, 300},
		"recovered": {slack, timetable.Delay{Train: "1", Station: "A", By: 5 * time.Minute}, 100},
		"closure":   {flatOut, timetable.Closure{Station: "A", ToStation: "B", During: during}, 600 + 10},
		"slow":      {flatOut, timetable.Slow{Station: "A", ToStation: "C", During: plan.Window{Start: 0, End: plan.At(9, 0)}, SpeedKmh: 36}, 1210 - 620},
		"cancel":    {flatOut, timetable.Cancel{Train: "1", Station: "B"}, 10},
	} {
		report := run(t, alone(t, c.rows), replay.Options{Disruptions: []timetable.Disruption{c.disruption}})
		assert.InDelta(t, c.lateS, report.Trains[0].LateS, 1, name)
		assert.Equal(t, c.lateS <= 60, report.Workable, name)
	}
}

func TestAFailedCircuitCallsTheTrainOn(t *testing.T) {
	table := alone(t, "1,A,,8:00\n1,B,,\n1,C,,")
	for _, during := range []plan.Window{{}, {Start: plan.At(8, 3), End: plan.At(9, 0)}} {
		report := run(t, table, replay.Options{Failures: []replay.Failure{{Station: "B", Circuit: "9t", During: during}}})
		require.Len(t, report.Stops, 1)
		assert.Contains(t, report.Stops[0].String(), `at H3 of B for the route "arrive, straight": 9T has failed`)
		// The last 1,250 m take 180 s at 25 km/h rather than 62.5 s, and it stops and starts besides.
		assert.InDelta(t, 130, report.Trains[0].LateS, 12)
	}
	_, err := replay.Run(t.Context(), table, replay.Options{Failures: []replay.Failure{{Station: "B", Circuit: "99T"}}})
	assert.ErrorContains(t, err, `did you mean "9T"?`)
}

func TestAStopNamesTheToken(t *testing.T) {
	table := testkit.Read(t, testkit.Simple("AB", 1), "train,pattern,station,departure,track\n1,all,A,8:00,1\n1,all,B,,1\n2,all,B,8:06,2\n2,all,A,,2")
	report := run(t, table, replay.Options{Disruptions: []timetable.Disruption{timetable.Delay{Train: "1", Station: "A", By: 4 * time.Minute}}})
	require.Len(t, report.Stops, 1)
	assert.Equal(t, [3]string{"2", "S18", "1"}, [3]string{report.Stops[0].Train, report.Stops[0].Signal, report.Stops[0].Other})
}

// The solver's rules do not cover everything that signals do, so a few timetables still run late, or then jam.
func TestLayoutGapsMakeTimetablesWorkable(outer *testing.T) {
	tried, workable := 0, 0
	testkit.Property(outer, 400, func(t *rapid.T) {
		p := testkit.RandomPlan(t, testkit.Size{Stations: 5, Patterns: 3, Windows: 1, Trains: 4})
		p.Settings.Gaps, p.Settings.MinHeadwayS, p.Times = plan.LayoutGaps, max(p.Settings.MinHeadwayS, 180), nil
		widerKm := math.Copysign(1.5, p.Stations[1].Km-p.Stations[0].Km) // so that the layouts fit
		for i := range p.Stations {
			p.Stations[i].Km += widerKm * float64(i)
		}
		report := run(outer, testkit.Sketch(t, p).Timetable, replay.Options{})
		if tried++; report.Workable {
			workable++
		}
	})
	outer.Log(workable, "of", tried, "are workable")
	assert.GreaterOrEqual(outer, 100*workable, 98*tried)
}

func BenchmarkSouthernDay(b *testing.B) {
	day := southernDay(b)
	for b.Loop() {
		require.True(b, run(b, day, replay.Options{}).Workable)
	}
}

func TestAValidTimetableNeverSticks(t *testing.T) {
	replayed := 0
	testkit.Property(t, 150, func(t *rapid.T) {
		p := testkit.RandomPlan(t, testkit.Size{Stations: 5, Patterns: 3, Windows: 1, Trains: 5})
		p.Settings.MinHeadwayS, p.Settings.ClearanceS = testkit.Pick(t, "tight headway", 0, 30), 0
		for i := range p.Stations {
			p.Stations[i].Km = float64(i) * 3
		}
		report, err := replay.Run(t.Context(), testkit.Sketch(t, p).Timetable, replay.Options{})
		require.NoError(t, err)
		for _, train := range report.Trains {
			require.False(t, train.Stuck, "%v", report.Stops)
			replayed++
		}
	})
	assert.Greater(t, replayed, 500)
}
