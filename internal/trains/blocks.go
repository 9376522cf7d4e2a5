package trains

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/railtime/railtime/plan"
)

// FeedTrips returns a function that finds the imported trip that a train is, or nil. A train that only has the
// trip's number, and leaves at quite another time, is not that trip.
func (t *Timetable) FeedTrips() func(*Train) *plan.FeedID {
	const furthest plan.Time = 3600
	byNumber := map[string]*plan.FeedID{}
	for i, id := range t.Railway.Plan.FeedIDs {
		if id.Train != "" {
			byNumber[id.Train] = &t.Railway.Plan.FeedIDs[i]
		}
	}
	return func(train *Train) *plan.FeedID {
		id := byNumber[train.Number]
		leaves := t.Planned(train, -train.Skipped).End - train.Shift
		if id == nil || (id.Calls != "" && max(leaves-id.Start, id.Start-leaves) > furthest) {
			return nil
		}
		return id
	}
}

// FollowBlocks makes each block of an imported feed a vehicle, and gives every other train one of its own.
// Where one vehicle cannot work a block's next train, another takes over, and a warning says so.
// It does nothing if no train has a block.
func (t *Timetable) FollowBlocks() (warnings []string) {
	tripOf := t.FeedTrips()
	blocks := map[*Train]string{}
	var inOrder []*Train
	for i := range t.Trains {
		train := &t.Trains[i]
		inOrder = append(inOrder, train)
		if id := tripOf(train); id != nil && id.Block != "" {
			blocks[train] = id.Block
		}
	}
	if len(blocks) == 0 {
		return nil
	}
	slices.SortStableFunc(inOrder, func(a, b *Train) int {
		return cmp.Compare(a.Calls[0].Departure, b.Calls[0].Departure)
	})
	type ofDay struct {
		day  plan.Day
		name string
	}
	lastOf := map[ofDay]*Train{}
	isTaken := map[ofDay]bool{}
	for _, train := range inOrder {
		block := ofDay{train.Day, blocks[train]}
		before := lastOf[block]
		if block.name != "" {
			lastOf[block] = train
		}
		if before != nil && before.canBeFollowedBy(train) {
			train.Vehicle = before.Vehicle
			continue
		}
		name := cmp.Or(block.name, "of "+train.Number)
		train.Vehicle = name
		for n := 2; isTaken[ofDay{train.Day, train.Vehicle}]; n++ {
			train.Vehicle = fmt.Sprint(name, "-", n)
		}
		isTaken[ofDay{train.Day, train.Vehicle}] = true
		if before != nil {
			warnings = append(warnings, fmt.Sprintf("the vehicle of block %s cannot work %s after %s, so another does",
				block.name, train.Name(), before.Name()))
		}
	}
	return slices.Compact(warnings)
}

func (t *Train) canBeFollowedBy(next *Train) bool {
	end := t.Calls[t.Last()]
	start := next.Calls[0]
	gapS := t.Service.Railway().Stations[next.Station(0)].PlatformGapS
	hasTime := int(start.Departure-end.Arrival) >= next.TurnS() && int(start.Arrival-end.Departure) >= gapS
	return end.Station == start.Station && t.Service.Train.ID == next.Service.Train.ID && hasTime
}
