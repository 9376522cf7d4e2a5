package timetable_test

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"sort"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// The witnesses were made, and judged valid, by programs that share no code with railtime.
func TestNetworkWitnessesPass(t *testing.T) {
	for _, folder := range cases(t, networkCase("*")) {
		witness, err := timetable.Load(load(t, folder), filepath.Join(folder, "witness.csv"))
		require.NoError(t, err)
		assert.Empty(t, testkit.Conflicts(t, witness), folder)
	}
}

func TestNetworksKeepEveryTrain(t *testing.T) {
	testkit.Thorough(t)
	for name, trains := range map[string]int{"net-trunk": 359, "net-circle": 474} {
		made, err := timetable.Generate(t.Context(), load(t, networkCase(name)), timetable.Options{})
		require.NoError(t, err)
		requireKeepsPlan(t, made)
		assert.Equal(t, trains, made.Kept)
	}
}

// fork is a main line with a branch from B. Each leg takes 320 s from stand to stand.
//
//	A ── B ── C
//	      ╲── D
func fork() *plan.Plan {
	p := testkit.Simple("ABCD", 2)
	p.Lines = []plan.Line{
		{ID: "main", Points: []plan.Point{{Station: "A"}, {Station: "B", Km: 6}, {Station: "C", Km: 12}}},
		{ID: "branch", Points: []plan.Point{{Station: "B"}, {Station: "D", Km: 6}}},
	}
	p.Sections[2].From, p.Settings.JunctionGapS = "B", 90
	p.Patterns = []plan.Pattern{
		{ID: "main", Train: "unit", Stops: []string{"A", "B", "C"}},
		{ID: "branch", Train: "unit", Route: []plan.Waypoint{{Station: "A"}, {Station: "B"}, {Station: "D"}}},
	}
	p.Frequency = []plan.Frequency{{Pattern: "main", Direction: plan.Both, Trains: []int{1}}}
	return p
}

func TestNetworkRulesAreExactToTheSecond(t *testing.T) {
	// Train 1 leaves B for D at 08:07:00, across the path of 2, which comes in from C 89 s later.
	const crossing = "train,pattern,station,arrival,departure,track,line_track\n" +
		"1,branch,A,,08:00,1\n1,branch,B,,08:07,1\n1,branch,D\n2,main,C,,08:03,1,%d\n2,main,B,08:08:29,08:12,2\n2,main,A\n"
	fromC, toD := plan.Move{Neighbour: "C"}, plan.Move{Neighbour: "D", Leaves: true}
	for want, change := range map[string]func(*plan.Plan){
		"junction 1": func(*plan.Plan) {},
		"":           func(p *plan.Plan) { p.Stations[1].JunctionGapS = new(89) },
		"separation 2": func(p *plan.Plan) {
			p.Separations = []plan.Separation{{Station: "B", First: toD, Second: fromC, GapS: 91}}
		},
		"platform 0 junction 1": func(p *plan.Plan) { p.Tracks = []plan.Track{{Station: "C", Number: 1, NoPlatform: true}} },
		"length 0 junction 1": func(p *plan.Plan) {
			p.Trains[0].LengthM, p.Tracks = 201, []plan.Track{{Station: "C", Number: 1, LengthM: 200}}
		},
		"line-track 0 junction 1": func(p *plan.Plan) { p.Sections[1].Tracks = 4 },
	} {
		p := fork()
		p.Sections[1].Tracks = 3
		change(p)
		var got []string
		for _, conflict := range testkit.Conflicts(t, testkit.Read(t, p, fmt.Sprintf(crossing, 3))) {
			got = append(got, fmt.Sprint(conflict.Rule, " ", conflict.MissingS))
		}
		assert.Equal(t, want, strings.Join(got, " "))
	}
}

// tightened returns the least value of a setting at which the timetable breaks a rule, and by how much.
func tightened(t require.TestingT, table *timetable.Timetable, setting *int, rules ...timetable.Rule) (value, missingS int) {
	defer func(old int) { *setting = old }(*setting)
	missing := func(value int) (most int) {
		*setting = value
		for _, conflict := range testkit.Conflicts(t, table) {
			if slices.Contains(rules, conflict.Rule) {
				most = max(most, conflict.MissingS)
			}
		}
		return most
	}
	value = sort.Search(3000, func(value int) bool { return value > 0 && missing(value) > 0 })
	return value, missing(value)
}

func TestOneSecondIsCaughtOnAnyNetwork(t *testing.T) {
	caught := map[timetable.Rule]bool{}
	testkit.Property(t, 60, func(t *rapid.T) {
		p := testkit.RandomRailway(t, testkit.Size{Stations: 5, Patterns: 3, Windows: 1, Trains: 4})
		table, s := testkit.Sketch(t, p).Timetable, &p.Settings
		settings := map[timetable.Rule]*int{
			timetable.RuleHeadway: &s.MinHeadwayS, timetable.RuleSingleTrack: &s.ClearanceS, timetable.RuleTrack: &s.PlatformGapS, timetable.RuleJunction: &s.JunctionGapS,
		}
		if len(p.Separations) > 0 {
			settings[timetable.RuleSeparation] = &p.Separations[0].GapS
		}
		for rule, setting := range settings {
			if value, missingS := tightened(t, table, setting, rule); value < 3000 {
				require.Greater(t, value, *setting, rule)
				require.Equal(t, 1, missingS, rule)
				caught[rule] = true
			}
		}
	})
	if !testkit.IsThorough() {
		return // The counts below need all of the cases.
	}
	assert.Len(t, caught, 5, "a rule was never put to the test")
}

func verdict(t require.TestingT, table *timetable.Timetable) (lines []string) {
	for _, conflict := range testkit.Conflicts(t, table) {
		conflict.Track *= len(conflict.Trains) - 1 // a line track has another number from the other end
		lines = append(lines, conflict.String())
	}
	slices.Sort(lines)
	return lines
}

func TestHowALineIsListedChangesNoVerdict(t *testing.T) {
	faulty := 0
	testkit.Property(t, 80, func(t *rapid.T) {
		p := testkit.RandomRailway(t, testkit.Size{Stations: 6, Patterns: 3, Windows: 1, Trains: 4})
		if p.Lines == nil {
			t.Skip("no lines table")
		}
		for i := range p.Sections {
			p.Sections[i].Tracks = min(p.Sections[i].Tracks, 2)
		}
		table := testkit.Sketch(t, p).Timetable
		for _, train := range table.Trains {
			shift := plan.Time(rapid.IntRange(0, 400).Draw(t, "shift"))
			for i := range train.Calls {
				train.Calls[i].Arrival, train.Calls[i].Departure = train.Calls[i].Arrival+shift, train.Calls[i].Departure+shift
			}
		}
		want, points := verdict(t, table), p.Lines[0].Points
		faulty += min(len(want), 1)
		slices.Reverse(points)
		for i := range points {
			points[i].Turned = !points[i].Turned
		}
		require.Equal(t, want, verdict(t, table), "backwards")
		if len(points) > 2 {
			p.Lines[0].Points, p.Lines = points[:2], append(p.Lines, plan.Line{ID: "rest", Points: points[1:]})
			require.Equal(t, want, verdict(t, table), "split")
		}
	})
	if !testkit.IsThorough() {
		return // The counts below need all of the cases.
	}
	assert.Greater(t, faulty, 20)
}

func TestFreightIsNumberedFrom500(t *testing.T) {
	p := fork()
	p.Trains[0].Class = plan.Freight
	trains := testkit.Generate(t, p).Trains
	slices.SortFunc(trains, func(a, b timetable.Train) int { return cmp.Compare(a.Number, b.Number) })
	assert.Equal(t, []string{"500", "501"}, []string{trains[0].Number, trains[1].Number})
}
