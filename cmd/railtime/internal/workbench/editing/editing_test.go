package editing_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/railtime/railtime/cmd/railtime/internal/workbench/editing"
	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

func sketch(train timetable.Train) string {
	var calls []string
	for _, call := range train.Calls {
		calls = append(calls, fmt.Sprintf("%c%s-%s", call.Kind[0], call.Arrival.String()[1:], call.Departure.String()[3:]))
	}
	return strings.Join(calls, " ")
}

// The train takes 5:10 between a stop and a pass, and 5:20 between two stands.
func TestAMoveTakesTheLaterTimesWithIt(t *testing.T) {
	table := testkit.Read(t, testkit.Simple("ABC", 1), "train,pattern,station,departure\n1,fast,A,8:00\n1,fast,C,")
	table.Plan.Settings.RoundingS = 10
	for move, want := range map[editing.Move]string{
		{Event: 1, ByS: 65}:      "s8:00:00-01:00 p8:06:10-06:10 s8:11:20-12:20",
		{Event: 1, ByS: -99_999}: "s0:00:00-01:00 p0:06:10-06:10 s0:11:20-12:20",
		{Event: 2, ByS: 30}:      "s7:59:00-00:00 p8:05:40-05:40 s8:10:50-11:50",
		{Event: 2, ByS: -999}:    "s7:59:00-00:00 p8:00:10-00:10 s8:05:20-06:20",
		{Event: 3, ByS: 120}:     "s7:59:00-00:00 h8:05:20-07:20 s8:12:40-13:40",
		{Event: 3, ByS: -120}:    "s7:59:00-00:00 p8:05:10-05:10 s8:10:20-11:20",
	} {
		moved, err := editing.Moved(table, move)
		require.NoError(t, err)
		assert.Equal(t, want, sketch(moved.Trains[0]), move)
	}
}

func TestAPinnedTrainStaysAndIsNotAskedForTwice(t *testing.T) {
	for name, ask := range map[string]func(*plan.Plan){
		"frequency": func(p *plan.Plan) {
			p.Frequency = []plan.Frequency{{Pattern: "all", Direction: plan.Both, Trains: []int{3}}}
		},
		"week": func(p *plan.Plan) {
			p.Frequency = []plan.Frequency{{Pattern: "all", Direction: plan.Both, Trains: []int{3}}, {Pattern: "fast", Direction: plan.In, Days: []plan.Day{plan.Sunday}, Trains: []int{1}}}
		},
		"clockface": func(p *plan.Plan) {
			p.Clockface, p.Windows = []plan.Clockface{{Pattern: "all", Direction: plan.Both, EveryS: 1200, Window: p.Windows[0]}}, nil
		},
	} {
		p := testkit.Simple("ABC", 2)
		ask(p)
		table := testkit.Sketch(t, p).Timetable
		for _, index := range []int{0, 2, len(table.Trains) - 1} {
			moved, err := editing.Moved(table, editing.Move{Train: index, ByS: 7})
			require.NoError(t, err)
			pinned, err := editing.Pinned(moved, index)
			require.NoError(t, err)
			again, train := testkit.Sketch(t, pinned).Timetable, moved.Trains[index]
			assert.Len(t, again.Trains, len(table.Trains), name)
			assert.Equal(t, sketch(train), sketch(*again.Train(train.Number, train.Day)), name)
		}
		assert.Empty(t, p.Booked)
	}
}

func TestEachRemedyChangesThePlan(t *testing.T) {
	p := testkit.Simple("AB", 2)
	p.Trains[0].Vehicles, p.Stations[0].Sidings, p.Sections[0].MinHeadwayS = new(2), new(0), new(300)
	p.Stations[1].TracksIn, p.Tracks = 1, []plan.Track{{Station: "B", Number: 2, LengthM: 90}, {Station: "B", Number: 3, LengthM: 80}}
	got := p
	for _, remedy := range []timetable.Remedy{{Setting: "min_headway_s", Value: "150"}, {VehicleOf: "unit"}, {SidingAt: "A"}, {TrackAt: "B", Direction: plan.Out}} {
		var err error
		got, err = remedy.Apply(got)
		require.NoError(t, err)
	}
	assert.Equal(t, []int{150, 150, 3, 1, 1, 2, 4},
		[]int{got.Settings.MinHeadwayS, *got.Sections[0].MinHeadwayS, *got.Trains[0].Vehicles, *got.Stations[0].Sidings, got.Stations[1].TracksOut, got.Tracks[0].Number, got.Tracks[1].Number})
	assert.Equal(t, 2, *p.Trains[0].Vehicles)
}

func TestOnlyWhatIsNotOverStillHolds(t *testing.T) {
	table := testkit.Crossing(t)
	closure := func(hour int) timetable.Disruption {
		return timetable.Closure{Station: "A", ToStation: "B", During: plan.Window{End: plan.At(hour, 0)}}
	}
	coming := []timetable.Disruption{closure(9), timetable.Delay{Train: "3", Station: "A", By: time.Minute}}
	table.Incidents = []timetable.Incident{{Disruptions: []timetable.Disruption{closure(8), timetable.Delay{Train: "1", Station: "A"}}}, {Disruptions: coming}}
	assert.Equal(t, coming, editing.StillHolding(table, 0, plan.At(8, 20)))
}

func TestAHoldOnATrainThatStartsLateLengthensItsOwnLegs(t *testing.T) {
	p := testkit.Simple("ABCD", 1)
	p.Patterns[1].Stops = []string{"A", "B", "D"}
	table := testkit.Read(t, p, "train,pattern,station,departure\n1,fast,A,8:00\n1,fast,B,8:10\n1,fast,D,")
	table.Trains[0].Calls[0].Kind = timetable.Cancelled
	moved, err := editing.Moved(table, editing.Move{Event: 5, ByS: 120})
	require.NoError(t, err)
	assert.Equal(t, "c7:59:00-00:00 s8:05:20-10:00 h8:15:20-17:20 s8:22:40-23:40", sketch(moved.Trains[0]))
}
