package gtfs

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"unicode/utf8"

	"github.com/railtime/railtime/internal/bridge"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
	"github.com/railtime/railtime/timetable/roster"
)

// A schedule is the rows of a feed that is being written.
type schedule struct {
	plan          *plan.Plan
	agencyID      string
	stops         []stop
	routes        []route
	calendars     []calendar
	calendarDates []calendarDate
	trips         []trip
	times         []stopTime
}

func newSchedule(p *plan.Plan) *schedule {
	const stationType = "1"
	s := &schedule{plan: p, agencyID: "1"}
	if len(p.FeedRoutes) > 0 {
		s.agencyID = cmp.Or(p.FeedRoutes[0].Agency, s.agencyID)
	}
	parents := parentsIn(p)
	for _, station := range p.Stations {
		kept := slices.DeleteFunc(slices.Clone(p.FeedStops), func(k plan.FeedStop) bool {
			return k.Station != station.ID
		})
		if len(kept) == 0 {
			kept = []plan.FeedStop{{ID: station.ID, Name: station.Label()}}
		}
		for _, k := range kept {
			own := stop{
				ID: k.ID, Name: oneLine(k.Name), Parent: k.Parent, Platform: k.Platform,
				Lat: decimal(*cmp.Or(k.Lat, station.Lat)), Lon: decimal(*cmp.Or(k.Lon, station.Lon)),
			}
			if parents[k.ID] {
				own.Type = stationType
				own.Parent = ""
			}
			s.stops = append(s.stops, own)
		}
	}
	return s
}

// blocksOf returns the vehicle of each train in the roster, by [tripID].
func blocksOf(t *timetable.Timetable) (map[string]string, error) {
	vehicles, err := roster.Make(t)
	if err != nil {
		return nil, err
	}
	blocks := map[string]string{}
	for _, vehicle := range vehicles.Vehicles {
		for _, worked := range vehicle.Trips {
			blocks[tripID(worked.Day, worked.Train)] = strconv.Itoa(vehicle.Number)
		}
	}
	return blocks, nil
}

func (s *schedule) addTrains(t *timetable.Timetable, names *naming) error {
	if t.IsDated() && !t.Rescheduled {
		s.addPeriod(bridge.SourceOf(t), names)
		return nil
	}
	blocks, err := blocksOf(t)
	if err != nil {
		return err
	}
	running := slices.DeleteFunc(names.Running(), func(train trains.Train) bool { return train.Empty })
	// The feed's own blocks hold only as long as railtime does not plan the vehicles.
	keepsBlocks := !names.Railway.CountsVehicles() &&
		slices.ContainsFunc(running, func(train trains.Train) bool { return names.name(&train).isOfFeed })
	for _, train := range running {
		own := names.name(&train)
		if !keepsBlocks {
			own.Block = blocks[tripID(train.Day, train.Number)]
		}
		if train.Day != 0 || own.Service == "" {
			own.Service = serviceID(train.Day)
		}
		own.ID = tripID(train.Day, own.ID)
		s.addCalendar(own.Service, train.Day)
		s.addTrip(names, &train, own)
	}
	return nil
}

func (s *schedule) addTrip(names *naming, train *trains.Train, own named) {
	if !own.isOfFeed {
		own.Direction = strconv.Itoa(railway.Way(train.Direction))
		own.Headsign = oneLine(names.Railway.Stations[train.Station(train.Last())].Label())
	}
	s.addRoute(own.Route)
	s.trips = append(s.trips, trip{
		Route: own.Route, Service: own.Service, ID: own.ID, Headsign: own.Headsign, ShortName: own.ShortName,
		Direction: own.Direction, Block: own.Block,
	})
	s.addTimes(names, train, own)
}

func (s *schedule) addRoute(id string) {
	const railType, longestShortName = "2", 12
	if slices.ContainsFunc(s.routes, func(r route) bool { return r.ID == id }) {
		return
	}
	own := route{ID: id, ShortName: id}
	if kept := slices.IndexFunc(s.plan.FeedRoutes, func(r plan.FeedRoute) bool { return r.ID == id }); kept >= 0 {
		own = route(s.plan.FeedRoutes[kept])
	} else if utf8.RuneCountInString(id) > longestShortName {
		own = route{ID: id, LongName: id}
	}
	own.Agency = s.agencyID
	own.Type = cmp.Or(own.Type, railType)
	s.routes = append(s.routes, own)
}

func (s *schedule) addCalendar(service string, day plan.Day) {
	if slices.ContainsFunc(s.calendars, func(c calendar) bool { return c.Service == service }) {
		return
	}
	own := calendar{Service: service, Start: compact(s.plan.Settings.StartDate), End: compact(s.plan.Settings.EndDate)}
	for weekday, flag := range own.days() {
		*flag = "0"
		if day == 0 || int(day%7) == weekday {
			*flag = "1"
		}
	}
	s.calendars = append(s.calendars, own)
}

func (s *schedule) addTimes(names *naming, train *trains.Train, own named) {
	boarding := func(kind int) string {
		if own.isOfFeed {
			return strconv.Itoa(kind)
		}
		return ""
	}
	for _, r := range own.rows {
		call := train.Given.Calls[r.call]
		if !r.isMadeBy(call) {
			continue
		}
		metres := train.Whole.Calls[r.call].PositionM - train.Service.Calls[0].PositionM
		written := stopTime{
			Trip: own.ID, Stop: names.stopOf(train, r), Sequence: strconv.FormatInt(r.Sequence, 10), Timepoint: "0",
			Pickup: boarding(r.Pickup), DropOff: boarding(r.DropOff),
		}
		if r.arrives { // a distance may not repeat
			written.Distance = decimal(math.Round(metres))
		}
		if isEnd := r.call == train.Skipped || r.call == train.Skipped+train.Last(); isEnd || !r.Untimed {
			times := r.times(plan.Window{Start: call.Arrival, End: call.Departure})
			written.Arrival = times.Start.String()
			written.Departure = times.End.String()
			written.Timepoint = "1"
		}
		s.times = append(s.times, written)
	}
}
