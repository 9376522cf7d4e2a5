package timetable_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// outAndBack runs from A through B to C, where it reverses, and through B again to A. Each leg takes 320 s.
func outAndBack(stopsFirstTime bool) *plan.Plan {
	p := testkit.Simple("ABC", 2)
	route := []plan.Waypoint{
		{Station: "A"}, {Station: "B", Pass: !stopsFirstTime}, {Station: "C"}, {Station: "B"}, {Station: "A"},
	}
	p.Patterns = []plan.Pattern{{ID: "loop", Train: "unit", Route: route}}
	p.Frequency = []plan.Frequency{{Pattern: "loop", Direction: plan.Out, Trains: []int{1}}}
	return p
}

func TestADelayFindsItsVisit(t *testing.T) {
	delayedCall := func(p *plan.Plan, visit int) (call int, warnings []string) {
		table := testkit.Generate(t, p)
		delay := timetable.Delay{Train: table.Trains[0].Number, Station: "B", Visit: visit, By: 5 * time.Minute}
		late := mend(t, table, timetable.RescheduleOptions{}, delay)
		requireReadsBack(t, late.Timetable)
		isDelayed := func(c timetable.Call) bool { return c.Departure-c.PlannedDeparture == 300 }
		return slices.IndexFunc(late.Timetable.Trains[0].Calls, isDelayed), late.Warnings
	}
	call, warnings := delayedCall(outAndBack(true), 0)
	assert.Equal(t, 1, call)
	assert.Contains(t, strings.Join(warnings, "\n"), "taken as visit 1")
	call, warnings = delayedCall(outAndBack(true), 2)
	assert.Equal(t, 3, call)
	assert.Empty(t, warnings)
	call, _ = delayedCall(outAndBack(false), 0)
	assert.Equal(t, 3, call, "a stop is meant rather than a pass")
}

func TestABookingFindsItsVisit(t *testing.T) {
	book := func(p *plan.Plan, calls ...plan.BookedCall) (*timetable.Generated, error) {
		p.Frequency = nil
		p.Booked = []plan.BookedTrain{{Number: "7", Pattern: "loop", Direction: plan.Out, Calls: calls}}
		return timetable.Generate(t.Context(), p, timetable.Options{})
	}
	bookedAt := plan.At(8, 30)
	bookedCall := func(p *plan.Plan, calls ...plan.BookedCall) int {
		made, err := book(p, calls...)
		require.NoError(t, err)
		return slices.IndexFunc(made.Timetable.Trains[0].Calls, func(c timetable.Call) bool {
			return c.Departure == bookedAt
		})
	}
	atB := plan.BookedCall{Station: "B", Departure: &bookedAt}
	assert.Equal(t, 1, bookedCall(outAndBack(true), atB))
	assert.Equal(t, 3, bookedCall(outAndBack(false), atB), "by its kind")
	assert.Equal(t, 3, bookedCall(outAndBack(true), plan.BookedCall{Station: "A", Departure: new(plan.At(8, 5))}, atB),
		"by its time")
	atB.Visit = 2
	assert.Equal(t, 3, bookedCall(outAndBack(true), atB))
	atB.Visit = 3
	_, err := book(outAndBack(true), atB)
	assert.ErrorContains(t, err, "no visit 3")
}

// Works close the outbound track for part of the morning. Every kind of train should still run.
func TestWorksSendEveryKindOfTrainOverTheWrongLine(t *testing.T) {
	for name, ask := range map[string]func(*plan.Plan){
		"by frequency": func(p *plan.Plan) {
			p.Frequency = []plan.Frequency{{Pattern: "all", Direction: plan.Both, Trains: []int{4}}}
		},
		"clock-face": func(p *plan.Plan) {
			p.Clockface = []plan.Clockface{{Pattern: "all", Direction: plan.Both, EveryS: 3600, Window: p.Windows[0]}}
		},
		"booked": func(p *plan.Plan) {
			calls := []plan.BookedCall{{Station: "A", Departure: new(plan.At(9, 30))}}
			p.Booked = []plan.BookedTrain{{Number: "7", Pattern: "all", Direction: plan.Out, Calls: calls}}
		},
	} {
		p := testkit.Simple("ABC", 2)
		p.Windows = []plan.Window{hours(8, 12)}
		p.Works = []plan.Work{
			{Kind: plan.LineClosed, Station: "B", ToStation: "C", Direction: plan.Out, During: hours(8, 11)},
		}
		p.Sections[1].Reversible = true
		ask(p)
		made, err := timetable.Generate(t.Context(), p, timetable.Options{Strict: true})
		require.NoError(t, err, name)
		for _, train := range made.Timetable.Trains {
			if train.Direction == plan.Out {
				isClosed := train.Calls[1].Departure < plan.At(11, 0)
				assert.Equal(t, isClosed, train.Calls[1].LineTrack == 2, "%s: train %s", name, train.Number)
			}
		}
	}
}
