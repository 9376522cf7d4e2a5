package editing_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/railtime/railtime/cmd/railtime/internal/workbench/editing"
	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/plan"
)

func TestAPinnedTrainIsTakenFromWhereItWasAskedFor(t *testing.T) {
	hourly := testkit.Simple("AB", 2)
	hourly.Windows = nil
	hourly.Clockface = []plan.Clockface{{
		Pattern: "all", Direction: plan.Out, EveryS: 3600, Minute: new(0),
		Window: plan.Window{Start: plan.At(8, 0), End: plan.At(12, 0)},
	}}
	twice := testkit.Simple("AB", 2)
	twice.Frequency = []plan.Frequency{{Pattern: "all", Direction: plan.Out, Trains: []int{2}}}
	for _, c := range []struct {
		plan *plan.Plan
		move editing.Move
		want []plan.Time
	}{
		{
			hourly, editing.Move{Train: 1, ByS: 70 * 60},
			[]plan.Time{plan.At(8, 0), plan.At(10, 0), plan.At(10, 10), plan.At(11, 0)},
		},
		{twice, editing.Move{Train: 0, ByS: -10 * 60}, []plan.Time{plan.At(7, 50), plan.At(8, 0)}},
	} {
		moved, err := editing.Moved(testkit.Generate(t, c.plan), c.move)
		require.NoError(t, err)
		pinned, err := editing.Pinned(moved, c.move.Train)
		require.NoError(t, err)
		var departures []plan.Time
		for _, train := range testkit.Generate(t, pinned).Trains {
			departures = append(departures, train.Calls[0].Departure)
		}
		assert.ElementsMatch(t, c.want, departures)
	}
}

func TestPinNeverChangesHowManyTrainsRun(t *testing.T) {
	testkit.Property(t, 60, func(t *rapid.T) {
		p := testkit.Simple("AB", 2)
		p.Windows = append(p.Windows, plan.Window{Start: plan.At(9, 0), End: plan.At(10, 0)})
		days := testkit.Pick(t, "days", nil, []plan.Day{plan.Monday, plan.Friday})
		p.Frequency = []plan.Frequency{{Pattern: "all", Direction: plan.Both, Trains: []int{2, 1}, Days: days}}
		p.Clockface = []plan.Clockface{{
			Pattern: "fast", Direction: plan.Out, EveryS: 1800, Minute: testkit.Pick(t, "minute", nil, new(20)),
			Window: plan.Window{Start: plan.At(10, 0), End: plan.At(11, 40)}, Days: days,
		}}
		table := testkit.Sketch(t, p).Timetable
		for range 6 {
			train := rapid.IntRange(0, len(table.Trains)-1).Draw(t, "train")
			var err error
			table, err = editing.Moved(table, editing.Move{
				Train: train, ByS: rapid.IntRange(-5000, 5000).Draw(t, "by"),
			})
			require.NoError(t, err)
			if rapid.Bool().Draw(t, "pin") {
				table.Plan, err = editing.Pinned(table, train)
				require.NoError(t, err)
			}
		}
		wanted := len(table.Plan.Booked)
		for _, r := range table.Requests() {
			wanted += r.Asked
		}
		require.Len(t, table.Trains, wanted)
	})
}
