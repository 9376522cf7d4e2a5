package replay_test

import (
	"fmt"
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

func TestLayoutGapsMakeTimetablesWorkable(outer *testing.T) {
	trains, worstS := 0, 0
	testkit.Property(outer, 500, func(t *rapid.T) {
		p := testkit.RandomService(t, testkit.Size{Stations: 5, Patterns: 3, Windows: 1, Trains: 4})
		p.Settings.Gaps, p.Settings.Signalling = plan.LayoutGaps, testkit.Pick(t, "signalling", plan.FixedHeadway, plan.TwoAspect, plan.ThreeAspect, plan.FourAspect, plan.MovingBlock)
		report := run(outer, testkit.SketchService(t, p), replay.Options{})
		for _, train := range report.Trains {
			require.False(t, train.TooLate || train.Stuck, "%+v\n%v", train, report.Stops)
			trains, worstS = trains+1, max(worstS, train.LateS)
		}
		require.Empty(t, report.ShortGaps)
	})
	if !testkit.IsThorough() {
		return // The counts below need all of the cases.
	}
	outer.Log(trains, "trains, the worst", worstS, "s late")
	assert.Greater(outer, trains, 1500)
}

func TestLatenessHasItsCause(t *testing.T) {
	day := plan.Window{End: plan.At(24, 0)}
	for want, options := range map[string]replay.Options{
		"its own delay at A":             {Disruptions: []timetable.Disruption{timetable.Delay{Train: "1", Station: "A", By: 5 * time.Minute}}},
		"the slow zone after B":          {Disruptions: []timetable.Disruption{timetable.Slow{Station: "B", ToStation: "C", During: day, SpeedKmh: 36}}},
		"at S15 of A, the way is closed": {Disruptions: []timetable.Disruption{timetable.Closure{Station: "A", ToStation: "B", During: plan.Window{End: plan.At(8, 10)}}}},
		"at H3 of B, 9T has failed":      {Failures: []replay.Failure{{Station: "B", Circuit: "9T"}}},
	} {
		assert.Equal(t, want, run(t, alone(t, "1,A,,8:00\n1,C,,"), options).Trains[0].Cause)
	}
	assert.Equal(t, "its times are shorter than it can run", run(t, alone(t, "1,A,,8:00\n1,C,8:05,"), replay.Options{}).Trains[0].Cause)

	turning := testkit.Read(t, testkit.Simple("AB", 2), "train,pattern,station,departure,vehicle\n1,all,A,8:00,x\n1,all,B\n2,all,B,8:11,x\n2,all,A")
	late := run(t, turning, replay.Options{Disruptions: []timetable.Disruption{timetable.Delay{Train: "1", Station: "A", By: 20 * time.Minute}}}).Trains[1]
	assert.Equal(t, "its vehicle is late as 1", late.Cause)
	assert.InDelta(t, 1160, late.LateS, 2) // in at 08:25:20, and five minutes to turn
}

// Five trains leave A 75 s apart. With blocks of 2 km the first needs 112 s to clear the starter's block.
func TestEachSectionHasItsOwnSignalling(t *testing.T) {
	rows := "train,pattern,station,departure,track\n"
	for n := range 5 {
		rows += fmt.Sprintf("%d,all,A,%v,%d\n%[1]d,all,B,,%[3]d\n", 2*n+1, plan.At(8, 0)+plan.Time(75*n), n+1)
	}
	for signalling, workable := range map[plan.Signalling]bool{plan.ThreeAspect: false, plan.MovingBlock: true} {
		p := testkit.Simple("AB", 2)
		p.Sections[0].Signalling, p.Settings.BlockLengthM, p.Stations[0].Tracks, p.Stations[1].Tracks = signalling, 2000, 5, 5
		assert.Equal(t, workable, run(t, testkit.Read(t, p, rows), replay.Options{}).Workable, signalling)
	}
}

func BenchmarkNational(b *testing.B) {
	table := testkit.Witness(b, "srt-national")
	for b.Loop() {
		require.Len(b, run(b, table, replay.Options{}).Trains, len(table.Trains))
	}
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
		p := testkit.RandomRailway(t, testkit.Size{Stations: 5, Patterns: 3, Windows: 1, Trains: 5})
		p.Settings.MinHeadwayS, p.Settings.ClearanceS = testkit.Pick(t, "tight headway", 0, 30), 0
		p.Settings.BlockLengthM = 250 // so that a section has a block for each train that can queue on it
		for i := range p.Stations {
			if p.Lines == nil {
				p.Stations[i].Km = float64(i) * 3
			}
		}
		report, err := replay.Run(t.Context(), testkit.Sketch(t, p).Timetable, replay.Options{})
		require.NoError(t, err)
		for _, train := range report.Trains {
			require.False(t, train.Stuck, "%v", report.Stops)
			require.Equal(t, train.LateS > 0, train.Cause != "")
			replayed++
		}
	})
	if !testkit.IsThorough() {
		return // The counts below need all of the cases.
	}
	assert.Greater(t, replayed, 500)
}
