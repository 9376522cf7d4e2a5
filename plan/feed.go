package plan

import (
	"slices"
	"strconv"
	"strings"

	"github.com/railtime/railtime/internal/files/planfiles"
	"github.com/railtime/railtime/internal/files/table"
)

// A FeedID is what a GTFS feed calls a Train or a Station. With it, the feed and its live updates are read and
// written in the agency's own ids.
type FeedID struct {
	ID             string
	Train, Station string // one of the two
	// Sequence holds the feed's stop_sequence for each of the train's stops.
	Sequence []int64

	// The other fields are for a train. These are as in the feed's trips.txt.
	Route, Service, Block, Direction, ShortName, Headsign string
	// Calls names its list among the plan's FeedCalls.
	Calls string
	// Start is when the feed has it leave.
	Start Time
	// Repeats is the trip of frequencies.txt of which it is one run. EveryS is set if that trip has no exact times.
	Repeats string
	EveryS  int
}

// A FeedRoute is a row of an imported feed's routes.txt.
type FeedRoute struct {
	ID, Agency, ShortName, LongName, Type string
}

// A FeedStop is a row of an imported feed's stops.txt: a Station of the plan, or one of its platforms.
type FeedStop struct {
	ID, Station, Name string
	Parent, Platform  string
	Lat, Lon          *float64
	// Tracks are those of the station that are beside the platform.
	Tracks []int
}

// A FeedCall is a row of an imported feed's stop_times.txt, without its times. Trips that have the same rows share
// a List.
type FeedCall struct {
	List     string
	Sequence int64
	Stop     string
	// Pickup and DropOff are the feed's pickup_type and drop_off_type. 1 means none.
	Pickup, DropOff int
	// DwellS is the row's own dwell, where the feed writes one wait as several rows.
	DwellS int
	// Untimed is set where the feed gives no time.
	Untimed bool
}

func (f FeedID) needsThirdFormat() bool {
	text := f.Route + f.Service + f.Block + f.Direction + f.ShortName + f.Headsign + f.Calls + f.Repeats
	return text != "" || f.Start != 0 || f.EveryS != 0
}

func (p *Plan) keepsFeed() bool {
	return len(p.FeedRoutes)+len(p.FeedStops)+len(p.FeedCalls) > 0 ||
		slices.ContainsFunc(p.FeedIDs, FeedID.needsThirdFormat)
}

func feedLayouts() []layout {
	const ofTrips = "train station sequence route service block direction_id short_name headsign calls start " +
		"repeat_of every_s"
	return []layout{
		{planfiles.FeedIDs, false, columns("id", ofTrips, false), (*decoder).feedIDs, (*Plan).feedIDRows},
		{
			planfiles.FeedRoutes, false, columns("id", "agency short_name name route_type", false),
			(*decoder).feedRoutes, (*Plan).feedRouteRows,
		},
		{
			planfiles.FeedStops, false, columns("id station", "name parent platform_code lat lon tracks", false),
			(*decoder).feedStops, (*Plan).feedStopRows,
		},
		{
			planfiles.FeedCalls, false, columns("calls sequence stop_id", "pickup drop_off dwell_s untimed", false),
			(*decoder).feedCalls, (*Plan).feedCallRows,
		},
	}
}

func readWholes[T int | int64](row table.Row, column string) (numbers []T) {
	for _, number := range row.Floats(column) {
		numbers = append(numbers, T(number))
	}
	return numbers
}

func wholesCell[T int | int64](header string, numbers []T) cell {
	texts := ids(numbers, func(n T) string { return strconv.FormatInt(int64(n), 10) })
	return textCell(header, strings.Join(texts, " "))
}

func (d *decoder) feedIDs(t *table.Table) {
	stations := table.NewNames(d.stationIDs())
	for _, row := range t.Rows {
		d.FeedIDs = append(d.FeedIDs, FeedID{
			ID:        row.Text("id"),
			Train:     table.TrainNumber(row.Text("train")),
			Station:   row.Name("station", stations),
			Sequence:  readWholes[int64](row, "sequence"),
			Route:     row.Text("route"),
			Service:   row.Text("service"),
			Block:     row.Text("block"),
			Direction: row.Text("direction_id"),
			ShortName: row.Text("short_name"),
			Headsign:  row.Text("headsign"),
			Calls:     row.Text("calls"),
			Start:     readTime(row, "start"),
			Repeats:   row.Text("repeat_of"),
			EveryS:    row.Int("every_s"),
		})
	}
}

func (p *Plan) feedIDRows() [][]cell {
	return rowsOf(p.FeedIDs, func(f FeedID) []cell {
		start := cell{header: "start"}
		if f.Start != 0 {
			start = timeCell("start", &f.Start)
		}
		return []cell{
			textCell("id", f.ID), textCell("train", f.Train), textCell("station", f.Station),
			wholesCell("sequence", f.Sequence), textCell("route", f.Route), textCell("service", f.Service),
			textCell("block", f.Block), textCell("direction_id", f.Direction), textCell("short_name", f.ShortName),
			textCell("headsign", f.Headsign), textCell("calls", f.Calls), start,
			textCell("repeat_of", f.Repeats), nonZeroCell("every_s", f.EveryS),
		}
	})
}

func (d *decoder) feedRoutes(t *table.Table) {
	for _, row := range t.Rows {
		row.Need("id")
		d.FeedRoutes = append(d.FeedRoutes, FeedRoute{
			ID: row.Text("id"), Agency: row.Text("agency"), ShortName: row.Text("short_name"),
			LongName: row.Text("name"), Type: row.Text("route_type"),
		})
	}
}

func (p *Plan) feedRouteRows() [][]cell {
	return rowsOf(p.FeedRoutes, func(r FeedRoute) []cell {
		return []cell{
			textCell("id", r.ID), textCell("agency", r.Agency), textCell("short_name", r.ShortName),
			textCell("name", r.LongName), textCell("route_type", r.Type),
		}
	})
}

func (d *decoder) feedStops(t *table.Table) {
	stations := table.NewNames(d.stationIDs())
	for _, row := range t.Rows {
		row.Need("id", "station")
		d.FeedStops = append(d.FeedStops, FeedStop{
			ID:       row.Text("id"),
			Station:  row.Name("station", stations),
			Name:     row.Text("name"),
			Parent:   row.Text("parent"),
			Platform: row.Text("platform_code"),
			Lat:      table.Optional(row, "lat", table.Row.Float),
			Lon:      table.Optional(row, "lon", table.Row.Float),
			Tracks:   readWholes[int](row, "tracks"),
		})
	}
}

func (p *Plan) feedStopRows() [][]cell {
	return rowsOf(p.FeedStops, func(s FeedStop) []cell {
		return []cell{
			textCell("id", s.ID), textCell("station", s.Station), textCell("name", s.Name),
			textCell("parent", s.Parent), textCell("platform_code", s.Platform),
			optionalCell("lat", s.Lat), optionalCell("lon", s.Lon), wholesCell("tracks", s.Tracks),
		}
	})
}

func (d *decoder) feedCalls(t *table.Table) {
	for _, row := range t.Rows {
		row.Need("calls", "sequence", "stop_id")
		d.FeedCalls = append(d.FeedCalls, FeedCall{
			List:     row.Text("calls"),
			Sequence: int64(row.Float("sequence")),
			Stop:     row.Text("stop_id"),
			Pickup:   row.Int("pickup"),
			DropOff:  row.Int("drop_off"),
			DwellS:   row.Int("dwell_s"),
			Untimed:  row.Flag("untimed"),
		})
	}
}

func (p *Plan) feedCallRows() [][]cell {
	return rowsOf(p.FeedCalls, func(c FeedCall) []cell {
		return []cell{
			textCell("calls", c.List), wholesCell("sequence", []int64{c.Sequence}), textCell("stop_id", c.Stop),
			nonZeroCell("pickup", c.Pickup), nonZeroCell("drop_off", c.DropOff), nonZeroCell("dwell_s", c.DwellS),
			flagCell("untimed", c.Untimed),
		}
	})
}

// checkFeed lets a row name a station that has since been removed: its updates then match nothing.
func (v *validator) checkFeed() {
	const lastBoardingType = 3
	for i, f := range v.FeedIDs {
		v.at = entry{planfiles.FeedIDs, i}
		if f.ID == "" || (f.Train == "") == (f.Station == "") {
			v.fail("id", "a row needs an id, and either a train or a station; correct it, or remove it")
		}
		unsetOrOneOf(v, "direction_id", f.Direction, "0", "1")
	}
	for i, c := range v.FeedCalls {
		v.at = entry{planfiles.FeedCalls, i}
		within(v, "pickup", c.Pickup, 0, lastBoardingType)
		within(v, "drop_off", c.DropOff, 0, lastBoardingType)
		v.seconds("dwell_s", &c.DwellS)
	}
}
