package planedit

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/text/suggest"
	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/plan"
)

// A ReadyType is a train type to start from. Its figures are typical, and are those of no real train.
type ReadyType struct {
	plan.TrainType
	Title string
}

// ReadyTypes lists them, with the default first.
func ReadyTypes(say words.Printer) []ReadyType {
	ready := func(id, title string, class plan.Class, kmh, accel, brake, lengthM float64) ReadyType {
		return ReadyType{plan.TrainType{
			ID: id, Class: class, MaxSpeedKmh: kmh, AccelMS2: accel, BrakeMS2: brake, LengthM: lengthM,
		}, title}
	}
	return []ReadyType{
		ready("railcar", say.T("Diesel railcar"), plan.Normal, 100, 0.5, 0.6, 80),
		ready("commuter", say.T("Electric commuter train"), plan.Normal, 120, 0.9, 0.9, 120),
		ready("express", say.T("Locomotive with coaches"), plan.Express, 110, 0.25, 0.5, 300),
		ready("metro", say.T("Metro train"), plan.Normal, 80, 1, 1, 90),
		ready("highspeed", say.T("High-speed train"), plan.Express, 250, 0.45, 0.6, 200),
		ready("freight", say.T("Freight train"), plan.Freight, 70, 0.12, 0.3, 450),
	}
}

// ReadyTypeNamed finds one by its id. No id gives the default.
func ReadyTypeNamed(id string) (plan.TrainType, error) {
	var ids []string
	for _, ready := range ReadyTypes(words.Printer{}) {
		if id == "" || ready.ID == id {
			return ready.TrainType, nil
		}
		ids = append(ids, ready.ID)
	}
	return plan.TrainType{}, fmt.Errorf("there is no ready train type %q; %s", id, suggest.Remedy(id, ids))
}

// Assumptions says what the type takes for granted.
func (r ReadyType) Assumptions(say words.Printer) string {
	return say.F("Assumed: %v km/h, acceleration %v m/s², braking %v m/s², length %v m",
		r.MaxSpeedKmh, r.AccelMS2, r.BrakeMS2, r.LengthM)
}

// A Line is all that a new plan is made from.
type Line struct {
	Name string `json:"name"`
	// Stations has a name and a kilometre on each line, as a spreadsheet copies them. An id may come before the name.
	Stations  string `json:"stations"`
	IsSingle  bool   `json:"is_single"`
	TrainType string `json:"train_type"`
}

// Blank returns a valid plan for a line, with one train an hour each way that stops everywhere.
func Blank(line Line, say words.Printer) (*plan.Plan, error) {
	stations, stationsErr := parseStations(line.Stations)
	trainType, typeErr := ReadyTypeNamed(line.TrainType)
	if err := cmp.Or(stationsErr, typeErr); err != nil {
		return nil, err
	}
	pattern := plan.Pattern{ID: say.T("local"), Train: trainType.ID}
	p := &plan.Plan{Stations: stations, Trains: []plan.TrainType{trainType}, Settings: plan.DefaultSettings()}
	for i, station := range stations {
		pattern.Stops = append(pattern.Stops, station.ID)
		p.Stations[i].Tracks = 2
		if line.IsSingle && i > 0 {
			p.Sections = append(p.Sections, plan.Section{From: stations[i-1].ID, To: station.ID, Tracks: 1})
		}
	}
	p.Patterns = []plan.Pattern{pattern}
	hourly := plan.Frequency{Pattern: pattern.ID, Direction: plan.Both}
	for _, hours := range [][2]int{{6, 9}, {9, 16}, {16, 19}, {19, 22}} {
		p.Windows = append(p.Windows, plan.Window{Start: plan.At(hours[0], 0), End: plan.At(hours[1], 0)})
		hourly.Trains = append(hourly.Trains, hours[1]-hours[0])
	}
	p.Frequency = []plan.Frequency{hourly}
	p.Settings.Name = strings.TrimSpace(line.Name)
	p.Settings.AllowancePct = 5
	p.Settings.RoundingS = 30
	p.Settings.MaxCrawlS = new(120)
	if line.IsSingle {
		p.Settings.MaxExtraS = 1200 // trains wait for each other at the loops
	}
	return p, p.Validate()
}

// lastNumber parts a typed line, such as "Bang Sue 7.5", where it has no tabs.
var lastNumber = regexp.MustCompile(`^(.*?)[ ,;]+(-?[\d๐-๙][\d๐-๙.,+]*)$`)

func cellsOf(line string) []string {
	cells := strings.Split(line, "\t")
	if parts := lastNumber.FindStringSubmatch(line); len(cells) == 1 && parts != nil {
		cells = parts[1:]
	}
	for i := range cells {
		cells[i] = strings.TrimSpace(table.Plain(cells[i]))
	}
	return slices.DeleteFunc(cells, func(cell string) bool { return cell == "" })
}

func parseStations(text string) (stations []plan.Station, _ error) {
	mayBeHeader := true
	number := 0
	for line := range strings.Lines(strings.TrimPrefix(text, "\ufeff")) {
		number++
		cells := cellsOf(strings.TrimSpace(line))
		if len(cells) == 0 {
			continue
		}
		station, isStation := stationOf(cells)
		switch {
		case isStation:
			stations = append(stations, station)
		case !mayBeHeader || !namesKilometres(line):
			return nil, fmt.Errorf(
				"line %d of the stations, %q, is not a name and a kilometre; write one such as Ayutthaya 71.1",
				number, strings.TrimSpace(line))
		}
		mayBeHeader = false
	}
	if len(stations) < 2 {
		return nil, errors.New("a line needs at least two stations; give each its name and its kilometre")
	}
	return stations, nil
}

func namesKilometres(header string) bool {
	return slices.ContainsFunc([]string{"km", "kilomet", "distance", "กม", "กิโล", "ระยะ"}, func(word string) bool {
		return strings.Contains(strings.ToLower(header), word)
	})
}

// stationOf takes the kilometre from the last cell, or else from the first.
func stationOf(cells []string) (station plan.Station, isStation bool) {
	if len(cells) < 2 || len(cells) > 3 {
		return station, false
	}
	names := cells[:len(cells)-1]
	km, err := table.ParseFloat(cells[len(cells)-1])
	if err != nil {
		names = cells[1:]
		km, err = table.ParseFloat(cells[0])
	}
	station = plan.Station{ID: names[0], Km: km}
	if len(names) > 1 {
		station.Name = names[1]
	}
	return station, err == nil
}
