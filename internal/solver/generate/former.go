package generate

import (
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
	finder "github.com/railtime/railtime/internal/solver/path"
)

// A History is what an earlier timetable had for one request.
type History struct {
	Formers []Former // by departure
	// IsFixed is set where the trains run on other days too. Then none is added, and none changes unless it must.
	IsFixed bool
	// MayGrow lets the search move other trains, to give this request more than it had.
	MayGrow bool
}

// A Former is a train of an earlier timetable, on the route that its request now has.
type Former struct {
	// Times are its arrivals and departures at the stops that it still has. It is unchanged if it keeps them all.
	Times []Timed
	// Departure is from the present origin. It is a guess if the train did not start there.
	Departure     int
	HasOtherStops bool
	// Path has tracks, and not pools. It is nil if the route has changed.
	Path model.Path
	// Vehicle is the same for the trains that shared one, and 0 if there was none.
	Vehicle int
}

// A Timed is an arrival or a departure.
type Timed struct {
	Call   int
	Leaves bool
	Time   int
}

func (t Timed) in(path model.Path) int {
	if t.Leaves {
		return path[t.Call].Depart
	}
	return path[t.Call].Arrive
}

// A former is a Former with what the search needs to know about it.
type former struct {
	Former
	// valid is its path with pools for tracks, or nil if that breaks one of the train's own rules.
	valid model.Path
	// mustChange is set if it could not keep its times even among the fixed trains alone.
	mustChange bool
}

func (f *former) isKeptBy(path model.Path) bool {
	if f.HasOtherStops || path.Departure() != f.Departure {
		return false
	}
	return !slices.ContainsFunc(f.Times, func(t Timed) bool { return t.in(path) != t.Time })
}

// shiftBy is the mean of the seconds by which a path moves the times, rounded up.
func (f *former) shiftBy(path model.Path) int {
	if len(f.Times) == 0 {
		return model.Abs(path.Departure() - f.Departure)
	}
	total := 0
	for _, t := range f.Times {
		total += model.Abs(t.in(path) - t.Time)
	}
	return (total + len(f.Times) - 1) / len(f.Times)
}

// gatesAt holds a train to some of the times.
func gatesAt(times []Timed) (gates []finder.Gate) {
	for _, t := range times {
		gates = append(gates, finder.Gate{Call: t.Call, Leaves: t.Leaves, From: t.Time, By: t.Time})
	}
	return gates
}

func (p *prepared) addFormers() {
	for i := range p.requests {
		r := &p.requests[i]
		history := p.Histories[p.original[i]]
		r.isFixed = history.IsFixed
		r.mayGrow = history.MayGrow
		for _, given := range history.Formers {
			own := former{Former: given}
			if given.Path != nil && p.keepsOwnRules(r, given.Path) {
				own.valid = model.InPools(model.Trip{Service: r.Service, Path: given.Path}, p.pools).Path
			}
			r.formers = append(r.formers, own)
		}
	}
}

// keepsOwnRules reports whether a request could have a path, if the railway were empty.
func (p *prepared) keepsOwnRules(r *request, path model.Path) bool {
	for i, call := range r.Service.Calls {
		visit := path[i]
		standsRightly := visit.Stands == call.Stop || (visit.Stands && call.CanHold)
		waitsRightly := visit.Depart-visit.Arrive >= call.Dwell && (visit.Stands || visit.Depart == visit.Arrive)
		hasTrack := visit.Track >= 0 && visit.Track < len(call.MayPass)
		// The wrong line is open only during works, so the pathfinder must choose it again.
		hasLane := i == len(path)-1 || int(visit.Choice) < len(r.Service.Legs[i].Lanes)
		if !standsRightly || !waitsRightly || !hasTrack || !hasLane {
			return false
		}
	}
	isInTime := r.Start <= path.Departure() && path.Departure() < r.End && (path[0].Arrive >= 0 || r.First > 0)
	return isInTime && path.Journey() <= r.ideal.Journey()+p.MaxExtra &&
		model.Trip{Service: r.Service, Path: path}.KeepsPace(0, len(path)-1)
}

// A succession says which former train each path stands for.
type succession struct {
	// formerOf is by path, and pathOf by former. Either may be [model.Unpaired].
	formerOf, pathOf []int
}

// succession pairs as many paths and formers as it can. Those that are alike come first, and the rest keep their order.
func (r *request) succession(paths []model.Path) succession {
	s := succession{
		formerOf: slices.Repeat([]int{model.Unpaired}, len(paths)),
		pathOf:   slices.Repeat([]int{model.Unpaired}, len(r.formers)),
	}
	pair := func(path, former int) {
		s.formerOf[path] = former
		s.pathOf[former] = path
	}
	first := 0
	for n, path := range paths {
		for first < len(r.formers) && r.formers[first].Departure < path.Departure() {
			first++
		}
		for k := first; k < len(r.formers) && r.formers[k].Departure == path.Departure(); k++ {
			if s.pathOf[k] == model.Unpaired && r.formers[k].isKeptBy(path) {
				pair(n, k)
				break
			}
		}
	}
	leftPaths := unpaired(s.formerOf)
	leftFormers := unpaired(s.pathOf)
	shift := func(path, former int) int { return r.formers[leftFormers[former]].shiftBy(paths[leftPaths[path]]) }
	if len(leftPaths) <= len(leftFormers) {
		for path, former := range model.Align(len(leftPaths), len(leftFormers), shift) {
			pair(leftPaths[path], leftFormers[former])
		}
		return s
	}
	turned := func(former, path int) int { return shift(path, former) }
	for former, path := range model.Align(len(leftFormers), len(leftPaths), turned) {
		pair(leftPaths[path], leftFormers[former])
	}
	return s
}

func unpaired(partners []int) (left []int) {
	for i, partner := range partners {
		if partner == model.Unpaired {
			left = append(left, i)
		}
	}
	return left
}

// continuity is the part of a request's score that comes from its former trains.
func (r *request) continuity(paths []model.Path) (s score) {
	if r.formers == nil {
		return s
	}
	weight := r.Service.Weight
	for n, k := range r.succession(paths).formerOf {
		if k == model.Unpaired {
			continue
		}
		s.formers += weight
		switch {
		case !r.formers[k].isKeptBy(paths[n]):
			s.changed += weight
			s.shift += weight * r.formers[k].shiftBy(paths[n])
		case r.isFixed:
			s.formers += weight
		}
	}
	return s
}

// allFormers is the most that the formers of a score can be.
func (p *prepared) allFormers() (weight int) {
	for _, r := range p.requests {
		own := min(len(r.formers), r.most) * r.Service.Weight
		weight += own
		if r.isFixed {
			weight += own
		}
	}
	return weight
}
