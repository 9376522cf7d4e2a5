package timetable_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/railtime/railtime/internal/bridge"
	"github.com/railtime/railtime/internal/railway/topology"
	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

func signalledPlan(t *rapid.T) *plan.Plan {
	p := testkit.RandomPlan(t, testkit.Size{Stations: 5, Patterns: 3, Windows: 1, Trains: 8})
	p.Times, p.Settings.MinHeadwayS = nil, 10
	p.Settings.BlockLengthM = testkit.Pick(t, "block length", 1500.0, 600.0)
	for i := range p.Sections {
		p.Sections[i].Block = plan.HeadwayBlock
		p.Sections[i].Signalling = testkit.Pick(t, "signalling", plan.ThreeAspect, plan.TwoAspect, plan.FourAspect, plan.MovingBlock, plan.FixedHeadway)
	}
	return p
}

// A held is the time for which one train holds one block, or one station track.
type held struct {
	direction   plan.Direction
	fromM       float64
	track       int
	from, until float64
}

// blockingTimes lays each train's stairways at its actual times, with no headway worked out.
func blockingTimes(t require.TestingT, table *timetable.Timetable) (all []held) {
	resolved, err := bridge.Resolve(table)
	require.NoError(t, err)
	for _, train := range resolved.Trains {
		uses := train.Service.Uses(train.Stands())
		for from, to := range topology.Hops(train.Stands()) {
			for leg := from; leg < to; leg++ {
				if uses[leg].Stairway == nil {
					continue
				}
				enter, next := float64(train.Calls[leg].Departure), train.Calls[leg+1]
				runS := int(next.Arrival - train.Calls[leg].Departure)
				for _, block := range uses[leg].Stairway.Blocks {
					all = append(all, held{train.Direction, block.FromM, -train.Service.Section(leg), enter + block.Start.After(runS), enter + block.End.After(runS)})
				}
				all = append(all, held{train.Direction, train.Service.Calls[leg+1].PositionM, next.Track, float64(next.Arrival) - uses[leg].Stairway.LeadS, float64(next.Departure)})
			}
		}
	}
	return all
}

func TestNoTwoBlockingTimesOverlap(t *testing.T) {
	holds := 0
	testkit.Property(t, 80, func(t *rapid.T) {
		made := testkit.Sketch(t, signalledPlan(t))
		requireKeepsPlan(t, made)
		all := blockingTimes(t, made.Timetable)
		for i, a := range all {
			for _, b := range all[:i] {
				if a.fromM == b.fromM && a.direction == b.direction && a.track == b.track && min(a.until, b.until)-max(a.from, b.from) > 1e-3 {
					t.Fatalf("%+v overlaps %+v", a, b)
				}
			}
		}
		for _, train := range made.Timetable.Trains {
			if slices.ContainsFunc(train.Calls, func(c timetable.Call) bool { return c.Kind == timetable.Hold }) {
				holds++
			}
		}
	})
	if !testkit.IsThorough() {
		return // The counts below need all of the cases.
	}
	assert.Positive(t, holds, "no hold was put to the test")
}

func TestRescheduleUnderSignals(t *testing.T) {
	testkit.Property(t, 60, func(t *rapid.T) { rescheduleProperty(t, signalledPlan(t)) })
}

func TestMovingBlockCarriesMoreThanThreeAspects(t *testing.T) {
	kept := map[plan.Signalling]int{}
	for _, signalling := range []plan.Signalling{plan.MovingBlock, plan.ThreeAspect} {
		p := testkit.Plan(t, "examples/metro")
		p.Trains[0].LengthM, p.Settings.MinHeadwayS, p.Settings.Signalling = 120, 30, signalling
		kept[signalling] = testkit.Sketch(t, p).Kept
	}
	t.Log(kept)
	assert.Greater(t, kept[plan.MovingBlock], kept[plan.ThreeAspect])
}

// Train 1 is late, and 3 must follow it or go first.
func followingTrains(t *testing.T, signalled string) *timetable.Rescheduled {
	t.Helper()
	p := testkit.Simple("ABCD", 2)
	p.Patterns[0].Stops, p.Patterns[1].Stops = []string{"A", "B", "C"}, []string{"C", "D"}
	p.Sections[strings.Index("ABC", signalled)].Signalling = plan.ThreeAspect
	table := testkit.Read(t, p, "train,pattern,station,departure\n1,all,A,8:00\n1,all,B,\n1,all,C,\n3,all,A,8:06\n3,all,B,\n3,all,C,\n5,fast,C,7:55\n5,fast,D,")
	late, err := timetable.Reschedule(t.Context(), table, []timetable.Disruption{timetable.Delay{Train: "1", Station: "A", By: 5 * time.Minute}}, timetable.RescheduleOptions{})
	require.NoError(t, err)
	require.Positive(t, late.KnockOnS)
	return late
}

func TestOnlyTrainsUnderSignalsSpoilAProof(t *testing.T) {
	assert.False(t, followingTrains(t, "A").Optimal)
	assert.True(t, followingTrains(t, "C").Optimal)
}

// thin-5 needs squeezes to reach its weight.
func TestAnUnusedSignalledSectionChangesNoTimetable(t *testing.T) {
	p := testkit.Plan(t, "testdata/bench/thin-5-single")
	last := p.Stations[len(p.Stations)-1]
	p.Stations = append(p.Stations, plan.Station{ID: "Beyond", Km: last.Km + 5})
	p.Sections = append(p.Sections, plan.Section{From: last.ID, To: "Beyond"})
	plain := testkit.Sketch(t, p)
	p.Sections[len(p.Sections)-1].Signalling = plan.ThreeAspect
	assert.Equal(t, plain.Timetable.Trains, testkit.Sketch(t, p).Timetable.Trains)
}
