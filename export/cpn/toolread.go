package cpn

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/railtime/railtime/export/internal/assemble"
	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/text/suggest"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// Imported is the result of [ReadToolFile].
type Imported struct {
	Timetable *timetable.Timetable // with its plan
	// Assumptions say what the file does not hold, and what was taken in its place.
	Assumptions []string
}

// ReadToolFile reads the modelling tool's XML file as a plan and its timetable.
// Of the options it takes Start, the time of minute 0. Faults come as [plan.InputErrors].
func ReadToolFile(r io.Reader, options Options) (*Imported, error) {
	data, err := table.ReadAll(r)
	if err != nil {
		return nil, railway.InputError("%v", err)
	}
	text, err := table.Decode(data)
	if err != nil {
		return nil, railway.InputError("%v", err)
	}
	root, err := parseXML(text)
	if err != nil {
		return nil, railway.InputError("this is not XML (%v); save it again from the modelling tool", err)
	}
	f := &toolFile{plan: &plan.Plan{Settings: plan.DefaultSettings()}, joins: map[string]int{}, leaves: map[string]int{}, sharpened: map[int]int{}}
	f.findStart(text, options.Start)
	f.readLine(root.find("RailUnit"))
	f.readSpeeds(root.find("TrainParam"))
	var trips []assemble.Trip
	if len(f.problems.List) == 0 {
		f.readExact(text)
		for n, train := range root.find("Train") {
			trip, number := f.readTrain(train)
			if f.exact != nil && f.sharpen(&trip, number) {
				f.sharpened[n] = number
			}
			trips = append(trips, trip)
		}
	}
	if err := railway.InputErrors(&f.problems); err != nil {
		return nil, err
	}
	imported, err := assemble.Timetable(f.plan, trips)
	if err != nil {
		return nil, err
	}
	if f.exact != nil {
		return &Imported{imported, append(f.assumptions, fmt.Sprintf("%d of the %d trains are as railtime wrote them, and so have their times to the second", len(f.sharpened), len(trips)),
			"trains accelerate at 0.6 m/s² and brake at 0.7 m/s², and every station track serves both directions")}, f.restore(imported)
	}
	return &Imported{imported, append(f.assumptions,
		"trains accelerate at 0.6 m/s² and brake at 0.7 m/s², and the settings are the defaults",
		"every section holds one train at a time, and every station track serves both directions"),
	}, assemble.LimitCrawling(imported)
}

type toolFile struct {
	plan          *plan.Plan
	start         plan.Time
	ids           []string
	joins, leaves map[string]int // by train: the junction at which it does
	exact         *exact
	sharpened     map[int]int // the number of each train that has its exact times
	assumptions   []string
	problems      table.Problems
}

func (f *toolFile) fail(format string, args ...any) {
	f.problems.Add(table.Problem{Message: fmt.Sprintf(format, args...)})
}

func (f *toolFile) findStart(text string, given *plan.Time) {
	_, rest, _ := strings.Cut(text, startComment)
	written, _, _ := strings.Cut(rest, " ")
	var err error
	if given != nil {
		f.start = *given
	} else if f.start, err = plan.ParseTime(written); err != nil {
		f.assumptions = append(f.assumptions, "minute 0 is at 00:00, since no start was given")
	}
}

func (f *toolFile) param(owner string, params []*element, names ...string) float64 {
	for _, param := range params {
		if slices.ContainsFunc(names, func(name string) bool { return table.UnspacedKey(name) == table.UnspacedKey(param.get("name")) }) {
			value, err := table.ParseFloat(param.get("value"))
			if err != nil || value <= 0 || value > 1e6 {
				f.fail("%s: %s is %q; give a number above 0", owner, names[0], param.get("value"))
			}
			return value
		}
	}
	f.fail("%s has no parameter %q; add it", owner, names[0])
	return 0
}

func connected(unit *element, dir string) (names []string) {
	for _, other := range unit.find("ConnectedUnit") {
		if strings.EqualFold(other.get("dir"), dir) {
			names = append(names, other.get("name"))
		}
	}
	return names
}

func isStation(unit *element) bool {
	return unit != nil && !strings.EqualFold(unit.get("type"), "Rail")
}

// readLine walks the units from the one that none leads out of, so in the order of an outbound train.
func (f *toolFile) readLine(units []*element) {
	byName := map[string]*element{}
	for _, unit := range units {
		byName[unit.get("name")] = unit
	}
	first := slices.IndexFunc(units, func(unit *element) bool { return isStation(unit) && connected(unit, "OUT") == nil })
	if first < 0 {
		f.fail("no RailUnit is a station at the end of the line; check that this is the modelling tool's file")
		return
	}
	km, seen := 0.0, 0
	for unit := units[first]; seen < len(units); {
		name, rails := unit.get("name"), connected(unit, "IN")
		f.addStation(unit, km)
		if seen += 1 + len(rails); rails == nil {
			break
		}
		var ends []string
		for _, rail := range rails {
			if byName[rail] != nil && !isStation(byName[rail]) {
				ends = append(ends, connected(byName[rail], "IN")...)
			}
		}
		if len(ends) != len(rails) || len(rails) > 2 || ends[0] != ends[len(ends)-1] || !isStation(byName[ends[0]]) {
			f.fail("%s is joined to %s; join it to the next station by one rail or two, with no branch", name, strings.Join(rails, ", "))
			return
		}
		km += f.param(rails[0], byName[rails[0]].find("Param"), lengthParam, "Length") / 60
		f.plan.Sections = append(f.plan.Sections, plan.Section{From: name, To: ends[0], Tracks: len(rails), Block: plan.AbsoluteBlock})
		unit = byName[ends[0]]
	}
	if seen != len(units) {
		f.fail("the %d units do not form one line; join each to its neighbours, and name each once", len(units))
	}
}

func (f *toolFile) addStation(unit *element, km float64) {
	name := unit.get("name")
	for _, train := range unit.find("TrainIn") {
		f.joins[train.get("trNo")] = len(f.ids)
	}
	for _, train := range unit.find("TrainOut") {
		f.leaves[train.get("trNo")] = len(f.ids)
	}
	f.ids = append(f.ids, name)
	f.plan.Stations = append(f.plan.Stations, plan.Station{
		ID: name, Km: math.Round(km*1e6) / 1e6, Tracks: int(f.param(name, unit.find("Param"), tracksParam)),
		Junction: len(unit.find("TrainIns"))+len(unit.find("TrainOuts")) > 0,
	})
}

func (f *toolFile) readSpeeds(lists []*element) {
	var params []*element
	for _, list := range lists {
		params = append(params, list.children...)
	}
	speeds := usualSpeeds()
	if params == nil {
		f.assumptions = append(f.assumptions, "the classes run at 120, 100 and 75 km/h")
	} else {
		speeds = ClassSpeeds{f.param("TrainParam", params, expressParam), f.param("TrainParam", params, rapidParam), f.param("TrainParam", params, normalParam)}
	}
	f.plan.Trains = []plan.TrainType{speeds.trainType(plan.Express), speeds.trainType(plan.Rapid), speeds.trainType(plan.Normal)}
}

func (f *toolFile) readTrain(train *element) (assemble.Trip, int) {
	trip := assemble.Trip{Number: train.get("trNo")}
	number, err := table.ParseInt(trip.Number)
	if err != nil || number < 0 {
		f.fail("a train's trNo is %q; give it a whole number", trip.Number)
	}
	trip.TrainType, trip.Name = string(classOfNumber(number)), string(classOfNumber(number))
	// A train runs the whole line unless a junction says otherwise.
	ends := [2]int{0, len(f.ids) - 1}
	if number%2 == 0 {
		ends = [2]int{ends[1], ends[0]}
	}
	for i, junctions := range []map[string]int{f.joins, f.leaves} {
		if station, ok := junctions[trip.Number]; ok {
			ends[i] = station
		}
	}
	for _, time := range train.find("TrainTime") {
		name := time.get("stationName")
		station := slices.Index(f.ids, name)
		minutes, err := table.ParseInt(time.get("outTime"))
		switch departure := f.start + plan.Time(60*minutes); {
		case station < 0:
			f.fail("train %s: there is no station %q; %s", trip.Number, name, suggest.Remedy(name, f.ids))
		case err != nil || departure < 0 || minutes > 100_000:
			f.fail("train %s at %s: outTime is %q; give whole minutes from the start", trip.Number, name, time.get("outTime"))
		case minutes != noStop:
			trip.Stops = append(trip.Stops, assemble.Stop{Station: station, Departure: &departure})
		}
	}
	for _, end := range ends {
		if !slices.ContainsFunc(trip.Stops, func(stop assemble.Stop) bool { return stop.Station == end }) {
			trip.Stops = append(trip.Stops, assemble.Stop{Station: end})
		}
	}
	slices.SortStableFunc(trip.Stops, func(a, b assemble.Stop) int { return (a.Station - b.Station) * (number%2*2 - 1) })
	return trip, number
}
