// Package duty turns a timetable into the legs that each loco of a model railway runs, and puts them in an order
// that cannot lock.
package duty

import (
	"cmp"
	"slices"

	"github.com/railtime/railtime/internal/driving/equipment"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/railway/topology"
	"github.com/railtime/railtime/internal/railway/trackplan"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// A Key names a leg by its train, and by the call that it leaves, among all the train's calls.
type Key struct {
	Train string
	Call  int
}

// A Leg is a run from one platform to the next.
type Leg struct {
	// Key has no train in a move that takes a loco to its place before the clock starts.
	Key
	Loco int
	Link topology.Link
	// From and To are elements. Leaves is the signal at which it starts.
	From, To, Leaves int
	Routes           []int
	// Elements are those of its routes, in order.
	Elements         []int
	LengthM          float64
	Departs, Arrives plan.Time
	// StandS is the least time that the loco stands before it, even when late.
	StandS int
	Stops  bool
	// EndsTrain is set on a train's last leg. FromVisit and ToVisit are as in a disruption.
	EndsTrain          bool
	FromVisit, ToVisit int

	// IsGiven is set once it has any of its routes. It then comes before the legs that have none.
	IsGiven bool

	// barred holds the times at which it would run into a closure if it started, from the earliest.
	barred []plan.Window
}

// OpenFrom returns the first time, from a given one, at which the leg can start clear of all closures.
func (l *Leg) OpenFrom(at plan.Time) plan.Time {
	for _, barred := range l.barred {
		if barred.Start < at && at < barred.End {
			at = barred.End
		}
	}
	return at
}

func barredStarts(train *trains.Train, call int, restrictions []railway.Restriction) (barred []plan.Window) {
	departs := train.Calls[call].Departure
	for _, restriction := range restrictions {
		ownCall := call
		if restriction.Kind == railway.TrackClosed {
			ownCall++
		}
		for at, there := range train.Uses(&restriction) {
			if at == ownCall && restriction.Kind != railway.SlowZone {
				barred = append(barred, plan.Window{
					Start: restriction.During.Start - (there.End - departs),
					End:   restriction.During.End - (there.Start - departs),
				})
			}
		}
	}
	slices.SortFunc(barred, func(a, b plan.Window) int { return cmp.Compare(a.Start, b.Start) })
	return barred
}

// IsTimed tells a leg of a train from a move before the clock starts.
func (l *Leg) IsTimed() bool { return l.Train != "" }

// Crosses reports whether two legs need any of the same track.
func (l *Leg) Crosses(other *Leg) bool {
	return slices.ContainsFunc(l.Elements, func(element int) bool { return slices.Contains(other.Elements, element) })
}

// LegsOf lists the legs of some trains by loco, in order. Each train must name its vehicle. They have no routes yet.
func LegsOf(model *equipment.Model, t *trains.Timetable) ([][]*Leg, error) {
	running := slices.SortedStableFunc(slices.Values(t.Running()), func(a, b trains.Train) int {
		return cmp.Compare(a.Calls[0].Departure, b.Calls[0].Departure)
	})
	duties := make([][]*Leg, len(model.Locos))
	for _, train := range running {
		loco, err := model.LocoOf(train.Vehicle)
		if err != nil {
			return nil, err
		}
		for call := range train.Last() {
			leg, err := legOf(model, &train, call)
			if err != nil {
				return nil, err
			}
			leg.Loco = loco
			leg.barred = barredStarts(&train, call, t.Restrictions)
			if before := duties[loco]; call == 0 && len(before) > 0 {
				leg.StandS = min(train.TurnS(), int(leg.Departs-before[len(before)-1].Arrives))
			}
			duties[loco] = append(duties[loco], leg)
		}
	}
	return duties, nil
}

func legOf(model *equipment.Model, train *trains.Train, call int) (*Leg, error) {
	from := train.Calls[call]
	to := train.Calls[call+1]
	leg := &Leg{
		Key: Key{train.Number, train.Skipped + call}, Link: train.Service.Links[call],
		Departs: from.Departure, Arrives: to.Arrival,
		Stops: to.Kind != trains.Pass, EndsTrain: call+1 == train.Last(),
		FromVisit: train.Visit(call), ToVisit: train.Visit(call + 1),
	}
	if call > 0 {
		leg.StandS = min(train.DwellS(call, train.Last()), int(from.Departure-from.Arrival))
	}
	if _, isOnLayout := model.Rail.CoursesOver(leg.Link).Whole[[2]int{from.Track, to.Track}]; !isOnLayout {
		return nil, railway.InputError("train %s: the layout has no route from track %d of %s to track %d of %s; "+
			"a model must have the whole way of each train",
			train.Name(), from.Track, from.Station, to.Track, to.Station)
	}
	leg.From = model.Track.Platforms[leg.Link.From][from.Track-1]
	leg.To = model.Track.Platforms[leg.Link.To][to.Track-1]
	return leg, nil
}

// Join finds the routes of a loco's legs. A model has no sidings that the layout does not show, so each leg starts
// on the element where the loco stands by then, whatever track the timetable has.
func Join(model *equipment.Model, legs []*Leg, standsOn int) error {
	for _, leg := range legs {
		if !leg.LayFrom(model, standsOn) {
			return railway.InputError("train %s cannot leave from %s, where vehicle %s then stands; "+
				"set sidings to 0 at the termini and generate again, so that each vehicle keeps its track",
				leg.Train, model.Elements[standsOn].Name, model.Locos[leg.Loco].Vehicle)
		}
		if err := leg.check(model); err != nil {
			return err
		}
		standsOn = leg.To
	}
	return nil
}

// LayFrom gives the leg its routes from a platform, and reports whether there are any.
func (l *Leg) LayFrom(model *equipment.Model, platform int) bool {
	track := model.Track
	if !track.Elements[platform].IsPlatform() || track.StationOf[platform] != l.Link.From {
		return false
	}
	signal := track.MainSignalAt(track.PlatformEnd(platform, l.Link.Leaves))
	if signal == trackplan.None {
		return false
	}
	routes := track.ChainsFrom(signal)[track.PlatformEnd(l.To, l.Link.Enters.Other())]
	if routes == nil {
		return false
	}
	l.lay(model, signal, routes)
	return true
}

func (l *Leg) lay(model *equipment.Model, signal int, routes []int) {
	l.From = model.Track.Signals[signal].At.Element
	l.Leaves = signal
	l.Routes = routes
	l.Elements = nil
	l.LengthM = 0
	for _, route := range routes {
		l.Elements = append(l.Elements, model.Routes[route].Elements...)
		l.LengthM += model.Track.LengthM(model.Track.Routes[route].Steps)
	}
}

// GoOnBy replaces the leg's routes from one of its signals on.
func (l *Leg) GoOnBy(model *equipment.Model, onward []int) {
	signal := model.Routes[onward[0]].Signal
	kept := slices.IndexFunc(l.Routes, func(route int) bool { return model.Routes[route].Signal == signal })
	l.lay(model, l.Leaves, slices.Concat(l.Routes[:max(kept, 0)], onward))
}

// check refuses a leg that the loco could not run, or at whose end it could not reverse.
func (l *Leg) check(model *equipment.Model) error {
	loco := &model.Locos[l.Loco]
	if platform := &model.Track.Elements[l.To]; l.EndsTrain && platform.LengthM <= loco.LengthM {
		return railway.InputError("vehicle %s is too long to end its run on %s; shorten it, or give it another track",
			loco.Vehicle, platform.ID)
	}
	for _, route := range l.Routes {
		if points := model.UnworkedPoints(route); points != trackplan.None {
			return railway.InputError("the route %s needs the branch of %s; give those points an address "+
				"in the elements table", model.Routes[route].Name, model.Elements[points].Name)
		}
	}
	return nil
}

// Order puts the legs of all locos into one order, in which each could run to its end before the next began.
// Trains that take shared track in this order cannot lock. It is the timetable's order, except that a train waits
// for the one on its platform to leave. standsOn holds where each loco is at the start.
func Order(model *equipment.Model, duties [][]*Leg, standsOn []int) ([]*Leg, error) {
	standsOn = slices.Clone(standsOn)
	waiting := slices.Concat(duties...)
	slices.SortStableFunc(waiting, func(a, b *Leg) int { return cmp.Compare(a.rank(a.Departs), b.rank(b.Departs)) })
	done := make([]int, len(duties))
	var order []*Leg
	for len(waiting) > 0 {
		next := slices.IndexFunc(waiting, func(leg *Leg) bool {
			return duties[leg.Loco][done[leg.Loco]] == leg && leg.blockedBy(standsOn) < 0 && leg.isNextIn(waiting)
		})
		if next < 0 {
			return nil, errBlocked(model, waiting, standsOn)
		}
		leg := waiting[next]
		order = append(order, leg)
		standsOn[leg.Loco] = leg.To
		done[leg.Loco]++
		waiting = slices.Delete(waiting, next, next+1)
	}
	return order, nil
}

// rank turns one of a leg's times into its place in the order.
func (l *Leg) rank(at plan.Time) plan.Time {
	if l.IsGiven {
		return -1
	}
	return at
}

// blockedBy returns another loco that stands in the leg's way, or -1.
func (l *Leg) blockedBy(standsOn []int) int {
	for loco, element := range standsOn {
		if loco != l.Loco && slices.Contains(l.Elements, element) {
			return loco
		}
	}
	return -1
}

// isNextIn reports whether no other leg is to reach the same platform first.
func (l *Leg) isNextIn(waiting []*Leg) bool {
	return !slices.ContainsFunc(waiting, func(other *Leg) bool {
		return other.To == l.To && other.rank(other.Arrives) < l.rank(l.Arrives)
	})
}

func errBlocked(model *equipment.Model, waiting []*Leg, standsOn []int) error {
	for _, leg := range waiting {
		if loco := leg.blockedBy(standsOn); loco >= 0 {
			return railway.InputError("train %s cannot run to %s at %v, "+
				"since vehicle %s stands on %s and cannot leave; "+
				"a model has no sidings, so set sidings to 0 and generate again, or start that loco elsewhere",
				leg.Train, model.Elements[leg.To].Name, leg.Departs,
				model.Locos[loco].Vehicle, model.Elements[standsOn[loco]].Name)
		}
	}
	return railway.InputError("train %s cannot run at %v, since its vehicle is elsewhere; check the timetable",
		waiting[0].Train, waiting[0].Departs)
}
