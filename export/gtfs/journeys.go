package gtfs

import (
	"cmp"
	"maps"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/plan"
)

// A journey is one trip.
type journey struct {
	trip
	route route
	shape string
	// dates has a bit for each date of the period on which it runs. It is nil where one date is read.
	dates *big.Int
	calls []call
	// repeats is the trip of frequencies.txt of which it is one run. everyS is set where its times are made up.
	repeats string
	everyS  int
}

func (j *journey) sharesDateWith(other *journey) bool {
	return j.dates == nil || new(big.Int).And(j.dates, other.dates).Sign() != 0
}

// A call is a journey at a station. It has several rows where the feed writes a wait so.
type call struct {
	*station
	rows               []stopRow
	arrival, departure plan.Time // untimed if the feed gives none
	distance           float64   // in the feed's own unit; NaN if it gives none
	passes             bool      // no passenger gets on or off
}

// A stopRow is what is kept of a row of stop_times.txt.
type stopRow struct {
	stop            *place
	sequence        int64
	pickup, dropOff int
	dwellS          int
	isUntimed       bool
}

const (
	untimed plan.Time = -1
	// noPassengers is the pickup_type or drop_off_type for none.
	noPassengers = 1
)

func (f *feed) journeys(services map[string]*big.Int, routes map[string]route) []*journey {
	var list []*journey
	byID := map[string]*journey{}
	f.require("trips.txt", "route_id service_id trip_id", func(r record) {
		route, chosen := routes[r.peek("route_id")]
		dates, runs := services[r.peek("service_id")]
		if !chosen || !runs || len(list) >= table.MaxRows {
			return
		}
		j := &journey{route: route, shape: r.text("shape_id"), dates: dates, trip: trip{
			Route: route.ID, Service: r.text("service_id"), ID: r.text("trip_id"), Block: r.text("block_id"),
			Headsign: oneLine(r.text("trip_headsign")), ShortName: oneLine(r.text("trip_short_name")),
		}}
		if direction := r.text("direction_id"); direction == "0" || direction == "1" {
			j.Direction = direction
		}
		if byID[j.ID] != nil {
			r.fail("trip_id", "%q is used twice; give each trip its own", j.ID)
		}
		byID[j.ID] = j
		list = append(list, j)
	})
	if !f.failed() {
		f.readCalls(byID)
	}
	if f.failed() {
		return nil
	}
	var uncalled []string
	list = slices.DeleteFunc(list, func(j *journey) bool {
		if len(j.calls) == 0 {
			uncalled = append(uncalled, j.ID)
		}
		return len(j.calls) == 0 || !f.tidy(j)
	})
	if uncalled != nil {
		f.doubt(nil, "%d trips have no stop times, and are left out: %s", len(uncalled), strings.Join(uncalled, ", "))
	}
	return f.repeat(list, byID)
}

func (f *feed) readCalls(byID map[string]*journey) {
	const mostUnknownOneIn, fewRows = 10, 2
	stops := f.readStops()
	calls := 0
	unknown := map[string]int{}
	var firstUnknown table.Problem
	f.require("stop_times.txt", "trip_id stop_id stop_sequence departure_time", func(r record) {
		j := byID[r.peek("trip_id")]
		isOnDemand := r.peek("location_id")+r.peek("location_group_id") != ""
		if j == nil || isOnDemand || calls > table.MaxRows {
			return
		}
		calls++
		if stop := stops.find(r.peek("stop_id")); stop != nil {
			j.calls = append(j.calls, callOf(r, stop))
			return
		}
		if len(unknown) == 0 {
			firstUnknown = r.problem("stop_id", "stops.txt has no stop %q; add it", r.peek("stop_id"))
		}
		unknown[r.text("stop_id")]++
	})
	if calls > table.MaxRows {
		f.fail("", "the day has more than the limit of %d stop times; choose fewer routes", table.MaxRows)
	}
	rows := 0
	for _, id := range slices.Sorted(maps.Keys(unknown)) {
		rows += unknown[id]
		f.doubt(nil, "stops.txt has no stop %q, so its %d rows of stop_times.txt are left out", id, unknown[id])
	}
	if rows > max(calls/mostUnknownOneIn, fewRows) { // the two files are hardly of one feed
		f.problems.Add(firstUnknown)
	}
}

func callOf(r record, stop *place) call {
	const lastBoardingType = 3
	clock := func(column string) plan.Time {
		if r.peek(column) == "" {
			return untimed
		}
		return parsed(r, column, plan.ParseTime)
	}
	boarding := func(column string) int {
		kind, _ := strconv.Atoi(r.peek(column)) // a blank is the ordinary kind
		return min(max(kind, 0), lastBoardingType)
	}
	own := call{
		station: stop.station, arrival: clock("arrival_time"), departure: clock("departure_time"),
		distance: number(r.peek("shape_dist_traveled")),
	}
	if min(own.arrival, own.departure) == untimed {
		own.arrival = max(own.arrival, own.departure)
		own.departure = own.arrival
	}
	row := stopRow{
		stop: stop, sequence: parsed(r, "stop_sequence", parseSequence),
		pickup: boarding("pickup_type"), dropOff: boarding("drop_off_type"),
		dwellS: int(own.departure - own.arrival), isUntimed: own.arrival == untimed,
	}
	own.rows = []stopRow{row}
	own.passes = row.pickup == noPassengers && row.dropOff == noPassengers
	return own
}

func parseSequence(text string) (int64, error) {
	if sequence, err := strconv.ParseInt(text, 10, 64); err == nil {
		return sequence, nil
	}
	sequence, err := table.ParseInt(text)
	return int64(sequence), err
}

// tidy puts a journey's calls in order and fills in its times. It reports false for one that must be set aside.
func (f *feed) tidy(j *journey) bool {
	slices.SortStableFunc(j.calls, func(a, b call) int { return cmp.Compare(a.rows[0].sequence, b.rows[0].sequence) })
	j.calls = joinWaits(j.calls)
	if len(j.calls) < 2 {
		f.doubt(nil, "trip %s is set aside, since it has fewer than two stations", j.ID)
		return false
	}
	first := &j.calls[0]
	last := &j.calls[len(j.calls)-1]
	first.passes = false // a train stands where it starts and ends
	last.passes = false
	if first.departure == untimed || last.arrival == untimed {
		f.doubt(nil, "trip %s is set aside, since it has no time at its first or last stop", j.ID)
		return false
	}
	if at := j.keepTimeRunning(); at != nil {
		f.doubt([]*station{at}, "trip %s is set aside, since its time goes back at %s", j.ID, at.label())
		return false
	}
	j.spreadUntimed()
	return true
}

// joinWaits makes one call of successive rows at a station.
func joinWaits(rows []call) (calls []call) {
	for _, c := range rows {
		if len(calls) == 0 || calls[len(calls)-1].station != c.station {
			calls = append(calls, c)
			continue
		}
		wait := &calls[len(calls)-1]
		wait.rows = append(wait.rows, c.rows...)
		wait.departure = max(wait.departure, c.departure)
		wait.passes = wait.passes && c.passes
		if wait.arrival == untimed {
			wait.arrival = c.arrival
		}
	}
	return calls
}

// keepTimeRunning carries times past midnight where a feed starts again at 00:00. It returns a station at which
// time goes back all the same, or nil.
func (j *journey) keepTimeRunning() *station {
	var last plan.Time
	for i := range j.calls {
		c := &j.calls[i]
		for _, time := range []*plan.Time{&c.arrival, &c.departure} {
			if *time == untimed {
				continue
			}
			if *time < last-wholeDay/2 {
				*time += wholeDay
			}
			if *time < last {
				return c.station
			}
			last = *time
		}
	}
	return nil
}

func (j *journey) spreadUntimed() {
	metres := func(i int) float64 {
		length := j.calls[i-1].metresTo(j.calls[i].station)
		if math.IsNaN(length) {
			return 1
		}
		return max(length, 1)
	}
	for i := 1; i < len(j.calls); i++ {
		if j.calls[i].arrival != untimed {
			continue
		}
		wholeM := metres(i)
		next := i
		for j.calls[next].arrival == untimed {
			next++
			wholeM += metres(next)
		}
		left := j.calls[i-1].departure
		j.calls[i].arrival = left + plan.Time(float64(j.calls[next].arrival-left)*metres(i)/wholeM)
		j.calls[i].departure = j.calls[i].arrival
	}
}

// distinctJourneys keeps one journey for each route and sequence of calls, those with the most first.
func distinctJourneys(journeys []*journey) (distinct []*journey) {
	seen := map[string]bool{}
	for _, j := range journeys {
		key := []string{j.Route}
		for _, c := range j.calls {
			key = append(key, c.rows[0].stop.id, strconv.FormatBool(c.passes))
		}
		if joined := strings.Join(key, "\n"); !seen[joined] {
			seen[joined] = true
			distinct = append(distinct, j)
		}
	}
	slices.SortStableFunc(distinct, func(a, b *journey) int { return cmp.Compare(len(b.calls), len(a.calls)) })
	return distinct
}
