package gtfs

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/railtime/railtime/internal/suggest"
	"github.com/railtime/railtime/internal/table"
	"github.com/railtime/railtime/plan"
)

// A station is a stop with its platforms.
type station struct {
	id, name string
	lat, lon float64
}

func (s *station) metresTo(other *station) float64 {
	const earthRadiusM, radians = 6_371_000, math.Pi / 180
	across := math.Sin((other.lon - s.lon) * radians / 2)
	up := math.Sin((other.lat - s.lat) * radians / 2)
	return 2 * earthRadiusM * math.Asin(math.Sqrt(up*up+math.Cos(s.lat*radians)*math.Cos(other.lat*radians)*across*across))
}

// A journey is one trip on the chosen day.
type journey struct {
	trip
	route route
	calls []call
}

type call struct {
	*station
	sequence           int
	arrival, departure plan.Time // untimed if the feed gives none
	distance           float64   // in the feed's own unit; NaN if it gives none
}

const untimed plan.Time = -1

func (r route) name() string { return cmp.Or(r.ShortName, r.LongName, r.ID) }

// onRails covers the basic and the extended route types for trams, metros and trains.
func (r route) onRails() bool {
	kind, err := strconv.Atoi(strings.TrimSpace(r.Type))
	return err != nil || slices.Contains([]int{0, 1, 2, 5, 7, 12}, kind) || slices.Contains([]int{1, 4, 9}, kind/100)
}

func (f *feed) routes(chosen []string) map[string]route {
	all, picked := map[string]route{}, map[string]route{}
	each(f, "routes.txt", func(r route) { all[r.ID] = r }, "route_id")
	for _, name := range chosen {
		found := false
		for id, r := range all {
			if slices.Contains([]string{table.Key(id), table.Key(r.ShortName), table.Key(r.LongName)}, table.Key(name)) {
				picked[id], found = r, true
			}
		}
		if !found {
			f.fail("", "there is no route %q; %s", name, suggest.Remedy(name, slices.Sorted(maps.Keys(all))))
		}
	}
	if len(chosen) > 0 {
		return picked
	}
	picked = maps.Clone(all)
	if maps.DeleteFunc(picked, func(_ string, r route) bool { return !r.onRails() }); len(picked) == 0 {
		return all
	}
	if len(picked) < len(all) {
		f.assume("the %d routes that do not run on rails are left out", len(all)-len(picked))
	}
	return picked
}

// stations returns a function that finds the station of a stop: its parent, or a stop of the same name close by.
func (f *feed) stations() func(stopID string) *station {
	const sameStationM = 300
	stops := map[string]stop{}
	each(f, "stops.txt", func(s stop) {
		if len(stops) < table.MaxRows {
			stops[s.ID] = s
		}
	}, "stop_id")
	found, named := map[string]*station{}, map[string][]*station{}
	return func(id string) *station {
		s, known := stops[id]
		for range 2 { // a boarding area is in a platform, which is in a station
			s = cmp.Or(stops[s.Parent], s)
		}
		if !known {
			f.fail("stop_id", "stops.txt has no stop %q; add it", id)
		}
		if found[s.ID] != nil {
			return found[s.ID]
		}
		lat, latErr := strconv.ParseFloat(strings.TrimSpace(s.Lat), 64)
		lon, lonErr := strconv.ParseFloat(strings.TrimSpace(s.Lon), 64)
		if known && (latErr != nil || lonErr != nil || math.IsNaN(lat+lon)) {
			f.fail("stop_id", "stops.txt gives no coordinates for %q; fill in stop_lat and stop_lon", s.ID)
		}
		own := &station{strings.TrimSpace(s.ID), strings.TrimSpace(s.Name), lat, lon}
		if twin := slices.IndexFunc(named[s.Name], func(other *station) bool { return own.metresTo(other) < sameStationM }); twin >= 0 {
			own = named[s.Name][twin]
		} else {
			named[s.Name] = append(named[s.Name], own)
		}
		found[s.ID] = own
		return own
	}
}

func (f *feed) journeys(services map[string]bool, routes map[string]route) []*journey {
	var list []*journey
	byID := map[string]*journey{}
	each(f, "trips.txt", func(t trip) {
		if r, ok := routes[t.Route]; ok && services[t.Service] && len(list) < table.MaxRows {
			byID[t.ID] = &journey{trip: t, route: r}
			list = append(list, byID[t.ID])
		}
	}, "route_id", "service_id", "trip_id")
	stationOf, calls := f.stations(), 0
	clock := func(column, text string) plan.Time {
		if strings.TrimSpace(text) == "" {
			return untimed
		}
		return parsed(f, column, text, plan.ParseTime)
	}
	each(f, "stop_times.txt", func(s stopTime) {
		if j := byID[s.Trip]; j != nil && calls <= table.MaxRows {
			distance, err := strconv.ParseFloat(strings.TrimSpace(s.Distance), 64)
			if calls++; err != nil {
				distance = math.NaN()
			}
			j.calls = append(j.calls, call{
				stationOf(s.Stop), parsed(f, "stop_sequence", s.Sequence, table.ParseInt), clock("arrival_time", s.Arrival), clock("departure_time", s.Departure), distance,
			})
		}
	}, "trip_id", "stop_id", "stop_sequence", "departure_time")
	if calls > table.MaxRows {
		f.fail("", "the day has more than the limit of %d stop times; choose fewer routes", table.MaxRows)
	}
	if f.failed() {
		return nil
	}
	given := len(list)
	if list = slices.DeleteFunc(list, func(j *journey) bool { return !f.tidy(j) }); len(list) < given {
		f.assume("%d trips with fewer than two stations are left out", given-len(list))
	}
	return f.repeat(list, byID)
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
			calls[last].departure = max(calls[last].departure, c.departure)
		} else {
			calls = append(calls, c)
		}
	}
	if j.calls = calls; len(calls) < 2 {
		return false
	}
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

// repeat replaces each journey that frequencies.txt names by its repeats.
func (f *feed) repeat(list []*journey, byID map[string]*journey) []*journey {
	templates, calls := map[*journey]bool{}, 0
	each(f, "frequencies.txt", func(row frequency) {
		template := byID[row.Trip]
		if template == nil || len(template.calls) < 2 {
			return
		}
		templates[template] = true
		every := plan.Time(parsed(f, "headway_secs", row.HeadwayS, table.ParseInt))
		end := parsed(f, "end_time", row.End, plan.ParseTime)
		for at := parsed(f, "start_time", row.Start, plan.ParseTime); at < end; at += every {
			if calls += len(template.calls); every <= 0 || calls > table.MaxRows {
				f.fail("headway_secs", "this is not above 0, or gives more than the limit of %d stop times; correct it", table.MaxRows)
				return
			}
			j := *template
			j.ID, j.ShortName, j.calls = fmt.Sprint(j.ID, "-", strings.ReplaceAll(at.String(), ":", "")), "", slices.Clone(j.calls)
			for i := range j.calls {
				j.calls[i].arrival = max(j.calls[i].arrival+at-template.calls[0].departure, 0)
				j.calls[i].departure += at - template.calls[0].departure
			}
			list = append(list, &j)
		}
	})
	list = slices.DeleteFunc(list, func(j *journey) bool { return templates[j] })
	slices.SortStableFunc(list, func(a, b *journey) int { return cmp.Compare(a.calls[0].departure, b.calls[0].departure) })
	return list
}
