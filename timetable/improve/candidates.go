package improve

import (
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// candidates lists the changes that some train could gain by.
func candidates(rail *railway.Network, only []string) (changes []timetable.Remedy, err error) {
	isChosen := map[string]bool{}
	for _, name := range only {
		station, err := rail.Station(name)
		if err != nil {
			return nil, railway.InputError("%v", err)
		}
		isChosen[rail.Stations[station].ID] = true
	}
	isUsed := map[string]bool{}
	isEnd := map[string]bool{}
	isInFleet := map[string]bool{}
	for _, service := range rail.ServicesInUse() {
		isInFleet[service.Train.ID] = true
		for i, call := range service.Calls {
			id := rail.Stations[call.Station].ID
			isUsed[id] = true
			isEnd[id] = isEnd[id] || i == 0 || i == len(service.Links)
		}
	}
	isOpen := func(id string) bool { return only == nil || isChosen[id] }
	for _, station := range rail.Plan.Stations {
		if !isOpen(station.ID) {
			continue
		}
		if isUsed[station.ID] {
			changes = append(changes, timetable.Remedy{TrackAt: station.ID, Direction: plan.Both})
		}
		if station.Sidings != nil && (isEnd[station.ID] || rail.Settings.EmptyRuns) {
			changes = append(changes, timetable.Remedy{SidingAt: station.ID})
		}
	}
	for _, section := range rail.Plan.Sections {
		if section.Tracks == 1 && isUsed[section.From] && isUsed[section.To] && (isOpen(section.From) ||
			isOpen(section.To)) {
			changes = append(changes, timetable.Remedy{DoubleFrom: section.From, DoubleTo: section.To})
		}
	}
	for _, train := range rail.Plan.Trains {
		if train.Vehicles != nil && isInFleet[train.ID] {
			changes = append(changes, timetable.Remedy{VehicleOf: train.ID})
		}
	}
	return changes, nil
}
