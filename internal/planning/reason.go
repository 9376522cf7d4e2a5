package planning

import (
	"slices"
	"strings"

	"github.com/railtime/railtime/internal/check"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// A Reason is why a revision amended a train. Package timetable documents its parts.
type Reason struct {
	Kind     ReasonKind
	Rule     check.Rule
	From, To string
	Train    string
}

// ReasonKind is the kind of a [Reason].
type ReasonKind string

// The kinds of reason.
const (
	IsAsked      ReasonKind = "asked"
	IsNotAsked   ReasonKind = "not-asked"
	HasNoRoom    ReasonKind = "no-room"
	HasNewStops  ReasonKind = "stops"
	BreaksRule   ReasonKind = "rule"
	IsBooked     ReasonKind = "booked"
	IsOffWindow  ReasonKind = "window"
	IsOffPace    ReasonKind = "pace"
	IsOffSpacing ReasonKind = "spacing"
	ForVehicles  ReasonKind = "vehicles"
	ForTransfers ReasonKind = "connections"
	MakesRoom    ReasonKind = "room"
)

// oldMark sets an old path apart from the train that now has its number. No number holds a control character.
const oldMark = "\x01"

// explain gives each amendment its reason.
func (g *generation) explain(d *Difference, old *earlier) {
	requests := Requests(&trains.Source{Plan: g.rail.Plan, Trains: g.trains})
	clashes := g.clashesOfOldPaths(d, old)
	for i, a := range d.Added {
		d.Added[i].Reason.Kind = IsAsked
		if a.Now.Empty {
			d.Added[i].Reason.Kind = ForVehicles
		}
	}
	for i, a := range d.Removed {
		d.Removed[i].Reason = g.whyRemoved(a.Old, old)
	}
	for i, a := range d.Changed {
		d.Changed[i].Reason = g.whyChanged(a, clashes[dayAndNumber{a.Old.Day, a.Old.Number}], requests, old)
	}
}

func (g *generation) whyRemoved(train *trains.Given, old *earlier) Reason {
	if train.Empty {
		return Reason{Kind: ForVehicles}
	}
	service := old.serviceOf(train)
	for _, cut := range g.made.Cuts {
		if service != nil && cut.covers(service, train.Day, departureOn(train, service)) {
			return Reason{Kind: HasNoRoom, Rule: cut.Rule, From: cut.Place}
		}
	}
	return Reason{Kind: IsNotAsked}
}

func (r Request) covers(service *railway.Service, day plan.Day, departure plan.Time) bool {
	return r.Pattern == service.Pattern && r.Direction == service.Direction && r.Day == day &&
		r.Window.Contains(departure)
}

func (g *generation) whyChanged(a Amendment, clash Reason, requests []Request, old *earlier) Reason {
	switch {
	case a.Now.Empty:
		return Reason{Kind: ForVehicles}
	case !sameStations(a.Old, a.Now):
		return Reason{Kind: HasNewStops}
	case clash.Kind != "" && clash.Train == "":
		return clash
	case g.rail.Booking(a.Now.Number) != nil && clash.Kind == "":
		return Reason{Kind: IsBooked}
	case g.rail.Booking(a.Now.Number) != nil:
		return clash
	}
	service := g.service(a.Now.Pattern, a.Now.Direction)
	r := requests[slices.IndexFunc(requests, func(r Request) bool {
		return r.covers(service, a.Now.Day, a.Now.Calls[0].Departure)
	})]
	had := 0
	for _, train := range old.trains {
		if train.Pattern == r.Pattern && train.Direction == r.Direction &&
			r.covers(service, train.Day, train.Calls[0].Departure) {
			had++
		}
	}
	switch {
	case !r.Window.Contains(a.Old.Calls[0].Departure):
		return Reason{Kind: IsOffWindow}
	case !g.keepsPace(a.Old, service):
		return Reason{Kind: IsOffPace}
	case (r.EveryS > 0 || g.rail.Settings.Spacing == plan.Even) && had != r.Kept:
		return Reason{Kind: IsOffSpacing}
	case clash.Kind != "":
		return clash
	case g.seeksConnections:
		return Reason{Kind: ForTransfers}
	case r.EveryS > 0 || (g.rail.Settings.Spacing == plan.Even && !g.rail.CountsVehicles()):
		return Reason{Kind: IsOffSpacing}
	case g.rail.CountsVehicles():
		return Reason{Kind: ForVehicles}
	}
	return Reason{Kind: MakesRoom}
}

// keepsPace reports whether an old train has the allowance and the rounding, and loses no more time than it may.
func (g *generation) keepsPace(train *trains.Given, service *railway.Service) bool {
	trip := model.Trip{Service: g.model.Service(service, railway.WithAllowance)}
	trip.Path = formerOf(ancestor{Given: train}, service).Path
	return trip.Path != nil && trip.KeepsPace(0, len(trip.Path)-1) &&
		trip.Path.Journey() <= trip.Service.Unhindered(0).Journey()+g.rail.Settings.MaxExtraS
}

// clashesOfOldPaths checks the old path of each changed train against the new timetable. It keeps the most telling
// conflict: one of the train's own, else one with a train that is new or booked, and last one over a track.
func (g *generation) clashesOfOldPaths(d *Difference, old *earlier) map[dayAndNumber]Reason {
	made := g.made.Timetable
	var oldPaths []trains.Train
	for _, a := range d.Changed {
		given := *a.Old
		service, _, fault := trains.RouteFault(g.rail, &given)
		if fault != "" {
			continue
		}
		given.Number = oldMark + given.Number
		given.Vehicle = a.Now.Vehicle
		given.Calls = slices.Clone(given.Calls)
		last := len(given.Calls) - 1
		given.Calls[0].Arrival = max(given.Calls[0].Departure-plan.Time(service.Calls[0].DwellS), 0)
		given.Calls[last].Departure = given.Calls[last].Arrival + plan.Time(service.Calls[last].DwellS)
		oldPaths = append(oldPaths, trains.NewTrain(&given, service, plan.Time(given.Day-made.Origin)*trains.Day))
	}
	others := slices.Concat(made.Trains, made.Beside())
	for i := range others {
		others[i].Visiting = true
	}
	rank := func(c Reason, day plan.Day) int {
		switch {
		case c.Kind == "":
			return 4
		case c.Train == "":
			return 0
		case old.numbered(c.Train, day) == nil || g.rail.Booking(c.Train) != nil:
			return 1
		case c.Rule == check.RuleTrack:
			return 3
		}
		return 2
	}
	reasons := map[dayAndNumber]Reason{}
	for _, conflict := range check.Among(made, oldPaths, others) {
		reason := Reason{Kind: BreaksRule, Rule: conflict.Rule, From: conflict.From, To: conflict.To}
		var own []string
		for _, name := range conflict.Trains {
			if number, isOld := strings.CutPrefix(name, oldMark); isOld {
				own = append(own, number)
			} else {
				reason.Train = name
			}
		}
		if len(own) != 1 || own[0] == reason.Train {
			continue
		}
		key := dayAndNumber{conflict.Day, own[0]}
		if rank(reason, key.day) < rank(reasons[key], key.day) {
			reasons[key] = reason
		}
	}
	return reasons
}
