package timetable_test

import (
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// roundTheClock draws a plan whose trains run from just after midnight until well past the next.
func roundTheClock(t *rapid.T) *plan.Plan {
	p := testkit.RandomRailway(t, testkit.Size{Stations: 5, Patterns: 3, Windows: 1, Trains: 4})
	p.Windows = []plan.Window{{Start: 0, End: plan.At(0, 40)}, {Start: plan.At(23, 40), End: plan.At(24, 30)}}
	for i := range p.Frequency {
		p.Frequency[i].Trains = slices.Repeat(p.Frequency[i].Trains, 2)
	}
	return p
}

// twoDays writes a daily timetable out twice, as one long day that stands alone.
func twoDays(table *timetable.Timetable) *timetable.Timetable {
	alone := *table.Plan
	alone.Settings.Repeats = plan.Once
	long := &timetable.Timetable{Plan: &alone, Trains: slices.Clone(table.Trains)}
	for _, train := range table.Trains {
		train.Number, train.Calls = train.Number+"+", slices.Clone(train.Calls)
		for i := range train.Calls {
			train.Calls[i].Arrival += plan.At(24, 0)
			train.Calls[i].Departure += plan.At(24, 0)
		}
		long.Trains = append(long.Trains, train)
	}
	return long
}

func TestADayIsClearOfTheNext(t *testing.T) {
	clashes := 0
	testkit.Property(t, 80, func(t *rapid.T) {
		p := roundTheClock(t)
		made := testkit.Sketch(t, p)
		requireKeepsPlan(t, made)
		require.Empty(t, testkit.Conflicts(t, twoDays(made.Timetable)))

		extra := timetable.Extra{Pattern: "P0", Direction: plan.Out, Between: plan.Window{Start: plan.At(24, 0), End: plan.At(25, 0)}}
		if inserted, err := timetable.Insert(t.Context(), made.Timetable, extra); err == nil {
			require.Empty(t, testkit.Conflicts(t, twoDays(inserted.Timetable)))
		} else {
			require.ErrorAs(t, err, new(*timetable.BlockedError))
		}

		p.Settings.Repeats = plan.Once
		alone := testkit.Sketch(t, p).Timetable
		p.Settings.Repeats = plan.Daily
		conflicts := testkit.Conflicts(t, alone)
		require.Len(t, conflicts, len(testkit.Conflicts(t, twoDays(alone))))
		clashes += min(len(conflicts), 1)
	})
	if !testkit.IsThorough() {
		return // The counts below need all of the cases.
	}
	assert.Greater(t, clashes, 20)
}

func TestNoDayOfAWeekHidesAConflict(t *testing.T) {
	week := testkit.Read(t, nightLine(), "day,train,pattern,station,departure,track\nsun,1,all,A,24:05\nsun,1,all,B,,2\nmon,2,all,B,0:10\nmon,2,all,A,\nwed,2,all,B,0:10\nwed,2,all,A,")
	for day, conflicts := range map[plan.Day]int{plan.Sunday: 1, plan.Monday: 1, plan.Wednesday: 0} {
		assert.Len(t, testkit.Conflicts(t, week.On(day)), conflicts, day)
	}
}

// Three stays of 15 hours, 8 hours apart, never need a third track at once. Yet each overlaps
// both the others, so they cannot keep two tracks from one day to the next.
func TestTracksComeRoundAgain(t *testing.T) {
	p := testkit.Simple("AB", 2)
	p.Stations[0].DwellS, p.Stations[1].DwellS, p.Settings.MaxExtraS = new(0), new(15*3600), 0
	p.Windows = []plan.Window{{Start: 0, End: plan.At(24, 0)}}
	p.Frequency = []plan.Frequency{{Pattern: "all", Direction: plan.Out, Trains: []int{3}}}
	made := testkit.Sketch(t, p)
	requireKeepsPlan(t, made)
	assert.Equal(t, 2, made.Kept)
}

func TestACancelledWeekKeepsEveryDay(t *testing.T) {
	p := testkit.Plan(t, "testdata/bench/thin-1-double")
	p.Frequency[0].Days = []plan.Day{plan.Tuesday, plan.Saturday}
	assert.Len(t, testkit.Sketch(t, p).Timetable.Days(), 7)
}

// 1 is on the single line until 24:00:20, and 2 enters it from the other end at 00:10.
func lastAndFirst(t *testing.T) *timetable.Timetable {
	t.Helper()
	return testkit.Read(t, testkit.Simple("AB", 1), "train,pattern,station,departure\n2,all,B,0:10\n2,all,A,\n1,all,A,23:55\n1,all,B,")
}

func TestALateTrainRunsIntoTheNextDay(t *testing.T) {
	delay := []timetable.Disruption{timetable.Delay{Train: "1", Station: "A", By: 12 * time.Minute}}
	late := briefly(t, lastAndFirst(t), delay, timetable.RescheduleOptions{})
	assert.Empty(t, late.Warnings)
	require.Len(t, late.Timetable.OtherDays, 1)
	tomorrows := late.Timetable.OtherDays[0]
	assert.Equal(t, 1, tomorrows.DayOffset)
	// 1 now clears the line at 00:12:20, and 2 follows 30 s later: 170 s late, besides the 720 s of 1.
	assert.Equal(t, plan.At(0, 12)+20+30, tomorrows.Calls[0].Departure)
	assert.EqualValues(t, 720+170, late.LatenessS)
	requireReadsBack(t, late.Timetable)

	// Without tomorrow's wait the two meet head on, and the check says so.
	unmended := *late.Timetable
	unmended.OtherDays = nil
	overruns, err := timetable.Overruns(&unmended)
	require.NoError(t, err)
	require.NotEmpty(t, overruns)
	assert.Contains(t, overruns[0], "2 of the next day")
	assert.NotEmpty(t, testkit.Conflicts(t, &unmended))

	week := briefly(t, lastAndFirst(t), delay, timetable.RescheduleOptions{Day: plan.Sunday})
	assert.Empty(t, week.Warnings)
	assert.Len(t, week.Timetable.Trains, 14)
	assert.Equal(t, plan.At(0, 12)+20+30, week.Timetable.On(plan.Monday).Trains[0].Calls[0].Departure)
}

func TestLastNightsTrainCanBeDelayed(t *testing.T) {
	table := testkit.Read(t, testkit.Simple("ABC", 1), "train,pattern,station,departure\n"+
		"2,all,C,0:10\n2,all,B,\n2,all,A,\n1,all,A,23:55\n1,all,B,24:02\n1,all,C,")
	delay := timetable.Delay{Train: "1", DayOffset: -1, Station: "B", By: 2 * time.Minute}
	late := mend(t, table, timetable.RescheduleOptions{}, delay)
	assert.Equal(t, plan.At(0, 2), late.Now)
	require.Len(t, late.Timetable.OtherDays, 1)
	assert.Equal(t, plan.At(24, 4), late.Timetable.OtherDays[0].Calls[1].Departure)
	assert.Equal(t, plan.At(24, 2), late.Timetable.Train("1", 0).Calls[1].Departure, "tonight's keeps its plan")
	requireReadsBack(t, late.Timetable)
}

// However the days around are reached, unfolding the week is another way to the same least lateness.
func TestTheDaysAroundCostWhatTheyDoInAWeek(t *testing.T) {
	reached := 0
	testkit.Property(t, 15, func(t *rapid.T) {
		p := testkit.Simple("ABCD", testkit.Pick(t, "tracks", 1, 2))
		p.Windows = []plan.Window{hours(0, 1), hours(23, 24)}
		p.Frequency = []plan.Frequency{{Pattern: "all", Direction: plan.Both, Trains: []int{1, 2}}}
		p.Trains[0].Vehicles = testkit.Pick(t, "vehicles", nil, new(4))
		table := testkit.Sketch(t, p).Timetable
		train := testkit.Pick(t, "train", table.Trains...)
		delayed := []timetable.Disruption{timetable.Delay{
			Train: train.Number, Station: train.Calls[0].Station,
			By: time.Duration(rapid.IntRange(5, 50).Draw(t, "minutes")) * time.Minute,
		}}
		day, err := timetable.Reschedule(t.Context(), table, delayed, timetable.RescheduleOptions{})
		require.NoError(t, err)
		require.Empty(t, testkit.Conflicts(t, day.Timetable))
		requireReadsBack(t, day.Timetable)
		reached += min(len(day.Timetable.OtherDays), 1)
		week, err := timetable.Reschedule(t.Context(), table, delayed, timetable.RescheduleOptions{Day: plan.Thursday})
		require.NoError(t, err)
		require.LessOrEqual(t, day.BoundS, week.LatenessS)
		require.LessOrEqual(t, week.BoundS, day.LatenessS)
		if p.Trains[0].Vehicles == nil {
			require.Equal(t, week.LatenessS, day.LatenessS)
		}
	})
	if !testkit.IsThorough() {
		return // The counts below need all of the cases.
	}
	assert.Greater(t, reached, 1)
}

func TestAConnectionIsMadeOverMidnight(t *testing.T) {
	p := testkit.Simple("AB", 2)
	p.Windows = []plan.Window{hours(0, 1), hours(23, 24)}
	p.Frequency = []plan.Frequency{
		{Pattern: "all", Direction: plan.Out, Trains: []int{0, 1}},
		{Pattern: "fast", Direction: plan.In, Trains: []int{1, 0}},
	}
	p.Connections = []plan.Connection{{Station: "B", FromPattern: "all", ToPattern: "fast", MinS: 600, MaxS: 660}}
	made, err := timetable.Generate(t.Context(), p, timetable.Options{})
	require.NoError(t, err)
	assert.Equal(t, 1, made.Connections)
}

func TestATimeThatCanBeReadTwoWaysIsTheFirst(t *testing.T) {
	closure := timetable.Closure{Station: "A", ToStation: "B", During: plan.Window{Start: 0, End: plan.At(0, 20)}}
	late := briefly(t, lastAndFirst(t), []timetable.Disruption{closure}, timetable.RescheduleOptions{})
	assert.EqualValues(t, 600, late.LatenessS)
	assert.Contains(t, late.Warnings[0], "write 24:00-24:20")
}

func TestAHoldOfNoLengthStaysWhereItsTrainIsUnchanged(t *testing.T) {
	table := testkit.Read(t, testkit.Simple("ABC", 2), "train,pattern,station,call,arrival,departure\n"+
		"1,all,A,,,8:00\n1,all,B\n1,all,C\n3,fast,A,,,9:00\n3,fast,B,hold,9:06,9:06\n3,fast,C")
	late := mend(t, table, timetable.RescheduleOptions{}, timetable.Delay{Train: "1", Station: "A", By: time.Minute})
	assert.Equal(t, timetable.Hold, late.Timetable.Train("3", 0).Calls[1].Kind)
}

// Last night's 1 and this morning's 2 are at B together, each on its own track. Tonight's 1 is sent to 2's track.
func TestAChangeOfTrackIsForTodayOnly(t *testing.T) {
	table := testkit.Read(t, testkit.Simple("ABC", 2), "train,pattern,station,departure,track\n"+
		"2,all,C,0:01\n2,all,B,0:08,2\n2,all,A,\n1,all,A,23:59\n1,all,B,24:08,1\n1,all,C,")
	closed := timetable.TrackClosure{Station: "B", Track: 1, During: hours(24, 25)}
	late := mend(t, table, timetable.RescheduleOptions{}, closed)
	atB := late.Timetable.Train("1", 0).Calls[1]
	assert.Equal(t, [2]int{2, 1}, [2]int{atB.Track, atB.PlannedTrack})
	assert.Empty(t, late.Warnings)
	requireReadsBack(t, late.Timetable)
}

// The copies of a clock-face train are all timed for a slow zone that only the first meets.
func TestACopyThatIsPlannedSlowIsLeftAlone(t *testing.T) {
	p := testkit.Simple("AB", 2)
	p.Settings.MaxCrawlS = new(30)
	p.Clockface = []plan.Clockface{{Pattern: "all", Direction: plan.Out, EveryS: 3600, Window: hours(8, 11)}}
	p.Works = []plan.Work{{Kind: plan.SlowZone, Station: "A", ToStation: "B", During: hours(8, 9), SpeedKmh: 40}}
	late := mend(t, testkit.Generate(t, p), timetable.RescheduleOptions{Now: new(plan.At(7, 0))})
	assert.Equal(t, late.Now, late.BackToPlan)
}
