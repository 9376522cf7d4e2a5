package timetable

import (
	"encoding/json"
	"slices"

	"golang.org/x/text/language"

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
	Visit     int                   `json:"visit,omitempty"`
	DayOffset int                   `json:"day_offset,omitempty"`
}

// MarshalJSON writes only the keys that each kind uses.
func (list Disruptions) MarshalJSON() ([]byte, error) {
	if err := checkNotNil(list); err != nil {
		return nil, err
	}
	objects := []disruptionJSON{}
	for _, d := range rowsOf(list) {
		own := disruptionJSON{
			Kind: d.Kind, Train: d.Train, Station: d.Station, ToStation: d.ToStation, Direction: d.Direction,
			Track: d.Track, Arrival: d.Times[0], Until: d.During.End, SpeedKmh: d.SpeedKmh,
			Visit: d.Visit, DayOffset: d.DayOffset,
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

func checkNotNil(list []Disruption) error {
	if slices.ContainsFunc(list, isNil) {
		return railway.InputError("a disruption is nil; remove it from the list")
	}
	return nil
}
