package workspace_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/railtime/railtime/cmd/railtime/internal/workbench/workspace"
	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// Train 2 is late, so last night's 1 must wait at B until 00:56:26.
func TestLastNightsTrainStaysOnTheGraphWhereItIs(t *testing.T) {
	table := testkit.Generate(t, testkit.Plan(t, "testdata/faults/overnight-head-on/plan"))
	s := onFiles(t, table, "plan")
	leavesB := func() int {
		graph, err := s.Graph(english)
		require.NoError(t, err)
		assert.Empty(t, graph.Conflicts)
		for _, train := range graph.Trains {
			if train.DayOffset == -1 {
				return train.Times[3]
			}
		}
		return -1
	}
	delay := func(d timetable.Delay) {
		require.NoError(t, s.session().Dispatch(workspace.Trouble{Disruptions: timetable.Disruptions{d}}))
	}
	delay(timetable.Delay{Train: "2", Station: "C", By: 15 * time.Minute})
	assert.Equal(t, 1, s.View(english).Options[0].Orders)
	require.NoError(t, s.session().Accept())
	assert.Equal(t, 56*60+26, leavesB())

	s = s.restart()
	assert.Equal(t, 56*60+26, leavesB(), "from the draft")
	require.NoError(t, s.session().Save())
	s = s.restart()
	assert.Equal(t, 56*60+26, leavesB(), "from the workbook")

	delay(timetable.Delay{Train: "1", DayOffset: -1, Station: "B", By: 20 * time.Minute})
	assert.Equal(t, 65*60, leavesB(), "after a delay of its own")
}

func TestAShiftSurvivesARestart(t *testing.T) {
	s := onFiles(t, testkit.Crossing(t), "plan")
	desk := func() *workspace.ShiftView {
		view, err := s.Shift(english)
		require.NoError(t, err)
		return view
	}
	require.NoError(t, s.session().SetClock(workspace.ClockSetting{Time: "07:58"}))
	closure := "kind,station,to_station,from,until\nclosure,A,B,08:20,09:00\n"
	require.NoError(t, s.session().DispatchFile("today.csv", []byte(closure)))
	require.Error(t, s.session().TickOff(workspace.Tick{IsGiven: true}), "an answer is still on show")
	require.NoError(t, s.session().Accept())
	require.NoError(t, s.session().TickOff(workspace.Tick{IsGiven: true}))
	before := desk()
	assert.Equal(t, "07:58", before.Clock)
	assert.Equal(t, "08:30–09:00", before.Stations[0].Orders[0].Time)
	assert.Len(t, before.Log, 3, "the event, its order, and the giving of that")

	s = s.restart()
	assert.Equal(t, before, desk(), "from the draft")
	require.NoError(t, s.session().Save())
	s = s.restart()
	assert.Equal(t, before, desk(), "from the files")

	require.NoError(t, s.session().Dispatch(workspace.Trouble{Ends: &workspace.Ending{At: plan.At(8, 25)}}))
	require.NoError(t, s.session().Accept())
	assert.Equal(t, "3 no longer waits at A", desk().Stations[0].Orders[0].Text)
	assert.False(t, desk().Stations[0].Orders[0].IsGiven)
	assert.Equal(t, []string{"A-B is closed in 08:20-08:25"}, desk().Holding)
}
