package gtfs

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/plan"
)

// A journey is one trip on the chosen day.
type journey struct {
	trip
	route route
	calls []call
	// everyS is set where its times are made up from a frequency.
	everyS int
}

type call struct {
	*station
	sequence           int64
	arrival, departure plan.Time // untimed if the feed gives none
	distance           float64   // in the feed's own unit; NaN if it gives none
	passes             bool      // no passenger gets on or off
}

const untimed plan.Time = -1

func (f *feed) journeys(services map[string]bool, routes map[string]route) []*journey {
	var list []*journey
	byID := map[string]*journey{}
	f.require("trips.txt", "route_id service_id trip_id", func(r record) {
		route, chosen := routes[r.peek("route_id")]
		if !chosen || !services[r.peek("service_id")] || len(list) >= table.MaxRows {
			return
		}
		j := &journey{trip: trip{Route: route.ID, ID: r.text("trip_id"), ShortName: r.text("trip_short_name"), Direction: r.text("direction_id")}, route: route}
		if byID[j.ID] != nil {
			r.fail("trip_id", "%q is used twice; give each trip its own", j.ID)
		}
		byID[j.ID], list = j, append(list, j)
	})
	if !f.failed() {
		f.readCalls(byID)
	}
	if f.failed() {
		return nil
	}
	given := len(list)
	if list = slices.DeleteFunc(list, func(j *journey) bool { return !f.tidy(j) }); len(list) < given {
		f.assume("%d trips with fewer than two stations are left out", given-len(list))
	}
	if f.failed() {
		return nil
	}
	return f.repeat(list, byID)
}

func (f *feed) readCalls(byID map[string]*journey) {
	const noPassengers = "1"
	stationOf, calls := f.stations(), 0
	clock := func(r record, column string) plan.Time {
		if r.peek(column) == "" {
			return untimed
		}
		return parsed(r, column, plan.ParseTime)
	}
	f.require("stop_times.txt", "trip_id stop_id stop_sequence departure_time", func(r record) {
		j := byID[r.peek("trip_id")]
		if onDemand := r.peek("location_id")+r.peek("location_group_id") != ""; j == nil || onDemand || calls > table.MaxRows {
			return
		}
		at := stationOf(r)
		if calls++; !slices.Contains(at.stops, r.peek("stop_id")) {
			at.stops = append(at.stops, r.text("stop_id"))
		}
		j.calls = append(j.calls, call{
			station: at, sequence: parsed(r, "stop_sequence", parseSequence), distance: number(r.peek("shape_dist_traveled")),
			arrival: clock(r, "arrival_time"), departure: clock(r, "departure_time"),
			passes: r.peek("pickup_type") == noPassengers && r.peek("drop_off_type") == noPassengers,
		})
	})
	if calls > table.MaxRows {
		f.fail("", "the day has more than the limit of %d stop times; choose fewer routes", table.MaxRows)
	}
}

func parseSequence(text string) (int64, error) {
	if sequence, err := strconv.ParseInt(text, 10, 64); err == nil {
		return sequence, nil
	}
	sequence, err := table.ParseInt(text)
	return int64(sequence), err
}

// tidy puts a journey's calls in order and fills in its times. It reports false if it goes nowhere.
func (f *feed) tidy(j *journey) bool {
	slices.SortStableFunc(j.calls, func(a, b call) int { return cmp.Compare(a.sequence, b.sequence) })
	var calls []call
	for _, c := range j.calls {
		if min(c.arrival, c.departure) == untimed {
			c.arrival, c.departure = max(c.arrival, c.departure), max(c.arrival, c.departure)
		}
		if last := len(calls) - 1; last >= 0 && calls[last].station == c.station {
			calls[last].departure, calls[last].passes = max(calls[last].departure, c.departure), calls[last].passes && c.passes
			if calls[last].arrival == untimed {
				calls[last].arrival = c.arrival
			}
		} else {
			calls = append(calls, c)
		}
	}
	if j.calls = calls; len(calls) < 2 {
		return false
	}
	calls[0].passes, calls[len(calls)-1].passes = false, false // a train stands where it starts and ends
	if calls[0].departure == untimed || calls[len(calls)-1].arrival == untimed {
		f.fail("", "trip %s has no time at its first or last stop; give both in stop_times.txt", j.ID)
		return false
	}
	for i := 1; i < len(calls); i++ {
		if calls[i].arrival != untimed {
			continue
		}
		firstM, restM, next := calls[i-1].metresTo(calls[i].station), 1e-9, i
		for ; calls[next].arrival == untimed; next++ {
			restM += calls[next].metresTo(calls[next+1].station)
		}
		calls[i].arrival = calls[i-1].departure + plan.Time(float64(calls[next].arrival-calls[i-1].departure)*firstM/(firstM+restM))
		calls[i].departure = calls[i].arrival
	}
	return true
}
