package reading

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/railway/topology"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

func isStopRow(row table.Row) bool {
	kind := table.Key(row.Text("call"))
	return kind != string(trains.Pass) && kind != string(trains.Hold)
}

// placeRows returns the call of each row, up to the first row that is not on the route.
// Where a route passes a station and later stops there, a row for a stop is the stop.
func placeRows(service *railway.Service, rows []table.Row, stations []int) []int {
	var best []int
	for _, stopsFirst := range []bool{true, false} {
		var calls []int
		for next := 0; len(calls) < len(rows) && next < len(service.Calls); {
			ahead := service.Calls[next:]
			row := len(calls)
			found := slices.IndexFunc(ahead, func(c railway.Call) bool { return c.Station == stations[row] })
			if found < 0 {
				break
			}
			if stop := slices.IndexFunc(ahead, func(c railway.Call) bool { return c.Stop }); stopsFirst &&
				stop > found && ahead[stop].Station == stations[row] &&
				isStopRow(rows[row]) {
				found = stop
			}
			calls = append(calls, next+found)
			next = next + found + 1
		}
		if len(calls) == len(rows) {
			return calls
		}
		best = calls
	}
	return best
}

// serviceOfRows finds the pattern and direction that the rows name, or else that their stations fit.
func serviceOfRows(rail *railway.Network, rows []table.Row, stations []int) *railway.Service {
	var outward *railway.Service
	for _, row := range rows {
		if !row.Has("pattern") {
			continue
		}
		named, err := rail.Service(row.Text("pattern"), plan.Out)
		if err == nil && outward != nil && named != outward {
			err = fmt.Errorf(
				"the train's pattern was %s; give all its rows one pattern, or the trains different numbers",
				outward.Pattern)
		}
		if err != nil {
			row.Fail("pattern", "%v", err)
			return nil
		}
		outward = named
	}
	var direction plan.Direction
	for _, row := range rows {
		direction = cmp.Or(direction, table.Parse(row, "direction", plan.ParseDirection))
	}
	service := serviceByStops(rail, rows, stations, outward, direction)
	if service == nil {
		return nil
	}
	for _, row := range rows {
		if named, _ := plan.ParseDirection(row.Text("direction")); row.Has("direction") && named != "" &&
			named != service.Direction && len(rows) > 1 &&
			service.Pattern != "" {
			row.Fail("direction",
				"the direction is %s, but the train's stations run %s; correct it, or the order of the rows", named,
				service.Direction)
			return nil
		}
	}
	if service.Err != nil {
		rows[0].Fail("pattern", "%v", service.Err)
		return nil
	}
	return service
}

// serviceByStops picks the direction of a named pattern that more of the rows fit, or else the
// service of a booked train, of the one pattern that has their stops, or of their own route.
// The named direction only settles a tie.
func serviceByStops(
	rail *railway.Network, rows []table.Row, stations []int, outward *railway.Service, direction plan.Direction,
) *railway.Service {
	if outward != nil {
		inward, _ := rail.Service(outward.Pattern, plan.In)
		if lead := len(placeRows(inward, rows, stations)) - len(placeRows(outward, rows, stations)); lead > 0 ||
			(lead == 0 && direction == plan.In) {
			return inward
		}
		return outward
	}
	booking := rail.Booking(table.TrainNumber(rows[0].Text("train")))
	trainType := ""
	waypoints := make([]topology.Waypoint, len(rows))
	for i, row := range rows {
		waypoints[i], trainType = topology.Waypoint{
			Station: stations[i],
			Pass:    !isStopRow(row),
		}, cmp.Or(trainType, row.Text("type"))
	}
	if booking != nil && len(placeRows(booking.Service, rows, stations)) == len(rows) {
		return booking.Service
	}
	if fitting := withStops(rail, rows, stations, direction); len(fitting) == 1 && trainType == "" {
		return fitting[0]
	}
	for i, row := range rows { // one that is cancelled is a stop only if it was to stand
		if table.Key(row.Text("call")) == string(trains.Cancelled) {
			waypoints[i].Pass = i > 0 && row.Text("arrival") == row.Text("departure")
		}
	}
	service, err := rail.ServiceThrough(trainType, waypoints)
	if err != nil {
		rows[0].Fail("station", "train %s: %v", rows[0].Text("train"), err)
	}
	return service
}

// withStops lists the patterns that have exactly the stops of some rows.
func withStops(
	rail *railway.Network, rows []table.Row, stations []int, direction plan.Direction,
) (fitting []*railway.Service) {
	var stops []int
	for i, row := range rows {
		if isStopRow(row) {
			stops = append(stops, stations[i])
		}
	}
	for _, s := range rail.PatternServices() {
		own := slices.DeleteFunc(slices.Clone(s.Calls), func(c railway.Call) bool { return !c.Stop })
		if s.Err == nil && slices.EqualFunc(own, stops, func(c railway.Call, at int) bool { return c.Station == at }) &&
			len(placeRows(s, rows, stations)) == len(rows) {
			fitting = append(fitting, s)
		}
	}
	if len(fitting) > 1 && direction != "" {
		return slices.DeleteFunc(fitting, func(s *railway.Service) bool { return s.Direction != direction })
	}
	return fitting
}
