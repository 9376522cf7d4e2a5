package generate

import (
	"slices"

	"github.com/railtime/railtime/internal/solver/fleet"
	"github.com/railtime/railtime/internal/solver/model"
	finder "github.com/railtime/railtime/internal/solver/path"
)

// An Obstacle is what keeps one more train of a request out, and what would let it in.
// With neither a Rule nor a Shortage, one more would fit, but not at even intervals.
type Obstacle struct {
	finder.Obstacle
	// Against is the service that it most often runs into there, or nil.
	Against *model.Service
	// Shortage is set where there is a path, but the vehicles cannot work it.
	Shortage *Shortage
	Remedy   Remedy
}

// A Shortage is of vehicles, or of room for them at a station.
type Shortage struct {
	IsOfRoom bool
	Station  int
}

// obstacleOf tries one more train of a request at so many times.
func (d cutExplainer) obstacleOf(i, samples int) Obstacle {
	r := &d.requests[i]
	departures := d.wantedDepartures(i, samples)
	windows := []model.Interval{{From: r.Start, Until: r.End}}
	if r.Every > 0 && (r.First > 0 || len(d.paths[i]) > 0) {
		windows = nil
		for _, departure := range departures {
			windows = append(windows, model.Interval{From: departure, Until: departure + 1})
		}
	}
	var obstacle Obstacle
	for _, window := range windows {
		path := d.finder.Find(r.Service, r.ideal, finder.Aim{First: window.From, Last: window.Until - 1})
		if path == nil {
			continue
		}
		obstacle.Shortage = d.shortageFor(i, path)
		// A row's train must be a copy, so a path of another shape is no use to it.
		if obstacle.Shortage != nil || r.Every == 0 {
			return obstacle
		}
	}
	var trips []model.Trip
	for _, departure := range departures {
		trips = append(trips, d.wantedTrip(i, departure))
	}
	obstacle.Obstacle = d.finder.Obstacle(trips)
	obstacle.Against = d.rival(trips, obstacle.Obstacle)
	return obstacle
}

// wantedDepartures are those of a row's missing copies, or else spread over the window.
func (d cutExplainer) wantedDepartures(i, most int) (departures []int) {
	r := &d.requests[i]
	paths := d.paths[i]
	first := r.First - 1
	if r.Every > 0 && len(paths) > 0 {
		first = r.Start + model.Modulo(paths[0].Departure()-r.Start, r.Every)
	}
	for time := first; r.Every > 0 && first >= 0 && time < r.End && len(departures) < most; time += r.Every {
		if !slices.ContainsFunc(paths, func(path model.Path) bool { return path.Departure() == time }) {
			departures = append(departures, time)
		}
	}
	if departures != nil {
		return departures
	}
	for sample := range most {
		departures = append(departures, r.Start+r.span()*sample/most)
	}
	return departures
}

func (d cutExplainer) wantedTrip(i, departure int) model.Trip {
	r := &d.requests[i]
	if paths := d.paths[i]; r.Every > 0 && len(paths) > 0 {
		return model.Trip{Service: r.Service, Path: paths[0].Shifted(departure - paths[0].Departure())}
	}
	return model.Trip{Service: r.Service, Path: r.Service.Unhindered(departure)}
}

// shortageFor returns what the vehicles lack for one more train of a request, or nil. It tries the train where the
// request's spacing would have it, and else on a given free path.
func (d cutExplainer) shortageFor(i int, path model.Path) *Shortage {
	if !d.Fleet.Counted {
		return nil
	}
	r := &d.requests[i]
	kept := len(d.paths[i])
	known := d.joint.faulty
	defer d.undo()
	if d.slotted(i) {
		d.refill(i, r.resized(r.slotsFor(d.paths[i]), kept+1), &style{packing: spread, phase: -1})
	}
	if len(d.paths[i]) <= kept {
		d.undo()
		d.insert(i, path)
	}
	d.rescoreTouched()
	if len(d.joint.faulty) <= len(known) {
		return nil
	}
	// More vehicles are no help to one that has nowhere to stand.
	at := slices.IndexFunc(d.joint.faulty, func(f fleet.Fault) bool { return f.Kind != fleet.NoVehicle })
	if at < 0 {
		return &Shortage{Station: r.origin()}
	}
	return &Shortage{IsOfRoom: true, Station: d.joint.faulty[at].Station}
}

// rival returns the service that is most often in the way of some trips at an obstacle.
func (d cutExplainer) rival(trips []model.Trip, at finder.Obstacle) (rival *model.Service) {
	if at.Rule == finder.ClosureRule {
		return nil
	}
	hours := model.Interval{From: trips[0].Path[at.Call].Arrive - d.apart, Until: trips[len(trips)-1].Path.Span().Until}
	hits := map[*model.Service]int{}
	count := func(other model.Trip) {
		if !other.Path.Span().Overlaps(hours) {
			return
		}
		for call := range other.Path {
			for _, own := range trips {
				if !d.isAtObstacle(own.Service, at, other, call) {
					break
				}
				if d.hinders(own, at, other, call) {
					hits[other.Service]++
				}
			}
		}
		if hits[other.Service] > hits[rival] {
			rival = other.Service
		}
	}
	for _, other := range d.trips {
		count(other)
		for shift := range d.cycle.Repeats(other.Path) {
			count(model.Trip{Service: other.Service, Path: other.Path.Shifted(shift)})
		}
	}
	return rival
}

func (d cutExplainer) isAtObstacle(own *model.Service, at finder.Obstacle, other model.Trip, call int) bool {
	if at.Rule == finder.TrackRule || at.Rule == finder.MoveRule {
		return other.Service.Calls[call].Station == own.Calls[at.Call].Station
	}
	return call < len(other.Path)-1 && slices.Contains(own.Legs[at.Call].Lanes, other.Lane(call))
}

func (d cutExplainer) hinders(own model.Trip, at finder.Obstacle, other model.Trip, call int) bool {
	if at.Rule == finder.TrackRule || at.Rule == finder.MoveRule {
		stay := own.Stay(d.Network, at.Call)
		if at.Rule == finder.MoveRule {
			gap := d.Network.Stations[own.Service.Calls[at.Call].Station].LongestGap
			stay = model.Interval{From: stay.From - gap, Until: stay.Until + gap}
		}
		return stay.Overlaps(other.Stay(d.Network, call))
	}
	lane := &d.Network.Lanes[other.Lane(call)]
	one := own.Passage(at.Call)
	another := other.Passage(call)
	return !lane.Follows(one, another) && !lane.Follows(another, one)
}
