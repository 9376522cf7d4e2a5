package interlocking_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/railway/interlocking"
	"github.com/railtime/railtime/internal/testkit"
)

type box struct{ *interlocking.Box }

func boxOf(t *testing.T, example string) box {
	t.Helper()
	rail, err := railway.Survey(testkit.Plan(t, "examples/"+example))
	require.NoError(t, err)
	own, err := interlocking.OwnOf(rail)
	require.NoError(t, err)
	return box{interlocking.NewBox(own)}
}

func (b box) route(name string) int {
	return slices.IndexFunc(b.Routes, func(r interlocking.Route) bool { return r.Name == name })
}

func (b box) signalOf(route string) int { return b.Routes[b.route(route)].Signal }

func TestTheTeachingRailwaysPublishedTest(t *testing.T) {
	b := boxOf(t, "teaching")
	assert.Nil(t, b.Set(b.route("st21R→st31R")))
	assert.Nil(t, b.Set(b.route("st41L→st32L")))
	refused := b.Set(b.route("st22R→st31R"))
	require.NotNil(t, refused)
	assert.Equal(t, b.route("st21R→st31R"), refused.Route)
	assert.Equal(t, "SW104", b.Elements[refused.Element].Name)
	assert.Nil(t, b.Withdraw(b.signalOf("st21R→st31R")))
	assert.Nil(t, b.Set(b.route("st22R→st31R")))
}

func TestAThroughRouteCanBeSetFromEitherEnd(t *testing.T) {
	for _, routes := range [][]string{{"H3→S15", "S15→line East"}, {"S15→line East", "H3→S15"}} {
		b := boxOf(t, "crossing")
		assert.Equal(t, interlocking.TokenNotAsked, b.Set(b.route("S15→line East")).Kind)
		require.Nil(t, b.AskToken(b.Routes[b.route("S15→line East")].Token))
		for _, route := range routes {
			require.Nil(t, b.Set(b.route(route)), route)
		}
		assert.Equal(t, interlocking.Green, b.Aspect(b.signalOf("H3→S15")))
		require.Nil(t, b.Withdraw(b.signalOf("S15→line East")))
		assert.Equal(t, interlocking.Yellow, b.Aspect(b.signalOf("H3→S15")), "it has its overlap again")
	}
}

func TestFailuresKeepASignalAtDanger(t *testing.T) {
	b := boxOf(t, "crossing")
	loop := b.route("H3→S17")
	home := b.signalOf("H3→S17")
	assert.Equal(t, interlocking.NothingFailed, b.CallOn(loop).Kind)
	b.Lamps[home].Junction = true
	require.Nil(t, b.Set(loop))
	assert.Equal(t, interlocking.Red, b.Aspect(home))
	require.Nil(t, b.CallOn(loop))
	assert.Equal(t, interlocking.CallOn, b.Aspect(home))

	require.Nil(t, b.Withdraw(home))
	b.States[b.Own.Track.ElementNamed("111T")].Stuck = true
	assert.Equal(t, interlocking.PointsFailed, b.CallOn(b.route("H3→S15")).Kind, "they lie for the loop")
	assert.Nil(t, b.CallOn(loop))
}

func TestEachBrokenRuleLeadsToAnAccident(t *testing.T) {
	own := boxOf(t, "crossing").Own
	accidents := map[interlocking.Rule][]interlocking.AccidentKind{
		interlocking.NoRule:        {interlocking.NoAccident},
		interlocking.TrackIsFree:   {interlocking.TwoInSection, interlocking.Collision},
		interlocking.OverlapIsHeld: {interlocking.ClearOverOccupied},
		interlocking.PointsAreSet:  {interlocking.ClearOverUnset},
		interlocking.PointsAreHeld: {interlocking.PointsMovedUnderTrain},
		interlocking.SignalReturns: {interlocking.ClearOverOccupied},
		interlocking.RouteIsKept:   {interlocking.ClearOverOccupied, interlocking.Collision, interlocking.PointsBurst},
		interlocking.TailIsAwaited: {
			interlocking.PointsMovedUnderTrain, interlocking.ClearOverOccupied, interlocking.Collision,
		},
		interlocking.TokenIsNeeded: {interlocking.TwoInSection},
	}
	for rule := range interlocking.NumberOfRules {
		proof := interlocking.ProveWithout(t.Context(), own, rule)
		assert.True(t, proof.IsComplete)
		assert.Contains(t, accidents[rule], proof.Accident.Kind, "rule %d: %v", rule, proof.Acts)
	}
	// Setting the route to the loop is all that it takes.
	assert.Len(t, interlocking.ProveWithout(t.Context(), own, interlocking.PointsAreSet).Acts, 1)
}
