package timetable_test

import (
	"bytes"
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/railtime/railtime/export/csv"
	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
	"github.com/railtime/railtime/timetable/roster"
)

// A shuttle is a train between A and B, which takes 320 s.
type shuttle struct {
	direction plan.Direction
	leaves    int
}

// fewestVehicles tries every choice of the train that each one's vehicle works next. A vehicle is needed for each
// midnight that those choices cross. It returns -1 if there is no such choice.
func fewestVehicles(shuttles []shuttle, turnS int, mayRunEmpty bool) int {
	const runS, day = 320, 24 * 3600
	fewest := -1
	taken := make([]bool, len(shuttles))
	var choose func(from, nights int)
	choose = func(from, nights int) {
		if from == len(shuttles) {
			if fewest < 0 || nights < fewest {
				fewest = nights
			}
			return
		}
		for to, next := range shuttles {
			ready := shuttles[from].leaves + runS + turnS
			needsEmptyRun := next.direction == shuttles[from].direction
			if taken[to] || (needsEmptyRun && !mayRunEmpty) {
				continue
			}
			if needsEmptyRun {
				ready += runS + turnS
			}
			taken[to] = true
			choose(from+1, nights+(max(ready-next.leaves, 0)+day-1)/day)
			taken[to] = false
		}
	}
	choose(0, 0)
	return fewest
}

func TestTinyFleetsEqualBruteForce(t *testing.T) {
	testkit.Property(t, 150, func(t *rapid.T) {
		p := testkit.Simple("AB", 2)
		p.Settings.EmptyRuns = rapid.Bool().Draw(t, "empty runs")
		p.Settings.TurnaroundS = testkit.Pick(t, "turnaround", 300, 1000)
		p.Settings.MinHeadwayS = 0 // so that an empty run always has a path
		p.Trains[0].Vehicles = new(9)
		p.Stations[0].Tracks = 6
		p.Stations[1].Tracks = 6
		var shuttles []shuttle
		for n, slot := range rapid.SliceOfNDistinct(rapid.IntRange(0, 11), 2, 6, rapid.ID).Draw(t, "slots") {
			own := shuttle{testkit.Pick(t, "direction", plan.Out, plan.In), 8*3600 + 420*slot}
			origin := map[plan.Direction]string{plan.Out: "A", plan.In: "B"}[own.direction]
			p.Booked = append(p.Booked, plan.BookedTrain{
				Number: fmt.Sprint(n), Pattern: "all", Direction: own.direction,
				Calls: []plan.BookedCall{{Station: origin, Departure: new(plan.Time(own.leaves))}},
			})
			shuttles = append(shuttles, own)
		}
		fewest := fewestVehicles(shuttles, p.Settings.TurnaroundS, p.Settings.EmptyRuns)
		if fewest < 0 {
			t.Skip("the day does not balance")
		}
		made, err := timetable.Generate(t.Context(), p, timetable.Options{})
		require.NoError(t, err)
		require.Equal(t, fewest, made.Vehicles)
		rostered, err := roster.Make(made.Timetable)
		require.NoError(t, err)
		require.Equal(t, fewest, rostered.Fleet)
	})
}

func TestTheTeachingRailwayNeverHasTwoVehiclesOnATrack(t *testing.T) {
	made, err := timetable.Generate(t.Context(), testkit.Plan(t, "testdata/fleet/teaching"), timetable.Options{})
	require.NoError(t, err)
	require.Equal(t, [2]int{34, 2}, [2]int{made.Kept, made.Vehicles})
	// A controller leaves each vehicle where it last stopped, all night too.
	placeAt := func(vehicle string, time plan.Time) (place string) {
		own := slices.DeleteFunc(slices.Clone(made.Timetable.Trains), func(train timetable.Train) bool {
			return train.Vehicle != vehicle
		})
		place = fmt.Sprint(own[0].Calls[0].Station, own[0].Calls[0].Track)
		for _, train := range own {
			for i, call := range train.Calls {
				if call.Arrival <= time {
					place = fmt.Sprint(call.Station, call.Track)
				}
				if call.Departure < time && i < len(train.Calls)-1 {
					place = "under way as " + train.Number
				}
			}
		}
		return place
	}
	for time := plan.Time(0); time < plan.At(25, 0); time += 60 {
		require.NotEqual(t, placeAt("1", time), placeAt("2", time), time)
	}
}

func TestAServiceEndsEarlyAndStaysEven(t *testing.T) {
	testkit.Thorough(t)
	table := testkit.Generate(t, testkit.Plan(t, "testdata/faults/even-is-not-even/plan"))
	var last plan.Time
	for _, r := range table.Requests() {
		assert.GreaterOrEqual(t, r.Kept, r.Asked-2, r)
		if r.Pattern != "city" || r.Direction != plan.Out {
			continue
		}
		for _, leaves := range departures(table, r) {
			if last > 0 { // the intervals that are asked for are 10 and 15 minutes
				assert.InDelta(t, (300+1350)/2, int(leaves-last), (1350-300)/2, leaves)
			}
			last = leaves
		}
	}
}

func TestAWeekKeepsItsVehiclesOnTheirTracksOvernight(t *testing.T) {
	p := testkit.Plan(t, "testdata/fleet/teaching")
	for i := range p.Frequency {
		p.Frequency[i].Days = []plan.Day{plan.Monday, plan.Tuesday, plan.Friday}
	}
	made, err := timetable.Generate(t.Context(), p, timetable.Options{})
	require.NoError(t, err)
	assert.Equal(t, [2]int{3 * 34, 2}, [2]int{made.Kept, made.Vehicles})
	var file bytes.Buffer
	require.NoError(t, csv.Write(&file, made.Timetable))
	assert.Empty(t, testkit.Conflicts(t, testkit.Read(t, p, file.String())))
}

// Train 2 comes the other way over the single line, and 1 can wait for it only at B.
func TestInsertOffersAFreePathWithTheLimitThatItNeeds(t *testing.T) {
	p := testkit.Simple("ABC", 1)
	p.Settings.MaxExtraS = 0
	table := testkit.Read(t, p, "train,pattern,station,departure\n2,all,C,8:04\n2,all,B,\n2,all,A,")
	extra := timetable.Extra{
		Pattern: "all", Direction: plan.Out, Between: plan.Window{Start: plan.At(8, 0), End: plan.At(8, 1)},
	}
	_, err := timetable.Insert(t.Context(), table, extra)
	var blocked *timetable.BlockedError
	require.ErrorAs(t, err, &blocked)
	// It could leave B at 08:07:19 at the latest, and must wait until 30 s after 2 is in at 08:09:20.
	assert.Equal(t, 151, blocked.MaxExtraS)
	p.Settings.MaxExtraS = blocked.MaxExtraS
	_, err = timetable.Insert(t.Context(), table, extra)
	assert.NoError(t, err)
}

func BenchmarkDepots(b *testing.B) {
	benchmarkGenerate(b, "depot", testkit.Plan(b, "testdata/fleet/depot"))
	benchmarkGenerate(b, "teaching", testkit.Plan(b, "testdata/fleet/teaching"))
	airport := load(b, networkCase("airport"))
	airport.Settings.Spacing = plan.Even
	benchmarkGenerate(b, "airport-even", airport)
}

func BenchmarkRealRailways(b *testing.B) {
	for _, name := range []string{"swiss", "japan/sagano", "japan/toyoko"} {
		p := load(b, testkit.Data(b, name))
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				made, err := timetable.Generate(b.Context(), p, timetable.Options{})
				if err != nil {
					var clash *timetable.ClashError
					require.ErrorAs(b, err, &clash)
					require.NotNil(b, clash.Attempt)
					continue
				}
				b.ReportMetric(float64(made.Connections), "connections")
				b.ReportMetric(float64(made.ShiftS), "shift-s")
			}
		})
	}
}

func TestADayWithEmptyRunsMustBalance(t *testing.T) {
	p := testkit.Simple("AB", 2)
	p.Settings.EmptyRuns = true
	const out = "train,pattern,type,empty,station,departure,vehicle\n1,all,,,A,8:00,x\n1,all,,,B,,x\n"
	conflicts := testkit.Conflicts(t, testkit.Read(t, p, out))
	require.Len(t, conflicts, 1)
	assert.Equal(t, timetable.RuleBalance, conflicts[0].Rule)
	assert.Empty(t, testkit.Conflicts(t, testkit.Read(t, p, out+"E2,,unit,1,B,9:00,x\nE2,,unit,1,A,,x")))
}
