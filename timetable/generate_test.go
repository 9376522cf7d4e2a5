package timetable_test

import (
	"context"
	"runtime"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/railtime/railtime/headway"
	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

func departures(t *timetable.Timetable, r timetable.Request) []plan.Time {
	var times []plan.Time
	for _, train := range t.Trains {
		if train.Pattern == r.Pattern && train.Direction == r.Direction && train.Day == r.Day && r.Window.Contains(train.Calls[0].Departure) {
			times = append(times, train.Calls[0].Departure)
		}
	}
	slices.Sort(times)
	return times
}

// bunching is passengers' mean wait at the origin, over the wait with even intervals.
func bunching(t *timetable.Timetable) float64 {
	sum, count := 0.0, 0.0
	for _, r := range t.Requests() {
		if times := departures(t, r); len(times) > 1 {
			span := r.Window.End - r.Window.Start
			last := times[len(times)-1] - span
			for _, time := range times {
				gap := float64(time-last) / float64(span)
				sum, last = sum+float64(len(times))*gap*gap, time
			}
			count++
		}
	}
	return max(sum/max(count, 1), 1)
}

// extrasS is each train's journey time beyond that on an empty line.
func extrasS(t require.TestingT, table *timetable.Timetable) []int {
	journeys, err := headway.RunningTimes(table.Plan)
	require.NoError(t, err)
	var extras []int
	for _, train := range table.Trains {
		own := slices.IndexFunc(journeys, func(j headway.Journey) bool { return j.Pattern == train.Pattern && j.Direction == train.Direction })
		if own < 0 { // a booked train with a route of its own
			extras = append(extras, 0)
			continue
		}
		extras = append(extras, int(train.Calls[len(train.Calls)-1].Arrival-train.Calls[0].Departure)-journeys[own].TotalS)
	}
	return extras
}

// requireKeepsPlan checks the rules of generation that Check does not cover.
func requireKeepsPlan(t require.TestingT, made *timetable.Generated) {
	p, kept := made.Timetable.Plan, 0
	require.Empty(t, testkit.Conflicts(t, made.Timetable))
	for _, r := range made.Timetable.Requests() {
		times := departures(made.Timetable, r)
		require.LessOrEqual(t, len(times), r.Asked)
		require.Equal(t, r.Kept < r.Asked, slices.ContainsFunc(made.Cuts, func(c timetable.Cut) bool { return c.Request == r }))
		for slot, time := range times {
			if p.Settings.Spacing == plan.Even {
				require.Equal(t, slot, int(time-r.Window.Start)*len(times)/int(r.Window.End-r.Window.Start), "slot of %v in %+v", time, r)
			}
		}
		kept += len(times)
	}
	require.Len(t, made.Timetable.Trains, kept)
	require.LessOrEqual(t, made.Kept, made.MostTrains)
	require.LessOrEqual(t, made.Weight, made.MostWeight)
	for _, extra := range extrasS(t, made.Timetable) {
		require.True(t, extra >= 0 && extra <= p.Settings.MaxExtraS, "extra time %d s", extra)
	}
}

func TestGenerateKeepsEveryRule(t *testing.T) {
	testkit.Property(t, 150, func(t *rapid.T) {
		requireKeepsPlan(t, testkit.Sketch(t, testkit.RandomRailway(t, testkit.Size{Stations: 7, Patterns: 3, Windows: 3, Trains: 8})))
	})
}

func TestGenerateHighSpeed(t *testing.T) {
	made := testkit.Generate(t, testkit.Plan(t, "examples/highspeed"))
	ways := map[plan.Direction]int{}
	for _, train := range made.Trains {
		ways[train.Direction]++
	}
	assert.Equal(t, map[plan.Direction]int{plan.Out: 33, plan.In: 33}, ways)
	first := made.Trains[0].Calls
	assert.Equal(t, plan.At(8, 0), first[0].Departure)
	for leg, seconds := range []plan.Time{925, 666, 997, 1156} {
		assert.Equal(t, seconds, first[leg+1].Arrival-first[leg].Departure)
	}
}

func TestGenerateThinsTheMetro(t *testing.T) {
	p := testkit.Plan(t, "examples/metro")
	made, err := timetable.Generate(t.Context(), p, timetable.Options{})
	require.NoError(t, err)
	requireKeepsPlan(t, made)
	assert.Equal(t, [3]int{1038, 934, 934}, [3]int{made.Asked, made.Kept, made.MostTrains})
	assert.True(t, made.Optimal)
	assert.LessOrEqual(t, bunching(made.Timetable), 1.02)
	assert.Equal(t, "07:00-08:00 all out: kept 30 of 40 (headway on M01-M02; min_headway_s = 100 would let one more in)", made.Cuts[0].String())

	_, err = timetable.Generate(t.Context(), p, timetable.Options{Strict: true})
	var cuts *timetable.CutError
	require.ErrorAs(t, err, &cuts)
	assert.Equal(t, made.Cuts, cuts.Cuts)

	again, err := timetable.Generate(t.Context(), made.Timetable.RevisedPlan(), timetable.Options{Strict: true})
	require.NoError(t, err)
	assert.Equal(t, 934, again.Asked)
}

func TestGenerateDrawsAQuietLineAsAPlannerWould(t *testing.T) {
	starts := func(frequency ...plan.Frequency) (times []string) {
		p := testkit.Simple("ABC", 2)
		p.Frequency = frequency
		for _, train := range testkit.Generate(t, p).Trains {
			times = append(times, train.Pattern+" "+train.Calls[0].Departure.String())
		}
		return times
	}
	assert.Equal(t, []string{"all 08:00:00", "all 08:15:00", "all 08:30:00", "all 08:45:00"},
		starts(plan.Frequency{Pattern: "all", Direction: plan.Out, Trains: []int{4}}))
	assert.Equal(t, []string{"all 08:00:00", "fast 08:15:00", "all 08:30:00", "fast 08:45:00"},
		starts(plan.Frequency{Pattern: "all", Direction: plan.Out, Trains: []int{2}}, plan.Frequency{Pattern: "fast", Direction: plan.Out, Trains: []int{2}}))
}

func TestGenerateStartsNothingBeforeMidnight(t *testing.T) {
	p := testkit.Simple("AB", 2)
	p.Windows = []plan.Window{{Start: 0, End: plan.At(1, 0)}}
	p.Frequency = []plan.Frequency{{Pattern: "all", Direction: plan.Out, Trains: []int{2}}}
	assert.Equal(t, timetable.Call{Station: "A", Kind: timetable.Stop, Arrival: 0, Departure: 60, Track: 1}, testkit.Generate(t, p).Trains[0].Calls[0])
}

// Two trains must leave the ends of a single line in the same second, so they meet at B.
// Neither path is free until both give way.
//
//	A ───── B ───── C
//	      ═════
func TestGenerateHoldsATrainForAMeet(t *testing.T) {
	p := testkit.Simple("ABC", 1)
	p.Settings.ArrivalGapS = 60
	p.Windows[0].End = p.Windows[0].Start + 1
	p.Frequency = []plan.Frequency{{Pattern: "fast", Direction: plan.Both, Trains: []int{1}}}
	made := testkit.Generate(t, p)
	require.Len(t, made.Trains, 2)
	kinds := []timetable.CallKind{made.Trains[0].Calls[1].Kind, made.Trains[1].Calls[1].Kind}
	assert.Contains(t, kinds, timetable.Hold)
}

func TestGenerateNumbersByClass(t *testing.T) {
	p := testkit.Simple("AB", 2)
	p.Trains = append(p.Trains, plan.TrainType{ID: "sprinter", MaxSpeedKmh: 72, AccelMS2: 1, BrakeMS2: 1, Class: plan.Express})
	p.Patterns[1].Train, p.Windows[0].End = "sprinter", plan.At(20, 0)
	p.Frequency = []plan.Frequency{{Pattern: "fast", Direction: plan.Both, Trains: []int{51}}, {Pattern: "all", Direction: plan.Out, Trains: []int{2}}}
	numbers := map[string][]int{}
	for _, train := range testkit.Generate(t, p).Trains {
		n, err := strconv.Atoi(train.Number)
		require.NoError(t, err)
		key := train.Pattern + " " + string(train.Direction)
		numbers[key] = append(numbers[key], n)
	}
	assert.Equal(t, []int{201, 203}, numbers["all out"])
	assert.Equal(t, []int{1, 3}, numbers["fast out"][:2])
	assert.Equal(t, []int{96, 98}, numbers["fast in"][47:49])
	assert.Equal(t, 99, numbers["fast out"][49])
	assert.Greater(t, min(numbers["fast out"][50], numbers["fast in"][49]), 203)
}

func TestGenerateIsTheSameOnAnyNumberOfCores(t *testing.T) {
	p := testkit.Plan(t, "examples/southern")
	first := testkit.Generate(t, p)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	assert.Equal(t, first, testkit.Generate(t, p))
	assert.Equal(t, testkit.Plan(t, "examples/southern"), p, "the plan was changed")
}

func TestGenerateWithNoTimeAtAll(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := timetable.Generate(ctx, testkit.Plan(t, "examples/southern"), timetable.Options{})
	assert.ErrorIs(t, err, context.Canceled)
}
