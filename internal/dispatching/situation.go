package dispatching

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// A situation is a timetable under its disruptions, on the clock of the day on which they happen.
type situation struct {
	*trains.Timetable
	model    *railway.Model
	options  Options
	incident trains.Incident
	now      plan.Time
	warnings []string
	// earlier holds the trains of the result before, if the timetable is one.
	earlier map[TrainName]*trains.Train
	// routedTracks holds the tracks that trains must keep, since their routes are set.
	routedTracks map[trains.CallOf]int
}

func newSituation(source *trains.Source, disruptions []trains.Disruption, options Options) (*situation, error) {
	given, err := trains.Of(source)
	if err != nil {
		return nil, err
	}
	// The disruptions that still hold are given again, and one day of a week is rescheduled with the rest.
	fresh := *source
	fresh.Incidents = nil
	fresh.Trains = slices.Concat(source.Trains, source.Neighbours)
	fresh.Neighbours = nil
	if options.Day.String() != "" && given.HasDaysAround() {
		fresh.Trains = unfold(given, options.Day)
		fresh.OtherDays = nil
	}
	resolved, err := trains.On(given.Railway, fresh)
	if err != nil {
		return nil, err
	}
	if err := resolved.CheckDay(options.Day); err != nil {
		return nil, err
	}
	s := &situation{Timetable: resolved.SeenFrom(options.Day), options: options}
	if source.Rescheduled {
		s.earlier = map[TrainName]*trains.Train{}
		for _, train := range each(s.Listed()) {
			s.earlier[nameOf(train)] = train
		}
	}
	s.incident, s.warnings, err = s.Admit(disruptions, options.Now)
	if err != nil {
		return nil, err
	}
	s.now = s.incident.Now
	s.warnOfLifted(source.Incidents)
	if err := s.takeReports(); err != nil {
		return nil, err
	}
	if err := s.takeRoutes(); err != nil {
		return nil, err
	}
	s.model = s.Railway.Model()
	return s, s.checkInTime()
}

func (s *situation) takeRoutes() error {
	s.routedTracks = map[trains.CallOf]int{}
	for _, route := range s.options.Routes {
		named := trains.Disruption{Train: route.Train, Station: route.Station, Visit: route.Visit}
		train, call, err := s.Locate(named, s.Origin, s.now)
		if err != nil {
			return railway.InputError("the route of %s into %s: %v", route.Train, route.Station, err)
		}
		if call >= 0 && call <= train.Last() && train.CheckTracks(call) == nil {
			s.routedTracks[train.CallOf(call)] = train.Calls[call].Track
		}
	}
	return nil
}

// unfold makes a week of a daily timetable, in which today is the timetable's own day.
func unfold(t *trains.Timetable, today plan.Day) (week []trains.Given) {
	for day := plan.Monday; day <= plan.Sunday; day++ {
		list := t.Trains
		if day != today {
			list = t.DayAround(trains.DaysRoundTheWeek(today, day))
		}
		for _, train := range list {
			own := *train.Given
			own.Day = day
			own.DayOffset = 0
			week = append(week, own)
		}
	}
	return week
}

// takeReports makes the trains run as any reports say, before anything is decided.
func (s *situation) takeReports() error {
	if !slices.ContainsFunc(s.incident.Disruptions, trains.Disruption.IsReport) {
		return nil
	}
	reported, err := s.Reported(s.incident)
	if err != nil {
		return err
	}
	resolved, err := trains.On(s.Railway, reported)
	if err != nil {
		return err
	}
	s.Timetable = resolved.SeenFrom(s.options.Day)
	return nil
}

func (s *situation) warnOfLifted(remembered []trains.Incident) {
	for _, incident := range remembered {
		isOfToday := cmp.Or(incident.Day, s.Origin) == s.Origin
		for _, d := range incident.Disruptions {
			couldHold := isOfToday && !d.OfTrain() && d.During.End > s.now
			if couldHold && !slices.Contains(s.incident.Disruptions, d) {
				const warning = "the earlier %v in %v is taken as lifted; give it again if it still holds"
				s.warnings = append(s.warnings, fmt.Sprintf(warning, d, d.During))
			}
		}
	}
}

// checkInTime refuses a delay or a cancellation that comes too late for its train.
func (s *situation) checkInTime() error {
	var faults plan.InputErrors
	for _, d := range s.incident.Disruptions {
		if !d.OfTrain() || d.IsReport() {
			continue
		}
		train, call, err := s.Locate(d, s.Origin, s.now)
		if err != nil {
			return err
		}
		if fault := s.tooLate(d, train, call); fault != "" {
			faults = append(faults, &plan.InputError{Message: fmt.Sprintf("%v: %s", d, fault)})
		}
	}
	if faults != nil {
		return faults
	}
	return nil
}

func (s *situation) tooLate(d trains.Disruption, train *trains.Train, call int) string {
	if call < 0 || call > train.Last() {
		return "" // it no longer gets there
	}
	at := train.Calls[call]
	delayedUntil := s.Planned(train, call).End + plan.Time(trains.Seconds(d.By))
	left := train.GivenCall(call).Departure
	motion, isMoving := train.MotionAt(s.now)
	switch {
	case d.Kind == trains.Delay && at.Departure < min(s.now, delayedUntil):
		return fmt.Sprintf("it left at %v, before now (%v); give an earlier now, or a later station", left, s.now)
	case d.Kind == trains.Delay || call == train.Last():
	case at.Departure < s.now:
		return fmt.Sprintf("it left %s at %v, before now (%v); end it at a station that it has yet to leave",
			at.Station, left, s.now)
	case isMoving && train.TooNear(motion, call):
		return fmt.Sprintf("it is too near %s to stop there, at now (%v); give an earlier now, or a later station",
			at.Station, s.now)
	}
	return ""
}
