package gtfs

import (
	"cmp"
	"io"
	"io/fs"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/railtime/railtime/export/internal/assemble"
	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// ReadOptions choose what [Read] takes from a feed.
type ReadOptions struct {
	// Date is the service day. Its time and zone do not matter.
	Date time.Time
	// Routes are ids or names. None takes all that run on rails.
	Routes []string
}

// Imported is the result of [Read].
type Imported struct {
	Timetable *timetable.Timetable // with its plan
	// Assumptions say what the feed does not hold, and what was taken in its place.
	Assumptions []string
}

// Read turns one day of a feed into a plan of its whole network, and a timetable of every trip.
// Faults come as [plan.InputErrors].
// It reads only the files that it needs, a row at a time, and an [os.File] where it lies.
func Read(r io.Reader, options ReadOptions) (*Imported, error) {
	archive, err := openZip(r)
	if err != nil {
		return nil, railway.InputError("%v", err)
	}
	return ReadFS(archive, options)
}

// ReadFS is [Read] for a feed that is unpacked.
func ReadFS(files fs.FS, options ReadOptions) (*Imported, error) {
	if files == nil {
		return nil, railway.InputError("there is nothing to read; give a file system")
	}
	f := newFeed(files)
	if f.failed() {
		return nil, railway.InputErrors(&f.problems)
	}
	date := time.Date(options.Date.Year(), options.Date.Month(), options.Date.Day(), 0, 0, 0, 0, time.UTC)
	journeys := f.journeys(f.servicesOn(date), f.routes(options.Routes))
	if len(journeys) == 0 && !f.failed() {
		f.fail("", "no trip of those routes runs on %s; choose another date, or other routes", date.Format(time.DateOnly))
	}
	if f.failed() {
		return nil, railway.InputErrors(&f.problems)
	}
	network := f.newNetwork(journeys)
	p := f.newPlan(network, date)
	f.setAgency(&p.Settings, journeys)
	trips := f.tripsOn(network, p, journeys)
	p.FeedIDs = feedIDs(network, p, journeys, trips)
	assemble.Patterns(p, trips)
	p.Times = leastTimes(p, trips)
	imported, err := assemble.Timetable(p, trips)
	if err != nil {
		return nil, err
	}
	if err := f.fitHeadway(imported, journeys); err != nil {
		return nil, err
	}
	if err := assemble.LimitCrawling(imported); err != nil {
		return nil, err
	}
	return &Imported{imported, f.assumptions}, nil
}

const trainType = "unit"

func (f *feed) newPlan(n *network, date time.Time) *plan.Plan {
	row := n.stations
	p := &plan.Plan{Settings: plan.DefaultSettings(), Trains: []plan.TrainType{{ID: trainType, MaxSpeedKmh: 130, AccelMS2: 0.8, BrakeMS2: 0.8}}}
	p.Settings.DwellS, p.Settings.StartDate, p.Settings.EndDate = 0, date.Format(time.DateOnly), date.Format(time.DateOnly)
	ids := make([]string, len(row))
	for i, s := range row {
		if ids[i] = s.id; slices.Contains([]string{"", "id", "train", "weight"}, table.ColumnKey(s.id)) || strings.HasPrefix(table.Key(s.id), "opt_") {
			ids[i] = "stop-" + s.id
		}
	}
	for i, id := range assemble.Distinct(ids) {
		p.Stations = append(p.Stations, plan.Station{ID: id, Name: row[i].name, TracksOut: 2, TracksIn: 2, Lat: &row[i].lat, Lon: &row[i].lon})
	}
	n.addTo(p)
	f.assume("the line is double track, with two tracks each way at every station; GTFS says nothing of track")
	f.assume("each pattern's running times and dwells are the least that any of its trips has")
	f.assume("trains reach 130 km/h at 0.8 m/s², which sets only passing times and the cost of a hold")
	return p
}

// tripsOn numbers the journeys by their short names, unless those repeat. It gives the plan what they need to reverse.
func (f *feed) tripsOn(n *network, p *plan.Plan, journeys []*journey) []assemble.Trip {
	uses, reversals := map[string]int{}, map[int]int{}
	for _, j := range journeys {
		uses[j.ShortName]++
	}
	trips, numbers := make([]assemble.Trip, len(journeys)), make([]string, len(journeys))
	for i, j := range journeys {
		if numbers[i] = strings.TrimSpace(j.ShortName); numbers[i] == "" || uses[j.ShortName] > 1 {
			numbers[i] = j.ID
		}
		numbers[i] = oneLine(numbers[i])
		trips[i] = assemble.Trip{Name: strings.TrimSpace(j.route.name()), TrainType: trainType, Stops: n.stopsOf(j, reversals)}
		if strings.TrimSpace(j.Direction) == "1" {
			trips[i].Direction = plan.In
		}
	}
	for _, station := range slices.Sorted(maps.Keys(reversals)) {
		p.Stations[station].Tracks, p.Settings.ReversalS = 2, new(max(slices.Min(slices.Collect(maps.Values(reversals))), 0))
		f.assume("trains reverse at %s, on two more tracks that take both directions", p.Stations[station].Label())
	}
	for i, number := range assemble.Distinct(numbers) {
		trips[i].Number = number
	}
	return trips
}

func feedIDs(n *network, p *plan.Plan, journeys []*journey, trips []assemble.Trip) (ids []plan.FeedID) {
	for i, station := range n.stations {
		for _, id := range station.stops {
			if id != "" && id != p.Stations[i].ID {
				ids = append(ids, plan.FeedID{ID: id, Station: p.Stations[i].ID})
			}
		}
	}
	for i, j := range journeys {
		own := plan.FeedID{ID: cmp.Or(j.ID, trips[i].Number), Train: trips[i].Number}
		timed := slices.DeleteFunc(slices.Clone(trips[i].Stops), func(s assemble.Stop) bool { return s.Arrival == nil })
		for k, c := range j.calls {
			if !timed[k].Passes {
				own.Sequence = append(own.Sequence, c.sequence)
			}
		}
		ids = append(ids, own)
	}
	return ids
}

func leastTimes(p *plan.Plan, trips []assemble.Trip) []plan.FixedTime {
	var rows []plan.FixedTime
	runs, dwells := map[[3]string]*int{}, map[[2]string]*int{}
	lower := func(least *int, seconds plan.Time) *int {
		least = cmp.Or(least, new(int(latest)))
		*least = min(*least, int(max(seconds, 0)))
		return least
	}
	for _, trip := range trips {
		stops := trip.PassengerStops()
		for i, to := range stops {
			at := [2]string{trip.Pattern, p.Stations[to.Station].ID}
			if dwells[at] = lower(dwells[at], *to.Departure-*to.Arrival); i == 0 {
				continue
			}
			from := stops[i-1]
			leg := [3]string{trip.Pattern, p.Stations[from.Station].ID, at[1]}
			known := runs[leg] != nil
			if runs[leg] = lower(runs[leg], *to.Arrival-*from.Departure); !known {
				rows = append(rows, plan.FixedTime{Pattern: trip.Pattern, From: leg[1], To: leg[2], RunS: runs[leg], DwellS: dwells[at]})
			}
		}
	}
	return rows
}

const latest plan.Time = 24 * 3600

// fitHeadway lowers the minimum headway to what the feed's own trains keep. Times that are made up
// from a frequency say only that its own trains follow so closely.
func (f *feed) fitHeadway(t *timetable.Timetable, journeys []*journey) error {
	conflicts, err := timetable.Check(t)
	settings := &t.Plan.Settings
	usual := settings.MinHeadwayS
	madeUp := map[string]bool{}
	for i, j := range journeys {
		if j.everyS > 0 {
			madeUp[t.Trains[i].Number], settings.MinHeadwayS = true, min(settings.MinHeadwayS, j.everyS)
		}
	}
	for _, conflict := range conflicts {
		if conflict.Rule == timetable.RuleHeadway && conflict.MissingS < usual && !madeUp[conflict.Trains[0]] && !madeUp[conflict.Trains[1]] {
			settings.MinHeadwayS = min(settings.MinHeadwayS, usual-conflict.MissingS)
		}
	}
	f.assume("the minimum headway is %d s, and the windows are hours", settings.MinHeadwayS)
	return err
}
