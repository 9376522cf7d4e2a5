package testkit

import (
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// RandomService is [RandomRailway] with any mix of rounding, a limit on crawling, booked trains,
// clock-face rows, connections, works, vehicles and days.
func RandomService(t *rapid.T, size Size) *plan.Plan {
	p := RandomRailway(t, size)
	p.Settings.RoundingS, p.Settings.MaxCrawlS = Pick(t, "rounding", 0, 30, 60), Pick(t, "crawl", nil, new(0), new(45))
	days := func() []plan.Day { return nil }
	if rapid.IntRange(0, 4).Draw(t, "weekly") == 4 {
		days = func() []plan.Day {
			return Pick(t, "days", nil, []plan.Day{plan.Monday}, []plan.Day{plan.Tuesday, plan.Sunday})
		}
	}
	for _, add := range []func(*rapid.T, *plan.Plan, []plan.Day){
		addClockface, AddBooked, AddBooked, addConnection, AddWork, AddWork, addVehicles,
	} {
		if rapid.Bool().Draw(t, "feature") {
			add(t, p, days())
		}
	}
	SkipUnlessValid(t, p)
	return p
}

// SkipUnlessValid skips a plan whose features do not go together.
func SkipUnlessValid(t *rapid.T, p *plan.Plan) {
	if _, err := railway.New(p); err != nil {
		t.Skip(err)
	}
	keepIfFailed(t, p)
}

func stopsOf(pattern plan.Pattern) []string {
	stops := pattern.Stops
	for _, w := range pattern.Route {
		if !w.Pass {
			stops = append(stops, w.Station)
		}
	}
	return stops
}

func addClockface(t *rapid.T, p *plan.Plan, days []plan.Day) {
	f := p.Frequency[0]
	p.Frequency = p.Frequency[1:]
	for _, window := range p.Windows {
		p.Clockface = append(p.Clockface, plan.Clockface{
			Pattern: f.Pattern, Direction: f.Direction, EveryS: Pick(t, "every", 900, 600, 1800), Window: window, Minute: Pick(t, "minute", nil, new(7)), Days: days,
		})
	}
}

// AddBooked books a train of one of the patterns that are asked for.
func AddBooked(t *rapid.T, p *plan.Plan, days []plan.Day) {
	if len(p.Frequency) == 0 {
		return
	}
	f := rapid.SampledFrom(p.Frequency).Draw(t, "booked pattern")
	var pattern plan.Pattern
	for _, pattern = range p.Patterns {
		if pattern.ID == f.Pattern {
			break
		}
	}
	stops, leaves := stopsOf(pattern), p.Windows[0].Start+plan.Time(rapid.IntRange(100, 1500).Draw(t, "leaves"))
	b := plan.BookedTrain{Number: fmt.Sprint("B", len(p.Booked)), Pattern: f.Pattern, Direction: f.Direction.Each()[0], ToleranceS: Pick(t, "tolerance", 3000, 0), Days: days}
	if b.Calls = []plan.BookedCall{{Station: stops[0], Departure: &leaves}}; b.Direction == plan.In {
		b.Calls[0].Station = stops[len(stops)-1]
	} else if pattern.Route == nil && rapid.Bool().Draw(t, "own route") {
		b.Pattern, b.Direction, b.Type = "", "", pattern.Train
		b.Calls = append(b.Calls, plan.BookedCall{Station: stops[len(stops)-1], Arrival: new(leaves + 2400)})
	}
	b.Calls[0].Track = Pick(t, "booked track", 0, 0, 1)
	p.Booked = append(p.Booked, b)
}

func addConnection(t *rapid.T, p *plan.Plan, _ []plan.Day) {
	from, to := rapid.SampledFrom(p.Patterns).Draw(t, "from"), rapid.SampledFrom(p.Patterns).Draw(t, "to")
	for _, station := range stopsOf(from) {
		if slices.Contains(stopsOf(to), station) {
			p.Connections = append(p.Connections, plan.Connection{
				Station: station, FromPattern: from.ID, ToPattern: to.ID, MinS: 60, MaxS: 400,
				Weight: Pick(t, "connection weight", 0, 3),
			})
		}
	}
}

// AddWork closes or slows a section, or closes a track.
func AddWork(t *rapid.T, p *plan.Plan, days []plan.Day) {
	section, start := rapid.SampledFrom(p.Sections).Draw(t, "worked on"), p.Windows[0].Start+Pick[plan.Time](t, "works start", 600, 0)
	work := plan.Work{Kind: Pick(t, "works", plan.LineClosed, plan.SlowZone, plan.TrackClosed), Station: section.From, ToStation: section.To, Days: days}
	switch work.During = (plan.Window{Start: start, End: start + 900}); work.Kind {
	case plan.SlowZone:
		work.SpeedKmh, work.During.End = 50, Pick(t, "slow until", start+900, start+plan.At(24, 0))
	case plan.TrackClosed:
		work.ToStation, work.Track = "", 1
	default:
	}
	p.Works = append(p.Works, work)
}

func addVehicles(t *rapid.T, p *plan.Plan, _ []plan.Day) {
	for i := range p.Trains {
		p.Trains[i].Vehicles = Pick(t, "vehicles", new(2), new(4), nil)
	}
	for i := range p.Stations {
		p.Stations[i].Sidings, p.Stations[i].TurnaroundS = Pick(t, "sidings", nil, new(0), new(1)), Pick(t, "turnaround", nil, new(60))
	}
	p.Settings.EmptyRuns = rapid.Bool().Draw(t, "empty runs")
}

// SketchService is [Sketch], but skips a plan whose booked trains cannot run.
func SketchService(t *rapid.T, p *plan.Plan) *timetable.Timetable {
	made, err := sketch(p)
	if _, clashes := errors.AsType[*timetable.ClashError](err); clashes {
		t.Skip(err)
	}
	require.NoError(t, err)
	return made.Timetable
}

// keepIfFailed saves the plan of a failed case in the folder that RAILTIME_FAILED names, to be run by hand.
func keepIfFailed(t *rapid.T, p *plan.Plan) {
	t.Cleanup(func() {
		if folder := os.Getenv("RAILTIME_FAILED"); folder != "" && t.Failed() {
			t.Log("saving the plan:", p.Save(folder))
		}
	})
}
