package dispatch

import (
	"slices"

	"github.com/railtime/railtime/internal/solver/anneal"
	"github.com/railtime/railtime/internal/solver/model"
)

// eventsOf returns the route and the times that some paths stand for, train by train.
func (x *translation) eventsOf(paths []model.Path) (events []anneal.Event) {
	for n, own := range x.chains {
		operations := x.operations.Trains[n]
		events = append(events, anneal.Event{Train: n})
		for next := operations[0].Next; len(next) > 0; {
			matching := slices.IndexFunc(next, func(o int) bool { return own.meanings[o].matches(paths) })
			taken := next[max(matching, 0)]
			events = append(events, anneal.Event{Train: n, Operation: taken, Time: own.meanings[taken].timeIn(paths)})
			next = operations[taken].Next
		}
	}
	return append(events, x.closureEvents...)
}

func (m meaning) matches(paths []model.Path) bool {
	visit := m.visitIn(paths)
	isRun := m.blocks > 0
	if m.arrives && (visit.Track != m.track || visit.Stands == isRun) {
		return false
	}
	return !isRun || (visit.Choice == m.lane && m.next().visitIn(paths).Stands == m.standsNext)
}

func (m meaning) timeIn(paths []model.Path) int {
	visit := m.visitIn(paths)
	switch {
	case m.blocks > 0:
		runS := m.next().visitIn(paths).Arrive - visit.Depart
		return visit.Depart + runS*m.block/m.blocks
	case m.arrives:
		return visit.Arrive
	}
	return visit.Depart
}

// pathsOf is the inverse of eventsOf. The paths may clash a little, where the translation is not exact.
func (x *translation) pathsOf(events []anneal.Event) []model.Path {
	paths := make([]model.Path, len(x.current))
	for t, path := range x.current {
		paths[t] = slices.Clone(path)
	}
	for _, e := range events {
		if e.Train >= len(x.chains) {
			continue
		}
		means := x.chains[e.Train].meanings[e.Operation]
		visit := means.visitIn(paths)
		if means.arrives && !x.hasArrived(means.place) {
			visit.Arrive = e.Time
			visit.Track = means.track
			visit.Stands = !means.leaves
		}
		if means.leaves {
			visit.Depart = e.Time
			visit.Choice = means.lane
		}
	}
	for _, turn := range x.Turnarounds {
		end := place{turn.From, x.LastCall(turn.From)}
		if turn.KeepsTrack && !x.hasLeft(end) {
			end.visitIn(paths).Depart = paths[turn.To][0].Arrive - turn.Handover
		}
	}
	return paths
}
