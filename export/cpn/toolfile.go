package cpn

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/railtime/railtime/internal/guard"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// The tool's own spellings.
const (
	tracksParam  = "Train Buffer"
	lengthParam  = "Lenght" // as the tool has it
	expressParam = "Express Train Speed (km/hr)"
	rapidParam   = "Rapid Train Speed (km/hr)"
	normalParam  = "Normal TrainSpeed (km/hr)"
)

// startComment carries the clock's start, for which the format has no place.
const startComment = "<!-- Minute 0 is at "

func usualSpeeds() ClassSpeeds { return ClassSpeeds{120, 100, 75} }

// WriteToolFile writes one line as the XML file of the tool that builds the existing models. Its times are
// always minutes, and its speeds 120, 100 and 75 km/h unless the options give others.
func WriteToolFile(w io.Writer, t *timetable.Timetable, options Options) error {
	if err := guard.Writer(w); err != nil {
		return err
	}
	options.Unit = time.Minute
	s, err := newSchedule(t, options)
	if err != nil {
		return err
	}
	line, err := newToolLine(s)
	if err != nil {
		return err
	}
	avoid, warn := s.avoidNoStop()
	defer warn()
	list := tag("TrainList")
	for _, t := range s.trains {
		train := tag("Train", "trNo", strconv.Itoa(t.number))
		for _, call := range t.Calls {
			if call.Kind != trains.Pass {
				train.add(tag("TrainTime", "stationName", call.Station, "outTime", strconv.Itoa(avoid(s.ticksUp(call.Departure)))))
			}
		}
		if list.add(train); t.renumbered() {
			s.warn("train %s is written as %d, since the tool needs an integer that is odd going out and even going in", t.Name(), t.number)
		}
	}
	speeds := cmp.Or(options.ClassSpeeds, usualSpeeds())
	speed := func(name string, kmh float64) *element {
		return tag("trainParam", "name", name, "value", fmt.Sprint(kmh))
	}
	return writeXML(w, fmt.Sprintf("<?xml version=\"1.0\" encoding=\"utf-8\"?>\n%s%v -->\n%s", startComment, s.start, line.comment()), tag("RailModel").add(line.units()...).add(
		list, tag("TrainParam").add(speed(expressParam, speeds.ExpressKmh), speed(rapidParam, speeds.RapidKmh), speed(normalParam, speeds.NormalKmh))))
}

// units lists the stations and rails in the order of an inbound train.
func (l *toolLine) units() []*element {
	const spacing = 120
	var units, behind []*element
	taken := l.rail.StationIDs()
	place := func(kind, param, value string, names ...string) {
		var row []*element
		for i, name := range names {
			unit := tag("RailUnit", "name", name, "type", kind, "x", strconv.Itoa(spacing*(len(units)+1-i)), "y", strconv.Itoa(spacing*(i+1))).add(
				tag("UnitParam").add(tag("Param", "name", param, "value", value)), tag("Connector"))
			for _, other := range behind {
				other.children[1].add(tag("ConnectedUnit", "name", name, "dir", "OUT"))
				unit.children[1].add(tag("ConnectedUnit", "name", other.attributes[1], "dir", "IN"))
			}
			units, row = append(units, unit), append(row, unit)
		}
		behind = row
	}
	railName := func() string {
		for n := 1; ; n++ {
			if name := fmt.Sprint("Rail", n); !slices.Contains(taken, name) {
				taken = append(taken, name)
				return name
			}
		}
	}
	for i, index := range slices.Backward(l.Stations) {
		station := &l.rail.Stations[index]
		place("Station", tracksParam, strconv.Itoa(len(station.Uses)), station.ID)
		behind[0].add(l.junctionLists(i)...)
		if i == 0 {
			break
		}
		rails := []string{railName()}
		if !l.rail.Sections[l.links[i-1].Section].Single {
			rails = append(rails, railName())
		}
		place("Rail", lengthParam, strconv.FormatFloat(math.Abs(l.Km[i]-l.Km[i-1])*60, 'g', 10, 64), rails...)
	}
	return units
}

// junctionLists names the trains that join or leave the line at a station, if it is a junction or must act as one.
func (l *toolLine) junctionLists(row int) []*element {
	ins, outs, station := tag("TrainIns"), tag("TrainOuts"), &l.rail.Stations[l.Stations[row]]
	entry := func(name string, t train, ticks int) *element {
		return tag(name, "trNo", strconv.Itoa(t.number), "time", strconv.Itoa(ticks))
	}
	for _, t := range l.trains {
		if t.Calls[0].Station == station.ID {
			ins.add(entry("TrainIn", t, l.entry(t)))
		}
		if t.Calls[t.Last()].Station == station.ID {
			outs.add(entry("TrainOut", t, l.ticksUp(t.Calls[t.Last()].Departure)))
		}
	}
	inner := row > 0 && row < len(l.Stations)-1
	if station.Junction || inner && len(ins.children)+len(outs.children) > 0 {
		return []*element{ins, outs}
	}
	return nil
}

func (c ClassSpeeds) trainType(class plan.Class) plan.TrainType {
	return plan.TrainType{ID: string(class), Class: class, MaxSpeedKmh: c.of(class), AccelMS2: 0.6, BrakeMS2: 0.7}
}
