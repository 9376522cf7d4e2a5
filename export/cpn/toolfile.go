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

// WriteToolFile writes the XML file of the tool that builds the existing models. Its times are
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
	if err := s.rail.NeedRow("the modelling tool's file"); err != nil {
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
	return writeXML(w, fmt.Sprintf("<?xml version=\"1.0\" encoding=\"utf-8\"?>\n%s%v -->", startComment, s.start), tag("RailModel").add(s.units()...).add(
		list, tag("TrainParam").add(speed(expressParam, speeds.ExpressKmh), speed(rapidParam, speeds.RapidKmh), speed(normalParam, speeds.NormalKmh))))
}

// units lists the stations and rails in the order of an inbound train.
func (s *schedule) units() []*element {
	const spacing = 120
	var units, behind []*element
	taken := s.rail.StationIDs()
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
	for i, station := range slices.Backward(s.rail.Stations) {
		place("Station", tracksParam, strconv.Itoa(len(station.Uses)), station.ID)
		behind[0].add(s.junctionLists(i)...)
		if i == 0 {
			break
		}
		rails := []string{railName()}
		if !s.rail.Sections[i-1].Single {
			rails = append(rails, railName())
		}
		place("Rail", lengthParam, strconv.FormatFloat(math.Abs(station.Km-s.rail.Stations[i-1].Km)*60, 'g', 10, 64), rails...)
	}
	return units
}

// junctionLists names the trains that join or leave the line at a station, if it is a junction or must act as one.
func (s *schedule) junctionLists(station int) []*element {
	ins, outs := tag("TrainIns"), tag("TrainOuts")
	entry := func(name string, t train, ticks int) *element {
		return tag(name, "trNo", strconv.Itoa(t.number), "time", strconv.Itoa(ticks))
	}
	for _, t := range s.trains {
		if t.Station(0) == station {
			ins.add(entry("TrainIn", t, s.entry(t)))
		}
		if t.Station(t.Last()) == station {
			outs.add(entry("TrainOut", t, s.ticksUp(t.Calls[t.Last()].Departure)))
		}
	}
	inner := station > 0 && station < len(s.rail.Stations)-1
	if s.rail.Stations[station].Junction || inner && len(ins.children)+len(outs.children) > 0 {
		return []*element{ins, outs}
	}
	return nil
}

func (c ClassSpeeds) trainType(class plan.Class) plan.TrainType {
	return plan.TrainType{ID: string(class), Class: class, MaxSpeedKmh: c.of(class), AccelMS2: 0.6, BrakeMS2: 0.7}
}
