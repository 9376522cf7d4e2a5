package timetable_test

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// A leg takes 320 s and a stop 60 s, so this train has 80 s of slack on each leg and 120 s at B.
func slackTrain(t *testing.T, recoveryPct int) *timetable.Timetable {
	t.Helper()
	p := testkit.Simple("ABC", 2)
	p.Settings.RecoveryPct = &recoveryPct
	return testkit.Read(t, p, "train,pattern,station,arrival,departure\n"+
		"1,all,A,,8:00:00\n1,all,B,8:06:40,8:09:40\n1,all,C,8:16:20,")
}

func TestALateTrainWinsBackOnlyItsShareOfTheSlack(t *testing.T) {
	delay := timetable.Delay{Train: "1", Station: "A", By: 10 * time.Minute}
	for percent, wantS := range map[int]int{100: 600 - 280, 50: 600 - 140, 0: 600} {
		late, err := timetable.Reschedule(t.Context(), slackTrain(t, percent), []timetable.Disruption{delay},
			timetable.RescheduleOptions{})
		require.NoError(t, err)
		assert.Equal(t, wantS, late.Late[0].Seconds, percent)
		assert.Equal(t, 600, late.LateOnTheWay[0].Seconds)
	}
	// A live update's own time comes first.
	update := timetable.Forecast{Train: "1", Station: "B", Arrival: plan.At(8, 15) + 30, Departure: plan.At(8, 17)}
	late, err := timetable.Reschedule(t.Context(), slackTrain(t, 0), []timetable.Disruption{delay, update},
		timetable.RescheduleOptions{Now: new(plan.At(7, 59))})
	require.NoError(t, err)
	calls := late.Timetable.Trains[0].Calls
	assert.Equal(t, []plan.Time{update.Arrival, update.Departure, update.Departure + 400},
		[]plan.Time{calls[1].Arrival, calls[1].Departure, calls[2].Arrival})
}

func TestAGivenOrderChangesOnlyToSaveMoreThanAMinute(t *testing.T) {
	reschedule := func(table *timetable.Timetable, by time.Duration) *timetable.Rescheduled {
		delay := timetable.Delay{Train: "2", Station: "C", By: by}
		late, err := timetable.Reschedule(t.Context(), table, []timetable.Disruption{delay},
			timetable.RescheduleOptions{Now: new(plan.At(7, 55))})
		require.NoError(t, err)
		return late
	}
	meetsAtB := func(late *timetable.Rescheduled) bool {
		return late.Timetable.Train("2", 0).Calls[0].Departure < late.Timetable.Train("1", 0).Calls[1].Departure
	}
	// Find the delay from which a fresh answer moves the meet, and give the order just before that.
	by := 2 * time.Minute
	for meetsAtB(reschedule(testkit.Crossing(t), by)) {
		by += 10 * time.Second
	}
	given := reschedule(testkit.Crossing(t), by-10*time.Second).Timetable
	fresh := reschedule(testkit.Crossing(t), by)
	steady := reschedule(given, by)
	assert.True(t, meetsAtB(steady))
	assert.InDelta(t, 30, steady.LatenessS-fresh.LatenessS, 30)
	assert.False(t, meetsAtB(reschedule(given, by+3*time.Minute)))
}

func TestAnUnrelatedDisruptionChangesNoOrderThroughAMorning(t *testing.T) {
	t.Parallel()
	table := testkit.Witness(t, "srt-east")
	random := rand.New(rand.NewPCG(28, 0))
	var holding []timetable.Disruption
	unrelated, standing := 0, 0
	for n := range 10 {
		now := plan.At(5, 30+20*n)
		var candidates []timetable.Delay
		for _, train := range table.Trains {
			for _, call := range train.Calls[:len(train.Calls)-1] {
				if call.Kind == timetable.Stop && now <= call.Departure && call.Departure < now+plan.At(1, 0) {
					candidates = append(candidates, timetable.Delay{Train: train.Number, Station: call.Station})
				}
			}
		}
		delay := candidates[random.IntN(len(candidates))]
		delay.By = time.Duration(5+random.IntN(35)) * time.Minute
		holding = append(holding, delay)
		options := timetable.RescheduleOptions{Now: &now, KeepOrder: true}
		knockOn, err := timetable.Reschedule(t.Context(), table, holding, options)
		require.NoError(t, err)
		options.KeepOrder = false
		late, err := timetable.Reschedule(t.Context(), table, holding, options)
		require.NoError(t, err)
		assert.Empty(t, testkit.Conflicts(t, late.Timetable))

		// An order is unrelated if the new delay, left to spread by itself, would not reach its trains.
		isReached := func(number string) bool {
			isSame := func(a, b timetable.Call) bool { return a.Arrival == b.Arrival && a.Departure == b.Departure }
			return number != "" && !slices.EqualFunc(table.Train(number, 0).Calls, knockOn.Timetable.Train(number,
				0).Calls, isSame)
		}
		for _, order := range late.Orders {
			if order.Status == timetable.OrderStands {
				standing++
			}
			if order.Status != timetable.OrderNew && !isReached(order.Train) && !isReached(order.Other) {
				unrelated++
				assert.Equal(t, timetable.OrderStands, order.Status, "after %+v: %v", delay, order)
			}
		}
		table = late.Timetable
	}
	t.Logf("%d orders stood, and %d were unrelated to the new delay", standing, unrelated)
	assert.Greater(t, unrelated, 5)
}
