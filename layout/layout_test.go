package layout_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/railtime/railtime/export/diagram"
	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/layout"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
	"github.com/railtime/railtime/timetable/replay"
)

func derive(t require.TestingT, p *plan.Plan) *layout.ControlTable {
	table, err := layout.Derive(p)
	require.NoError(t, err)
	return table
}

// spelledOut turns T1007-T1011 into each number between.
func spelledOut(published string) (elements []string) {
	for word := range strings.FieldsSeq(published) {
		var first, last int
		if _, err := fmt.Sscanf(word, "T%d-T%d", &first, &last); err != nil {
			elements = append(elements, word)
			continue
		}
		for number := first; number != last; number += min(max(last-first, -1), 1) {
			elements = append(elements, fmt.Sprint("T", number))
		}
		elements = append(elements, fmt.Sprint("T", last))
	}
	return elements
}

func TestTheTeachingRailwayHasItsPublishedRoutes(t *testing.T) {
	table := derive(t, testkit.Plan(t, "examples/teaching"))
	var found []layout.Route
	for _, published := range [][2]string{
		{"st11", "T1001 T1002 SW101 SW102 T1003 T1004 SW103 T3101 st21"},
		{"st21", "T3102 SW104 T1007-T1011 st31"},
		{"st31", "T1012-T1018 SW105 T1019 SW106 T1020 SW107 st41"},
		{"st41", "SW107 T1020 SW106 T1019 SW105 SW205 T2017-T2012 st32"},
		{"st32", "T2011-T2007 SW204 T2006 st23"},
		{"st23", "T2005 SW203 T2004 SW202 SW102 SW101 T1002 T1001 st11"},
		{"st12", "T2001 SW201 SW101 SW102 T1003 T1004 SW103 T1005 st22"},
		{"st22", "T1006 SW104 T1007-T1011 st31"},
		{"st31", "T1012-T1018 SW105 T1019 SW106 SW206 SW207 st43"},
		{"st43", "SW207 SW206 T2020-T2018 SW205 T2017-T2012 st32"},
		{"st32", "T2011-T2007 SW204 T3202 st24"},
		{"st24", "T3201 SW203 T2004 SW202 T2003 T2002 SW201 T2001 st12"},
	} {
		at := slices.IndexFunc(table.Routes, func(r layout.Route) bool {
			return strings.HasPrefix(r.From, published[0]) && slices.Equal(r.Elements, spelledOut(published[1]))
		})
		require.GreaterOrEqual(t, at, 0, published)
		assert.NotContains(t, table.Routes[at].Name, "(2)", "of two ways between the same ends, it is the first")
		found = append(found, table.Routes[at])
	}
	pairs := 0
	for i, route := range found {
		for _, other := range found[:i] {
			if slices.Contains(route.Conflicts, other.Name) {
				pairs++
			}
		}
	}
	assert.Equal(t, 12, pairs)
}

func TestTheCrossingStationHasTheStandardRoutes(t *testing.T) {
	typed := testkit.Plan(t, "examples/crossing")
	standard := *typed
	standard.Elements = nil
	standard.Signals = nil
	rows, err := replay.ControlTable(&standard, "Crossing")
	require.NoError(t, err)
	require.Len(t, rows, 10)
	// The standard table gives every signal of a direction, so those at rest are left out of both.
	summary := func(reserves, overlap, aspects []string, token string) string {
		aspects = slices.DeleteFunc(aspects, func(a string) bool {
			return strings.HasSuffix(a, " R") || (a[0] == 'W' && strings.HasSuffix(a, " Y"))
		})
		return fmt.Sprint(reserves, overlap, aspects, token)
	}
	var want []string
	for _, row := range rows {
		want = append(want, summary(row.Reserves, row.Overlap, row.Aspects, row.Token))
	}
	written, _, err := layout.FromStandard(&standard, "Crossing")
	require.NoError(t, err)
	for _, p := range []*plan.Plan{typed, written} {
		table := derive(t, p)
		var got []string
		for _, route := range slices.Concat(table.Routes, table.Through) {
			var aspects []string
			for _, aspect := range route.Aspects {
				aspects = append(aspects, aspect.String())
			}
			got = append(got, summary(route.Reserves, route.Overlap, aspects, route.Token))
		}
		assert.ElementsMatch(t, want, got)
		assert.Empty(t, table.Warnings)
	}
}

func TestThePublishedStepsOfArrivingInTheLoop(t *testing.T) {
	route := derive(t, testkit.Plan(t, "examples/crossing")).Routes[1]
	var steps []string
	for _, step := range route.Steps {
		steps = append(steps, fmt.Sprint(step.Occupied, step.Reserved, step.Locked, step.Aspects))
	}
	assert.Equal(t, []string{
		"[] [1T 3T 9T 111T 62T 112T 10T] [111T branch 112T branch] [W1 Y H3 Y+J S17 R]",
		"[1T] [3T 9T 111T 62T 112T 10T] [111T branch 112T branch] [W1 Y H3 Y+J S17 R]",
		"[3T] [9T 111T 62T 112T 10T] [111T branch 112T branch] [W1 Y H3 R S17 R]",
		"[9T] [111T 62T 112T 10T] [111T branch 112T branch] [W1 Y H3 R S17 R]",
		"[111T] [62T 112T 10T] [111T branch 112T branch] [W1 Y H3 R S17 R]",
		"[62T] [] [] [W1 Y H3 R S17 R]",
	}, steps)
	assert.Equal(t, "[W1 Y H3 R+C S17 R]", fmt.Sprint(route.CallOn))
}

func withoutSignals(p *plan.Plan, ids ...string) *plan.Plan {
	p.Signals = slices.DeleteFunc(p.Signals, func(s plan.Signal) bool { return slices.Contains(ids, s.ID) })
	return p
}

func TestSafety(t *testing.T) {
	safety, err := layout.Check(t.Context(), testkit.Plan(t, "examples/crossing"))
	require.NoError(t, err)
	assert.True(t, safety.Safe && safety.Decided)

	safety, err = layout.Check(t.Context(), withoutSignals(testkit.Plan(t, "examples/crossing"), "W1", "H3"))
	require.NoError(t, err)
	assert.True(t, !safety.Safe && safety.Decided, "nothing stops a train from the west")
	assert.Contains(t, safety.Sequence, "train 1 leaves the next station for line West")

	stopped, stop := context.WithCancel(t.Context())
	stop()
	safety, err = layout.Check(stopped, testkit.Plan(t, "examples/crossing"))
	require.NoError(t, err)
	assert.False(t, safety.Safe || safety.Decided)
}

func BenchmarkTheTeachingRailwayIsSafe(b *testing.B) {
	p := testkit.Plan(b, "examples/teaching")
	for b.Loop() {
		safety, err := layout.Check(b.Context(), p)
		require.NoError(b, err)
		require.True(b, safety.Safe)
		b.ReportMetric(float64(safety.States), "states")
	}
}

func TestAPlatformOutOfReachIsNotGiven(t *testing.T) {
	p := withoutSignals(testkit.Plan(t, "examples/crossing"), "S15")
	made := testkit.Generate(t, p)
	out := slices.IndexFunc(made.Trains, func(train timetable.Train) bool { return train.Direction == plan.Out })
	for _, train := range made.Trains {
		assert.True(t, train.Direction == plan.In || train.Calls[1].Track == 2, train.Number)
	}
	made.Trains[out].Calls[1].Track = 1
	assert.Contains(t, fmt.Sprint(testkit.Conflicts(t, made)), "track 1 of Crossing, which is not open to it")

	_, err := timetable.Generate(t.Context(), withoutSignals(p, "S17"), timetable.Options{})
	assert.ErrorContains(t, err,
		"the layout has no route from West to East by any track that express may use at Crossing")
}

func TestABayIsNotGivenToATrainThatGoesOn(t *testing.T) {
	p := withoutSignals(testkit.Plan(t, "examples/crossing"), "S17")
	for i := range p.Elements {
		if e := &p.Elements[i]; e.ID == "62T" {
			e.B = ""
		} else if e.ID == "112T" {
			e.C = ""
		}
	}
	intoTheBay := testkit.Read(t, p, "train,pattern,station,arrival,departure,track\n"+
		"1,ordinary,West,7:59,8:00,1\n1,ordinary,Crossing,8:08,8:09,2\n1,ordinary,East,8:17,8:18,1\n")
	assert.Contains(t, fmt.Sprint(testkit.Conflicts(t, intoTheBay)), "track 2 of Crossing, which is not open to it")
}

// The way into track 1 of st1 crosses the way out of its track 2, though the section has a track each way.
func TestRoutesThatConflictAreSeparated(t *testing.T) {
	const trains = "train,pattern,station,arrival,departure,track\n" +
		"1,city,st1,8:08,8:10,2\n1,city,st2,8:23,8:25,1\n1,city,st3,8:38,8:40,1\n1,city,st4,8:53,8:55,1\n" +
		"2,city,st4,7:27,7:29,3\n2,city,st3,7:42,7:44,2\n2,city,st2,7:57,7:59,3\n2,city,st1,8:12,8:14,1\n"
	p := testkit.Plan(t, "examples/teaching")
	rules := func() (found []timetable.Rule) {
		for _, conflict := range testkit.Conflicts(t, testkit.Read(t, p, trains)) {
			found = append(found, conflict.Rule)
		}
		return found
	}
	assert.Contains(t, rules(), timetable.RuleSeparation)
	p.Elements, p.Signals, p.Locos, p.Speeds = nil, nil, nil, nil
	assert.NotContains(t, rules(), timetable.RuleSeparation)
}

func TestReplayKnowsTheOwnCircuits(t *testing.T) {
	made := testkit.Generate(t, testkit.Plan(t, "examples/teaching"))
	report, err := replay.Run(t.Context(), made,
		replay.Options{Failures: []replay.Failure{{Station: "st2", Circuit: "SW104"}}})
	require.NoError(t, err)
	assert.Equal(t, "it is called on past a failed circuit after st2", report.Trains[0].Cause)
}

func TestBadTablesAreFaultedAtTheirCells(t *testing.T) {
	for want, spoil := range map[string]func(*plan.Plan){
		"elements 2 b: T1001 names T1003 as its neighbour, but": func(p *plan.Plan) { p.Elements[1].B = "T1003" },
		`elements 2 b: there is no element "T1O02"`:             func(p *plan.Plan) { p.Elements[1].B = "T1O02" },
		"elements 2 c: T1001 has d but no c":                    func(p *plan.Plan) { p.Elements[1].D = "T1003" },
		"elements 1 track: st1 has no track 3":                  func(p *plan.Plan) { p.Elements[0].Track = 3 },
		"elements 1 track: st11 has a station but no track":     func(p *plan.Plan) { p.Elements[0].Track = 0 },
		"elements 2 sensor: st11 has the sensor 1 too":          func(p *plan.Plan) { p.Elements[1].Sensor = 1 },
		`signals 1 towards: "T1002" is not a neighbour of st11`: func(p *plan.Plan) { p.Signals[0].Towards = "T1002" },
		"locos 2 start: vehicle 1 starts on st11 too":           func(p *plan.Plan) { p.Locos[1].Start = "st11" },
		"speeds 2 speed_ms: a higher byte must not be slower":   func(p *plan.Plan) { p.Speeds[1].SpeedMS = 0.001 },
	} {
		p := testkit.Plan(t, "examples/teaching")
		spoil(p)
		var faults plan.InputErrors
		require.ErrorAs(t, p.Validate(), &faults, want)
		var all []string
		for _, fault := range faults {
			all = append(all, fmt.Sprintf("%s %d %s: %s", fault.Sheet, fault.Row, fault.Column, fault.Message))
		}
		assert.Contains(t, strings.Join(all, "\n"), want)
	}
}

func TestTheTablesAreSavedWhole(t *testing.T) {
	p := testkit.Plan(t, "examples/teaching")
	p.Elements[0].Tag = "00120034"
	p.Elements[1].Tag = "1234E567"
	p.Elements[3].Inverted = true
	p.Locos[0].Radio = "0013200041000054"
	for _, name := range []string{"folder", "book.xlsx"} {
		path := filepath.Join(t.TempDir(), name)
		require.NoError(t, p.Save(path))
		read, err := plan.Load(path)
		require.NoError(t, err)
		assert.Equal(t, p, read, name)
	}
}

func TestNotesUnderTheNameOfANewTableStillOpen(t *testing.T) {
	folder := t.TempDir()
	notes := filepath.Join(folder, "signals.csv")
	const text = "id,remark\n1,to be renewed\n"
	require.NoError(t, os.WriteFile(notes, []byte(text), 0o600))
	require.NoError(t, testkit.Simple("AB", 1).Save(folder))
	_, err := plan.Load(folder)
	require.NoError(t, err)
	kept, err := os.ReadFile(notes)
	require.NoError(t, err)
	assert.Equal(t, text, string(kept))
}

// randomLayout has the whole line, or else some stations of a railway with every feature.
func randomLayout(t *rapid.T) *plan.Plan {
	if rapid.Bool().Draw(t, "whole line") {
		return testkit.RandomLayout(t)
	}
	p := testkit.RandomService(t, testkit.Size{Stations: 4, Patterns: 2, Windows: 1, Trains: 3})
	for i, station := range p.Stations {
		if i == 1 || rapid.Bool().Draw(t, "own layout") {
			edited, _, err := layout.FromStandard(p, station.ID)
			require.NoError(t, err)
			p = edited
		}
	}
	return p
}

func TestTheOrderOfRowsChangesNothing(outer *testing.T) {
	testkit.Property(outer, 60, func(t *rapid.T) {
		p := randomLayout(t)
		shuffled := *p
		shuffled.Elements = rapid.Permutation(p.Elements).Draw(t, "elements")
		shuffled.Signals = rapid.Permutation(p.Signals).Draw(t, "signals")
		require.Equal(t, derive(t, p), derive(t, &shuffled))
		var picture, other strings.Builder
		require.NoError(t, diagram.WriteLayout(&picture, p, diagram.Options{}))
		require.NoError(t, diagram.WriteLayout(&other, &shuffled, diagram.Options{}))
		require.Equal(t, picture.String(), other.String())
		require.NotContains(t, picture.String(), "NaN")
	})
}

func TestRandomLayoutsAreSafe(outer *testing.T) {
	testkit.Property(outer, 8, func(t *rapid.T) {
		safety, err := layout.Check(outer.Context(), randomLayout(t))
		require.NoError(t, err)
		require.True(t, safety.Safe, "%s: %v", safety.Accident, safety.Sequence)
	})
}

func TestATimetableWithLayoutGapsReplays(outer *testing.T) {
	trains := 0
	testkit.Property(outer, 80, func(t *rapid.T) {
		p := randomLayout(t)
		p.Settings.Gaps = plan.LayoutGaps
		report, err := replay.Run(outer.Context(), testkit.SketchService(t, p), replay.Options{})
		require.NoError(t, err)
		for _, train := range report.Trains {
			require.False(t, train.TooLate || train.Stuck, "%+v\n%v", train, report.Stops)
			trains++
		}
	})
	if !testkit.IsThorough() {
		return // The counts below need all of the cases.
	}
	assert.Greater(outer, trains, 300)
}

// Rescheduling checks its own result, and the layout's rules are among those that it checks.
func TestReschedulingKeepsToTheLayout(outer *testing.T) {
	testkit.Property(outer, 25, func(t *rapid.T) {
		made := testkit.SketchService(t, randomLayout(t))
		if len(made.Trains) == 0 {
			t.Skip("no train fits")
		}
		train := made.Trains[0]
		delay := timetable.Delay{Train: train.Number, Station: train.Calls[0].Station, By: 11 * time.Minute}
		options := timetable.RescheduleOptions{Day: train.Day}
		late, err := timetable.Reschedule(outer.Context(), made, []timetable.Disruption{delay}, options)
		require.NoError(t, err)
		_, err = replay.Run(outer.Context(), late.Timetable, replay.Options{})
		require.NoError(t, err, "every train still has routes")
	})
}
