package plan_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/plan"
)

func TestAFaultOfAPlanBuiltInGoNamesItsField(t *testing.T) {
	calls := []plan.BookedCall{{Station: "A", Departure: new(plan.At(7, 0))}, {Station: "B"}}
	booked := func(p *plan.Plan) {
		for _, number := range []string{"1", "3"} {
			p.Booked = append(p.Booked, plan.BookedTrain{
				Number: number, Pattern: p.Patterns[0].ID, Direction: plan.Out, Calls: slices.Clone(calls),
			})
		}
	}
	for field, spoil := range map[string]func(*plan.Plan){
		"Stations[1].TracksOut":      func(p *plan.Plan) { p.Stations[1].TracksOut = -1 },
		"Trains[0].BrakeMS2":         func(p *plan.Plan) { p.Trains[0].BrakeMS2 = -1 },
		"Patterns[0].Train":          func(p *plan.Plan) { p.Patterns[0].Train = "none" },
		"Settings.MinHeadwayS":       func(p *plan.Plan) { p.Settings.MinHeadwayS = -5 },
		"Settings":                   func(p *plan.Plan) { p.Settings = plan.Settings{MinHeadwayS: 120} },
		"Booked[1].ToleranceS":       func(p *plan.Plan) { p.Booked[1].ToleranceS = -1 },
		"Booked[1].Calls[1].Station": func(p *plan.Plan) { p.Booked[1].Calls[1].Station = "Z" },
	} {
		p := testkit.Simple("AB", 2)
		booked(p)
		spoil(p)
		var fault *plan.InputError
		require.ErrorAs(t, p.Validate(), &fault, field)
		assert.Equal(t, field, fault.Field)
		assert.ErrorContains(t, fault, field)
	}
}

func TestWithDefaultsFillsOnlyWhatIsZero(t *testing.T) {
	want := plan.DefaultSettings()
	want.MinHeadwayS = 120
	assert.Equal(t, want, plan.Settings{MinHeadwayS: 120}.WithDefaults())
}
