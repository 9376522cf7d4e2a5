package timetable_test

import (
	"bytes"
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/railtime/railtime/export/csv"
	"github.com/railtime/railtime/internal/bridge"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// briefly reschedules with at most one round of search.
func briefly(t require.TestingT, table *timetable.Timetable, disruptions []timetable.Disruption, options timetable.RescheduleOptions) *timetable.Rescheduled {
	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	options.Progress = func(timetable.Progress) { stop() }
	late, err := timetable.Reschedule(ctx, table, disruptions, options)
	require.NoError(t, err)
	return late
}

func randomDisruption(t *rapid.T, table *timetable.Timetable, now plan.Time) timetable.Disruption {
	train := rapid.SampledFrom(table.Trains).Draw(t, "train")
	at := rapid.IntRange(0, len(train.Calls)-2).Draw(t, "call")
	call, next := train.Calls[at], train.Calls[at+1]
	start := max(call.Departure+testkit.Pick[plan.Time](t, "lead", 0, -300, 100), 0)
	during := plan.Window{Start: start, End: start + testkit.Pick[plan.Time](t, "length", 900, 60, 4000)}
	way := testkit.Pick(t, "disrupted way", "", plan.Out, plan.In)
	isHere := func(c timetable.Call) bool { return c.Station == call.Station }
	twice := slices.ContainsFunc(train.Calls[:at], isHere) || slices.ContainsFunc(train.Calls[at+1:], isHere)
	switch kind := rapid.IntRange(0, 5).Draw(t, "kind"); {
	case kind == 2 || call.Departure < now || kind == 5 && call.Kind == timetable.Pass && call.Arrival < now+120 || twice && kind != 3 && kind != 4:
		if slices.ContainsFunc(table.Plan.Sections, func(s plan.Section) bool {
			return s.Tracks == 1 && (s.From == call.Station && s.To == next.Station || s.To == call.Station && s.From == next.Station)
		}) {
			way = ""
		}
		return timetable.Closure{Station: call.Station, ToStation: next.Station, Direction: way, During: during}
	case kind == 3:
		return timetable.Slow{Station: call.Station, ToStation: next.Station, Direction: way, During: during, SpeedKmh: 30}
	case kind == 4:
		return timetable.TrackClosure{Station: next.Station, Track: next.Track, During: during}
	case kind == 5:
		return timetable.Cancel{Train: train.Number, Station: call.Station}
	}
	return timetable.Delay{Train: train.Number, Station: call.Station, By: time.Duration(rapid.IntRange(0, 1500).Draw(t, "delay")) * time.Second}
}

func runsOn(train timetable.Train, call int) bool {
	return call+1 < len(train.Calls) && train.Calls[call+1].Kind != timetable.Cancelled
}

func requireHeeds(t require.TestingT, train timetable.Train, i int, disruption timetable.Disruption, now plan.Time, service *railway.Service) {
	call := train.Calls[i]
	enters := func(a, b string, way plan.Direction) bool {
		return (way == "" || i < len(service.Links) && way == service.Over(i)) && runsOn(train, i) && call.Departure >= now && slices.Contains([][2]string{{a, b}, {b, a}}, [2]string{call.Station, train.Calls[i+1].Station})
	}
	switch d := disruption.(type) {
	case timetable.Delay:
		if d.Train == train.Number && d.Station == call.Station {
			require.GreaterOrEqual(t, call.Departure, call.PlannedDeparture+plan.Time(d.By.Seconds()))
		}
	case timetable.Closure:
		way := d.Direction
		if call.LineTrack != 0 && way != "" { // what closes is a track, whichever way it is run over
			if service.Railway().Sections[service.Section(i)].Uses[call.LineTrack-1] != way {
				return
			}
			way = ""
		}
		require.False(t, enters(d.Station, d.ToStation, way) && call.Departure < d.During.End && train.Calls[i+1].Arrival > d.During.Start, "%s runs through %+v", train.Number, d)
	case timetable.Slow:
		if enters(d.Station, d.ToStation, d.Direction) && d.During.Contains(call.Departure) {
			length := service.Railway().Sections[service.Section(i)].LengthM / 1000
			require.GreaterOrEqual(t, float64(train.Calls[i+1].Arrival-call.Departure)+1e-3, length/d.SpeedKmh*3600)
		}
	case timetable.TrackClosure:
		on := call.Station == d.Station && call.Track == d.Track && call.Arrival >= now
		require.False(t, on && call.Arrival < d.During.End && call.Departure > d.During.Start, "%s stands on %+v", train.Number, d)
	case timetable.Cancel:
		require.False(t, d.Train == train.Number && d.Station == call.Station && runsOn(train, i))
	}
}

func requireRescheduled(t require.TestingT, before *timetable.Timetable, late *timetable.Rescheduled, disruptions []timetable.Disruption) {
	for _, conflict := range testkit.Conflicts(t, late.Timetable) {
		// Under signals a train that is held up needs a longer headway, too late for one already behind it.
		signalled := slices.ContainsFunc(before.Plan.Sections, func(s plan.Section) bool { return s.Signalling != "" })
		require.True(t, signalled && conflict.Rule == timetable.RuleHeadway && slices.Contains(late.Warnings, "already past: "+conflict.String()), conflict)
	}
	require.LessOrEqual(t, late.BoundS, late.LatenessS)
	resolved, err := bridge.Resolve(before)
	require.NoError(t, err)
	for _, far := range late.Timetable.Trains[len(before.Trains):] {
		main := late.Timetable.Train(strings.TrimSuffix(far.Number, "b"), far.Day)
		require.GreaterOrEqual(t, far.Running()[0].Arrival, late.Now, "%s starts in the past", far.Number)
		for i, call := range far.Calls {
			isMade := call.Kind == timetable.Stop
			require.False(t, isMade && main.Calls[i].Kind != timetable.Cancelled, "%s runs twice", main.Number)
			require.False(t, isMade && i < len(far.Calls)-1 && far.Calls[i+1].Kind != timetable.Cancelled &&
				call.Departure < call.PlannedDeparture, "%s leaves early", far.Number)
		}
	}
	for n, train := range late.Timetable.Trains[:len(before.Trains)] {
		for i, call := range train.Calls {
			if call.Kind == timetable.Cancelled {
				require.False(t, i < len(train.Calls)-1 && before.Trains[n].Calls[i].Kind != timetable.Cancelled && before.Trains[n].Calls[i].Departure < late.Now, "%s cancels the past", train.Number)
				continue
			}
			old := before.Trains[n].Calls[i]
			for was, is := range map[*plan.Time]plan.Time{&old.Arrival: call.Arrival, &old.Departure: call.Departure} {
				require.True(t, *was == is || *was >= late.Now && is >= late.Now, "%s changes the past at %s", train.Number, call.Station)
			}
			require.False(t, old.Arrival < late.Now && old.Track != call.Track, "%s changes a track that it is on", train.Number)
			require.False(t, call.Kind == timetable.Stop && call.Departure < call.PlannedDeparture && (train.Vehicle == "" || runsOn(train, i)), "%s leaves %s early", train.Number, call.Station)
			require.False(t, old.Arrival < late.Now && before.Trains[n].Vehicle != train.Vehicle, "%s changes a vehicle that it has", train.Number)
			for _, disruption := range disruptions {
				requireHeeds(t, train, i, disruption, late.Now, resolved.Trains[n].Service)
			}
		}
	}
}

var middling = testkit.Size{Stations: 6, Patterns: 3, Windows: 2, Trains: 4}

func rescheduleProperty(t *rapid.T, p *plan.Plan) {
	table := testkit.Sketch(t, p).Timetable
	if len(table.Trains) == 0 {
		t.Skip("no train fits")
	}
	now := p.Windows[0].Start
	var disruptions []timetable.Disruption
	for range 2 { // the second round reschedules the first one's result
		now += plan.Time(rapid.IntRange(0, 1200).Draw(t, "later"))
		for range rapid.IntRange(1, 3).Draw(t, "disruptions") {
			disruptions = append(disruptions, randomDisruption(t, table, now))
		}
		plain := briefly(t, table, disruptions, timetable.RescheduleOptions{Now: &now, KeepOrder: true})
		late := briefly(t, table, disruptions, timetable.RescheduleOptions{Now: &now})
		disruptions = late.Timetable.Incidents[0].Disruptions
		requireRescheduled(t, table, plain, disruptions)
		requireRescheduled(t, table, late, disruptions)
		require.Equal(t, plain.LatenessS, late.KeepOrderS)
		require.LessOrEqual(t, late.LatenessS, plain.LatenessS)
		require.LessOrEqual(t, late.BoundS, late.LatenessS)
		table = late.Timetable
	}
}

func TestRescheduleKeepsEveryRule(t *testing.T) {
	testkit.Property(t, 150, func(t *rapid.T) { rescheduleProperty(t, testkit.RandomRailway(t, middling)) })
}

func TestNoDisruptionChangesNothing(t *testing.T) {
	testkit.Property(t, 50, func(t *rapid.T) {
		table := testkit.Sketch(t, testkit.RandomRailway(t, middling)).Timetable
		late := briefly(t, table, nil, timetable.RescheduleOptions{})
		require.Empty(t, late.Changes)
		for n, train := range late.Timetable.Trains {
			for i, call := range train.Calls {
				call.PlannedArrival, call.PlannedDeparture = 0, 0
				require.Equal(t, table.Trains[n].Calls[i], call)
			}
		}
	})
}

func TestRescheduleRepairsAnyTimetable(t *testing.T) {
	testkit.Property(t, 80, func(t *rapid.T) {
		table := testkit.Sketch(t, testkit.RandomRailway(t, middling)).Timetable
		for _, train := range table.Trains {
			shift := plan.Time(rapid.IntRange(0, 1500).Draw(t, "shift"))
			for i := range train.Calls {
				train.Calls[i].Arrival += shift
				train.Calls[i].Departure += shift
			}
		}
		requireRescheduled(t, table, briefly(t, table, nil, timetable.RescheduleOptions{}), nil)
	})
}

// 1 and 2 are to meet at B, but 1 is 20 minutes late.
//
//	A ───── B ───── C
//	      ═════
func meetAtB(t *testing.T) (*timetable.Timetable, []timetable.Disruption) {
	t.Helper()
	table := testkit.Read(t, testkit.Simple("ABC", 1), "train,station,departure\n1,A,8:00\n1,B,\n1,C,\n2,C,8:00\n2,B,\n2,A,")
	return table, []timetable.Disruption{timetable.Delay{Train: "1", Station: "A", By: 20 * time.Minute}}
}

func TestRescheduleMovesAMeet(t *testing.T) {
	table, delay := meetAtB(t)
	plain := briefly(t, table, delay, timetable.RescheduleOptions{KeepOrder: true})
	assert.Equal(t, "2 waits 19 min 30 s at B for 1", plain.Changes[1].String())

	late := briefly(t, table, delay, timetable.RescheduleOptions{})
	assert.Equal(t, [4]int64{2400, 2400, 0, 2400 + 1170}, [4]int64{late.LatenessS, late.PrimaryS, late.KnockOnS, late.KeepOrderS})
	assert.True(t, late.Optimal)
	assert.Equal(t, "[1 is delayed 20 min at A 1 meets 2 at A instead of B 1 reaches C 20 min late]",
		fmt.Sprint(slices.DeleteFunc(late.Changes, func(c timetable.Change) bool { return c.Kind == timetable.ChangeTrack })))
	assert.Equal(t, "08:32:40", late.BackToPlan.String())
	assert.EqualValues(t, 1200, briefly(t, table, delay, timetable.RescheduleOptions{Objective: timetable.AtDestination}).LatenessS)
}

func TestACancelledContextGivesAValidTimetable(t *testing.T) {
	table, delay := meetAtB(t)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	late, err := timetable.Reschedule(ctx, table, delay, timetable.RescheduleOptions{})
	require.NoError(t, err)
	requireRescheduled(t, table, late, delay)
	assert.False(t, late.Optimal)
}

// Trains leave every 200 s, at a headway of 180 s, and the line is closed for the first 500 s.
// Each has 20 s to spare, so the delays are 500, 480, 460 and so on; a cancellation takes off 180 s.
func TestMaxDelayCancelsAsFewAsItCan(t *testing.T) {
	p := testkit.Simple("AB", 2)
	p.Frequency = []plan.Frequency{{Pattern: "all", Direction: plan.Out, Trains: []int{18}}}
	table := testkit.Generate(t, p)
	closure := []timetable.Disruption{timetable.Closure{Station: "A", ToStation: "B", During: plan.Window{Start: plan.At(8, 0), End: plan.At(8, 0) + 500}}}
	for limit, want := range map[time.Duration]int{500: 0, 499: 1, 300: 1, 299: 2, 0: 3} {
		late, err := timetable.Reschedule(t.Context(), table, closure, timetable.RescheduleOptions{MaxDelay: new(limit * time.Second)})
		require.NoError(t, err)
		requireRescheduled(t, table, late, closure)
		cancelled := slices.DeleteFunc(late.Changes, func(c timetable.Change) bool { return c.Kind != timetable.ChangeCancel })
		assert.Len(t, cancelled, want, "within %d s", limit)
		assert.Empty(t, late.Warnings)
	}
}

// Train 1 is under way and 10 minutes late. Train 2 cannot start until it is through.
func TestMaxDelayCancelsATrainThatIsInTheWay(t *testing.T) {
	p := testkit.Simple("ABC", 1)
	p.Stations[1].Tracks = 1
	table := testkit.Read(t, p, "train,station,departure\n1,A,8:00\n1,B,\n1,C,\n2,C,8:13\n2,B,\n2,A,\n3,A,9:00\n3,B,\n3,C,")
	late, err := timetable.Reschedule(t.Context(), table, []timetable.Disruption{timetable.Delay{Train: "1", Station: "B", By: 10 * time.Minute}},
		timetable.RescheduleOptions{MaxDelay: new(5 * time.Minute)})
	require.NoError(t, err)
	assert.Equal(t, []int{3, 0, 3}, []int{len(late.Timetable.Trains[0].Running()), len(late.Timetable.Trains[1].Running()), len(late.Timetable.Trains[2].Running())})
	require.Len(t, late.Warnings, 1)
	assert.Contains(t, late.Warnings[0], "1 is 10 min late")

	var saved bytes.Buffer
	require.NoError(t, csv.Write(&saved, late.Timetable))
	assert.Equal(t, late.Timetable.Trains, testkit.Read(t, p, saved.String()).Trains)
}

func TestInsertTakesTheBestFreePath(t *testing.T) {
	testkit.Property(t, 60, func(t *rapid.T) {
		p := testkit.RandomRailway(t, middling)
		table := testkit.Sketch(t, p).Timetable
		start := p.Windows[0].Start + 300
		extra := timetable.Extra{Pattern: "P0", Direction: testkit.Pick(t, "way", plan.Out, plan.In), Between: plan.Window{Start: start, End: start + 600}}
		best, err := timetable.Insert(t.Context(), table, extra)
		if err == nil {
			require.Empty(t, testkit.Conflicts(t, best.Timetable))
			require.Equal(t, table.Trains, best.Timetable.Trains[:len(table.Trains)])
			require.True(t, extra.Between.Contains(best.Train.Calls[0].Departure))
		} else {
			var blocked *timetable.BlockedError
			require.ErrorAs(t, err, &blocked)
			require.NotEmpty(t, blocked.Trains)
		}
		for at := start; at < start+600; at += 67 {
			extra.Between = plan.Window{Start: at, End: at + 1}
			if other, err := timetable.Insert(t.Context(), table, extra); err == nil {
				require.NotNil(t, best, "a path at %v was missed", at)
				require.LessOrEqual(t, best.ExtraS, other.ExtraS)
			}
		}
	})
}

func TestLongSingleTrackKeepsEveryRule(t *testing.T) {
	bettered := 0
	testkit.Property(t, 12, func(t *rapid.T) {
		p := testkit.Simple("ABCDEFGHIJKLMNOPQRSTUVWXYZ", 1)
		p.Windows[0].End, p.Settings.MaxExtraS, p.Settings.ArrivalGapS = plan.At(16, 0), 7200, testkit.Pick(t, "arrival gap", 60, 0)
		p.Frequency = []plan.Frequency{{Pattern: "all", Direction: plan.Both, Trains: []int{7}}, {Pattern: "fast", Direction: plan.Both, Trains: []int{6}}}
		for i := range p.Sections {
			p.Sections[i].Tracks, p.Sections[i].Block = testkit.Pick(t, "tracks", 1, 1, 1, 2, 3), testkit.Pick(t, "block", plan.AbsoluteBlock, plan.HeadwayBlock)
		}
		table, now := testkit.Sketch(t, p).Timetable, plan.At(9, 0)
		var disruptions []timetable.Disruption
		for range 6 {
			disruptions = append(disruptions, randomDisruption(t, table, now))
		}
		late, err := timetable.Reschedule(t.Context(), table, disruptions, timetable.RescheduleOptions{Now: &now, TimeLimit: 200 * time.Millisecond})
		require.NoError(t, err)
		requireRescheduled(t, table, late, late.Timetable.Incidents[0].Disruptions)
		require.LessOrEqual(t, late.LatenessS, late.KeepOrderS)
		bettered += int(min(late.KeepOrderS-late.LatenessS, 1))
	})
	if !testkit.IsThorough() {
		return // The counts below need all of the cases.
	}
	assert.Positive(t, bettered)
}
