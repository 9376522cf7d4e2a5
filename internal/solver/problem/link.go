package problem

import (
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
)

// An Event is a train's arrival at one of its calls, or its departure.
type Event struct {
	Train   TrainID
	Call    int
	Departs bool
}

// Arrival is the event at which a train takes a call's track.
func Arrival(train TrainID, call int) Event { return Event{Train: train, Call: call} }

// Departure is the event at which it leaves that track.
func Departure(train TrainID, call int) Event { return Event{Train: train, Call: call, Departs: true} }

// TimeIn returns when the event happens on some paths.
func (e Event) TimeIn(paths []model.Path) int { return e.timeOn(paths[e.Train]) }

func (e Event) timeOn(path model.Path) int {
	if e.Departs {
		return path[e.Call].Depart
	}
	return path[e.Call].Arrive
}

// A Link keeps an event of one train at least Gap seconds after an event of another. The gap may be negative.
type Link struct {
	From, To Event
	Gap      int
}

// IsKeptBy reports whether some paths keep the link.
func (l Link) IsKeptBy(paths []model.Path) bool {
	return l.To.TimeIn(paths) >= l.From.TimeIn(paths)+l.Gap
}

// A Turnaround is a vehicle going from one train's terminus to another's origin.
type Turnaround struct {
	From, To TrainID
	Seconds  int // from the arrival to the departure
	// KeepsTrack is true if the vehicle stays on its track, and false if it goes to a siding.
	KeepsTrack bool
	// Handover is the time for which a vehicle that keeps its track belongs to neither train.
	Handover int
}

// LastCall is the index of a train's terminus.
func (p *Problem) LastCall(train TrainID) int { return len(p.Trains[train].Path) - 1 }

// IdleGap is the least time from the first train freeing its track to the second taking its own.
// With Seconds, it is the solver's one statement of the times of a turnaround.
func (t Turnaround) IdleGap(at *model.Station) int {
	if t.KeepsTrack {
		return t.Handover
	}
	return at.PlatformGap
}

// ReadyAt is the earliest departure of the second train, which stands for dwell first.
func (t Turnaround) ReadyAt(at *model.Station, ended model.Visit, dwell int) int {
	return max(ended.Arrive+t.Seconds, ended.Depart+t.IdleGap(at)+dwell)
}

// LinksOf states a turnaround as links.
func (p *Problem) LinksOf(turn Turnaround) []Link {
	last := p.LastCall(turn.From)
	terminus := &p.Network.Stations[p.Trains[turn.From].Service.Calls[last].Station]
	freed := Departure(turn.From, last)
	taken := Arrival(turn.To, 0)
	links := []Link{
		{Arrival(turn.From, last), Departure(turn.To, 0), turn.Seconds},
		{freed, taken, turn.IdleGap(terminus)},
	}
	if turn.KeepsTrack {
		links = append(links, Link{taken, freed, -turn.Handover})
	}
	return links
}

// AllLinks lists the links of the turnarounds and then the others. It leaves out those to an event that has happened.
func (p *Problem) AllLinks() []Link {
	var links []Link
	for _, turn := range p.Turnarounds {
		links = append(links, p.LinksOf(turn)...)
	}
	return slices.DeleteFunc(append(links, p.Links...), func(link Link) bool {
		return link.To.timeOn(p.Trains[link.To.Train].Path) < p.Now
	})
}

// TracksKept gives, for each train whose vehicle keeps its track, the train that the vehicle works next.
func (p *Problem) TracksKept() map[int]int {
	next := map[int]int{}
	for _, turn := range p.Turnarounds {
		if turn.KeepsTrack {
			next[int(turn.From)] = int(turn.To)
		}
	}
	return next
}

// Sidings are those of one station on one day.
type Sidings struct {
	Room  int
	Stays []SidingStay
}

// A SidingStay is a vehicle in a siding, from the end of one train to the start of another. Either may be NoTrain.
type SidingStay struct{ After, Before TrainID }
