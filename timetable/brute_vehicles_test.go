package timetable_test

import (
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// work tries every vehicle for train t and those after it, staying or by way of a siding. Sidings are without limit.
// A train takes its vehicle from another, or from the start of the day of the one that train -1-n is first to use.
func (b *brute) work(list []trains.Train, t int, taken []int) {
	if t == len(list) || list[t].Vehicle == "" {
		b.choose(0, 0)
		return
	}
	if b.turns == nil {
		b.turns = map[[2]int]bool{}
	}
	own, start, station := &list[t], b.trains[t].first, &b.line.Stations[list[t].Station(0)]
	for _, duty := range trains.Duties(list) {
		for i, other := range duty {
			o := slices.IndexFunc(list, func(train trains.Train) bool { return train.Given == other.Given })
			free := b.by[start] >= b.now
			if i == 0 && other.Station(0) == own.Station(0) && !slices.Contains(taken, -1-o) && (free || o == t) {
				b.work(list, t+1, append(taken, -1-o))
			}
			if other.Station(other.Last()) != own.Station(0) || slices.Contains(taken, o) || !free && (i+1 == len(duty) || duty[i+1] != own) {
				continue
			}
			end := b.trains[o].first + 2*other.Last()
			for stays, layover := range [][]bruteGap{{{end + 1, start, station.PlatformGapS}}, {{end + 1, start, 0}, {start, end + 1, 0}}} {
				b.turns[[2]int{o, t}] = stays == 1
				b.with(append(layover, bruteGap{end, start + 1, station.TurnS}), func() bool {
					b.work(list, t+1, append(taken, o))
					return false
				})
			}
			delete(b.turns, [2]int{o, t})
		}
	}
}

func TestVehiclesAndTheWrongLineEqualBruteForce(t *testing.T) {
	used := map[timetable.ChangeKind]int{}
	testkit.Property(t, 120, func(t *rapid.T) {
		p := testkit.Simple("AB", 2)
		p.Sections[0].Reversible, p.Trains[0].Vehicles = rapid.Bool().Draw(t, "reversible"), testkit.Pick(t, "vehicles", new(3), new(2), nil)
		p.Settings.TurnaroundS, p.Windows[0].End = testkit.Pick(t, "turnaround", 120, 300), testkit.Pick(t, "end", plan.At(8, 30), plan.At(8, 45))
		p.Stations[1].Tracks = testkit.Pick(t, "tracks", 2, 1)
		p.Frequency = []plan.Frequency{{Pattern: "all", Direction: plan.Both, Trains: []int{2}}}
		table, now := testkit.Sketch(t, p).Timetable, testkit.Pick(t, "now", plan.At(7, 50), plan.At(8, 3))
		train := rapid.SampledFrom(table.Trains).Draw(t, "train")
		from := max(train.Calls[0].Departure, now)
		disruptions := []timetable.Disruption{timetable.Closure{
			Station: "A", ToStation: "B", Direction: train.Direction, During: plan.Window{Start: from, End: from + testkit.Pick[plan.Time](t, "length", 1500, 400)},
		}}
		if other := rapid.SampledFrom(table.Trains).Draw(t, "delayed"); other.Calls[0].Departure >= now {
			disruptions = append(disruptions, timetable.Delay{Train: other.Number, Station: other.Calls[0].Station, By: testkit.Pick(t, "by", 0, 10*time.Minute, 40*time.Minute)})
		}
		late, err := timetable.Reschedule(t.Context(), table, disruptions, timetable.RescheduleOptions{Now: &now})
		require.NoError(t, err)
		require.Empty(t, testkit.Conflicts(t, late.Timetable))
		require.Equal(t, leastLateness(t, table, disruptions, now), late.LatenessS)
		for _, order := range late.Orders {
			used[order.Kind]++
		}
	})
	if !testkit.IsThorough() {
		return // The counts below need all of the cases.
	}
	assert.Greater(t, min(used[timetable.ChangeSwap], used[timetable.ChangeWrongLine]), 5)
}
