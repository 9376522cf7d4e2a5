// Package labelled puts stations' names in place of their ids, in what people are to read.
package labelled

import (
	"reflect"
	"slices"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// Place names a station, or a section that is written as its two stations with a hyphen. Other text stays.
func Place(rail *railway.Network, place string) string {
	for i := range rail.Stations {
		if rail.Stations[i].ID == place {
			return rail.Stations[i].Label()
		}
	}
	for i, section := range rail.Sections {
		if section.Name == place {
			return rail.SectionLabel(i)
		}
	}
	return place
}

// Change names the places of a change.
func Change(rail *railway.Network, c timetable.Change) timetable.Change {
	c.Place = Place(rail, c.Place)
	c.At = Place(rail, c.At)
	if c.Kind == timetable.ChangeMeet || c.Kind == timetable.ChangeOvertake {
		c.Was = Place(rail, c.Was)
		c.Is = Place(rail, c.Is)
	}
	return c
}

// Conflict names the places of a conflict.
func Conflict(rail *railway.Network, c timetable.Conflict) timetable.Conflict {
	c.From = Place(rail, c.From)
	c.To = Place(rail, c.To)
	return c
}

// Amendment names the places of an amendment.
func Amendment(rail *railway.Network, a timetable.Amendment) timetable.Amendment {
	a.Stops = slices.Clone(a.Stops)
	for i, stop := range a.Stops {
		a.Stops[i].Station = Place(rail, stop.Station)
	}
	a.Reason.From = Place(rail, a.Reason.From)
	a.Reason.To = Place(rail, a.Reason.To)
	return a
}

// TimeToday is the time of a change on the dispatcher's clock. What came before today keeps its own day's time.
func TimeToday(c timetable.Change) plan.Time {
	today := c.Time + plan.At(24*c.DayOffset, 0)
	if today < 0 {
		return c.Time
	}
	return today
}

// Disruption names the stations of a disruption.
func Disruption(rail *railway.Network, disruption timetable.Disruption) timetable.Disruption {
	value := reflect.Indirect(reflect.ValueOf(disruption))
	named := reflect.New(value.Type()).Elem()
	named.Set(value)
	for _, name := range []string{"Station", "ToStation"} { // every kind has the first
		if field := named.FieldByName(name); field.IsValid() {
			field.SetString(Place(rail, field.String()))
		}
	}
	labelled, _ := named.Interface().(timetable.Disruption)
	return labelled
}
