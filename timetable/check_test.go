package timetable_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

const callsHeader = "train,pattern,station,arrival,departure,track\n"

// Each timetable keeps its rule exactly, by hand calculation, and breaks it once tightened by a second.
func TestCheckIsExactToTheSecond(t *testing.T) {
	const first = "1,all,A,7:59,8:00,1\n1,all,B,8:05:20,8:06:20,1\n"
	cases := []struct {
		calls   string
		prepare func(*plan.Plan)
		tighten func(*plan.Plan)
		want    string
	}{
		{first, nil, func(p *plan.Plan) { p.Stations[1].Km += 0.02 }, "08:05:20 run: 1 runs A-B 1 s faster than it can"},
		{first, nil, func(p *plan.Plan) { p.Stations[1].DwellS = new(61) }, "08:06:20 dwell: 1 stops at B 1 s too briefly"},
		{
			first + "3,all,A,8:02,8:03,2\n3,all,B,8:09,8:10,2", nil,
			func(p *plan.Plan) { p.Settings.MinHeadwayS++ }, "08:03:00 headway: 3 follows 1 on A-B 1 s too closely",
		},
		{
			"1,all,A,7:59,8:00,1\n1,all,B,8:07,8:08,1\n3,all,A,8:03,8:04,2\n3,all,B,8:10,8:11,2", nil,
			func(p *plan.Plan) { p.Settings.MinHeadwayS++ }, "08:10:00 headway: 3 follows 1 on A-B 1 s too closely",
		},
		{
			first + "3,all,A,8:04,8:05:50,2\n3,all,B,8:12,8:13,2", func(p *plan.Plan) { p.Sections[0].Block = plan.AbsoluteBlock },
			func(p *plan.Plan) { p.Settings.ClearanceS++ }, "08:05:50 block: 3 enters A-B 1 s before it is clear of 1",
		},
		{
			first + "2,all,B,8:04,8:05:50,2\n2,all,A,8:12,8:13,2", func(p *plan.Plan) { p.Sections[0].Tracks = 1 },
			func(p *plan.Plan) { p.Settings.ClearanceS++ }, "08:05:50 single-track: 2 enters B-A 1 s before it is clear of 1",
		},
		{
			first + "2,all,B,8:07:20,8:09,1\n2,all,A,8:15,8:16,1", nil,
			func(p *plan.Plan) { p.Settings.PlatformGapS++ }, "08:07:20 track: 2 takes track 1 of B 1 s too soon after 1",
		},
		{first, nil, func(p *plan.Plan) { p.Stations[1].Tracks, p.Stations[1].TracksIn = 0, 1 }, "08:05:20 track: 1 uses track 1 of B, which is not open to it"},
	}
	for _, c := range cases {
		t.Run(c.want, func(t *testing.T) {
			p := testkit.Simple("AB", 2)
			if c.prepare != nil {
				c.prepare(p)
			}
			table := testkit.Read(t, p, callsHeader+c.calls)
			require.Empty(t, testkit.Conflicts(t, table))
			c.tighten(p)
			conflicts := testkit.Conflicts(t, table)
			require.Len(t, conflicts, 1)
			assert.Equal(t, c.want, conflicts[0].String())
		})
	}
}

// leastGaps measures, pair by pair, the least gap that a timetable leaves under each setting.
func leastGaps(table *timetable.Timetable) map[timetable.Rule]int {
	p, least := table.Plan, map[timetable.Rule]int{}
	note := func(applies bool, rule timetable.Rule, gap plan.Time) {
		if old, seen := least[rule]; applies && (!seen || int(gap) < old) {
			least[rule] = int(gap)
		}
	}
	section := func(a, b string) plan.Section {
		return p.Sections[slices.IndexFunc(p.Sections, func(s plan.Section) bool { return s.From == min(a, b) })]
	}
	for n, one := range table.Trains {
		for _, other := range table.Trains[:n] {
			sameWay := one.Direction == other.Direction
			for i, a := range one.Calls {
				for j, b := range other.Calls {
					if a.Station == b.Station {
						single := slices.ContainsFunc(p.Sections, func(s plan.Section) bool { return s.Tracks == 1 && (s.From == a.Station || s.To == a.Station) })
						note(a.Track == b.Track, timetable.RuleTrack, max(a.Arrival-b.Departure, b.Arrival-a.Departure))
						note(single && !sameWay && i > 0 && j > 0, timetable.RuleArrivalGap, max(a.Arrival-b.Arrival, b.Arrival-a.Arrival))
					}
					if i == 0 || j == 0 || section(a.Station, one.Calls[i-1].Station).From != section(b.Station, other.Calls[j-1].Station).From {
						continue
					}
					on, enterA, enterB := section(a.Station, one.Calls[i-1].Station), one.Calls[i-1].Departure, other.Calls[j-1].Departure
					note(sameWay, timetable.RuleHeadway, max(min(enterA-enterB, a.Arrival-b.Arrival), min(enterB-enterA, b.Arrival-a.Arrival)))
					note(sameWay && on.Block == plan.AbsoluteBlock, timetable.RuleBlock, max(enterA-b.Arrival, enterB-a.Arrival))
					note(!sameWay && on.Tracks == 1, timetable.RuleSingleTrack, max(enterA-b.Arrival, enterB-a.Arrival))
				}
			}
		}
	}
	return least
}

func TestCheckCatchesAnyRuleBrokenByOneSecond(t *testing.T) {
	caught := map[timetable.Rule]bool{}
	testkit.Property(t, 80, func(t *rapid.T) {
		p := testkit.RandomPlan(t, testkit.Size{Stations: 5, Patterns: 3, Windows: 1, Trains: 4})
		p.Settings.AllowancePct = 0
		table := testkit.Sketch(t, p).Timetable
		missing := func(rule timetable.Rule) (most int) {
			for _, conflict := range testkit.Conflicts(t, table) {
				if conflict.Rule == rule {
					most, caught[rule] = max(most, conflict.MissingS), true
				}
			}
			return most
		}
		s := &p.Settings
		settings := map[timetable.Rule]*int{
			timetable.RuleHeadway: &s.MinHeadwayS, timetable.RuleBlock: &s.ClearanceS, timetable.RuleSingleTrack: &s.ClearanceS,
			timetable.RuleTrack: &s.PlatformGapS, timetable.RuleArrivalGap: &s.ArrivalGapS,
		}
		for rule, gap := range leastGaps(table) {
			old := *settings[rule]
			require.GreaterOrEqual(t, gap, old, rule)
			for more := range 2 {
				*settings[rule] = gap + more
				require.Equal(t, more, missing(rule), rule)
			}
			*settings[rule] = old
		}
		if unhindered := slices.Index(extrasS(t, table), 0); unhindered >= 0 {
			calls := table.Trains[unhindered].Calls
			if last := &calls[len(calls)-1]; last.Arrival > calls[len(calls)-2].Departure {
				last.Arrival--
				require.Equal(t, 1, missing(timetable.RuleRun))
			}
			if s.DwellS > 0 {
				calls[0].Arrival++
				require.Equal(t, 1, missing(timetable.RuleDwell))
			}
		}
	})
	if !testkit.IsThorough() {
		return // The counts below need all of the cases.
	}
	assert.Len(t, caught, 7, "a rule was never put to the test")
}

func TestCheckRefusesATimetableThatDoesNotFitItsPlan(t *testing.T) {
	for want, spoil := range map[string]func(*timetable.Train){
		`did you mean "all"?`:     func(train *timetable.Train) { train.Pattern = "alll" },
		"call at every station":   func(train *timetable.Train) { train.Calls = nil },
		"the train stops there":   func(train *timetable.Train) { train.Calls[1].Kind = timetable.Pass },
		"before it arrives":       func(train *timetable.Train) { train.Calls[0].Departure = 1 },
		"write out or in":         func(train *timetable.Train) { train.Direction = plan.Both },
		"it ends where it starts": func(train *timetable.Train) { train.Calls[0].Kind = timetable.Cancelled },
	} {
		table := testkit.Read(t, testkit.Simple("AB", 2), callsHeader+"1,all,A,,8:00,\n1,all,B,,,")
		spoil(&table.Trains[0])
		_, err := timetable.Check(table)
		var fault *plan.InputError
		require.ErrorAs(t, err, &fault)
		assert.Contains(t, fault.Message, want)
	}
}
