package drawing

import (
	"cmp"
	"slices"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// PageData is what the viewer's script draws. Times are seconds on the clock of the first day.
type PageData struct {
	Title string `json:"title"`
	Start int    `json:"start"`
	End   int    `json:"end"`
	// Wraps is set where trains past midnight are drawn in the morning too.
	Wraps     bool           `json:"wraps"`
	Opens     [2]int         `json:"opens"`
	Days      []string       `json:"days"` // from the first, or none
	Direction plan.Direction `json:"direction"`
	Stations  []pageStation  `json:"stations"`
	Axes      []pageAxis     `json:"axes"`
	Axis      int            `json:"axis"` // to open on
	Routes    [][]int        `json:"routes"`
	Patterns  []pen          `json:"patterns"`
	Trains    []pageTrain    `json:"trains"`
	Vehicles  []string       `json:"vehicles"`

	Conflicts   []Mark `json:"conflicts"`
	Cuts        []Mark `json:"cuts"`
	Disruptions []Mark `json:"disruptions"`
	Late        []Mark `json:"late"`
	OnTheWay    []Mark `json:"way"`
	Orders      []Mark `json:"orders"`
	Amendments  []Mark `json:"amendments"`
	// These are of a replay that was asked for.
	Verdict  string `json:"verdict,omitempty"`
	Workable bool   `json:"workable"`
	Findings []Mark `json:"findings"`
	Strip    *strip `json:"strip"`
}

type pageStation struct {
	Name   string  `json:"name"`
	Tracks int     `json:"tracks"`
	X      float64 `json:"x"` // on the map, from 0 to 1
	Y      float64 `json:"y"`
}

type pageAxis struct {
	ID       string    `json:"id"` // for Options.Line
	Name     string    `json:"name"`
	Line     bool      `json:"line"` // rather than a pattern's route
	Stations []int     `json:"stations"`
	Along    []float64 `json:"along"`
	Single   []bool    `json:"single"` // from each to the next
	// Pieces holds the parts of each route that run along it: the call, its row, how many calls, and 1 or -1.
	Pieces [][][4]int `json:"pieces"`
	// OldPaths are those of the trains that have changed or gone.
	OldPaths []oldPath `json:"old_paths,omitempty"`
}

type pageTrain struct {
	Index     int            `json:"index"` // in the timetable
	Number    string         `json:"number"`
	Day       plan.Day       `json:"day,omitempty"`
	DayOffset int            `json:"day_offset,omitempty"`
	Vehicle   int            `json:"vehicle"` // from 1, or 0
	Name      string         `json:"name"`
	Pattern   int            `json:"pattern"`
	Direction plan.Direction `json:"direction"`
	Route     int            `json:"route"`
	Kinds     string         `json:"kinds"` // the first letter of each call's
	Tracks    []int          `json:"tracks"`
	Times     []int          `json:"times"`             // arrival and departure in turn
	Planned   []int          `json:"planned,omitempty"` // if they differ
	Amended   bool           `json:"amended,omitempty"`
}

// NewPageData states a timetable for the viewer. Its strip takes a replay, so that may be left out.
func NewPageData(t *timetable.Timetable, options Options, withStrip bool) (*PageData, error) {
	opens := options.Hours
	options.Hours = plan.Window{}
	s, err := newScene(t, options)
	if err != nil {
		return nil, err
	}
	data := &PageData{
		Title:     s.rail.Name(s.say),
		Start:     int(s.hours.Start),
		End:       int(s.hours.End),
		Wraps:     s.wraps,
		Direction: cmp.Or(options.Direction, plan.Both),
		Patterns:  s.pens,
	}
	for day := range plan.Day(7) {
		if s.firstDay != 0 {
			data.Days = append(data.Days, s.say.OnDay((s.firstDay+day-1)%7+1, ""))
		}
	}
	for i, at := range s.rail.Sketch() {
		data.Stations = append(data.Stations, pageStation{
			s.rail.Stations[i].Label(), len(s.rail.Stations[i].Uses), at.X, at.Y,
		})
	}
	if err := s.addTrains(data, s.addAxes(data)); err != nil {
		return nil, err
	}
	s.addLists(data)
	data.Amendments = AmendmentMarks(s.whole, s.amendments, s.say)
	if options.Replay != nil {
		err = s.addVerdict(data, *options.Replay)
	}
	data.Opens = s.action(data)
	if opens != (plan.Window{}) {
		data.Opens = [2]int{int(opens.Start), int(opens.End)}
	}
	if withStrip && err == nil {
		data.Strip, err = s.strip(options.Replay)
	}
	return data, err
}

func (s *scene) addTrains(data *PageData, routes map[*railway.Service]int) error {
	rows, err := s.vehicleRows()
	vehicles := map[*timetable.Train]int{}
	for _, row := range rows {
		data.Vehicles = append(data.Vehicles, s.service(*row.bars[0].train).Train.ID+" "+row.label)
		for _, b := range row.bars {
			vehicles[b.train] = len(data.Vehicles)
		}
	}
	for i, train := range s.Trains {
		own := s.pageTrain(train, routes[s.service(train)])
		own.Index = i
		own.Vehicle = vehicles[&s.Trains[i]]
		data.Trains = append(data.Trains, own)
	}
	return err
}

func (s *scene) pageTrain(train timetable.Train, route int) pageTrain {
	own := pageTrain{
		Name: s.say.Train(train.Number, train.Day, train.DayOffset), DayOffset: train.DayOffset,
		Pattern: slices.Index(s.patterns, train.Pattern),
		Number:  train.Number, Day: train.Day, Direction: train.Direction, Route: route,
		Amended: s.amended[identityOf(&train)],
	}
	changed := s.Rescheduled && slices.ContainsFunc(train.Calls, isChanged)
	for _, call := range train.Calls {
		own.Kinds += string(call.Kind[0])
		own.Tracks = append(own.Tracks, call.Track)
		own.Times = append(own.Times, int(s.clockOf(&train, call.Arrival)), int(s.clockOf(&train, call.Departure)))
		if changed {
			own.Planned = append(own.Planned, int(s.clockOf(&train, call.PlannedArrival)),
				int(s.clockOf(&train, call.PlannedDeparture)))
		}
	}
	return own
}

// addAxes offers each line, and each route that leaves one. It returns the route of each service.
func (s *scene) addAxes(data *PageData) map[*railway.Service]int {
	routes := map[*railway.Service]int{}
	axes := s.rail.Axes()
	var distinct []*railway.Service
	for _, service := range s.rail.Services {
		own := service.Axis()
		routes[service] = slices.IndexFunc(data.Routes, func(r []int) bool { return slices.Equal(r, own.Stations) })
		if routes[service] >= 0 {
			continue
		}
		routes[service] = len(distinct)
		data.Routes = append(data.Routes, own.Stations)
		distinct = append(distinct, service)
		if !slices.ContainsFunc(axes, func(a railway.Axis) bool {
			return slices.ContainsFunc(a.Pieces(service), func(p railway.Stretch) bool {
				return p.Calls == len(service.Calls)
			})
		}) {
			axes = append(axes, own)
		}
	}
	data.Axis = slices.IndexFunc(axes, func(a railway.Axis) bool { return slices.Equal(a.Stations, s.axis.Stations) })
	if data.Axis < 0 {
		data.Axis = len(axes)
		axes = append(axes, s.axis)
	}
	for i, axis := range axes {
		own := pageAxis{
			ID:       axis.Name,
			Name:     s.rail.Title(axis),
			Line:     i < len(s.rail.Lines),
			Stations: axis.Stations,
			Pieces:   make([][][4]int, len(distinct)),
			OldPaths: s.oldPaths(axis),
		}
		for row := range axis.Stations {
			own.Along = append(own.Along, axis.Along(row))
			own.Single = append(own.Single, s.singleAfter(axis, row))
		}
		for r, service := range distinct {
			for _, p := range axis.Pieces(service) {
				own.Pieces[r] = append(own.Pieces[r], [4]int{p.Call, p.Other, p.Calls, p.OtherCall(p.Call+1) - p.Other})
			}
		}
		data.Axes = append(data.Axes, own)
	}
	return routes
}
