// Package model states a railway in the solver's terms.
package model

import (
	"github.com/railtime/railtime/internal/blocking"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/solver"
	"github.com/railtime/railtime/plan"
)

// A Model is a line for the solver, and the services on it.
type Model struct {
	Line *solver.Line

	kinds    map[*blocking.Stairway]int
	services map[serviceKey]*solver.Service
}

type serviceKey struct {
	service *railway.Service
	pace    railway.Pace
}

// New converts a line.
func New(line *railway.Line) *Model {
	m := &Model{Line: &solver.Line{}, kinds: map[*blocking.Stairway]int{}, services: map[serviceKey]*solver.Service{}}
	ways := map[plan.Direction]solver.Way{plan.Out: solver.Out, plan.In: solver.In, plan.Both: solver.BothWays}
	for _, s := range line.Stations {
		station := solver.Station{PlatformGap: s.PlatformGapS, ArrivalGap: s.ArrivalGapS}
		for _, use := range s.Uses {
			station.Tracks = append(station.Tracks, ways[use])
		}
		m.Line.Stations = append(m.Line.Stations, station)
	}
	for _, s := range line.Sections {
		m.Line.Sections = append(m.Line.Sections, solver.Section{Single: s.Single, Absolute: s.Absolute, Headway: s.HeadwayS, Clearance: s.ClearanceS})
	}
	if line.Signalled {
		m.addSignals(line)
	}
	return m
}

// addSignals tabulates the headway between every two runs over each signalled section.
func (m *Model) addSignals(line *railway.Line) {
	stairways := make([][2][]*blocking.Stairway, len(line.Sections))
	for _, service := range line.Services {
		if service.Err != nil {
			continue
		}
		for leg, ways := range service.Legs() {
			list := &stairways[service.Section(leg)][railway.Way(service.Direction)]
			for _, row := range ways.Runs {
				for _, run := range row {
					if run.Stairway != nil {
						m.kinds[run.Stairway], *list = len(*list), append(*list, run.Stairway)
					}
				}
			}
		}
	}
	for section, ways := range stairways {
		for way, list := range ways {
			if list != nil {
				m.Line.Sections[section].Signals[way] = tabulate(list)
			}
		}
	}
}

func tabulate(stairways []*blocking.Stairway) *solver.Signals {
	signals := &solver.Signals{}
	for _, leader := range stairways {
		row := make([]blocking.Headway, len(stairways))
		for i, follower := range stairways {
			row[i] = blocking.Between(leader, follower)
			signals.Longest = max(signals.Longest, row[i].EnterS, row[i].LeaveS)
		}
		signals.Least, signals.Between = append(signals.Least, leader.LeastS), append(signals.Between, row)
	}
	return signals
}

// Service converts a service, with its running times at a pace.
func (m *Model) Service(s *railway.Service, pace railway.Pace) *solver.Service {
	if known, ok := m.services[serviceKey{s, pace}]; ok {
		return known
	}
	service := &solver.Service{Way: solver.Way(railway.Way(s.Direction)), Weight: s.Weight}
	for i, call := range s.Calls {
		service.Calls = append(service.Calls, solver.Call{Station: call.Station, Stop: call.Stop, CanHold: s.CanHold(i), Dwell: call.DwellS})
	}
	for i, ways := range s.Legs() {
		leg := solver.Leg{NearFrom: ways.NearFrom, NearTo: ways.NearTo, Runs: make([][]solver.Run, len(ways.Runs))}
		for row, runs := range ways.Runs {
			for _, run := range runs {
				leg.Runs[row] = append(leg.Runs[row], solver.Run{
					Seconds: s.LegS(i, run.From, run.To, pace), Kind: m.kinds[run.Stairway], Lead: run.LeadS, Tail: run.TailS,
				})
			}
		}
		service.Legs = append(service.Legs, leg)
	}
	m.services[serviceKey{s, pace}] = service
	return service
}

// Closures converts the restrictions that close something.
func Closures(restrictions []railway.Restriction) (sections []solver.Closure, tracks []solver.TrackClosure) {
	for _, r := range restrictions {
		from, until, way := int(r.During.Start), int(r.During.End), solver.BothWays
		if len(r.Direction.Each()) == 1 {
			way = solver.Way(railway.Way(r.Direction))
		}
		switch r.Kind {
		case railway.SectionClosed:
			sections = append(sections, solver.Closure{Section: r.Section, Way: way, From: from, Until: until})
		case railway.TrackClosed:
			tracks = append(tracks, solver.TrackClosure{Station: r.Station, Track: r.Track - 1, From: from, Until: until})
		case railway.SlowZone:
		}
	}
	return sections, tracks
}

// SlowZones converts the slow zones that lie on a service's first so many legs.
func (m *Model) SlowZones(s *railway.Service, legs int, restrictions []railway.Restriction) (zones []solver.Slow) {
	for _, r := range restrictions {
		for leg := 0; r.Kind == railway.SlowZone && leg < legs; leg++ {
			if !r.Covers(s, leg) {
				continue
			}
			zone := solver.Slow{Leg: leg, From: int(r.During.Start), Until: int(r.During.End)}
			if slowed := s.Slowed(leg, r.SpeedKmh); slowed != nil {
				zone.Service = m.Service(slowed, railway.FlatOut)
			}
			zones = append(zones, zone)
		}
	}
	return zones
}
