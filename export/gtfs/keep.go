package gtfs

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/railtime/railtime/export/internal/assemble"
	"github.com/railtime/railtime/plan"
)

// keepIDs gives the plan what it needs to speak in the feed's own ids.
func (i *importer) keepIDs(found *fitted) {
	p := i.plan
	isKept := map[*place]bool{}
	for at, s := range i.network.stations {
		for _, stop := range s.stops {
			if stop.id != "" && stop.id != p.Stations[at].ID {
				p.FeedIDs = append(p.FeedIDs, plan.FeedID{ID: stop.id, Station: p.Stations[at].ID})
			}
			for _, own := range []*place{stop.parent, stop} {
				if own != nil && own.id != "" && !isKept[own] {
					isKept[own] = true
					p.FeedStops = append(p.FeedStops, own.kept(p.Stations[at].ID, found.Stations[at].Platforms[own.id]))
				}
			}
		}
	}
	lists := map[string]string{}
	for at, j := range i.journeys {
		route := plan.FeedRoute(j.route)
		if route.ID != "" && !slices.Contains(p.FeedRoutes, route) {
			p.FeedRoutes = append(p.FeedRoutes, route)
		}
		rows := j.keptCalls()
		key := fmt.Sprintf("%#v", rows)
		if lists[key] == "" {
			lists[key] = fmt.Sprint("list-", len(lists)+1)
			for _, row := range rows {
				row.List = lists[key]
				p.FeedCalls = append(p.FeedCalls, row)
			}
		}
		p.FeedIDs = append(p.FeedIDs, j.kept(&i.trips[at], lists[key]))
	}
}

func (s *place) kept(station string, tracks []int) plan.FeedStop {
	own := plan.FeedStop{ID: s.id, Station: station, Name: s.name, Platform: s.platform, Tracks: tracks}
	if s.parent != nil {
		own.Parent = s.parent.id
	}
	if s.isKnown() {
		own.Lat = &s.lat
		own.Lon = &s.lon
	}
	return own
}

func (j *journey) keptCalls() (rows []plan.FeedCall) {
	for _, c := range j.calls {
		for _, row := range c.rows {
			own := plan.FeedCall{
				Sequence: row.sequence, Stop: row.stop.id,
				Pickup: row.pickup, DropOff: row.dropOff, Untimed: row.isUntimed,
			}
			if len(c.rows) > 1 {
				own.DwellS = max(row.dwellS, 0)
			}
			rows = append(rows, own)
		}
	}
	return rows
}

func (j *journey) kept(trip *assemble.Trip, list string) plan.FeedID {
	own := plan.FeedID{
		ID: cmp.Or(j.ID, trip.Number), Train: trip.Number, Route: j.Route, Service: j.Service, Block: j.Block,
		Direction: j.Direction, ShortName: j.ShortName, Headsign: j.Headsign, Calls: list,
		Start: j.calls[0].departure, Repeats: j.repeats, EveryS: j.everyS,
	}
	timed := slices.DeleteFunc(slices.Clone(trip.Stops), func(s assemble.Stop) bool { return s.Arrival == nil })
	for k, c := range j.calls {
		if !timed[k].Passes {
			own.Sequence = append(own.Sequence, c.rows[0].sequence)
		}
	}
	return own
}

// keptColumns holds those of each file that come out again.
func keptColumns() map[string]string {
	return map[string]string{
		"agency.txt": "agency_id agency_name agency_url agency_timezone",
		"routes.txt": "route_id agency_id route_short_name route_long_name route_type",
		"stops.txt":  "stop_id stop_name stop_lat stop_lon location_type parent_station platform_code",
		"trips.txt":  "route_id service_id trip_id trip_headsign trip_short_name direction_id block_id",
		"stop_times.txt": "trip_id arrival_time departure_time stop_id stop_sequence pickup_type drop_off_type " +
			"shape_dist_traveled",
	}
}

// dropped lists the files and the filled columns that an export will not have.
func (f *feed) dropped() (lost []string) {
	kept := keptColumns()
	for _, name := range slices.Sorted(slices.Values(f.names)) {
		file := strings.ToLower(name)
		columns, isKept := kept[file]
		if !isKept && strings.HasSuffix(file, ".txt") && !strings.HasPrefix(file, "calendar.") &&
			file != "calendar_dates.txt" {
			lost = append(lost, name)
		}
		filled := slices.DeleteFunc(slices.Sorted(maps.Keys(f.filled[file])), func(column string) bool {
			return slices.Contains(strings.Fields(columns), column)
		})
		if isKept && len(filled) > 0 {
			lost = append(lost, fmt.Sprintf("%s (%s)", name, strings.Join(filled, ", ")))
		}
	}
	return lost
}
