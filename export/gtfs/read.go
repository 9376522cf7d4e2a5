package gtfs

import (
	"cmp"
	"io"
	"io/fs"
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
	// Until, if set, is the last date of a period that starts with Date. Its trips come as booked trains with dates.
	Until time.Time
	// Routes are ids or names. None takes all that run on rails.
	Routes []string
}

// Imported is the result of [Read].
type Imported struct {
	// Timetable has every trip at the feed's own times. Its plan asks for as many trains in each hour.
	Timetable *timetable.Timetable
	// Booked is the same plan with the trips as booked trains. They all fit, since any trip that would not is
	// moved or left out, and is named among the Doubts.
	Booked *plan.Plan
	// Assumptions say what the feed does not hold, and what was taken in its place.
	Assumptions []string
	// Doubts are what a planner should look into.
	Doubts []Doubt
	// Dropped names what the feed holds and the plan does not, so that [Write] cannot give it back.
	Dropped []string
}

// A Doubt is a fault of the feed that was worked around, or a guess that rests on little.
type Doubt struct {
	// Stations are the ids of the place: one station, the two of a section, or none.
	Stations []string `json:"stations,omitempty"`
	Text     string   `json:"text"`
}

// Read turns one day of a feed, or a period, into a plan of its whole network, and a timetable of every trip.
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
	const longestPeriod = 400
	date := plan.DateOf(options.Date.Date())
	until := plan.DateOf(cmp.Or(options.Until, options.Date).Date())
	if until < date || until-date > longestPeriod {
		return nil, railway.InputError("%v to %v is no period of up to %d days; correct one of the dates",
			date, until, longestPeriod)
	}
	i := &importer{feed: f, journeys: f.journeys(f.servicesOn(date, until), f.routes(options.Routes))}
	if len(i.journeys) == 0 && !f.failed() {
		f.fail("", "no trip of those routes runs on %v; choose another date, or other routes", date)
	}
	if !f.failed() {
		i.network = f.newNetwork(i.journeys)
	}
	if f.failed() {
		return nil, railway.InputErrors(&f.problems)
	}
	i.startPlan(date, until)
	imported, err := i.finish()
	if err != nil || until == date {
		return imported, err
	}
	return imported, i.spreadOverPeriod(imported)
}

// An importer makes a plan and a timetable of some journeys, once their network is known.
type importer struct {
	*feed
	network  *network
	journeys []*journey
	trips    []assemble.Trip // by journey
	plan     *plan.Plan
}

const (
	trainType           = "unit"
	wholeDay  plan.Time = 24 * 3600
)

func (i *importer) startPlan(first, last plan.Date) {
	p := &plan.Plan{
		Settings: plan.DefaultSettings(),
		Trains:   []plan.TrainType{{ID: trainType, MaxSpeedKmh: 130, AccelMS2: 0.8, BrakeMS2: 0.8}},
	}
	p.Settings.DwellS = 0
	p.Settings.StartDate = first.String()
	p.Settings.EndDate = last.String()
	var ids []string
	for _, s := range i.network.stations {
		// A station heads a column of the patterns table, so it cannot have the name of another column.
		isTaken := slices.Contains([]string{"", "id", "train", "weight"}, table.ColumnKey(s.id))
		if isTaken || strings.HasPrefix(table.Key(s.id), "opt_") {
			ids = append(ids, "stop-"+s.id)
		} else {
			ids = append(ids, s.id)
		}
	}
	for at, id := range assemble.Distinct(ids) {
		s := i.network.stations[at]
		// One track for both directions lets any train through, until the real ones are known.
		p.Stations = append(p.Stations, plan.Station{ID: id, Name: s.name, Tracks: 1, Lat: &s.lat, Lon: &s.lon})
	}
	i.network.addTo(p)
	i.setAgency(&p.Settings, i.journeys)
	i.plan = p
}

func (i *importer) finish() (*Imported, error) {
	i.makeTrips()
	assemble.Patterns(i.plan, i.trips)
	i.setTurnarounds()
	fitted, err := i.fit()
	if err != nil {
		return nil, err
	}
	i.keepIDs(fitted)
	t, err := i.timetableOf(fitted.trains)
	if err != nil {
		return nil, err
	}
	imported := &Imported{
		Timetable: t, Booked: bookedPlan(t.Plan, fitted.trains), Assumptions: i.assumptions, Dropped: i.dropped(),
	}
	for _, d := range i.doubts {
		own := Doubt{Text: d.text}
		for _, s := range d.stations {
			if at, known := i.network.index[s]; known {
				own.Stations = append(own.Stations, i.plan.Stations[at].ID)
			}
		}
		imported.Doubts = append(imported.Doubts, own)
	}
	return imported, nil
}

// makeTrips numbers the journeys by their short names, unless those repeat. It gives the plan its time to reverse.
func (i *importer) makeTrips() {
	uses := map[string]int{}
	for _, j := range i.journeys {
		uses[j.ShortName]++
	}
	reversalsS := map[*station]int{}
	var numbers []string
	for _, j := range i.journeys {
		if j.ShortName != "" && uses[j.ShortName] == 1 {
			numbers = append(numbers, j.ShortName)
		} else {
			numbers = append(numbers, oneLine(j.ID))
		}
		own := assemble.Trip{
			Name: strings.TrimSpace(j.route.name()), TrainType: trainType, Stops: i.network.stopsOf(j, reversalsS),
		}
		if j.Direction == "1" {
			own.Direction = plan.In
		}
		i.trips = append(i.trips, own)
	}
	for at, number := range assemble.Distinct(numbers) {
		i.trips[at].Number = number
	}
	settings := &i.plan.Settings
	for _, s := range i.network.stations {
		standS, reverses := reversalsS[s]
		if !reverses {
			continue
		}
		i.doubt([]*station{s}, "trains reverse at %s", s.label())
		i.assume("trains reverse at %s", s.label())
		if settings.ReversalS == nil || standS < *settings.ReversalS {
			settings.ReversalS = &standS
		}
	}
}
