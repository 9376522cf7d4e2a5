package railway

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/railtime/railtime/headway/motion"
	"github.com/railtime/railtime/internal/railway/blocking"
	"github.com/railtime/railtime/internal/railway/topology"
	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/plan"
)

// A Service is one pattern in one direction, or the route of a train that has no pattern. Leg i runs from call i to
// call i+1.
type Service struct {
	Pattern   string
	Direction plan.Direction
	Weight    int
	Train     plan.TrainType
	Calls     []Call
	Links     []topology.Link // by leg
	// Empty marks a run with no passengers. It needs no dwell and no platform, and weighs nothing.
	Empty bool
	// Err says why the service cannot run, where the plan asks for none of its trains.
	Err error

	// allStops is the service of which this one leaves out some stops, if it does.
	allStops *Service
	network  *Network
	track    []motion.Stretch
	bearings []bearing           // by leg
	signals  []*blocking.Signals // by leg; nil where the headway is fixed
	fixed    []fixedLeg
	physics  map[[2]int][]float64 // by the two stands; nil where the train stalls
	legs     []Leg
	slowed   map[slowKey]*Service
	shared   map[*Service][]Stretch
}

// A Call is a station on a service's route, which may come to it more than once.
type Call struct {
	Station int
	Stop    bool
	Skips   bool // its pattern stops there, but this train has been told not to
	DwellS  int  // 0 unless it is a stop
	// PositionM rises along the route, from no zero in particular.
	PositionM float64
	// Heading says which of the station's tracks are open to the train. It is both where it reverses.
	Heading plan.Direction
}

// A fixedLeg is a leg's share of a time from the times table.
type fixedLeg struct {
	given    bool
	seconds  int
	physicsS float64 // with no hold
	// In a slow zone it takes leastS, and where the limit binds, no less than the physics.
	leastS  int
	limited bool
}

// Pace says whether running times include the recovery allowance.
type Pace bool

// The two paces.
const (
	FlatOut       Pace = false
	WithAllowance Pace = true
)

// neverS stands for the time of a leg on which the train would stall.
const neverS = 7 * 24 * 3600

func (n *Network) addServices() error {
	times := map[string][]plan.FixedTime{}
	for _, row := range n.Plan.Times {
		times[row.Pattern] = append(times[row.Pattern], row)
	}
	var faults plan.InputErrors
	for i, pattern := range n.Plan.Patterns {
		n.patternIndex[pattern.ID] = i
		train := n.Plan.Trains[slices.IndexFunc(n.Plan.Trains, func(t plan.TrainType) bool {
			return t.ID == pattern.Train
		})]
		route := n.routeOf(pattern)
		n.longestM = max(n.longestM, train.LengthM)
		for _, direction := range plan.Both.Each() {
			if direction == plan.In {
				route = route.Reversed()
			}
			s := n.newService(route, train)
			s.Pattern = pattern.ID
			s.Direction = direction
			s.Weight = cmp.Or(pattern.Weight, 1)
			s.Err = s.applyTimes(times[pattern.ID])
			if s.Err != nil && s.AskedFor() {
				faults = append(faults, &plan.InputError{Sheet: "profile", Message: s.Err.Error()})
			}
			if err := s.checkReach(); err != nil && s.Err == nil {
				s.Err = err
				if s.AskedFor() {
					faults = append(faults, &plan.InputError{Sheet: "signals", Message: err.Error()})
				}
			}
			n.Services = append(n.Services, s)
		}
	}
	if faults != nil {
		return faults
	}
	return nil
}

// DwellS is the least stop at a station, for a pattern that sets none of its own.
func (n *Network) DwellS(station int) int {
	return *cmp.Or(n.Stations[station].DwellS, &n.Settings.DwellS)
}

func (n *Network) reversalS() int {
	const usualS = 300
	return *cmp.Or(n.Settings.ReversalS, new(usualS))
}

// LengthM is that of the whole route.
func (s *Service) LengthM() float64 { return s.Calls[len(s.Calls)-1].PositionM - s.Calls[0].PositionM }

// NeedsPlatform reports whether the train may stop only at one.
func (s *Service) NeedsPlatform() bool { return s.Train.Class != plan.Freight && !s.Empty }

// Railway returns the railway that the service runs on.
func (s *Service) Railway() *Network { return s.network }

// AskedFor reports whether the plan asks for any train of the service.
func (s *Service) AskedFor() bool {
	return slices.ContainsFunc(s.network.Plan.Clockface, func(c plan.Clockface) bool {
		return c.Pattern == s.Pattern && slices.Contains(c.Direction.Each(), s.Direction)
	}) || slices.ContainsFunc(s.network.Plan.Frequency, func(f plan.Frequency) bool {
		return f.Pattern == s.Pattern && slices.Contains(f.Direction.Each(), s.Direction) &&
			slices.ContainsFunc(f.Trains, func(count int) bool { return count > 0 })
	})
}

// CallsAt yields the calls at a station, in order.
func (s *Service) CallsAt(station int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for i := range s.Calls {
			if s.Calls[i].Station == station && !yield(i) {
				return
			}
		}
	}
}

// Visit says which of the route's visits to its station a call is, from 1. It is 0 if there is only one.
func (s *Service) Visit(call int) int {
	visits := slices.Collect(s.CallsAt(s.Calls[call].Station))
	if len(visits) == 1 {
		return 0
	}
	return slices.Index(visits, call) + 1
}

// CallAt returns the first call at a station, or -1 if the route does not reach it.
func (s *Service) CallAt(station int) int {
	return slices.IndexFunc(s.Calls, func(c Call) bool { return c.Station == station })
}

// Section returns the section that a leg runs over.
func (s *Service) Section(leg int) int { return s.Links[leg].Section }

// Over returns the direction in which a leg runs over its section.
func (s *Service) Over(leg int) plan.Direction { return DirectionOf(s.Links[leg]) }

// Stops marks the calls at which the pattern stops.
func (s *Service) Stops() []bool {
	stops := make([]bool, len(s.Calls))
	for i, call := range s.Calls {
		stops[i] = call.Stop
	}
	return stops
}

// applyTimes takes the pattern's rows of the times table, and checks that it can run at all.
func (s *Service) applyTimes(rows []plan.FixedTime) error {

	given := map[[2]int]plan.FixedTime{}
	dwells := map[int]*int{}
	for _, row := range rows {
		from := s.network.stationIndex[row.From]
		to := s.network.stationIndex[row.To]
		given[[2]int{from, to}], dwells[to] = row, cmp.Or(row.DwellS, dwells[to])
	}
	s.Calls[0].DwellS = *cmp.Or(dwells[s.Calls[0].Station], &s.Calls[0].DwellS)
	for from, to := range topology.Hops(s.Stops()) {
		// A direction's own row comes before the other's.
		start := s.Calls[from]
		end := &s.Calls[to]
		own := given[[2]int{start.Station, end.Station}]
		end.DwellS = *cmp.Or(own.DwellS, dwells[end.Station], &end.DwellS)
		if end.Heading == plan.Both {
			end.DwellS = max(end.DwellS, s.network.reversalS())
		}
		physics, err := s.hop(from, to)
		if err != nil {
			return err
		}
		if runS := cmp.Or(own.RunS, given[[2]int{end.Station, start.Station}].RunS); runS != nil {
			s.share(from, physics, *runS)
		}
	}
	return nil
}

// share splits a fixed time among legs in whole seconds that add up to it.
func (s *Service) share(from int, physics []float64, runS int) {
	total := 0.0
	sofar := 0.0
	given := 0
	for _, seconds := range physics {
		total += seconds
	}
	for i, seconds := range physics {
		sofar += seconds
		upTo := int(math.Round(float64(runS) * sofar / total))
		s.fixed[from+i] = fixedLeg{given: true, seconds: upTo - given, physicsS: seconds}
		given = upTo
	}
}

// Curve returns the fastest run between two calls at which the train stands.
func (s *Service) Curve(from, to int) (*motion.Curve, error) {
	return s.CurveFrom(s.Calls[from].PositionM, to)
}

// CurveFrom is [Service.Curve] from a stand anywhere on the route.
func (s *Service) CurveFrom(positionM float64, to int) (*motion.Curve, error) {
	curve, err := motion.Fastest(s.Train, s.trackFrom(positionM), positionM, s.Calls[to].PositionM)
	if stall, ok := errors.AsType[*motion.StallError](err); ok {
		return nil, fmt.Errorf(
			"train type %s stalls at km %.3f going %s as pattern %s; "+
				"give it more traction or less mass, or check the gradient",
			s.Train.ID, s.Km(stall.AtM), s.Direction, s.Pattern)
	}
	return curve, err
}

// hop returns the physical seconds of each leg between two stands.
func (s *Service) hop(from, to int) ([]float64, error) {
	if legs, ok := s.physics[[2]int{from, to}]; ok {
		return legs, nil
	}
	curve, err := s.Curve(from, to)
	if err != nil {
		return nil, err
	}
	legs := make([]float64, to-from)
	for i := range legs {
		legs[i] = curve.At(s.Calls[from+i+1].PositionM).TimeS - curve.At(s.Calls[from+i].PositionM).TimeS
	}
	s.physics[[2]int{from, to}] = legs
	return legs, nil
}

// PhysicsS is the unrounded time of a leg between stands at two calls, by physics alone.
func (s *Service) PhysicsS(leg, from, to int) float64 {
	legs, err := s.hop(from, to)
	if err != nil {
		return neverS
	}
	return legs[leg-from]
}

// LegS is the least whole seconds of a leg, between stands at two calls.
func (s *Service) LegS(leg, from, to int, pace Pace) int {
	seconds := s.PhysicsS(leg, from, to)
	if fixed := s.fixed[leg]; fixed.given {
		if fixed.limited {
			fixed.leastS = max(fixed.leastS, RoundUp(seconds))
		}
		return max(fixed.seconds+RoundUp(max(seconds-fixed.physicsS, 0)), fixed.leastS)
	}
	if pace == WithAllowance {
		seconds *= 1 + s.network.Settings.AllowancePct/100
	}
	return RoundUp(seconds)
}

// RoundUp rounds to whole seconds, so that float noise adds none.
func RoundUp(seconds float64) int { return int(math.Ceil(seconds - 1e-6)) }

// LegsS is the least whole seconds of each leg, for a train that stands at the marked calls.
// A shorter list than the route is a train that ends early.
func (s *Service) LegsS(stands []bool, pace Pace) []int {
	legs := make([]int, 0, len(stands))
	for from, to := range topology.Hops(stands) {
		for leg := from; leg < to; leg++ {
			legs = append(legs, s.LegS(leg, from, to, pace))
		}
	}
	return legs
}

// Unhindered returns the arrival and departure at each call on an empty line,
// in seconds from the first departure.
func (s *Service) Unhindered() (arrivals, departures []int) {
	arrivals = []int{-s.Calls[0].DwellS}
	departures = []int{0}
	for leg, seconds := range s.LegsS(s.Stops(), WithAllowance) {
		arrivals = append(arrivals, departures[leg]+seconds)
		departures = append(departures, arrivals[leg+1]+s.Calls[leg+1].DwellS)
	}
	return arrivals, departures
}

// Label names the service's pattern, or else its type of train.
func (s *Service) Label() string { return cmp.Or(s.Pattern, s.Train.ID) }

// LabelIn is [Service.Label] for people to read. It tells an empty run from a train with a route of its own.
func (s *Service) LabelIn(say words.Printer) string {
	if s.Empty {
		return say.F("empty %s", s.Train.ID)
	}
	return s.Label()
}
