package timetable_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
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
)

// sketchService skips a plan whose booked trains clash.
func sketchService(t *rapid.T) *timetable.Generated {
	p := testkit.RandomService(t, testkit.Size{Stations: 5, Patterns: 3, Windows: 2, Trains: 4})
	p.Settings.Signalling = testkit.Pick(t, "signalling", plan.FixedHeadway, plan.FixedHeadway, plan.FixedHeadway, plan.ThreeAspect)
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	options := timetable.Options{Progress: func(timetable.Progress) { stop() }}
	made, err := testkit.OrNoTrain(p)(timetable.Generate(ctx, p, options))
	if _, clash := errors.AsType[*timetable.ClashError](err); clash || errors.Is(err, context.Canceled) {
		t.Skip(err)
	}
	require.NoError(t, err)
	require.LessOrEqual(t, made.Kept, made.MostTrains)
	require.LessOrEqual(t, made.Weight, made.MostWeight)
	offPlan, err := timetable.OffPlan(made.Timetable)
	require.NoError(t, err)
	require.Empty(t, offPlan)
	return made
}

func bookingOf(p *plan.Plan, train timetable.Train) *plan.BookedTrain {
	if at := slices.IndexFunc(p.Booked, func(b plan.BookedTrain) bool { return b.Number == train.Number }); at >= 0 {
		return &p.Booked[at]
	}
	return nil
}

func requireRoundedOrBooked(t require.TestingT, p *plan.Plan, train timetable.Train) {
	booked, step := bookingOf(p, train), plan.Time(max(p.Settings.RoundingS, 1))
	for i, call := range train.Calls {
		exempt := call.Kind == timetable.Pass || booked != nil && (i == 0 || i == len(train.Calls)-1 && len(booked.Calls) > 1)
		require.True(t, exempt || call.Arrival%step+call.Departure%step == 0, "%s at %+v", train.Number, call)
	}
	if booked != nil {
		require.InDelta(t, int(*booked.Calls[0].Departure), int(train.Calls[0].Departure), float64(booked.ToleranceS))
	}
}

func requireCopies(t require.TestingT, table *timetable.Timetable, r timetable.Request) {
	shapes := map[string]bool{}
	for _, train := range table.Trains {
		if leaves := train.Calls[0].Departure; train.Pattern == r.Pattern && train.Direction == r.Direction && train.Day == r.Day && r.Window.Contains(leaves) && bookingOf(table.Plan, train) == nil {
			shape := fmt.Sprint(int(leaves) % r.EveryS)
			for i, call := range train.Calls[1:] {
				shape += fmt.Sprint(" ", train.Calls[i].Departure-leaves, call.Kind, call.Arrival-leaves)
			}
			shapes[shape] = true
		}
	}
	require.LessOrEqual(t, len(shapes), 1, "%+v", r)
}

func TestAnyMixOfFeaturesCanBeIssued(t *testing.T) {
	testkit.Property(t, 80, func(t *rapid.T) {
		made := sketchService(t)
		table, p := made.Timetable, made.Timetable.Plan
		require.Empty(t, testkit.Conflicts(t, table))
		require.Len(t, table.Trains, made.Kept+made.Booked+made.EmptyRuns)
		require.LessOrEqual(t, made.Weight, made.MostWeight)
		for _, train := range table.Trains {
			requireRoundedOrBooked(t, p, train)
		}
		for _, r := range table.Requests() {
			if require.LessOrEqual(t, r.Kept, r.Asked); r.EveryS > 0 {
				requireCopies(t, table, r)
			}
		}
		for _, write := range []func(io.Writer, *timetable.Timetable) error{csv.Write, xlsx.Write} {
			var file bytes.Buffer
			require.NoError(t, write(&file, table))
			again, err := timetable.Read(p, &file)
			require.NoError(t, err)
			require.Equal(t, table.Trains, again.Trains)
		}
	})
}

func TestAnyMixOfFeaturesCanBeMended(t *testing.T) {
	testkit.Property(t, 80, func(t *rapid.T) {
		table := sketchService(t).Timetable
		if len(table.Trains) == 0 {
			t.Skip("no train fits")
		}
		train := rapid.SampledFrom(table.Trains).Draw(t, "train")
		delay := timetable.Delay{Train: train.Number, Station: train.Calls[0].Station, By: testkit.Pick(t, "by", time.Minute, 20*time.Minute)}
		late := briefly(t, table, []timetable.Disruption{delay}, timetable.RescheduleOptions{Day: train.Day})
		for _, conflict := range testkit.Conflicts(t, late.Timetable) {
			require.NotEqual(t, plan.FixedHeadway, table.Plan.Settings.Signalling, conflict)
		}
		if train.Pattern == "" {
			return
		}
		inserted, err := timetable.Insert(t.Context(), table, timetable.Extra{Pattern: train.Pattern, Direction: train.Direction, Day: train.Day, Between: table.Plan.Windows[0]})
		if _, blocked := errors.AsType[*timetable.BlockedError](err); !blocked {
			require.NoError(t, err)
			require.Empty(t, testkit.Conflicts(t, inserted.Timetable))
		}
	})
}

func TestServiceCasesBeatTheirWitnesses(t *testing.T) {
	for name, witness := range map[string]struct{ kept, shiftS, connections int }{
		"srt-east": {72, 2520, 0}, "srt-south": {24, 1680, 0}, "takt": {192, 0, 96}, "airport": {213, 0, 0},
	} {
		made, err := timetable.Generate(t.Context(), load(t, networkCase(name)), timetable.Options{})
		require.NoError(t, err)
		assert.GreaterOrEqual(t, made.Kept, witness.kept, name)
		assert.LessOrEqual(t, made.ShiftS, witness.shiftS, name)
		assert.Equal(t, witness.connections, made.Connections, name)
	}
}

// Train 1 is on the single track from 08:00:00 to 08:05:20, and 2 may enter it 30 s later. That is 50 s
// after its time, so 25 s each way would do.
func TestAClashNamesItsTrainsPlaceAndTolerance(t *testing.T) {
	p := testkit.Simple("AB", 1)
	for number, leaves := range map[string]plan.Time{"1": plan.At(8, 0), "2": plan.At(8, 5), "3": plan.At(8, 30)} {
		from, direction := "A", plan.Out
		if number == "2" {
			from, direction = "B", plan.In
		}
		p.Booked = append(p.Booked, plan.BookedTrain{Number: number, Pattern: "all", Direction: direction, Calls: []plan.BookedCall{{Station: from, Departure: &leaves}}})
	}
	_, err := timetable.Generate(t.Context(), p, timetable.Options{})
	var clash *timetable.ClashError
	require.ErrorAs(t, err, &clash)
	assert.ElementsMatch(t, []string{"1", "2"}, clash.Trains)
	assert.Equal(t, "08:05:00 single-track: 2 enters B-A 50 s before it is clear of 1", clash.Conflict.String())
	assert.Equal(t, 25, clash.ToleranceS)
	for i := range p.Booked {
		p.Booked[i].ToleranceS = 25
	}
	made, err := timetable.Generate(t.Context(), p, timetable.Options{})
	require.NoError(t, err)
	assert.Equal(t, 50, made.ShiftS)
}

func TestVehicleRulesAreExact(t *testing.T) {
	const day = "train,pattern,station,arrival,departure,track,vehicle\n1,all,A,,08:00,1,x\n1,all,B,08:06,08:07,1\n2,all,B,%s,08:11,1,%s\n2,all,A\n"
	for _, c := range []struct {
		takesTrack, vehicle, want string
		change                    func(*plan.Plan)
	}{
		{"08:07:00", "x", "", func(p *plan.Plan) { p.Stations[1].Sidings, p.Trains[0].Vehicles = new(0), new(1) }},
		{"08:07:00", "x", "turnaround 1", func(p *plan.Plan) { p.Stations[1].TurnaroundS = new(301) }},
		{"08:07:59", "x", "layover 1", func(*plan.Plan) {}},
		{"08:08:00", "x", "sidings 0", func(p *plan.Plan) { p.Stations[1].Sidings = new(0) }},
		{"08:08:00", "y", "fleet 0", func(p *plan.Plan) { p.Trains[0].Vehicles = new(1) }},
		{"08:08:00", "x", "crawl 1", func(p *plan.Plan) { p.Settings.MaxCrawlS = new(39) }},
	} {
		p := testkit.Simple("AB", 2)
		c.change(p)
		var got []string
		for _, conflict := range testkit.Conflicts(t, testkit.Read(t, p, fmt.Sprintf(day, c.takesTrack, c.vehicle))) {
			got = append(got, fmt.Sprint(conflict.Rule, " ", conflict.MissingS))
		}
		assert.Equal(t, c.want, strings.Join(got, " "))
	}
}

func TestATimetableIsReadAsItIsPrinted(t *testing.T) {
	p := testkit.Simple("ABCD", 2)
	want := testkit.Read(t, p, "train,station,arrival,departure\n1,A,,8:00\n1,B,,8:10\n1,C,,8:20\n1,D,8:30\n3,A,,9:00\n3,C,,9:20\n3,D,9:30\n2,D,,23:50\n2,A,0:20\n")
	assert.Equal(t, [3]string{"all", "", "fast"}, [3]string{want.Trains[0].Pattern, want.Trains[1].Pattern, want.Trains[2].Pattern})
	for _, printed := range []string{
		",Southbound,1,3,2\n,A,8:00,9:00,0:20\n,B,8:10,|,\n,C,8:20,9:20,-\n,D,8:30,9:30,23:50\n",
		"Weekdays\nTrain,km,,1,3\nA,0,dep,8:00,9:00\nB,6,arr\n,,dep,8:10\nC,12,dep,8:20,9:20\nD,18,arr,8:30,9:30\n\nTrain,km,,2\nD,18,dep,23:50\nA,0,arr,0:20\n",
		"สถานี;๑;๓;๒\nA ออก;08.00;09.00\nA ถึง;;;00.20\nB ออก;08.10\nC ออก;08.20;09.20\nD ถึง;08.30;09.30\nD ออก;;;23.50\n",
	} {
		assert.Equal(t, want.Trains, testkit.Read(t, p, printed).Trains, printed)
	}
	_, err := timetable.Read(p, strings.NewReader("Station,1\nA,8:00\nB,soon\n"))
	assert.ErrorContains(t, err, "row 3, column 1")
}

func TestWhatACutSaysWouldHelpDoes(t *testing.T) {
	p := testkit.Plan(t, "testdata/faults/cut-blames-the-track/plan")
	made, err := timetable.Generate(t.Context(), p, timetable.Options{})
	require.NoError(t, err)
	require.NotEmpty(t, made.Cuts)
	for _, cut := range made.Cuts {
		require.Equal(t, "max_extra_s", cut.Remedy.Setting)
		require.NoError(t, p.Settings.Set(cut.Remedy.Setting, cut.Remedy.Value))
		_, err := timetable.Insert(t.Context(), made.Timetable, timetable.Extra{Pattern: cut.Pattern, Direction: cut.Direction, Between: cut.Window})
		assert.NoError(t, err, cut)
	}
}

func TestAServiceThatCanBeRegularIs(t *testing.T) {
	table := testkit.Generate(t, testkit.Plan(t, "testdata/faults/half-hourly-irregular/plan"))
	for _, r := range table.Requests() {
		times := departures(table, r)
		for i := 1; i < len(times); i++ {
			assert.InDelta(t, 1800, int(times[i]-times[i-1]), 60)
		}
	}
}

func TestABookedTrainMayLeaveAtMidnight(t *testing.T) {
	p := testkit.Simple("AB", 1)
	p.Booked = []plan.BookedTrain{{Number: "1", Pattern: "all", Direction: plan.Out, Calls: []plan.BookedCall{{Station: "A", Departure: new(plan.Time(0))}}}}
	assert.EqualValues(t, 320, testkit.Generate(t, p).Trains[0].Calls[1].Arrival)
}
