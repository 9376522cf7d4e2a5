package timetable

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"golang.org/x/text/language"

	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// Disruptions is a list that JSON can carry: an array of objects, whose keys are the columns of a disruptions file.
type Disruptions []Disruption

type disruptionJSON struct {
	Kind      trains.DisruptionKind `json:"kind"`
	Train     string                `json:"train,omitempty"`
	Station   string                `json:"station,omitempty"`
	ToStation string                `json:"to_station,omitempty"`
	Direction plan.Direction        `json:"direction,omitempty"`
	Track     int                   `json:"track,omitempty"`
	DelayS    *int                  `json:"delay_s,omitempty"`
	Arrival   plan.Time             `json:"arrival,omitempty"`
	From      *plan.Time            `json:"from,omitempty"`
	Until     plan.Time             `json:"until,omitempty"`
	SpeedKmh  float64               `json:"speed_kmh,omitempty"`
}

// MarshalJSON writes only the keys that each kind uses.
func (list Disruptions) MarshalJSON() ([]byte, error) {
	if slices.ContainsFunc(list, isNil) {
		return nil, errNilDisruption()
	}
	objects := []disruptionJSON{}
	for _, d := range rowsOf(list) {
		own := disruptionJSON{
			d.Kind,
			d.Train,
			d.Station,
			d.ToStation,
			d.Direction,
			d.Track,
			nil,
			d.Times[0],
			nil,
			d.During.End,
			d.SpeedKmh,
		}
		switch {
		case d.Kind == trains.Delay:
			own.DelayS = new(trains.Seconds(d.By))
		case !d.OfTrain():
			own.From = &d.During.Start
		case d.Times[1] != 0:
			own.From = &d.Times[1]
		}
		objects = append(objects, own)
	}
	return json.Marshal(objects)
}

// UnmarshalJSON checks each object as a row of a file is checked. Faults come as [plan.InputErrors].
func (list *Disruptions) UnmarshalJSON(data []byte) (err error) {
	if string(data) != "null" {
		*list, err = readDisruptions("disruptions", data)
	}
	return err
}

// Lines says each disruption in a dispatcher's words.
func (list Disruptions) Lines(tag language.Tag) (lines []string) {
	for _, d := range rowsOf(list) {
		lines = append(lines, d.Sentence(words.In(tag)))
	}
	return lines
}

func errNilDisruption() error {
	return railway.InputError("a disruption is nil; remove it from the list")
}

// jsonGrid lays an array of objects out as a table, in which row n is the nth object. The array may be
// the value of "disruptions", as in a report.
func jsonGrid(name string, data []byte, schema table.Schema, problems *table.Problems) (grid *table.Grid, isJSON bool) {
	text, err := table.Decode(data)
	text = strings.TrimSpace(text)
	if err != nil || (!strings.HasPrefix(text, "[") && !strings.HasPrefix(text, "{")) {
		return nil, false
	}
	var report struct {
		Disruptions []map[string]json.RawMessage `json:"disruptions"`
	}
	if text[0] == '[' {
		text = `{"disruptions":` + text + "}"
	}
	if err := json.Unmarshal([]byte(text), &report); err != nil || report.Disruptions == nil {
		problems.Add(table.Problem{
			File:    name,
			Message: `this JSON is not a list of disruptions; write one such as [{"kind": "cancel", "train": "254"}]`,
		})
		return nil, true
	}
	columns := slices.Concat(schema.Required, schema.Optional)
	grid = &table.Grid{File: name, Lines: []table.Line{{Cells: columns}}}
	for n, object := range report.Disruptions {
		line := table.Line{Number: n + 1, Cells: make([]string, len(columns))}
		for _, key := range slices.Sorted(maps.Keys(object)) {
			if at := slices.Index(columns, key); at < 0 {
				problems.Add(table.Problem{
					File:    name,
					Row:     n + 1,
					Column:  key,
					Message: fmt.Sprintf("the key is not known; use %s", strings.Join(columns, ", ")),
				})
			} else if json.Unmarshal(object[key], &line.Cells[at]) != nil {
				line.Cells[at] = string(bytes.TrimSpace(object[key])) // a number
			}
		}
		grid.Lines = append(grid.Lines, line)
	}
	return grid, true
}
