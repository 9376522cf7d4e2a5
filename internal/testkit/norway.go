package testkit

import (
	"cmp"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/stretchr/testify/require"

	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// A Problem is a timetable to reschedule.
type Problem struct {
	Timetable   *timetable.Timetable
	Disruptions []timetable.Disruption
	Options     timetable.RescheduleOptions
}

// A norwayLeg is one row of an instance: a section that a train has yet to run.
type norwayLeg struct {
	section, from, to      string
	aimed, wait, base, run int
}

var norwayRow = regexp.MustCompile(`(?m)^(\S*?T\d+_(?:DT_)?(\S+)_to_(S\d+)X?) Train(\d+) AimedDepartureTime=(-?\d+) WaitTime=(-?\d+) BaseTime=(-?\d+) RunTime=(\d+)`)

// Norway states one of the dispatching instances of luteberget/maxsattrainscheduling as a plan.
// Their cost is lateness into the last section, which is lateness out of it at the least running time.
func Norway(t require.TestingT, path string) Problem {
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	var numbers []string
	legs := map[string][]norwayLeg{}
	for _, row := range norwayRow.FindAllStringSubmatch(string(text), -1) {
		var n [4]int
		for i := range n {
			n[i], err = strconv.Atoi(row[5+i])
			require.NoError(t, err)
		}
		if legs[row[4]] == nil {
			numbers = append(numbers, row[4])
		}
		legs[row[4]] = append(legs[row[4]], norwayLeg{row[1], row[2], row[3], n[0], n[1], n[2], n[3]})
	}
	require.Len(t, numbers, strings.Count(string(text), "TrainId="))

	p := norwayLine(numbers, legs)
	problem := Problem{
		Timetable: &timetable.Timetable{Plan: p, Rescheduled: true},
		Options:   timetable.RescheduleOptions{Objective: timetable.AtDestination, Now: new(plan.Time(0))},
	}
	for i, number := range numbers {
		addNorwayTrain(problem.Timetable, number, legs[number], i+1)
	}
	return problem
}

func stationOrder(name string) int {
	n, _ := strconv.Atoi(strings.TrimLeft(name, "S")) // the names are S and a number
	return n
}

func norwayLine(numbers []string, legs map[string][]norwayLeg) *plan.Plan {
	p := &plan.Plan{Settings: plan.DefaultSettings(), Trains: []plan.TrainType{{ID: "any", MaxSpeedKmh: 100, AccelMS2: 1, BrakeMS2: 1}}}
	p.Settings.DwellS, p.Settings.MinHeadwayS, p.Settings.ClearanceS, p.Settings.PlatformGapS = 0, 0, 0, 1
	var stations []string
	double := map[string]bool{}
	for _, number := range numbers {
		for _, leg := range legs[number] {
			stations = append(stations, leg.from, leg.to)
			double[leg.from] = double[leg.from] || strings.HasPrefix(leg.section, "DT_")
		}
	}
	slices.SortFunc(stations, func(a, b string) int { return cmp.Compare(stationOrder(a), stationOrder(b)) })
	for i, id := range slices.Compact(stations) {
		p.Stations = append(p.Stations, plan.Station{ID: id, Km: float64(i), Tracks: len(numbers)})
		if i > 0 {
			p.Sections = append(p.Sections, plan.Section{From: p.Stations[i-1].ID, To: id, Tracks: 1, Block: plan.AbsoluteBlock})
			if double[p.Stations[i-1].ID] {
				p.Sections[i-1].Tracks = 2
			}
		}
	}
	return p
}

func addNorwayTrain(table *timetable.Timetable, number string, legs []norwayLeg, track int) {
	const epoch = 2 * 24 * 3600 // the instances have negative times
	train := timetable.Train{Number: number, Pattern: fmt.Sprint("p", number), Direction: plan.Out}
	stations := []string{legs[0].from}
	if len(legs) > 1 && stationOrder(legs[1].from) < stationOrder(legs[0].from) {
		train.Direction, stations[0] = plan.In, legs[0].to
	}
	arrival := plan.Time(epoch + legs[0].base)
	for i, leg := range legs {
		next := leg.to
		if train.Direction == plan.In {
			next = leg.from
		}
		dwell := 0
		if i+1 < len(legs) {
			dwell = legs[i+1].wait
		}
		table.Plan.Times = append(table.Plan.Times, plan.FixedTime{Pattern: train.Pattern, From: stations[i], To: next, RunS: new(leg.run), DwellS: new(dwell)})
		base := plan.Time(epoch + leg.base)
		departure := max(base, arrival+plan.Time(leg.wait*min(i, 1)))
		train.Calls = append(train.Calls, timetable.Call{
			Station: stations[i], Kind: timetable.Stop, Arrival: arrival, Departure: departure, Track: track, PlannedArrival: min(arrival, base), PlannedDeparture: base,
		})
		stations, arrival = append(stations, next), departure+plan.Time(leg.run)
	}
	due := plan.Time(epoch + legs[len(legs)-1].aimed + legs[len(legs)-1].run)
	train.Calls = append(train.Calls, timetable.Call{
		Station: stations[len(legs)], Kind: timetable.Stop, Arrival: arrival, Departure: arrival, Track: track, PlannedArrival: due, PlannedDeparture: due,
	})
	table.Plan.Patterns = append(table.Plan.Patterns, plan.Pattern{ID: train.Pattern, Train: "any", Stops: stations})
	table.Trains = append(table.Trains, train)
}
