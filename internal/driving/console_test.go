package driving

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/railtime/railtime/internal/railway/interlocking"
	"github.com/railtime/railtime/plan"
)

func TestATrainThatIsDrivenByHandStillStopsAtItsPlatform(t *testing.T) {
	t.Parallel()
	r := newRig(t, morning(t, teachingPlan(t, bySensors)), Options{})
	assert.NotNil(t, r.SetThrottle(0, 1), "the clock is not running")
	r.at(5, 0, func() { assert.Nil(t, r.SetThrottle(0, 1)) })
	r.at(5, 16, func() { r.SetThrottle(0, 0) })
	r.at(5, 25, func() {
		assert.False(t, r.railway.IsAnyMoving())
		assert.Nil(t, r.HandBack(0))
	})
	report := r.finish()
	r.trueErrorsS()
	assert.Less(t, arrivalOf(t, report, "201", "st2").ErrorS, -3.0)
	assert.Greater(t, arrivalOf(t, report, "201", "st3").ErrorS, 1.0)
}

func TestARouteSetByHandTakesATrainToAnotherPlatform(t *testing.T) {
	t.Parallel()
	r := newRig(t, morning(t, teachingPlan(t, bySensors)), Options{})
	r.at(5, 20, func() { r.RouteByHand(0, true) })
	r.at(5, 31, func() { assert.Nil(t, r.WorkRoute(r.route("st31R→st42"))) })
	r.at(5, 36, func() {
		assert.Equal(t, interlocking.RouteInTheWay, r.WorkRoute(r.route("st43L→st31L")).Objection.Kind)
		r.RouteByHand(0, false)
	})
	report := r.finish()
	assert.Equal(t, 2, arrivalOf(t, report, "201", "st4").Track)
	assert.Less(t, report.WorstErrorS, 0.5)
	assert.Empty(t, report.Notes)
}

func TestARouteSetByHandHoldsTheAutomaticTrainsUntilItIsCancelled(t *testing.T) {
	t.Parallel()
	r := newRig(t, morning(t, teachingPlan(t, bySensors)), Options{})
	r.at(5, 5, func() { assert.Nil(t, r.WorkRoute(r.route("st22R→st31R"))) })
	r.at(5, 27, func() { assert.Nil(t, r.WorkRoute(r.route("st22R→st31R"))) })
	r.hooks = append(r.hooks, func() {
		v := r.c.vehicles[0]
		if route := r.route("st21R→st31R"); v.hasLeft && r.c.box.Grants[r.c.model.Routes[route[0]].Signal].Route >= 0 &&
			v.hasTaken(route[0]) {
			assert.Equal(t, interlocking.TrainApproaches, r.WorkRoute(route).Objection.Kind)
		}
	})
	assert.Greater(t, r.finish().Actuals[1].Departure, plan.At(5, 27))
}

func TestATrainDrivenOffItsTimetableCanRejoinIt(t *testing.T) {
	t.Parallel()
	r := newRig(t, morning(t, teachingPlan(t, bySensors)), Options{})
	r.at(5, 5, func() { r.RouteByHand(0, true) })
	r.at(5, 16, func() {
		r.SetThrottle(0, 1)
		assert.Nil(t, r.WorkRoute(r.route("st21L→st11")))
	})
	r.at(5, 28, func() {
		assert.True(t, r.status().Vehicles[0].IsOffCourse)
		assert.NotNil(t, r.HandBack(0), "none of its trains leaves Phayathai")
		assert.Nil(t, r.WorkRoute(r.route("st11R→st22R")))
	})
	r.at(5, 40, func() {
		assert.Nil(t, r.HandBack(0))
		r.RouteByHand(0, false)
	})
	report := r.finish()
	assert.Greater(t, arrivalOf(t, report, "201", "st4").Actual, plan.At(5, 55))
	assert.Less(t, arrivalOf(t, report, "204", "st1").ErrorS, 0.5)
}

func TestAMissingTrainGoesOnOnceItIsFound(t *testing.T) {
	t.Parallel()
	r := newRig(t, morning(t, teachingPlan(t, byTags)), Options{Stalls: stallOf("1", plan.At(5, 32), 20)})
	r.at(5, 55, func() {
		require.Contains(t, r.status().Vehicles[0].Route, r.element("st31"))
		assert.NotNil(t, r.Find(0, r.element("st11")))
		assert.Nil(t, r.Find(0, r.element("st31")))
	})
	assert.Greater(t, arrivalOf(t, r.finish(), "201", "st4").Actual, plan.At(6, 0))
}
