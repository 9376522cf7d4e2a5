package timetable_test

import (
	"bytes"
	"os"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// The catalogue must have every sentence of the source. So a warning that is reworded cannot lose its kind unseen.
func TestEveryKindOfWarningIsStillWordedAsItIsKnown(t *testing.T) {
	t.Parallel()
	catalogue, err := os.ReadFile(testkit.Path("internal/text/words/th.tsv"))
	require.NoError(t, err)
	for _, phrase := range timetable.WarningPhrases() {
		assert.True(t, bytes.Contains(catalogue, []byte(phrase)), phrase)
	}
}

func TestAProgramCanTellWarningsApart(t *testing.T) {
	t.Parallel()
	published := testkit.Published(t, "examples/southern/published.csv")
	late, err := timetable.Reschedule(t.Context(), published, []timetable.Disruption{timetable.Closure{
		Station: "BanPong", ToStation: "NongPlaDuk", During: plan.Window{Start: plan.At(23, 0), End: plan.At(23, 5)},
	}}, timetable.RescheduleOptions{TimeLimit: time.Second})
	require.NoError(t, err)
	kinds := map[timetable.WarningKind]bool{}
	for _, warning := range late.Warnings {
		kinds[timetable.KindOf(warning)] = true
	}
	assert.Equal(t, map[timetable.WarningKind]bool{timetable.WarningNoEffect: true, timetable.WarningPast: true}, kinds)
}
