// Package headway says how long trains take, and how closely they may follow each other.
//
// [RunningTimes] and [NonStop] give times from acceleration and braking. [Gaps] gives the least
// gap between each two patterns. These are the figures that package timetable schedules by.
package headway

import (
	"slices"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/railway/topology"
	"github.com/railtime/railtime/internal/text/suggest"
	"github.com/railtime/railtime/plan"
)

// A Journey is one pattern in one direction on an empty line.
type Journey struct {
	Pattern   string         `json:"pattern"`
	Direction plan.Direction `json:"direction"`
	Legs      []Leg          `json:"legs"`
	// TotalS runs from the first departure to the last arrival, dwells included.
	TotalS int `json:"total_s"`
}

// A Leg is a run between neighbouring stations.
type Leg struct {
	From string  `json:"from"`
	To   string  `json:"to"`
	Km   float64 `json:"km"`
	// PhysicsS is the unrounded fastest time. LeastS is that rounded up, or the plan's fixed
	// time. PlannedS adds the allowance.
	PhysicsS float64 `json:"physics_s"`
	LeastS   int     `json:"least_s"`
	PlannedS int     `json:"planned_s"`
	Stops    bool    `json:"stops"`
	DwellS   int     `json:"dwell_s"`
	// HoldS is the time lost in braking and starting if the train is held where it would pass.
	HoldS int `json:"hold_s"`
}

// RunningTimes returns every pattern's journey, out and then in.
// It leaves out one that would stall, if the plan asks for none of its trains.
func RunningTimes(p *plan.Plan) ([]Journey, error) {
	rail, err := railway.New(p)
	if err != nil {
		return nil, err
	}
	journeys := []Journey{}
	for _, service := range rail.PatternServices() {
		if service.Err == nil {
			journeys = append(journeys, journeyOf(rail, service))
		}
	}
	return journeys, nil
}

func journeyOf(rail *railway.Network, s *railway.Service) Journey {
	arrivals, _ := s.Unhindered()
	journey := Journey{Pattern: s.Pattern, Direction: s.Direction, TotalS: arrivals[len(arrivals)-1]}
	for first, last := range topology.Hops(s.Stops()) {
		for i := first; i < last; i++ {
			from, to := s.Calls[i], s.Calls[i+1]
			leg := Leg{
				From: rail.Stations[from.Station].ID, To: rail.Stations[to.Station].ID, Km: (to.PositionM - from.PositionM) / 1000,
				PhysicsS: s.PhysicsS(i, first, last), LeastS: s.LegS(i, first, last, railway.FlatOut),
				PlannedS: s.LegS(i, first, last, railway.WithAllowance), Stops: to.Stop, DwellS: to.DwellS,
			}
			if !to.Stop && s.CanHold(i+1) {
				leg.HoldS = hopS(s, first, i+1) + hopS(s, i+1, last) - hopS(s, first, last)
			}
			journey.Legs = append(journey.Legs, leg)
		}
	}
	return journey
}

func hopS(s *railway.Service, from, to int) int {
	total := 0
	for leg := from; leg < to; leg++ {
		total += s.LegS(leg, from, to, railway.WithAllowance)
	}
	return total
}

// NonStop returns the seconds that a train type takes from each station to each other, from
// stand to stand, indexed as the plan's stations. It takes the shortest way. A run on which it would
// stall, or have to reverse, is -1.
func NonStop(p *plan.Plan, trainType string) ([][]float64, error) {
	rail, err := railway.New(p)
	if err != nil {
		return nil, err
	}
	var ids []string
	for _, train := range p.Trains {
		ids = append(ids, train.ID)
	}
	index := slices.Index(ids, trainType)
	if index < 0 {
		return nil, railway.InputError("there is no train type %q; %s", trainType, suggest.Remedy(trainType, ids))
	}
	seconds := make([][]float64, len(p.Stations))
	for from := range seconds {
		seconds[from] = make([]float64, len(p.Stations))
		for to := range seconds {
			if to != from {
				seconds[from][to] = nonStopS(rail.NonStop(p.Trains[index], from, to))
			}
		}
	}
	return seconds, nil
}

func nonStopS(run *railway.Service) float64 {
	if run == nil {
		return -1
	}
	curve, err := run.Curve(0, len(run.Calls)-1)
	if err != nil {
		return -1
	}
	return curve.Seconds()
}
