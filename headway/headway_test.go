package headway_test

import (
	"fmt"
	"log"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/railtime/railtime/headway"
	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/plan"
)

func ExampleGaps() {
	p, err := plan.Load("../examples/highspeed")
	if err != nil {
		log.Fatal(err)
	}
	matrix, err := headway.Gaps(p)
	if err != nil {
		log.Fatal(err)
	}
	gap := matrix.Gaps[1]
	fmt.Printf("%s may leave %d s after %s; the rule of thumb says %d s\n", gap.Follower, gap.LeastS, gap.Leader, gap.RuleOfThumbS)
	// Output: P1 may leave 636 s after P0; the rule of thumb says 844 s
}

func number(tb testing.TB, text string) float64 {
	tb.Helper()
	value, err := strconv.ParseFloat(text, 64)
	require.NoError(tb, err)
	return value
}

func TestNonStopMatchesThePublishedTable(t *testing.T) {
	seconds, err := headway.NonStop(testkit.Plan(t, "examples/highspeed"), "emu")
	require.NoError(t, err)
	published := testkit.CSV(t, testkit.Path("testdata/highspeed-nonstop-seconds.csv"))[1:]
	require.Len(t, published, 5)
	for from, row := range published {
		for to, text := range row[1:] {
			assert.InDelta(t, number(t, text), seconds[from][to], 0.1)
		}
	}
}

func journeys(t *testing.T, p *plan.Plan) []headway.Journey {
	t.Helper()
	all, err := headway.RunningTimes(p)
	require.NoError(t, err)
	return all
}

func TestRunningTimesByHand(t *testing.T) {
	p := testkit.Simple("ABC", 2)
	p.Settings.AllowancePct = 5
	fast := journeys(t, p)[2]
	// 20 s to reach 20 m/s over 200 m, then 5,800 m at that speed. A hold makes both legs 320 s.
	assert.Equal(t, headway.Leg{From: "A", To: "B", Km: 6, PhysicsS: 310, LeastS: 310, PlannedS: 326, HoldS: 2 * (336 - 326)}, fast.Legs[0])

	p.Stations[1].Km = 0.1 // it peaks at 10 m/s, after 10 s
	assert.InDelta(t, 20, journeys(t, p)[0].Legs[0].PhysicsS, 1e-9)
}

func TestFixedTimesReplaceThePhysics(t *testing.T) {
	p := testkit.Simple("ABC", 2)
	p.Settings.AllowancePct = 50
	p.Times = []plan.FixedTime{{Pattern: "fast", From: "A", To: "C", RunS: new(801)}, {Pattern: "all", From: "A", To: "B", DwellS: new(15)}}
	all := journeys(t, p)
	for _, fast := range all[2:] {
		assert.Equal(t, 801, fast.TotalS)
		assert.Equal(t, 20, fast.Legs[0].HoldS)
	}
	assert.Equal(t, [3]int{15, 15, 60}, [3]int{all[0].Legs[0].DwellS, all[1].Legs[0].DwellS, all[1].Legs[1].DwellS})
}

// The two patterns have as many stops, so the rule of thumb allows the minimum. But the leader
// stops first, and the follower has closed on it by 70 s when it leaves B.
func TestTheRuleOfThumbCanBeUnsafe(t *testing.T) {
	p := testkit.Simple("ABCD", 2)
	p.Patterns = []plan.Pattern{{ID: "b", Train: "unit", Stops: []string{"A", "B", "D"}}, {ID: "c", Train: "unit", Stops: []string{"A", "C", "D"}}}
	matrix, err := headway.Gaps(p)
	require.NoError(t, err)
	assert.Equal(t, headway.Gap{
		Direction: plan.Out, Leader: "b", Follower: "c", Station: "A", LeastS: 250, Rule: "headway", Place: "B-C", RuleOfThumbS: 180,
	}, matrix.Gaps[1])
}

func TestEachGapIsTheLeastThatCheckAccepts(t *testing.T) {
	p := testkit.Plan(t, "examples/highspeed")
	matrix, err := headway.Gaps(p)
	require.NoError(t, err)
	rows := func(train string, gap headway.Gap, pattern string, at plan.Time) (text string) {
		for _, journey := range journeys(t, p) {
			if journey.Pattern != pattern || journey.Direction != gap.Direction {
				continue
			}
			stations := []string{journey.Legs[0].From}
			for _, leg := range journey.Legs {
				stations = append(stations, leg.To)
			}
			for _, station := range stations {
				time := ""
				if station == gap.Station {
					time = at.String()
				}
				text += fmt.Sprintf("%s,%s,%s,%s\n", train, pattern, station, time)
			}
		}
		return text
	}
	for _, gap := range matrix.Gaps {
		for early := range plan.Time(2) {
			table := testkit.Read(t, p, "train,pattern,station,departure\n"+
				rows("1", gap, gap.Leader, plan.At(9, 0))+rows("2", gap, gap.Follower, plan.At(9, 0)+plan.Time(gap.LeastS)-early))
			assert.Equal(t, early == 0, len(testkit.Conflicts(t, table)) == 0, "%+v", gap)
		}
	}
}

func TestAGradientFollowsARouteAcrossLines(t *testing.T) {
	p := testkit.Plan(t, "examples/hills")
	want, err := headway.RunningTimes(p)
	require.NoError(t, err)
	// The same railway as two lines that meet at its second station, with the far one listed from its other end.
	near, far := plan.Line{ID: "near"}, plan.Line{ID: "far"}
	for i, s := range p.Stations {
		if i <= 1 {
			near.Points = append(near.Points, plan.Point{Station: s.ID, Km: s.Km})
		}
		if i >= 1 {
			far.Points = slices.Insert(far.Points, 0, plan.Point{Station: s.ID, Km: s.Km, Turned: true})
		}
	}
	for _, row := range slices.Clone(p.Profile) {
		row.Line, row.GradientPermille = "far", -row.GradientPermille
		p.Profile = append(p.Profile, row)
	}
	for i := range len(p.Profile) / 2 {
		p.Profile[i].Line = "near"
	}
	for i, pattern := range p.Patterns {
		for _, stop := range pattern.Stops {
			p.Patterns[i].Route = append(p.Patterns[i].Route, plan.Waypoint{Station: stop})
		}
		p.Patterns[i].Stops = nil
	}
	for i := range p.Sections {
		p.Sections[i].SignalsOutKm, p.Sections[i].SignalsInKm = nil, nil
	}
	p.Lines = []plan.Line{near, far}
	got, err := headway.RunningTimes(p)
	require.NoError(t, err)
	for i, journey := range want {
		for leg := range journey.Legs {
			assert.InDelta(t, journey.Legs[leg].PhysicsS, got[i].Legs[leg].PhysicsS, 1e-3)
		}
	}
}
