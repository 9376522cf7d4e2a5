package timetable_test

import (
	"bytes"
	"errors"
	"fmt"
	"math/bits"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/railtime/railtime/export/csv"
	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

func asCSV(t require.TestingT, table *timetable.Timetable) string {
	var file bytes.Buffer
	require.NoError(t, csv.Write(&file, table))
	return file.String()
}

func readOld(t require.TestingT, p *plan.Plan, text string) *timetable.Timetable {
	old, _, err := timetable.ReadOld(p, strings.NewReader(text))
	require.NoError(t, err)
	return old
}

func revise(tb testing.TB, p *plan.Plan, old string) *timetable.Revised {
	tb.Helper()
	revised, err := timetable.Revise(tb.Context(), p, readOld(tb, p, old), timetable.Options{})
	require.NoError(tb, err)
	require.Empty(tb, testkit.Conflicts(tb, revised.Timetable))
	return revised
}

// revisedTrunk returns net-trunk with the tables of one case in testdata/revise, and the timetable from before.
func revisedTrunk(tb testing.TB, name string) (*plan.Plan, string) {
	tb.Helper()
	folder := tb.TempDir()
	require.NoError(tb, load(tb, networkCase("net-trunk")).Save(folder))
	for _, path := range cases(tb, testkit.Path("testdata/revise", name, "*.csv")) {
		changed, err := os.ReadFile(path)
		require.NoError(tb, err)
		require.NoError(tb, os.WriteFile(filepath.Join(folder, filepath.Base(path)), changed, 0o600))
	}
	old, err := os.ReadFile(testkit.Path("testdata/revise/old.csv"))
	require.NoError(tb, err)
	return load(tb, folder), string(old)
}

func TestARevisionChangesNoMoreThanTheWitness(t *testing.T) {
	for name, witness := range map[string]struct {
		changed int
		rule    timetable.Rule
	}{"one-more": {0, ""}, "longer-dwell": {52, timetable.RuleDwell}, "closure": {2, timetable.RuleClosure}} {
		p, old := revisedTrunk(t, name)
		revised := revise(t, p, old)
		assert.Empty(t, revised.Cuts, name)
		assert.Empty(t, revised.Removed, name)
		require.LessOrEqual(t, len(revised.Changed), witness.changed, name)
		if witness.changed > 0 {
			assert.Equal(t, witness.rule, revised.Changed[0].Reason.Rule, name)
		}
	}
}

func TestAnUnchangedPlanGivesTheSameBytes(t *testing.T) {
	testkit.Thorough(t)
	for _, name := range []string{"southern", "junction", "airport", "clockface", "eastern", "hills"} {
		p := testkit.Plan(t, "examples/"+name)
		old := asCSV(t, testkit.Generate(t, p))
		assert.Equal(t, old, asCSV(t, revise(t, p, old).Timetable), name)
	}
}

// fewestMoved tries every set of old trains, and every minute for each. The line is one single-track section.
func fewestMoved(booked shuttle, old []shuttle) int {
	isClear := func(own shuttle, others []shuttle) bool {
		return !slices.ContainsFunc(others, func(other shuttle) bool {
			apart := max(own.leaves-other.leaves, other.leaves-own.leaves)
			return apart < 180 || (own.direction != other.direction && apart < 360+30)
		})
	}
	var place func(moving, placed []shuttle) bool
	place = func(moving, placed []shuttle) bool {
		if len(moving) == 0 {
			return true
		}
		for leaves := 8 * 3600; leaves < 8*3600+tinyWindowS; leaves += 60 {
			own := shuttle{moving[0].direction, leaves}
			if isClear(own, placed) && place(moving[1:], append(placed, own)) {
				return true
			}
		}
		return false
	}
	fewest := -1
	for set := range uint(1) << len(old) {
		staying := []shuttle{}
		var moving []shuttle
		for n, train := range old {
			if set>>n&1 == 1 {
				moving = append(moving, train)
			} else {
				staying = append(staying, train)
			}
		}
		isFewer := fewest < 0 || bits.OnesCount(set) < fewest
		if isFewer && isClear(booked, staying) && place(moving, append(staying, booked)) {
			fewest = len(moving)
		}
	}
	return fewest
}

const tinyWindowS = 27 * 60

func TestABookedTrainMovesAsFewAsBruteForce(outer *testing.T) {
	moved := map[int]int{}
	testkit.Property(outer, 60, func(t *rapid.T) {
		p := testkit.Simple("AB", 1)
		p.Settings.RoundingS = 60
		p.Settings.Spacing = plan.Dense
		p.Stations[0].Tracks = 4
		p.Stations[1].Tracks = 4
		p.Windows[0].End = p.Windows[0].Start + tinyWindowS
		text := "train,pattern,station,departure\n"
		counts := map[plan.Direction]int{}
		var old []shuttle
		for leaves := 8 * 3600; len(old) < 5; {
			own := shuttle{direction: testkit.Pick(t, "direction", plan.Out, plan.In)}
			leaves += 60 * rapid.IntRange(0, 3).Draw(t, "slack")
			if len(old) > 0 && old[len(old)-1].direction != own.direction {
				leaves += 240
			}
			if leaves >= 8*3600+tinyWindowS {
				break
			}
			own.leaves = leaves
			ends := map[plan.Direction]string{plan.Out: "AB", plan.In: "BA"}[own.direction]
			text += fmt.Sprintf("%d,all,%c,%v\n%[1]d,all,%[4]c,\n", len(old)+1, ends[0], plan.Time(leaves), ends[1])
			old = append(old, own)
			counts[own.direction]++
			leaves += 180
		}
		for _, direction := range plan.Both.Each() {
			row := plan.Frequency{Pattern: "all", Direction: direction, Trains: []int{counts[direction]}}
			p.Frequency = append(p.Frequency, row)
		}
		booked := shuttle{plan.Out, 8*3600 + 60*rapid.IntRange(0, 26).Draw(t, "booked")}
		p.Booked = []plan.BookedTrain{{
			Number: "B", Pattern: "all", Direction: plan.Out,
			Calls: []plan.BookedCall{{Station: "A", Departure: new(plan.Time(booked.leaves))}},
		}}
		revised := revise(outer, p, text)
		fewest := fewestMoved(booked, old)
		require.Equal(t, fewest < 0, len(revised.Removed) > 0)
		if fewest >= 0 {
			require.Len(t, revised.Changed, fewest, "%v among %v", booked, old)
			moved[fewest]++
		}
	})
	if !testkit.IsThorough() {
		return // The counts below need all of the cases.
	}
	assert.Greater(outer, min(moved[1], moved[2]), 5, moved)
}

// editPlan makes one of the changes that planners make.
func editPlan(t *rapid.T, p *plan.Plan) {
	pattern := &p.Patterns[rapid.IntRange(0, len(p.Patterns)-1).Draw(t, "pattern")]
	station := &p.Stations[rapid.IntRange(0, len(p.Stations)-1).Draw(t, "station")]
	switch testkit.Pick(t, "edit", "count", "dwell", "headway", "stop", "works", "booked", "rename", "tracks", "none") {
	case "count":
		for i := range p.Frequency {
			p.Frequency[i].Trains[0] = max(p.Frequency[i].Trains[0]+testkit.Pick(t, "more", 1, -1, 0), 0)
		}
	case "dwell":
		station.DwellS = new(testkit.Pick(t, "dwell", 120, 10))
	case "headway":
		p.Settings.MinHeadwayS += 120
	case "stop":
		if at := slices.Index(pattern.Stops, station.ID); at >= 0 {
			pattern.Stops = slices.Delete(pattern.Stops, at, at+1)
		} else if pattern.Route == nil {
			pattern.Stops = append(pattern.Stops, station.ID)
		}
	case "works":
		testkit.AddWork(t, p, nil)
	case "booked":
		testkit.AddBooked(t, p, nil)
	case "rename":
		p.Patterns = append(p.Patterns, *pattern)
		p.Patterns[len(p.Patterns)-1].ID = "new"
		p.Frequency = slices.DeleteFunc(p.Frequency, func(f plan.Frequency) bool { return f.Pattern == pattern.ID })
		trains := slices.Repeat([]int{1}, len(p.Windows))
		p.Frequency = append(p.Frequency, plan.Frequency{Pattern: "new", Direction: plan.Both, Trains: trains})
	case "tracks":
		station.Tracks++
	}
}

func TestAnyEditGivesAValidRevisionWithTheSameNumbers(outer *testing.T) {
	testkit.Property(outer, 60, func(t *rapid.T) {
		before := sketchService(t).Timetable
		if len(before.Trains) == 0 {
			t.Skip("no train fits")
		}
		p := before.Clone().Plan
		editPlan(t, p)
		testkit.SkipUnlessValid(t, p)
		revised, err := timetable.Revise(t.Context(), p, readOld(t, p, asCSV(t, before)), timetable.Options{})
		_, clashes := errors.AsType[*timetable.ClashError](err)
		if _, keepsNone := errors.AsType[*timetable.CutError](err); clashes || keepsNone {
			t.Skip(err)
		}
		require.NoError(t, err)
		table := revised.Timetable
		require.Empty(t, testkit.Conflicts(t, table))
		offPlan, err := timetable.OffPlan(table)
		require.NoError(t, err)
		require.Empty(t, offPlan)
		require.Len(t, table.Trains, revised.Kept+revised.Booked+revised.EmptyRuns)
		require.Len(t, table.Trains, len(before.Trains)+len(revised.Added)-len(revised.Removed))
		for _, train := range table.Trains {
			for _, old := range before.Trains {
				if old.Number == train.Number && train.Pattern != "new" {
					require.Equal(t, [2]any{old.Pattern, old.Direction}, [2]any{train.Pattern, train.Direction})
				}
			}
		}
		for _, r := range table.Requests() {
			require.LessOrEqual(t, r.Kept, r.Asked)
			if r.EveryS > 0 {
				requireCopies(t, table, r)
			}
		}
		for _, amendment := range slices.Concat(revised.Added, revised.Removed, revised.Changed) {
			require.NotEmpty(t, amendment.Reason.String())
		}
	})
}

func TestADailyRowIsTheSameAllWeek(t *testing.T) {
	table := testkit.Generate(t, testkit.Plan(t, "testdata/faults/week-numbers/plan"))
	meanings := map[string]string{}
	days := map[string]int{}
	for _, train := range table.Trains {
		meaning := train.Pattern
		for _, call := range train.Calls {
			if call.Kind == timetable.Stop {
				meaning += fmt.Sprint(call.Station, call.Arrival, call.Departure)
			}
		}
		if days[train.Number]++; days[train.Number] > 1 {
			assert.Equal(t, meanings[train.Number], meaning, train.Number)
		}
		meanings[train.Number] = meaning
	}
	for _, train := range table.Trains {
		if train.Pattern != "ชานเมือง" {
			assert.Equal(t, 7, days[train.Number], train.Number)
		}
	}
}

func TestANewTrainTakesAFreeNumberInOrderOfTime(t *testing.T) {
	p := testkit.Simple("AB", 2)
	p.Patterns[1].FirstNumber = 700
	p.Frequency = []plan.Frequency{
		{Pattern: "all", Direction: plan.Out, Trains: []int{3}},
		{Pattern: "fast", Direction: plan.Both, Trains: []int{1}},
	}
	revised := revise(t, p, "train,pattern,station,departure\n211,all,A,8:05\n211,all,B,\n221,all,A,8:45\n221,all,B,\n"+
		"213,gone,A,8:15\n213,gone,Closed,8:30")
	var added []string
	for _, amendment := range revised.Added {
		added = append(added, amendment.Train)
	}
	assert.ElementsMatch(t, []string{"215", "700", "701"}, added)
	require.Len(t, revised.Removed, 1)
	assert.Equal(t, "213 no longer runs, from A at 08:15:00 to Closed: the plan no longer asks for it",
		revised.Removed[0].String())
	assert.Empty(t, revised.Changed)
}

func TestAPublishedTimetableIsRevised(t *testing.T) {
	published := testkit.Published(t, "examples/southern/published.csv")
	revised := revise(t, published.Plan, asCSV(t, published))
	for _, amendment := range revised.Removed {
		assert.Equal(t, timetable.ReasonNotAsked, amendment.Reason.Kind, amendment)
	}
	assert.Less(t, len(revised.Removed), len(published.Trains)/2)
}

func TestTwoFreshTimetablesAreMatchedByTime(t *testing.T) {
	p := testkit.Simple("AB", 2)
	read := func(departures ...string) *timetable.Timetable {
		text := "train,pattern,station,departure\n"
		for n, departure := range departures {
			text += fmt.Sprintf("%d,all,A,%s\n%[1]d,all,B,\n", 201+2*n, departure)
		}
		return testkit.Read(t, p, text)
	}
	found := timetable.Diff(read("8:20", "8:40", "9:00"), read("8:00", "8:20", "8:42", "9:00"))
	assert.True(t, found.ByTime)
	assert.Equal(t, "[201 is new, from A at 08:00:00 to B]", fmt.Sprint(found.Added))
	assert.Equal(t, "[205 leaves A at 08:42:00, not 08:40:00; reaches B at 08:47:20, not 08:45:20; was train 203]",
		fmt.Sprint(found.Changed))
	assert.False(t, timetable.Diff(read("8:20", "8:40"), read("8:20", "8:55")).ByTime)
}

func BenchmarkRevise(b *testing.B) {
	run := func(name string, p *plan.Plan, old string) {
		b.Run(name, func(b *testing.B) {
			var revised *timetable.Revised
			for b.Loop() {
				revised = revise(b, p, old)
			}
			b.ReportMetric(float64(len(revised.Changed)), "changed")
			b.ReportMetric(float64(revised.Asked-revised.Kept), "cut")
		})
	}
	for _, name := range []string{"one-more", "longer-dwell", "closure"} {
		p, old := revisedTrunk(b, name)
		run(name, p, old)
	}
	national := testkit.Generate(b, load(b, networkCase("srt-national")))
	old := asCSV(b, national)
	more := national.Clone().Plan
	more.Frequency[0].Trains[0]++
	run("national-one-more", more, old)
	closed := national.Clone().Plan
	middle := national.Trains[0].Calls[len(national.Trains[0].Calls)/2:]
	closed.Works = []plan.Work{{
		Kind: plan.LineClosed, Station: middle[0].Station, ToStation: middle[1].Station, During: hours(10, 12),
	}}
	run("national-closure", closed, old)
}
