package testkit

import (
	"flag"
	"fmt"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// Property checks a property on so many cases from a fixed seed. A quick run takes the first tenth of them.
// The flags -rapid.seed and -rapid.checks try others.
func Property(t *testing.T, cases int, property func(*rapid.T)) {
	t.Helper()
	if !IsThorough() {
		cases = (cases + 9) / 10
	}
	given := map[string]bool{}
	flag.Visit(func(f *flag.Flag) { given[f.Name] = true })
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": strconv.Itoa(cases), "rapid.nofailfile": "true"} {
		if !given[name] {
			if err := flag.Lookup(name).Value.Set(value); err != nil {
				t.Fatal(err)
			}
		}
	}
	rapid.Check(t, property)
}

// A Size bounds a random plan.
type Size struct{ Stations, Patterns, Windows, Trains int }

// Pick draws one of a few values.
func Pick[T any](t *rapid.T, label string, values ...T) T {
	return rapid.SampledFrom(values).Draw(t, label)
}

// RandomPlan draws a plan with any mix of track, short sections, short turns and fixed times.
func RandomPlan(t *rapid.T, size Size) *plan.Plan {
	p := &plan.Plan{Settings: plan.DefaultSettings(), Trains: []plan.TrainType{
		{ID: "slow", MaxSpeedKmh: 80, AccelMS2: 0.8, BrakeMS2: 0.8, LengthM: 100},
		{ID: "fast", MaxSpeedKmh: 140, AccelMS2: 0.4, BrakeMS2: 0.5, LengthM: 250, Class: plan.Express},
	}}
	s := &p.Settings
	s.DwellS, s.MinHeadwayS = Pick(t, "dwell", 60, 0, 30), Pick(t, "headway", 180, 0, 90, 600)
	s.ClearanceS, s.PlatformGapS = Pick(t, "clearance", 30, 0), Pick(t, "platform gap", 60, 1, 200)
	s.ArrivalGapS, s.MaxExtraS = Pick(t, "arrival gap", 60, 0, 200), Pick(t, "extra", 600, 0, 120, 1800)
	s.AllowancePct, s.Spacing = Pick(t, "allowance", 0, 7.5), Pick(t, "spacing", plan.Even, plan.Dense)
	addStations(t, p, rapid.IntRange(2, size.Stations).Draw(t, "stations"))
	start := Pick(t, "start", plan.At(8, 0), 0, plan.At(23, 30))
	for range rapid.IntRange(1, size.Windows).Draw(t, "windows") {
		end := start + Pick[plan.Time](t, "span", 3600, 1800, 1000)
		p.Windows, start = append(p.Windows, plan.Window{Start: start, End: end}), end
	}
	for i := range rapid.IntRange(1, size.Patterns).Draw(t, "patterns") {
		addPattern(t, p, fmt.Sprint("P", i), size.Trains)
	}
	return p
}

func addStations(t *rapid.T, p *plan.Plan, count int) {
	km, sign := 50.0, Pick(t, "km rise", 1.0, -1.0)
	for i := range count {
		tracks := Pick(t, "tracks", [3]int{2, 0, 0}, [3]int{}, [3]int{1, 0, 0}, [3]int{3, 0, 0}, [3]int{0, 2, 2}, [3]int{1, 1, 1}, [3]int{1, 1, 0})
		p.Stations = append(p.Stations, plan.Station{ID: fmt.Sprint("S", i), Km: km, Tracks: tracks[0], TracksOut: tracks[1], TracksIn: tracks[2]})
		km += sign * Pick(t, "length", 4, 0.4, 1.1, 7.3)
		if i > 0 {
			p.Sections = append(p.Sections, plan.Section{
				From: p.Stations[i-1].ID, To: p.Stations[i].ID,
				Tracks: Pick(t, "section tracks", 1, 2), Block: Pick(t, "block", plan.HeadwayBlock, plan.AbsoluteBlock),
			})
		}
	}
}

func addPattern(t *rapid.T, p *plan.Plan, id string, mostTrains int) {
	pattern := plan.Pattern{ID: id, Train: Pick(t, "train", "slow", "fast"), Weight: Pick(t, "weight", 1, 2, 3)}
	first := rapid.IntRange(0, len(p.Stations)-2).Draw(t, "first")
	last := len(p.Stations) - 1 - rapid.IntRange(0, len(p.Stations)-2-first).Draw(t, "short by")
	for i := first; i <= last; i++ {
		if i == first || i == last || rapid.Bool().Draw(t, "stops") {
			pattern.Stops = append(pattern.Stops, p.Stations[i].ID)
		}
	}
	if Pick(t, "fixed time", false, false, false, true) {
		p.Times = append(p.Times, plan.FixedTime{Pattern: id, From: pattern.Stops[0], To: pattern.Stops[1], RunS: new(Pick(t, "run", 400, 0, 61))})
	}
	counts := rapid.SliceOfN(rapid.IntRange(1, mostTrains), len(p.Windows), len(p.Windows)).Draw(t, "counts")
	p.Patterns = append(p.Patterns, pattern)
	p.Frequency = append(p.Frequency, plan.Frequency{Pattern: id, Direction: Pick(t, "direction", plan.Both, plan.Out, plan.In), Trains: counts})
}

// Simple returns a line of stations 6 km apart, named by the letters of ids, with two tracks each.
// Its trains do 72 km/h (20 m/s) at 1 m/s², so a leg takes 300 s, and 10 s more for each end at
// which the train stands. Pattern "all" stops everywhere, and "fast" at the ends.
func Simple(ids string, sectionTracks int) *plan.Plan {
	p := &plan.Plan{
		Settings: plan.DefaultSettings(),
		Trains:   []plan.TrainType{{ID: "unit", MaxSpeedKmh: 72, AccelMS2: 1, BrakeMS2: 1}},
		Patterns: []plan.Pattern{{ID: "all", Train: "unit"}, {ID: "fast", Train: "unit", Stops: []string{ids[:1], ids[len(ids)-1:]}}},
		Windows:  []plan.Window{{Start: plan.At(8, 0), End: plan.At(9, 0)}},
	}
	for i, id := range ids {
		p.Stations = append(p.Stations, plan.Station{ID: string(id), Km: 6 * float64(i), Tracks: 2})
		p.Patterns[0].Stops = append(p.Patterns[0].Stops, string(id))
		if i > 0 {
			p.Sections = append(p.Sections, plan.Section{From: ids[i-1 : i], To: string(id), Tracks: sectionTracks})
		}
	}
	return p
}

// Crossing is a morning on single track. 1 and 2 meet at B, and 3 follows at 08:30. A leg takes 5:20, and a dwell a minute.
func Crossing(t require.TestingT) *timetable.Timetable {
	p := Simple("ABC", 1)
	p.Frequency = []plan.Frequency{{Pattern: "all", Direction: plan.Out, Trains: []int{2}}, {Pattern: "all", Direction: plan.In, Trains: []int{1}}}
	return Read(t, p, "train,pattern,station,departure\n1,all,A,8:00\n1,all,B,8:07\n1,all,C,\n2,all,C,8:00:30\n2,all,B,\n2,all,A,\n3,all,A,8:30\n3,all,B,\n3,all,C,")
}
