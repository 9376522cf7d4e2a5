package improve_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
	"github.com/railtime/railtime/timetable/improve"
)

// Only one train at a time can be on B-C. That takes 16 minutes, and the other sections take two.
func TestThePlainBottleneckRanksFirst(t *testing.T) {
	p := testkit.Simple("ABCD", 1)
	for i, km := range []float64{0, 2, 21, 23} {
		p.Stations[i].Km = km
		p.Sections[min(i, 2)].Block = plan.AbsoluteBlock
	}
	p.Frequency = []plan.Frequency{{Pattern: "all", Direction: plan.Both, Trains: []int{3}}}
	searches := 0
	options := improve.Options{Progress: func(done, _ int) { searches = done }}
	report, err := improve.Rank(t.Context(), testkit.Generate(t, p), options)
	require.NoError(t, err)
	assert.Equal(t, 4+3, report.Tried)
	assert.Greater(t, searches, report.Tried)
	require.NotEmpty(t, report.Gains)
	assert.Equal(t, timetable.Remedy{DoubleFrom: "B", DoubleTo: "C"}, report.Gains[0].Change)
	assert.Positive(t, report.Gains[0].Trains)
}

func TestNothingHelpsALineWithRoomToSpare(t *testing.T) {
	p := testkit.Simple("AB", 1)
	p.Frequency = []plan.Frequency{{Pattern: "all", Direction: plan.Both, Trains: []int{1}}}
	report, err := improve.Rank(t.Context(), testkit.Generate(t, p), improve.Options{Stations: []string{"A"}})
	require.NoError(t, err)
	assert.Equal(t, 2, report.Tried)
	assert.Empty(t, report.Gains)
}

func BenchmarkLine30(b *testing.B) {
	table := testkit.Generate(b, testkit.Plan(b, "testdata/long/line-30"))
	for b.Loop() {
		_, err := improve.Rank(b.Context(), table, improve.Options{})
		require.NoError(b, err)
	}
}
