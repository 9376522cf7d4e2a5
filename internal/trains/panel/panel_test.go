package panel_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/railtime/railtime/internal/bridge"
	"github.com/railtime/railtime/internal/railway/interlocking"
	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/internal/trains/panel"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

func panelOf(t require.TestingT, table *timetable.Timetable, from plan.Time) *panel.Panel {
	resolved, err := bridge.Resolve(table)
	require.NoError(t, err)
	own, err := interlocking.OwnOf(resolved.Railway)
	require.NoError(t, err)
	p, err := panel.NewTimed(own, resolved.Trains, from)
	require.NoError(t, err)
	return p
}

func TestThePanelSignalsTheExamplesToTime(t *testing.T) {
	for _, example := range []string{"crossing", "teaching"} {
		table := testkit.Generate(t, testkit.Plan(t, "examples/"+example))
		p := panelOf(t, table, 0)
		p.SignalsItself = true
		p.Tick(int(plan.At(25, 0)))
		require.True(t, p.IsOver(), example)
		require.Len(t, p.Outcomes(), len(table.Trains), example)
		for _, outcome := range p.Outcomes() {
			assert.False(t, outcome.WentAstray)
			assert.Less(t, outcome.LateS, 10, "%s %s", example, outcome.Train)
		}
	}
}

func TestLatenessIsTheTimeThatATrainWasKeptWaiting(t *testing.T) {
	table := testkit.Read(t, testkit.Plan(t, "examples/crossing"), "train,pattern,station,arrival,departure,track\n"+
		"1,ordinary,West,7:59,8:00,1\n1,ordinary,Crossing,8:08,8:09,2\n1,ordinary,East,8:17,8:18,1\n")
	idle := panelOf(t, table, plan.At(8, 0))
	// It runs 1 km a minute, so it is at the home signal, 1,250 m short of its stop, at 08:06:45.
	idle.Tick(6*60 + 45 + 300)
	idle.SignalsItself = true
	idle.Tick(3600)
	unaided := panelOf(t, table, plan.At(8, 0))
	unaided.SignalsItself = true
	unaided.Tick(3600)
	assert.InDelta(t, 300, panel.Caused(idle.Outcomes(), unaided.Outcomes())[0].LateS, 3)
}

// A student clicks at random, and then hands over. No two trains may ever share an element.
func TestNoStudentCanCauseACollision(outer *testing.T) {
	testkit.Property(outer, 25, func(t *rapid.T) {
		p := panelOf(t, testkit.SketchService(t, testkit.RandomLayout(t)), plan.At(7, 50))
		for range 150 {
			route := rapid.IntRange(0, len(p.Own.Track.Routes)-1).Draw(t, "route")
			switch element := p.Routes[route].Elements[0]; rapid.IntRange(0, 6).Draw(t, "act") {
			case 0:
				p.Withdraw(p.Routes[route].Signal)
			case 1:
				p.States[element].Failed = !p.States[element].Failed
			case 2:
				p.CallOn(route)
			case 3:
				p.Throw(element)
				p.SignalsItself = !p.SignalsItself
			default:
				p.Set(route)
			}
			for range 60 {
				p.Tick(1)
				requireApart(t, p)
			}
		}
	})
}

func requireApart(t *rapid.T, p *panel.Panel) {
	for number, train := range p.Trains {
		for _, step := range train.Body {
			if state := p.States[step.Element]; state.Status != interlocking.Occupied || state.Train != number {
				t.Fatalf("%s is on %s, which the box has as %+v", train.Name(), p.Elements[step.Element].Name, state)
			}
		}
	}
}

func TestThePanelGetsEveryTrainThrough(outer *testing.T) {
	testkit.Property(outer, 25, func(t *rapid.T) {
		own := testkit.RandomLayout(t)
		own.Settings.Gaps = plan.LayoutGaps
		p := panelOf(t, testkit.SketchService(t, own), plan.At(7, 0))
		p.SignalsItself = true
		p.Tick(6 * 3600)
		require.True(t, p.IsOver(), p.Outcomes())
	})
}
