package workspace_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/railtime/railtime/cmd/railtime/internal/workbench/workspace"
	"github.com/railtime/railtime/internal/testkit"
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
