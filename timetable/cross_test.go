package timetable_test

import (
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// A crossing is one rescheduling, which a feature may change before it is solved.
type crossing struct {
	*plan.Plan
	// change is applied to the timetable, once that is generated.
	change      func(*timetable.Timetable)
	disruptions []timetable.Disruption
	options     timetable.RescheduleOptions
}

// newCrossing closes a section of a single line from 08:00. The section after it is double track.
func newCrossing(stations string, trainsEachWay, closedHours int) *crossing {
	closure := timetable.Closure{Station: "B", ToStation: "C", During: hours(8, 8+closedHours)}
	p := testkit.Simple(stations, 1)
	p.Sections[2].Tracks = 2
	p.Sections[2].Reversible = true
	p.Stations[0].Tracks = 6
	p.Stations[len(stations)-1].Tracks = 6
	p.Settings.MaxExtraS = 3600
	p.Windows = []plan.Window{{Start: plan.At(8, 0), End: plan.At(8, 25*trainsEachWay)}}
	p.Frequency = []plan.Frequency{{Pattern: "all", Direction: plan.Both, Trains: []int{trainsEachWay}}}
	return &crossing{
		Plan:        p,
		change:      func(*timetable.Timetable) {},
		disruptions: []timetable.Disruption{closure},
	}
}

func hours(from, until int) plan.Window {
	return plan.Window{Start: plan.At(from, 0), End: plan.At(until, 0)}
}

func (c *crossing) solve(t *testing.T) *timetable.Rescheduled {
	t.Helper()
	table := testkit.Sketch(t, c.Plan).Timetable
	c.change(table)
	require.Empty(t, testkit.Conflicts(t, table))
	late, err := timetable.Reschedule(t.Context(), table, c.disruptions, c.options)
	require.NoError(t, err)
	require.Empty(t, testkit.Conflicts(t, late.Timetable))
	return late
}

func giveEachItsOwnVehicle(table *timetable.Timetable) {
	for i := range table.Trains {
		table.Trains[i].Vehicle = table.Trains[i].Number
	}
}

// shareOneVehicle lets the first train out bring the vehicle of the last train in, which leaves hours later.
func shareOneVehicle(table *timetable.Timetable) {
	giveEachItsOwnVehicle(table)
	first := slices.IndexFunc(table.Trains, func(train timetable.Train) bool { return train.Direction == plan.Out })
	for i, train := range slices.Backward(table.Trains) {
		if train.Direction == plan.In {
			table.Trains[i].Vehicle = table.Trains[first].Vehicle
			return
		}
	}
}

// turnVehiclesRound gives each train in the vehicle of one out that has had half an hour to spare, if there is one.
func turnVehiclesRound(table *timetable.Timetable) {
	giveEachItsOwnVehicle(table)
	var arriving []timetable.Train
	for i, train := range table.Trains {
		if train.Direction == plan.Out {
			arriving = append(arriving, train)
		} else if len(arriving) > 0 && arriving[0].Calls[len(train.Calls)-1].Arrival+1800 < train.Calls[0].Departure {
			table.Trains[i].Vehicle = arriving[0].Vehicle
			arriving = arriving[1:]
		}
	}
}

var features = []struct {
	name         string
	bindsNothing bool
	apply        func(*crossing)
}{
	{"a vehicle for each train", true, func(c *crossing) { c.change = giveEachItsOwnVehicle }},
	{"one shared vehicle", true, func(c *crossing) { c.change = shareOneVehicle }},
	{"a slow zone above the trains' speed", true, func(c *crossing) {
		c.disruptions = append(c.disruptions, timetable.Slow{
			Station: "A", ToStation: "B", During: hours(8, 12), SpeedKmh: 90,
		})
	}},
	{"turnarounds", false, func(c *crossing) { c.change = turnVehiclesRound }},
	{"a limit on crawling", false, func(c *crossing) { c.Settings.MaxCrawlS = new(120) }},
	{"signals", false, func(c *crossing) { c.Settings.Signalling = plan.FourAspect }},
	{"the wrong line", false, func(c *crossing) {
		c.disruptions = append(c.disruptions,
			timetable.Closure{Station: "C", ToStation: "D", Direction: plan.Out, During: hours(8, 14)})
	}},
	{"held connections", false, func(c *crossing) {
		c.Connections = []plan.Connection{{
			Station: "D", FromPattern: "all", FromDirection: plan.Out, ToPattern: "all", ToDirection: plan.In,
			MaxS: 1500,
		}}
		c.options.HoldConnections = 5 * time.Minute
	}},
	{"the days around", false, func(c *crossing) {
		c.Windows[0].Start += plan.At(14, 0)
		c.Windows[0].End += plan.At(14, 0)
		c.disruptions = []timetable.Disruption{timetable.Closure{Station: "B", ToStation: "C", During: hours(0, 2)}}
		c.options.Now = new(plan.Time(0))
		c.Windows = append([]plan.Window{hours(0, 2)}, c.Windows...)
		c.Frequency[0].Trains = append([]int{1}, c.Frequency[0].Trains...)
	}},
}

func TestEveryMethodTakesEveryFeature(t *testing.T) {
	testkit.Thorough(t)
	const longLine = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
	for method, plain := range map[timetable.Method]func() *crossing{
		timetable.ByKeepingOrder: func() *crossing {
			c := newCrossing("ABCDE", 7, 1)
			c.options.KeepOrder = true
			return c
		},
		timetable.ByBranchAndBound: func() *crossing { return newCrossing("ABCDE", 7, 1) },
		timetable.ByAnnealing:      func() *crossing { return newCrossing(longLine, 14, 2) },
	} {
		without := plain().solve(t)
		require.Equal(t, method, without.Method)
		for _, feature := range features {
			t.Run(string(method)+"/"+feature.name, func(t *testing.T) {
				t.Parallel()
				c := plain()
				feature.apply(c)
				with := c.solve(t)
				assert.Equal(t, method, with.Method)
				if feature.bindsNothing {
					assert.InEpsilon(t, without.LatenessS, with.LatenessS, 0.1)
				}
			})
		}
	}
}
