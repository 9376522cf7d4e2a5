package timetable_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/railtime/railtime/export/csv"
	"github.com/railtime/railtime/export/xlsx"
	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
	"github.com/railtime/railtime/timetable/stress"
)

func mend(t *testing.T, table *timetable.Timetable, options timetable.RescheduleOptions, disruptions ...timetable.Disruption) *timetable.Rescheduled {
	t.Helper()
	return solve(t, testkit.Problem{Timetable: table, Disruptions: disruptions, Options: options})
}

func requireReadsBack(t require.TestingT, table *timetable.Timetable) {
	for _, write := range []func(io.Writer, *timetable.Timetable) error{csv.Write, xlsx.Write} {
		var file bytes.Buffer
		require.NoError(t, write(&file, table))
		again, err := timetable.Read(table.Plan, &file)
		require.NoError(t, err)
		for n, train := range table.Trains {
			require.Equal(t, train.Running(), again.Trains[n].Running())
		}
		require.Equal(t, table.OtherDays, again.OtherDays)
		require.Empty(t, testkit.Conflicts(t, again), "with the days around as the file has them")
		require.True(t, again.Incidents == nil || assert.ObjectsAreEqual(table.Incidents, again.Incidents))
	}
}

func TestEveryMeansKeepsTheRulesAndNeverCostsMore(t *testing.T) {
	used := map[timetable.ChangeKind]int{}
	testkit.Property(t, 12, func(t *rapid.T) {
		p := testkit.Simple("ABCD", 2)
		p.Frequency = []plan.Frequency{{Pattern: "all", Direction: plan.Both, Trains: []int{2}}, {Pattern: "fast", Direction: plan.Both, Trains: []int{testkit.Pick(t, "fast", 0, 1)}}}
		p.Trains[0].Vehicles, p.Settings.MaxCrawlS = testkit.Pick(t, "vehicles", new(3), nil), testkit.Pick(t, "crawl", nil, new(30))
		if p.Trains[0].Vehicles != nil {
			p.Stations[0].Sidings, p.Stations[1].Sidings = testkit.Pick(t, "sidings", nil, new(0), new(1)), new(0)
		}
		table, now := testkit.Sketch(t, p).Timetable, testkit.Pick(t, "now", plan.At(7, 55), plan.At(8, 12))
		disruptions := []timetable.Disruption{
			timetable.Closure{Station: "B", ToStation: "C", Direction: testkit.Pick(t, "way", "", plan.Out), During: plan.Window{Start: now, End: plan.At(9, 40)}},
			randomDisruption(t, table, now),
		}
		if cancel, is := disruptions[1].(timetable.Cancel); is {
			disruptions[1] = timetable.Cancel{Train: cancel.Train} // ending where there is no siding cannot be mended
			if table.Train(cancel.Train, 0).Calls[0].Arrival < now {
				t.Skip("it has started")
			}
		}
		least := int64(-1)
		for _, options := range []timetable.RescheduleOptions{{KeepOrder: true}, {}, {Seed: 1}, {ShortTurn: true, CancelCost: new(10 * time.Minute)}} {
			p.Sections[1].Reversible = p.Sections[1].Reversible || options.Seed == 1
			options.Now, options.Seed = &now, 0
			late, err := timetable.Reschedule(t.Context(), table, disruptions, options)
			require.NoError(t, err)
			requireRescheduled(t, table, late, disruptions)
			require.True(t, least < 0 || late.LatenessS <= least)
			require.LessOrEqual(t, late.BoundS, late.LatenessS)
			if least = late.LatenessS; options.ShortTurn {
				requireReadsBack(t, late.Timetable)
				briefly(t, late.Timetable, disruptions, timetable.RescheduleOptions{Now: new(now + 900)})
			}
			for _, order := range late.Orders {
				used[order.Kind]++
			}
		}
	})
	if !testkit.IsThorough() {
		return // The counts below need all of the cases.
	}
	assert.Positive(t, min(used[timetable.ChangeSwap], used[timetable.ChangeWrongLine], used[timetable.ChangeTurn]), used)
}

// Vehicle x works 1 and then 2. y comes in as 3, and has nothing more to do.
const twoVehicles = `train,pattern,station,departure,vehicle
3,all,A,7:50,y
3,all,B
1,all,A,8:00,x
1,all,B
2,all,B,8:11,x
2,all,A
`

func TestALateVehicleIsSwappedOrWaitedFor(t *testing.T) {
	table, delay := testkit.Read(t, testkit.Simple("AB", 2), twoVehicles), timetable.Delay{Train: "1", Station: "A", By: 20 * time.Minute}
	late := mend(t, table, timetable.RescheduleOptions{}, delay)
	assert.Equal(t, "2 takes vehicle y instead of x at B, from 3", late.Orders[0].String())
	// 1 arrives at 08:25:20 and turns in 5 minutes, so 2 would be 19 min 20 s late.
	assert.Equal(t, [2]int64{1200, 1200 + 1160}, [2]int64{late.LatenessS, late.KeepOrderS})
	assert.Equal(t, "its vehicle, late in as 1", mend(t, table, timetable.RescheduleOptions{KeepOrder: true}, delay).Late[1].Why())

	table.Trains = table.Trains[1:]
	report, err := stress.Run(t.Context(), table, stress.Options{Share: 0.5})
	require.NoError(t, err)
	assert.Positive(t, report.KnockOnS.Mean)
	assert.Contains(t, mend(t, table, timetable.RescheduleOptions{}, timetable.Cancel{Train: "1"}).Warnings, "2 is cancelled too, since no vehicle can both work it from B and find room at A")
	table.Trains[0].Vehicle, table.Trains[1].Vehicle = "", ""
	assert.Contains(t, mend(t, table, timetable.RescheduleOptions{}, delay).Warnings[0], "too late for its vehicle to work 2 at 08:11:00, and the day now needs 2 vehicles in place of 1")
}

func TestTheWrongLineIsOpenOnlyPastAClosedTrack(t *testing.T) {
	problem := witnessDelayed(t, filepath.Join(networkCase("net-trunk"), "delay-3.csv"))
	late := solve(t, problem)
	at := slices.IndexFunc(late.Orders, func(c timetable.Change) bool { return c.Kind == timetable.ChangeWrongLine })
	assert.Contains(t, late.Orders[at].String(), "takes the wrong line, track 2, from A1 to A2")
	assert.Empty(t, testkit.Conflicts(t, late.Timetable))
	late.Timetable.Incidents[0].Disruptions = nil
	assert.Equal(t, timetable.RuleLineTrack, testkit.Conflicts(t, late.Timetable)[0].Rule)

	for i := range problem.Timetable.Plan.Sections {
		problem.Timetable.Plan.Sections[i].Reversible = false
	}
	assert.Less(t, late.LatenessS, solve(t, problem).LatenessS/2)
}

func TestShortTurnsKeepBothSidesRunning(t *testing.T) {
	problem := witnessDelayed(t, filepath.Join(networkCase("airport"), "delay-3.csv"))
	problem.Options.ShortTurn = true
	late, turns := solve(t, problem), map[string]int{}
	assert.Empty(t, testkit.Conflicts(t, late.Timetable))
	for _, order := range late.Orders {
		if order.Kind == timetable.ChangeTurn {
			turns[order.Place]++
		}
	}
	assert.GreaterOrEqual(t, min(turns["P4"], turns["P5"]), 2)
	assert.EqualValues(t, late.LostStops*1800, late.CancelledS)
	assert.Less(t, late.LostStops, 4*(turns["P4"]+turns["P5"]), "each turn alone would lose eight")
}

func TestAConnectionIsHeldOnlyWithinTheLimit(t *testing.T) {
	p := testkit.Simple("ABC", 2)
	p.Patterns = []plan.Pattern{{ID: "feeder", Train: "unit", Stops: []string{"A", "B"}}, {ID: "onward", Train: "unit", Stops: []string{"B", "C"}}}
	p.Connections = []plan.Connection{{Station: "B", FromPattern: "feeder", ToPattern: "onward", MinS: 120, MaxS: 600}}
	table := testkit.Read(t, p, "train,station,departure\n1,A,8:00\n1,B\n2,B,8:08\n2,C")
	delay := timetable.Delay{Train: "1", Station: "A", By: 5 * time.Minute} // so it is in at 08:10:20, and 2 must wait 260 s
	missed := mend(t, table, timetable.RescheduleOptions{HoldConnections: 259 * time.Second}, delay)
	assert.Equal(t, "[1 reaches B at 08:10:20, with no connection to onward]", fmt.Sprint(missed.Missed))
	held := mend(t, table, timetable.RescheduleOptions{HoldConnections: 260 * time.Second}, delay)
	assert.Empty(t, held.Missed)
	assert.Equal(t, "[2 is held 4 min 20 s at B for its connection with 1]", fmt.Sprint(held.Orders))
}

func timesOf(train timetable.Train) (times []string) {
	for _, call := range train.Calls {
		times = append(times, fmt.Sprint(call.Kind, " ", call.Arrival, " ", call.Departure))
	}
	return times
}

func TestReportsReplaceThePast(t *testing.T) {
	table := testkit.Read(t, testkit.Simple("ABCD", 2), "train,station,departure\n1,A,8:00\n1,B,8:10\n1,C,8:20\n1,D")
	for _, c := range []struct {
		report timetable.Disruption
		now    plan.Time
		want   string
	}{
		{timetable.Actual{Train: "1", Station: "B", Departure: plan.At(8, 18)}, 0, "stop 07:59:00 08:00:00, stop 08:05:20 08:18:00, stop 08:23:20 08:24:20, stop 08:29:40 08:30:40"},
		{timetable.Actual{Train: "1", Station: "B", Departure: plan.At(8, 5)}, 0, "stop 07:57:40 07:58:40, stop 08:04:00 08:05:00, stop 08:10:20 08:20:00, stop 08:25:20 08:26:20"},
		{timetable.Forecast{Train: "1", Station: "A", Departure: plan.At(8, 30)}, plan.At(8, 25), "stop 07:59:00 08:30:00, stop 08:35:20 08:36:20, stop 08:41:40 08:42:40, stop 08:48:00 08:49:00"},
		{timetable.Skip{Train: "1", Station: "B"}, plan.At(7, 0), "stop 07:59:00 08:00:00, pass 08:10:00 08:10:00, stop 08:15:20 08:20:00, stop 08:25:20 08:26:20"},
		{timetable.Skip{Train: "1", Station: "A"}, plan.At(7, 0), "cancelled 07:59:00 08:00:00, stop 08:05:20 08:10:00, stop 08:15:20 08:20:00, stop 08:25:20 08:26:20"},
	} {
		var options timetable.RescheduleOptions
		if c.now != 0 {
			options.Now = &c.now
		}
		late := mend(t, table, options, c.report)
		assert.Equal(t, c.want, strings.Join(timesOf(late.Timetable.Trains[0]), ", "), c.report)
		assert.Empty(t, testkit.Conflicts(t, late.Timetable))
		requireReadsBack(t, late.Timetable)
	}
	_, err := timetable.Reschedule(t.Context(), table, []timetable.Disruption{timetable.Actual{Train: "1", Station: "B", Departure: plan.At(8, 18)}}, timetable.RescheduleOptions{Now: new(plan.At(8, 10))})
	assert.ErrorContains(t, err, "is not before now")
}

func TestDisruptionsGoThroughJSON(t *testing.T) {
	during := plan.Window{End: plan.At(25, 0)}
	list := timetable.Disruptions{
		timetable.Delay{Train: "๑", Station: `"B"`}, timetable.Closure{Station: "A", ToStation: "B", Direction: plan.In, During: during},
		timetable.Slow{Station: "A", ToStation: "B", During: during, SpeedKmh: 12.125}, timetable.TrackClosure{Station: "A", Track: 2, During: during},
		timetable.Cancel{Train: "1"}, timetable.Actual{Train: "1", Station: "A", Departure: 5}, timetable.Forecast{Train: "1", Station: "A", Arrival: 9}, timetable.Skip{Train: "1", Station: "A"},
	}
	text, err := json.Marshal(list)
	require.NoError(t, err)
	var again timetable.Disruptions
	require.NoError(t, json.Unmarshal(text, &again))
	list[0] = timetable.Delay{Train: "1", Station: `"B"`} // Thai digits are read as numbers
	assert.Equal(t, list, again)
	for text, want := range map[string]string{
		`[{"kind": "delay", "train": 1, "station": "A"}]`: "row 1, column delay_s",
		`[{"kind": "cancel", "trian": "1"}]`:              "column trian: the key is not known",
		`{"kind": "cancel"}`:                              "not a list of disruptions",
	} {
		_, err := timetable.ReadDisruptions(strings.NewReader(text))
		assert.ErrorContains(t, err, want)
	}
}

func TestACloneSharesNothing(t *testing.T) {
	table, delay := meetAtB(t)
	table = mend(t, table, timetable.RescheduleOptions{}, delay...).Timetable
	clone := table.Clone()
	require.Equal(t, table, clone)
	clone.Train("2", 0).Calls[0].Track, clone.Plan.Stations[0].ID, clone.Incidents[0].Disruptions[0] = 9, "Z", nil
	assert.Equal(t, []any{1, "A", delay[0]}, []any{table.Trains[1].Calls[0].Track, table.Plan.Stations[0].ID, table.Incidents[0].Disruptions[0]})
	assert.Nil(t, table.Train("3", 0))
}

// The line reopens at 09:00. The heavier 2 goes first and is clear at 09:05:50, so 1 waits an hour for the closure and 5:50 for 2.
func TestAWaitNamesTheTrainAheadAndLatenessItsMainCause(t *testing.T) {
	p := testkit.Simple("AB", 1)
	p.Patterns[1].Weight = 5
	table := testkit.Read(t, p, "train,pattern,station,departure\n1,all,A,8:00\n1,all,B,\n2,fast,B,8:10\n2,fast,A,")
	closure := timetable.Closure{Station: "A", ToStation: "B", During: plan.Window{Start: plan.At(7, 59) + 30, End: plan.At(9, 0)}}
	late, err := timetable.Reschedule(t.Context(), table, []timetable.Disruption{closure}, timetable.RescheduleOptions{})
	require.NoError(t, err)
	assert.Contains(t, fmt.Sprint(late.Orders), "1 waits 65 min 50 s at A for 2")
	assert.Equal(t, "1: the closure of A-B", late.Late[0].Train+": "+late.Late[0].Why())
}

func TestATrainWhoseRouteIsSetKeepsItsTrack(t *testing.T) {
	table := testkit.Read(t, testkit.Simple("ABC", 2),
		"train,pattern,station,departure,track\n1,all,A,8:00,1\n1,all,B,,1\n1,all,C,,1")
	closed := []timetable.Disruption{
		timetable.TrackClosure{Station: "B", Track: 1, During: plan.Window{Start: plan.At(8, 1), End: plan.At(8, 30)}},
	}
	free, err := timetable.Reschedule(t.Context(), table, closed, timetable.RescheduleOptions{})
	require.NoError(t, err)
	assert.Equal(t, 2, free.Timetable.Trains[0].Calls[1].Track)

	options := timetable.RescheduleOptions{Routes: []timetable.SetRoute{{Train: "1", Station: "B"}}}
	routed, err := timetable.Reschedule(t.Context(), table, closed, options)
	require.NoError(t, err)
	assert.Equal(t, 1, routed.Timetable.Trains[0].Calls[1].Track)
	assert.Equal(t, plan.At(8, 30), routed.Timetable.Trains[0].Calls[1].Arrival)
}
