package diagram

import (
	"cmp"
	"embed"
	"html/template"
	"io"
	"slices"

	"github.com/railtime/railtime/export/internal/calls"
	"github.com/railtime/railtime/internal/guard"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

//go:embed page
var pageFiles embed.FS

// WriteHTML writes the train graph as one page that works offline: zoom, pan, filters, each train's
// calls, station track occupancy, and a strip of the line that plays the replay.
func WriteHTML(w io.Writer, t *timetable.Timetable, options Options) error {
	if err := guard.Writer(w); err != nil {
		return err
	}
	s, err := newScene(t, Options{})
	if err != nil {
		return err
	}
	data := s.pageData()
	if each := options.Direction.Each(); len(each) == 1 {
		data.Direction = each[0]
	}
	if data.Strip, err = newStrip(t, options.Replay); err != nil {
		return err
	}
	page, err := template.ParseFS(pageFiles, "page/page.html")
	if err != nil {
		return err
	}
	script, scriptErr := joinPageFiles("model.js", "graph.js", "tracks.js", "strip.js", "controls.js")
	style, styleErr := joinPageFiles("page.css")
	if err := cmp.Or(scriptErr, styleErr); err != nil {
		return err
	}
	return page.Execute(w, struct {
		Title  string
		Data   pageData
		Script template.JS
		Style  template.CSS
	}{lineTitle(s.line), data, template.JS(script), template.CSS(style)})
}

func joinPageFiles(names ...string) (text []byte, err error) {
	for _, name := range names {
		source, err := pageFiles.ReadFile("page/" + name)
		if err != nil {
			return nil, err
		}
		text = append(text, source...)
	}
	return text, nil
}

// pageData is what the page's script draws. Times are seconds on the clock of the first day.
type pageData struct {
	Start       int            `json:"start"`
	End         int            `json:"end"`
	Days        []plan.Day     `json:"days"` // from the first, or none
	Direction   plan.Direction `json:"direction"`
	Stations    []pageStation  `json:"stations"`
	Patterns    []pagePattern  `json:"patterns"`
	Trains      []pageTrain    `json:"trains"`
	Conflicts   []pageMark     `json:"conflicts"`
	Cuts        []pageMark     `json:"cuts"`
	Disruptions []pageMark     `json:"disruptions"`
	Strip       strip          `json:"strip"`
}

type pageStation struct {
	Name   string  `json:"name"`
	Along  float64 `json:"along"`
	Tracks int     `json:"tracks"`
	Single bool    `json:"single"` // from here to the next
}

type pagePattern struct {
	Name   string `json:"name"`
	Colour string `json:"colour"`
}

type pageTrain struct {
	Name      string         `json:"name"`
	Pattern   int            `json:"pattern"`
	Direction plan.Direction `json:"direction"`
	First     int            `json:"first"` // station
	Kinds     string         `json:"kinds"` // the first letter of each call's
	Tracks    []int          `json:"tracks"`
	Times     []int          `json:"times"`             // arrival and departure in turn
	Planned   []int          `json:"planned,omitempty"` // if they differ
}

type pageMark struct {
	From      int            `json:"from"`
	Until     int            `json:"until"`
	Along     float64        `json:"along"`
	Direction plan.Direction `json:"direction,omitempty"`
	AlongTo   float64        `json:"alongTo,omitempty"`
	Slow      bool           `json:"slow,omitempty"`
	Text      string         `json:"text"`
}

func (s *scene) pageData() pageData {
	const mostMarks = 2000
	data := pageData{Start: int(s.hours.Start), End: int(s.hours.End), Direction: plan.Both}
	for day := range plan.Day(7) {
		if s.firstDay != 0 {
			data.Days = append(data.Days, (s.firstDay+day-1)%7+1)
		}
	}
	for i, station := range s.line.Stations {
		data.Stations = append(data.Stations, pageStation{station.Label(), along(s.line, i), len(station.Uses), i < len(s.line.Sections) && s.line.Sections[i].Single})
	}
	for _, pattern := range s.patterns {
		data.Patterns = append(data.Patterns, pagePattern{pattern, s.colour(pattern)})
	}
	for _, train := range s.Trains {
		data.Trains = append(data.Trains, s.pageTrain(train))
	}
	for _, c := range s.conflicts[:min(len(s.conflicts), mostMarks)] {
		at := int(s.clock(c.Day, c.Time))
		data.Conflicts = append(data.Conflicts, pageMark{From: at, Until: at, Along: s.conflictAlong(c), Text: c.String()})
	}
	for _, b := range s.boxes() {
		data.Disruptions = append(data.Disruptions, pageMark{From: int(b.Start), Until: int(b.End), Along: b.top, AlongTo: b.bottom, Slow: b.slow, Text: b.text})
	}
	for _, cut := range s.Cuts {
		data.Cuts = append(data.Cuts, pageMark{From: int(s.clock(cut.Day, cut.Window.Start)), Until: int(s.clock(cut.Day, cut.Window.End)), Direction: cut.Direction, Text: cut.String()})
	}
	return data
}

func (s *scene) pageTrain(train timetable.Train) pageTrain {
	own := pageTrain{
		Name: railway.OnDay(train.Day, train.Number), Pattern: slices.Index(s.patterns, train.Pattern),
		Direction: train.Direction, First: s.station(train.Calls[0].Station),
	}
	changed := s.Rescheduled && slices.ContainsFunc(train.Calls, calls.Changed)
	for _, call := range train.Calls {
		own.Kinds, own.Tracks = own.Kinds+string(call.Kind[0]), append(own.Tracks, call.Track)
		own.Times = append(own.Times, int(s.clock(train.Day, call.Arrival)), int(s.clock(train.Day, call.Departure)))
		if changed {
			own.Planned = append(own.Planned, int(s.clock(train.Day, call.PlannedArrival)), int(s.clock(train.Day, call.PlannedDeparture)))
		}
	}
	return own
}
