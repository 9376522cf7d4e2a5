package cpn

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/railtime/railtime/export/cpn/internal/sml"
	"github.com/railtime/railtime/internal/bridge"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// A schedule is a timetable as the models see it: integer train numbers, and times in ticks.
type schedule struct {
	rail    *railway.Network
	options Options
	start   plan.Time
	unitS   int
	trains  []train
	own     int // of the trains; any others are visitors from the days around
	// leadIn is the ticks before the start at which the net's clock reads 0, for visitors from the day before.
	leadIn   int
	resolved *trains.Timetable
	words    []string // each station's part of an identifier
}

type train struct {
	trains.Train
	number int
}

func newSchedule(t *timetable.Timetable, options Options) (*schedule, error) {
	resolved, err := bridge.Resolve(t)
	if err != nil {
		return nil, err
	}
	rail, running := resolved.Railway, resolved.Running()
	unit := cmp.Or(options.Unit, time.Minute)
	if unit < time.Second || unit > time.Hour || unit%time.Second != 0 {
		return nil, railway.InputError("the CPN time unit %v is not whole seconds up to an hour; give 1s or 1m", unit)
	}
	if options.byClass() && !options.ClassSpeeds.usable() {
		return nil, railway.InputError("a class speed is out of range; give three from 1 to 1000 km/h")
	}
	s := &schedule{rail: rail, resolved: resolved, own: len(running), options: options, unitS: int(unit / time.Second), words: sml.Words(rail.StationIDs())}
	for _, t := range running {
		s.trains = append(s.trains, train{Train: t})
	}
	if options.Start != nil {
		s.start = *options.Start
	} else if len(s.trains) > 0 {
		first := slices.MinFunc(s.trains, func(a, b train) int { return cmp.Compare(a.Calls[0].Departure, b.Calls[0].Departure) })
		s.start = first.Calls[0].Departure / 3600 * 3600
	}
	s.number()
	return s, nil
}

// addVisitors adds the trains of other days that the timetable's own can meet.
func (s *schedule) addVisitors() {
	for _, visitor := range s.resolved.Later() {
		if s.trains = append(s.trains, train{Train: visitor}); visitor.Calls[0].Arrival < s.start {
			early := s.ticks(int(s.start - visitor.Calls[0].Arrival))
			s.start, s.leadIn = s.start-plan.Time(early*s.unitS), s.leadIn+early
		}
	}
	if s.own < len(s.trains) {
		s.options.Warn = nil // of the timetable's own numbers it has warned already
		s.number()
	}
}

func (s *schedule) warn(format string, args ...any) {
	if s.options.Warn != nil {
		s.options.Warn(fmt.Sprintf(format, args...))
	}
}

// ticksUp rounds a time up, so that no train leaves early.
func (s *schedule) ticksUp(time plan.Time) int { return s.ticksDown(time + plan.Time(s.unitS) - 1) }

func (s *schedule) ticksDown(time plan.Time) int {
	seconds := int(time - s.start)
	if seconds < 0 {
		seconds -= s.unitS - 1
	}
	return seconds / s.unitS
}

// entry is when a train may take its track at its first station.
func (s *schedule) entry(t train) int { return max(s.ticksDown(t.Calls[0].Arrival), 0) }

func classOfNumber(number int) plan.Class {
	switch {
	case number < 100:
		return plan.Express
	case number < 200:
		return plan.Rapid
	}
	return plan.Normal
}

// class is one of the three that the models know.
func (t *train) class() plan.Class {
	if class := t.Service.Train.Class; class == plan.Express || class == plan.Rapid {
		return class
	}
	return plan.Normal
}

// number keeps each train's number if the models can use it, and finds a stand-in if not.
func (s *schedule) number() {
	used := map[int]bool{}
	for i := range s.trains {
		t := &s.trains[i]
		number, err := strconv.ParseUint(t.Number, 10, 30)
		if t.number != 0 {
			used[t.number] = true
		} else if err == nil && number > 0 && int(number)%2 != railway.Way(t.Direction) && !used[int(number)] {
			t.number, used[int(number)] = int(number), true
		}
	}
	var misleading []string
	next := map[plan.Class][2]int{plan.Express: {1, 2}, plan.Rapid: {101, 100}, plan.Normal: {201, 200}}
	for i := range s.trains {
		t := &s.trains[i]
		if free, way := next[t.class()], railway.Way(t.Direction); t.number == 0 {
			for used[free[way]] {
				free[way] += 2
			}
			t.number, used[free[way]], next[t.class()] = free[way], true, free
		}
		if classOfNumber(t.number) != t.class() {
			misleading = append(misleading, strconv.Itoa(t.number))
		}
	}
	if len(misleading) > 0 {
		s.warn("%d trains, from number %s, are outside the numbers of their class; a model that takes speed from the number will run them at another class's speed",
			len(misleading), misleading[0])
	}
}

func (t *train) renumbered() bool { return strconv.Itoa(t.number) != t.Number }

// leavesAt lists the trains that end at a station.
func (s *schedule) leavesAt(station int) []string {
	numbers := []string{}
	for _, t := range s.trains {
		if t.Station(t.Last()) == station {
			numbers = append(numbers, sml.Int(t.number))
		}
	}
	return numbers
}

// speedClass is the class whose speed the existing models give the train. A repeat runs as the train that it repeats.
func (t *train) speedClass() plan.Class {
	if number, err := strconv.ParseUint(t.Number, 10, 30); t.Visiting && err == nil {
		return classOfNumber(int(number))
	}
	return classOfNumber(t.number)
}
