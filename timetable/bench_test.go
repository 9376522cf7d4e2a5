package timetable_test

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// known reads a table of known answers: the numbers in each row, by its first cell and their header.
func known(tb testing.TB, path string) map[string]map[string]int64 {
	tb.Helper()
	rows := testkit.CSV(tb, path)
	answers := map[string]map[string]int64{}
	for _, row := range rows[1:] {
		answers[row[0]] = map[string]int64{}
		for i, cell := range row {
			if n, err := strconv.ParseInt(cell, 10, 64); err == nil {
				answers[row[0]][rows[0][i]] = n
			}
		}
	}
	return answers
}

func cases(tb testing.TB, pattern string) []string {
	tb.Helper()
	paths, err := filepath.Glob(pattern)
	require.NoError(tb, err)
	require.NotEmpty(tb, paths)
	return paths
}

func benchCases(tb testing.TB, family string) []string {
	tb.Helper()
	return cases(tb, testkit.Path("testdata/bench", family+"-*"))
}

func load(tb testing.TB, folder string) *plan.Plan {
	tb.Helper()
	p, err := plan.Load(folder)
	require.NoError(tb, err)
	return p
}

func delayCase(tb testing.TB, folder string) testkit.Problem {
	tb.Helper()
	before, err := timetable.Load(load(tb, folder), filepath.Join(folder, "before.csv"))
	require.NoError(tb, err)
	disruptions, err := timetable.LoadDisruptions(filepath.Join(folder, "disruptions.csv"))
	require.NoError(tb, err)
	return testkit.Problem{Timetable: before, Disruptions: disruptions}
}

func solve(tb testing.TB, problem testkit.Problem) *timetable.Rescheduled {
	tb.Helper()
	late, err := timetable.Reschedule(tb.Context(), problem.Timetable, problem.Disruptions, problem.Options)
	require.NoError(tb, err)
	return late
}

func TestDelayCasesReachTheOptimum(t *testing.T) {
	baseline := known(t, testkit.Path("testdata/bench/baseline.csv"))
	for _, folder := range benchCases(t, "delay") {
		problem := delayCase(t, folder)
		late := solve(t, problem)
		requireRescheduled(t, problem.Timetable, late, problem.Disruptions)
		assert.True(t, late.Optimal, folder)
		if optimum, ok := baseline[filepath.Base(folder)]["lateness_s"]; ok {
			assert.Equal(t, optimum, late.LatenessS, folder)
		}
	}
}

func TestNorwayIsSolvedToAProvenOptimum(t *testing.T) {
	optima := known(t, testkit.Data(t, "norway/optima.csv"))
	for _, path := range cases(t, testkit.Data(t, "norway/Instance*.txt")) {
		late := solve(t, testkit.Norway(t, path))
		assert.Equal(t, optima[filepath.Base(path)]["optimal_total_delay_s"], late.LatenessS, path)
		assert.True(t, late.Optimal, "%s is not proven", path)
	}
}

func served(made *timetable.Generated) int {
	return len(slices.DeleteFunc(made.Timetable.Requests(), func(r timetable.Request) bool { return r.Kept == 0 }))
}

func sum(numbers []int) (total int) {
	for _, n := range numbers {
		total += n
	}
	return total
}

func TestThinCasesReachTheBestKnown(t *testing.T) {
	testkit.Thorough(t)
	baseline := known(t, testkit.Path("testdata/bench/baseline.csv"))
	for _, folder := range benchCases(t, "thin") {
		made, err := timetable.Generate(t.Context(), load(t, folder), timetable.Options{})
		require.NoError(t, err)
		requireKeepsPlan(t, made)
		assert.EqualValues(t, baseline[filepath.Base(folder)]["served"], served(made), folder)
		assert.GreaterOrEqual(t, int64(made.Weight), baseline[filepath.Base(folder)]["weight"], folder)
	}
}

func TestFullCasesBeatTheirWitness(t *testing.T) {
	testkit.Thorough(t)
	for _, folder := range benchCases(t, "full") {
		p := load(t, folder)
		witness, err := timetable.Load(p, filepath.Join(folder, "witness.csv"))
		require.NoError(t, err)
		made, err := timetable.Generate(t.Context(), p, timetable.Options{Strict: true})
		require.NoError(t, err, folder)
		requireKeepsPlan(t, made)
		assert.Less(t, sum(extrasS(t, made.Timetable)), sum(extrasS(t, witness)), folder)
		assert.Less(t, bunching(made.Timetable), bunching(witness), folder)
	}
}

func benchmarkGenerate(b *testing.B, name string, p *plan.Plan) {
	b.Helper()
	b.Run(name, func(b *testing.B) {
		b.ReportAllocs()
		var made *timetable.Generated
		for b.Loop() {
			var err error
			made, err = timetable.Generate(b.Context(), p, timetable.Options{})
			require.NoError(b, err)
		}
		for unit, value := range map[string]int{
			"served": served(made), "kept": made.Kept, "weight": made.Weight, "weight-bound": made.MostWeight, "extra-s": sum(extrasS(b, made.Timetable)),
		} {
			b.ReportMetric(float64(value), unit)
		}
		b.ReportMetric(bunching(made.Timetable), "bunching")
	})
}

func BenchmarkGenerate(b *testing.B) {
	for _, folder := range append(benchCases(b, "thin"), benchCases(b, "full")...) {
		for _, spacing := range []plan.Spacing{plan.Dense, plan.Even} {
			p := load(b, folder)
			p.Settings.Spacing = spacing
			benchmarkGenerate(b, fmt.Sprint(filepath.Base(folder), "/", spacing), p)
		}
	}
}

// BenchmarkScale generates the metro, and then ten times its trains × stations in two ways.
func BenchmarkScale(b *testing.B) {
	metro := func(stations, trains int) *plan.Plan {
		p := testkit.Plan(b, "examples/metro")
		line := p.Stations
		for n := len(line); n < stations*len(line); n++ {
			station := line[n%len(line)]
			station.ID, station.Km = fmt.Sprint("X", n), station.Km+float64(n/len(line))*(line[len(line)-1].Km+1)
			p.Stations, p.Patterns[0].Stops = append(p.Stations, station), append(p.Patterns[0].Stops, station.ID)
		}
		p.Settings.MinHeadwayS, p.Settings.PlatformGapS, p.Settings.DwellS = 120/trains, 60/trains, 30/trains
		for w := range p.Windows {
			p.Frequency[0].Trains[w] *= trains
		}
		return p
	}
	benchmarkGenerate(b, "metro", metro(1, 1))
	benchmarkGenerate(b, "stations-x10", metro(10, 1))
	benchmarkGenerate(b, "trains-x10", metro(1, 10))
}

func benchmarkReschedule(b *testing.B, name string, problem testkit.Problem) {
	b.Helper()
	b.Run(name, func(b *testing.B) {
		var late *timetable.Rescheduled
		for b.Loop() {
			late = solve(b, problem)
		}
		b.ReportMetric(float64(late.LatenessS), "lateness-s")
		b.ReportMetric(float64(late.BoundS), "bound-s")
	})
}

func BenchmarkReschedule(b *testing.B) {
	for _, folder := range benchCases(b, "delay") {
		benchmarkReschedule(b, filepath.Base(folder), delayCase(b, folder))
	}
	metro := testkit.Generate(b, testkit.Plan(b, "examples/metro"))
	peak := metro.Trains[slices.IndexFunc(metro.Trains, func(t timetable.Train) bool { return t.Calls[0].Departure >= plan.At(7, 30) })]
	for _, station := range []string{"M01", "M10"} {
		benchmarkReschedule(b, "metro-"+station, testkit.Problem{
			Timetable: metro, Disruptions: []timetable.Disruption{timetable.Delay{Train: peak.Number, Station: station, By: 10 * time.Minute}},
		})
	}
}

func networkCase(name string) string { return testkit.Path("testdata/network", name) }

// witnessDelayed is a network case's known timetable, with one of its files of disruptions.
func witnessDelayed(tb testing.TB, path string) testkit.Problem {
	tb.Helper()
	before, err := timetable.Load(load(tb, filepath.Dir(path)), filepath.Join(filepath.Dir(path), "witness.csv"))
	require.NoError(tb, err)
	disruptions, err := timetable.LoadDisruptions(path)
	require.NoError(tb, err)
	return testkit.Problem{Timetable: before, Disruptions: disruptions}
}

func BenchmarkNetwork(b *testing.B) {
	for _, folder := range cases(b, networkCase("*")) {
		benchmarkGenerate(b, filepath.Base(folder), load(b, folder))
	}
	for _, path := range cases(b, filepath.Join(networkCase("*"), "delay-*.csv")) {
		name := filepath.Base(filepath.Dir(path)) + "/" + filepath.Base(path)
		benchmarkReschedule(b, name, witnessDelayed(b, path))
	}
}

// BenchmarkNight delays morning trains that then meet last night's, and twenty others at all hours.
func BenchmarkNight(b *testing.B) {
	folder := networkCase("srt-national")
	for _, path := range cases(b, filepath.Join(folder, "night-*.csv")) {
		problem := witnessDelayed(b, path)
		benchmarkReschedule(b, filepath.Base(path), problem)
		problem.Options.KeepOrder = true
		benchmarkReschedule(b, filepath.Base(path)+"/first-answer", problem)
	}
	table := testkit.Witness(b, "srt-national")
	b.Run("twenty-delays", func(b *testing.B) {
		for b.Loop() {
			random := rand.New(rand.NewPCG(1, 1))
			for range 20 {
				train := table.Trains[random.IntN(len(table.Trains))]
				call := train.Calls[random.IntN(len(train.Calls)-1)]
				by := time.Duration(10+random.IntN(40)) * time.Minute
				delay := timetable.Delay{Train: train.Number, Station: call.Station, By: by}
				late := solve(b, testkit.Problem{Timetable: table, Disruptions: []timetable.Disruption{delay}})
				require.Empty(b, testkit.Conflicts(b, late.Timetable))
			}
		}
	})
}

// BenchmarkFleet is the closure of line-120, with 42 vehicles on its 76 trains.
func BenchmarkFleet(b *testing.B) {
	folder := testkit.Path("testdata/fleet/long-line")
	before, err := timetable.Load(load(b, folder), filepath.Join(folder, "before.csv"))
	require.NoError(b, err)
	disruptions, err := timetable.LoadDisruptions(filepath.Join(folder, "disruptions.csv"))
	require.NoError(b, err)
	benchmarkReschedule(b, "long-line", testkit.Problem{Timetable: before, Disruptions: disruptions})
}

func BenchmarkNorway(b *testing.B) {
	for _, path := range cases(b, testkit.Data(b, "norway/Instance*.txt")) {
		benchmarkReschedule(b, filepath.Base(path), testkit.Norway(b, path))
	}
}

// These ask for just over half the 35 and 25 trains that fit on the two lines when they are overloaded.
func TestHalfOfCapacityIsRegular(t *testing.T) {
	for name, trains := range map[string][][]int{"thin-3-double": {{3, 3}, {3, 3}, {3, 3}}, "thin-6-mixed": {{2, 2}, {1, 1}, {0, 1}}} {
		p := testkit.Plan(t, "testdata/bench/"+name)
		for i := range p.Frequency {
			p.Frequency[i].Trains = trains[i]
		}
		for _, p.Settings.Spacing = range []plan.Spacing{plan.Dense, plan.Even} {
			made, err := timetable.Generate(t.Context(), p, timetable.Options{Strict: true})
			require.NoError(t, err)
			t.Log(name, p.Settings.Spacing, made.Kept, "trains, bunching", bunching(made.Timetable))
			assert.LessOrEqual(t, bunching(made.Timetable), 1.05)
		}
	}
}

func BenchmarkLong(b *testing.B) {
	for _, path := range cases(b, testkit.Path("testdata/long/*/before.csv")) {
		folder := filepath.Dir(path)
		before, err := timetable.Load(load(b, folder), path)
		require.NoError(b, err)
		for _, name := range []string{"closure.csv", "delays.csv"} {
			disruptions, err := timetable.LoadDisruptions(filepath.Join(folder, name))
			require.NoError(b, err)
			benchmarkReschedule(b, filepath.Base(folder)+"/"+name, testkit.Problem{Timetable: before, Disruptions: disruptions})
		}
	}
	for _, name := range []string{"line-120-overload", "line-240"} {
		benchmarkGenerate(b, name, load(b, testkit.Path("testdata/long", name)))
	}
}
