package gtfs

import (
	"cmp"
	"slices"

	realtime "github.com/MobilityData/gtfs-realtime-bindings/golang/gtfs"

	"github.com/railtime/railtime/internal/bridge"
	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/railway/topology"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// addedPrefix goes before the number of an added train, where another train has that number.
const addedPrefix = "added-"

// A platformChange puts a train on another track at one of its calls.
type platformChange struct {
	train       *trains.Train
	call, track int
}

// changePlatforms takes in each assigned stop, and each stop that is another platform of the right station.
func (u *updateReader) changePlatforms(m match, placed stopUpdates) {
	for at, r := range m.rows {
		id := cmp.Or(placed[at].GetStopTimeProperties().GetAssignedStopId(), placed[at].GetStopId())
		call := m.train.Given.Calls[r.call]
		isAssigned := placed[at].GetStopTimeProperties() != nil
		stops := u.names.stopsAt[call.Station]
		known := slices.IndexFunc(stops, func(stop plan.FeedStop) bool { return stop.ID == id })
		if id == "" || id == u.names.stopOf(m.train, r) || (known < 0 && !isAssigned) {
			continue
		}
		open := m.train.Whole.TracksAt(r.call, true)
		open = slices.DeleteFunc(open, func(track int) bool {
			return known < 0 || !slices.Contains(stops[known].Tracks, track)
		})
		if len(open) == 0 || m.offset != 0 {
			u.warn("the message moves train %s to the platform %q at %s, "+
				"which the plan has no track for; it keeps its own",
				m.train.Number, id, call.Station)
			continue
		}
		u.platforms = append(u.platforms, platformChange{m.train, r.call, open[0]})
	}
}

// takesAnotherWay reports whether a replacement calls where its trip does not.
func (u *updateReader) takesAnotherWay(m match) bool {
	next := 0
	for _, stop := range m.update.GetStopTimeUpdate() {
		next = u.rowOf(m.rows, next, stop) + 1
		if next == 0 {
			return true
		}
	}
	return false
}

// addTrain takes in a trip that the timetable lacks, and reports whether it could.
func (u *updateReader) addTrain(m match) bool {
	var draft *trains.Draft
	id := m.label()
	if m.isDuplicate() {
		id = cmp.Or(m.update.GetTripProperties().GetTripId(), id)
		draft = u.duplicate(m)
	} else {
		draft = u.newTrain(m)
	}
	if draft == nil {
		return false
	}
	for i, time := range draft.Times {
		if time == trains.Unknown {
			continue
		}
		// It joins the timetable's own day, whichever it is of.
		draft.Times[i] += plan.Time(m.offset) * trains.Day
		if draft.Times[i] < 0 || draft.Times[i] > u.Now+2*trains.Day {
			u.leaveOut("trip %q is added on another day", id)
			return false
		}
	}
	draft.Number = u.freeNumber(cmp.Or(table.TrainNumber(oneLine(id)), "trip"))
	draft.Day = u.Day
	if slices.ContainsFunc(u.names.Trains, func(t trains.Train) bool { return t.Vehicle != "" }) {
		draft.Vehicle = "of " + draft.Number
	}
	if u.names.Rescheduled {
		draft.Planned = slices.Repeat([]plan.Time{trains.Unknown}, len(draft.Times))
	}
	train := draft.Complete()
	last := len(train.Calls) - 1
	u.lastStated = append(u.lastStated, statement{
		train.Number, u.Day, 0, event{call: last, time: train.Calls[last].Arrival},
	})
	u.added = append(u.added, train)
	u.Added = append(u.Added, train.Number)
	u.Matched++
	return true
}

func (u *updateReader) freeNumber(number string) string {
	isAdded := func(other string) bool { return table.Key(other) == table.Key(number) }
	for u.Timetable.Train(number, u.Day) != nil || slices.ContainsFunc(u.Added, isAdded) {
		number = addedPrefix + number
	}
	return number
}

// duplicate copies a trip to its new start, with any delays that the update gives.
func (u *updateReader) duplicate(m match) *trains.Draft {
	start, err := plan.ParseTime(m.update.GetTripProperties().GetStartTime())
	if err != nil {
		u.leaveOut("trip %q is duplicated with no start_time", m.label())
		return nil
	}
	draft := trains.NewDraft(m.train.Whole, "", 0)
	var last plan.Time
	for _, e := range u.eventsOf(m, u.place(m), start-m.planned.Start) {
		last = max(cmp.Or(e.time, e.planned), last)
		if e.isDeparture {
			draft.Times[2*e.call+1] = last
		} else {
			draft.Times[2*e.call] = last
		}
	}
	return draft
}

// newTrain gives a trip a route of its own, through the stops that its update has times for.
func (u *updateReader) newTrain(m match) *trains.Draft {
	rail := u.names.Railway
	var waypoints []topology.Waypoint
	var times []plan.Window
	var last plan.Time
	for _, stop := range m.update.GetStopTimeUpdate() {
		arrives := cmp.Or(stop.GetArrival().GetTime(), stop.GetDeparture().GetTime())
		if arrives == 0 || stop.GetScheduleRelationship() == realtime.TripUpdate_StopTimeUpdate_SKIPPED {
			continue
		}
		station, err := rail.Station(u.names.stationOf[stop.GetStopId()])
		if err != nil {
			u.leaveOut("trip %q is added with the stop %q, which is not on this railway", m.label(), stop.GetStopId())
			return nil
		}
		arrival := max(u.clockOn(m.date, arrives), last)
		last = max(u.clockOn(m.date, cmp.Or(stop.GetDeparture().GetTime(), arrives)), arrival)
		if at := len(waypoints) - 1; at >= 0 && waypoints[at].Station == station {
			times[at].End = last
			continue
		}
		waypoints = append(waypoints, topology.Waypoint{Station: station})
		times = append(times, plan.Window{Start: arrival, End: last})
	}
	if len(waypoints) < 2 {
		u.leaveOut("trip %q is added with times at fewer than two stations", m.label())
		return nil
	}
	service, err := rail.ServiceThrough(rail.Plan.Trains[0].ID, waypoints)
	if err = cmp.Or(err, railway.ServiceErr(service)); err != nil {
		u.leaveOut("trip %q is added, but cannot run: %v", m.label(), err)
		return nil
	}
	draft := trains.NewDraft(service, "", 0)
	for i, call := range service.Calls {
		if !call.Stop {
			continue
		}
		if len(service.TracksAt(i, true)) == 0 {
			u.leaveOut("trip %q is added, but %s has no track for it", m.label(), rail.Stations[call.Station].ID)
			return nil
		}
		draft.Times[2*i] = times[0].Start
		draft.Times[2*i+1] = times[0].End
		times = times[1:]
	}
	return draft
}

// amend makes the timetable that has the added trains and the changed platforms. The given one is left as it is.
func (u *updateReader) amend() error {
	if len(u.added)+len(u.platforms) == 0 {
		return nil
	}
	u.Timetable = u.Timetable.Clone()
	for _, change := range u.platforms {
		call := &u.Timetable.Train(change.train.Number, change.train.Day).Calls[change.call]
		call.Track = change.track
		u.Routes = append(u.Routes, timetable.SetRoute{
			Train: change.train.Number, Station: call.Station, Visit: change.train.Whole.Visit(change.call),
		})
	}
	source := bridge.SourceOf(u.Timetable)
	source.Trains = append(source.Trains, u.added...)
	resolved, err := trains.Of(source)
	if err != nil {
		return err
	}
	trains.TakeFreeTracks(resolved.Railway, resolved.Trains)
	for _, train := range resolved.Trains[len(u.Timetable.Trains):] {
		u.Timetable.Trains = append(u.Timetable.Trains, bridge.TrainOf(train.Given))
	}
	return nil
}
