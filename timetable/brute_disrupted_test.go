package timetable_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/railtime/railtime/internal/bridge"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// disrupted lists, for each disruption that a train meets, the ways of heeding it.
func (b *brute) disrupted(t *bruteTrain) (choices [][][]bruteGap) {
	notBefore := func(event int, time plan.Time) bruteGap { return bruteGap{midnight, event, int(time)} }
	notAfter := func(event int, time plan.Time) bruteGap { return bruteGap{event, midnight, -int(time)} }
	keepOut := func(comes int, during plan.Window) {
		if b.by[comes] >= b.now {
			choices = append(choices, [][]bruteGap{{notAfter(comes, during.Start-1), notAfter(comes+1, during.Start)}, {notBefore(comes, during.End)}})
		}
	}
	id := func(call int) string { return b.line.Stations[t.service.Calls[call].Station].ID }
	runsOver := func(call int, one, other string) bool {
		return call+1 < len(t.tracks) && (id(call) == one && id(call+1) == other || id(call) == other && id(call+1) == one)
	}
	for call := 0; call < len(t.tracks) && !t.frozen; call++ {
		arrival := t.first + 2*call
		for _, disruption := range b.disruptions {
			switch d := disruption.(type) {
			case timetable.Closure:
				if runsOver(call, d.Station, d.ToStation) && (d.Direction == "" || d.Direction == b.line.Sections[t.service.Section(call)].Uses[t.lanes[call]-1]) {
					keepOut(arrival+1, d.During)
				}
			case timetable.TrackClosure:
				if id(call) == d.Station && t.tracks[call] == d.Track {
					keepOut(arrival, d.During)
				}
			case timetable.Slow:
				if runsOver(call, d.Station, d.ToStation) && (d.Direction == "" || d.Direction == t.service.Over(call)) && b.by[arrival+2] >= b.now {
					choices = append(choices, [][]bruteGap{{notAfter(arrival+1, d.During.Start-1)}, {notBefore(arrival+1, d.During.End)}, b.slowed(t, call, d.SpeedKmh)})
				}
			}
		}
		if call+1 < len(t.tracks) && slices.Contains(t.service.WrongTracks(call), t.lanes[call]) {
			choices = append(choices, b.reasonsForWrongLine(t, call, runsOver))
		}
	}
	return choices
}

// reasonsForWrongLine lists the ways for a leg to fall in a closure of its own track.
func (b *brute) reasonsForWrongLine(t *bruteTrain, leg int, runsOver func(call int, one, other string) bool) (reasons [][]bruteGap) {
	for _, disruption := range b.disruptions {
		if d, is := disruption.(timetable.Closure); is && runsOver(leg, d.Station, d.ToStation) && d.Direction == t.service.Over(leg) {
			departure := t.first + 2*leg + 1
			reasons = append(reasons, []bruteGap{{midnight, departure + 1, int(d.During.Start + 1)}, {departure, midnight, -int(d.During.End - 1)}})
		}
	}
	return reasons
}

func (b *brute) slowed(t *bruteTrain, leg int, speedKmh float64) (gaps []bruteGap) {
	for i, seconds := range t.service.Slowed(leg, speedKmh).LegsS(t.stands, railway.FlatOut) {
		if departure := t.first + 2*i + 1; b.by[departure+1] >= b.now {
			gaps = append(gaps, bruteGap{departure, departure + 1, seconds})
		}
	}
	return gaps
}

// addRunning adds a train of a timetable, with its past fixed and its delays and cancellation applied.
func (b *brute) addRunning(train *trains.Train) {
	calls, delays := train.Calls, map[string]int{}
	for _, disruption := range b.disruptions {
		if d, ok := disruption.(timetable.Delay); ok && d.Train == train.Number {
			delays[d.Station] = max(delays[d.Station], int(d.By.Seconds()))
		} else if d, ok := disruption.(timetable.Cancel); ok && d.Train == train.Number {
			calls = calls[:min(len(calls), slices.IndexFunc(train.Calls, func(c trains.Call) bool { return c.Station == d.Station })+1)]
		}
	}
	if len(calls) < 2 {
		return
	}
	own := b.add(train.Service, len(calls))
	own.noHold = map[int]bool{}
	motion, moving := train.MotionAt(plan.Time(b.now))
	for i, call := range calls {
		arrival := own.first + 2*i
		b.from[arrival], b.from[arrival+1] = b.now, b.now
		if i == 0 { // it takes its first track no sooner than it was going to
			b.from[arrival] = max(b.now, int(call.Arrival))
		}
		if delay, delayed := delays[call.Station]; delayed || own.stands[i] && (train.Vehicle == "" || i < len(calls)-1) {
			b.from[arrival+1] = max(b.now, int(call.Departure)+delay)
		} else {
			own.noHold[i] = moving && train.TooNear(motion, i)
		}
		for k, time := range []plan.Time{call.Arrival, call.Departure} {
			if int(time) < b.now {
				b.from[arrival+k], b.by[arrival+k] = int(time), int(time)
				own.pinned, own.tracks[i], own.stands[i] = i+1, call.Track, call.Kind != trains.Pass
			}
			if int(call.Departure) < b.now && i < len(calls)-1 {
				own.gone, own.lanes[i] = i+1, train.LineTrack(i)
			}
		}
	}
	own.due = calls
}

func leastLateness(t require.TestingT, table *timetable.Timetable, disruptions []timetable.Disruption, now plan.Time) int64 {
	b := newBrute(t, table.Plan, railway.FlatOut)
	b.disruptions, b.now = disruptions, int(now)
	resolved, err := bridge.Resolve(table)
	require.NoError(t, err)
	for i := range resolved.Trains {
		b.addRunning(&resolved.Trains[i])
	}
	least := int64(math.MaxInt64)
	cost := func(times []int) (total int64) {
		for _, train := range b.trains {
			for i, call := range train.due {
				if i > 0 && (call.Kind == trains.Stop || i == len(train.due)-1) {
					total += int64(train.service.Weight * max(times[train.first+2*i]-int(call.Arrival), 0))
				}
			}
		}
		return total
	}
	b.hopeless = func(times []int) bool { return cost(times) >= least }
	b.visit = func(times []int) bool {
		least = cost(times)
		return false
	}
	b.work(resolved.Trains, 0, nil)
	return least
}

func tinyTimetable(t *rapid.T, mostTrains int) *timetable.Timetable {
	p := testkit.RandomRailway(t, testkit.Size{Stations: 4, Patterns: 2, Windows: 1, Trains: 2})
	p.Windows[0] = plan.Window{Start: plan.At(8, 0), End: plan.At(8, 15)}
	table := testkit.Sketch(t, p).Timetable
	calls := 0
	table.Trains = slices.DeleteFunc(table.Trains[:min(len(table.Trains), mostTrains)], func(train timetable.Train) bool {
		calls += len(train.Calls)
		return p.Lines != nil && calls > 3*mostTrains
	})
	if len(table.Trains) < 2 {
		t.Skip("nothing to choose")
	}
	return table
}

func TestRescheduleEqualsBruteForce(t *testing.T) {
	hurt := map[string]int{}
	testkit.Property(t, 400, func(t *rapid.T) {
		table := tinyTimetable(t, 3)
		now := table.Plan.Windows[0].Start + testkit.Pick[plan.Time](t, "now", -600, 0, 150, 400)
		disruptions := []timetable.Disruption{randomDisruption(t, table, now)}
		if rapid.Bool().Draw(t, "two") {
			disruptions = append(disruptions, randomDisruption(t, table, now))
		}
		late, err := timetable.Reschedule(t.Context(), table, disruptions, timetable.RescheduleOptions{Now: &now})
		require.NoError(t, err)
		least := leastLateness(t, table, disruptions, now)
		require.Equal(t, [2]int64{least, least}, [2]int64{late.LatenessS, late.BoundS})
		hurt[fmt.Sprintf("%T", disruptions[0])] += int(min(least, 1))
	})
	if !testkit.IsThorough() {
		return // The counts below need all of the cases.
	}
	assert.Len(t, hurt, 5)
	for kind, cases := range hurt {
		assert.Positive(t, cases, "%s never made a train late", kind)
	}
}

// canInsert reports whether the extra train has any path that loses no more than extraS.
func canInsert(t require.TestingT, table *timetable.Timetable, disruptions []timetable.Disruption, extra timetable.Extra, extraS int) bool {
	b := newBrute(t, table.Plan, railway.WithAllowance)
	b.now = math.MaxInt32
	resolved, err := bridge.Resolve(table)
	require.NoError(t, err)
	for i := range resolved.Trains {
		b.addRunning(&resolved.Trains[i])
		b.trains[i].frozen = true
	}
	b.disruptions, b.now = disruptions, 0
	service, err := b.line.Service(extra.Pattern, extra.Direction)
	require.NoError(t, err)
	arrivals, _ := service.Unhindered()
	departure := b.add(service, len(service.Calls)).first + 1
	b.from[departure], b.by[departure] = int(extra.Between.Start), int(extra.Between.End)-1
	b.gaps = append(b.gaps, bruteGap{departure + 2*len(arrivals) - 3, departure, -arrivals[len(arrivals)-1] - extraS})
	b.visit = func([]int) bool { return true }
	return b.choose(0, 0)
}

func TestInsertEqualsBruteForce(t *testing.T) {
	var blocked, slowed int
	testkit.Property(t, 300, func(t *rapid.T) {
		table := tinyTimetable(t, 4)
		start := table.Plan.Windows[0].Start
		disruptions := slices.DeleteFunc([]timetable.Disruption{randomDisruption(t, table, 0), randomDisruption(t, table, 0)}, func(d timetable.Disruption) bool {
			_, delay := d.(timetable.Delay)
			_, cancel := d.(timetable.Cancel)
			return delay || cancel
		})
		under, _, err := table.Under(disruptions, new(plan.Time(0)), 0)
		require.NoError(t, err)
		extra := timetable.Extra{
			Pattern: "P0", Direction: testkit.Pick(t, "way", plan.Out, plan.In), Between: plan.Window{Start: start, End: start + testkit.Pick[plan.Time](t, "span", 900, 200, 2000)},
		}
		inserted, err := timetable.Insert(t.Context(), under, extra)
		if err != nil {
			require.ErrorAs(t, err, new(*timetable.BlockedError))
			require.False(t, canInsert(t, table, disruptions, extra, table.Plan.Settings.MaxExtraS))
			blocked++
			return
		}
		require.True(t, canInsert(t, table, disruptions, extra, inserted.ExtraS))
		require.False(t, canInsert(t, table, disruptions, extra, inserted.ExtraS-1))
		slowed += min(inserted.ExtraS, 1)
	})
	if !testkit.IsThorough() {
		return // The counts below need all of the cases.
	}
	assert.Greater(t, min(blocked, slowed), 10)
}
