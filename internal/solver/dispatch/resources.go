package dispatch

import (
	"slices"

	"github.com/railtime/railtime/internal/solver/anneal"
	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/solver/problem"
)

// resources numbers what only one train can hold at a time, as it comes to be needed.
type resources struct {
	network *model.Network
	numbers map[resource]int
	// The rest are by lane.
	blocks []int
	// headways stand for those of signals too, which really depend on the two trains and how they run.
	headways []int
	// isShort is set where one train at a time could still follow another within the headway.
	isShort []bool
	// isBothWays is set on single track, and on a track that may be some train's wrong line.
	isBothWays []bool
}

type resource struct {
	kind resourceKind
	// place is a station or a lane. What one and other are depends on the kind.
	place, one, other int
}

type resourceKind uint8

const (
	stationTrack resourceKind = iota
	pairOfMoves
	pairOfBlocks
	laneEnd
)

func newResources(p *problem.Problem) *resources {
	const mostBlocks = 3
	lanes := p.Network.Lanes
	r := &resources{
		network: p.Network, numbers: map[resource]int{}, blocks: slices.Repeat([]int{mostBlocks}, len(lanes)),
		isShort: make([]bool, len(lanes)), isBothWays: make([]bool, len(lanes)),
	}
	for id, lane := range lanes {
		r.isBothWays[id] = lane.BothWays
		r.headways = append(r.headways, usualHeadway(&lane))
	}
	for t := range p.Trains {
		train := &p.Trains[t]
		for i, leg := range train.Service.Legs[:len(train.Path)-1] {
			runS := leg.Runs[0][0].Seconds
			for choice := range p.LanesFor(train, i) {
				id := leg.Lane(choice)
				r.isBothWays[id] = r.isBothWays[id] || choice >= len(leg.Lanes)
				if lane := &lanes[id]; lane.Absolute {
					r.blocks[id] = 1
					r.isShort[id] = r.isShort[id] || runS+lane.Clearance < r.headways[id]
				} else if lane.Signals[leg.Way] != nil {
					// A train that waits on the way holds its followers far back, so fewer fit than the headway says.
					r.blocks[id] = min(r.blocks[id], max(runS/max(r.headways[id], 1), 1))
				} else {
					r.blocks[id] = min(r.blocks[id], runS/max(r.headways[id], 1)+1)
				}
			}
		}
	}
	return r
}

// usualHeadway is, under signals, the mean for a train that follows one like itself.
func usualHeadway(lane *model.Lane) int {
	sum := 0
	kinds := 0
	for _, signals := range lane.Signals {
		if signals == nil {
			continue
		}
		for kind, followers := range signals.Between {
			sum += followers[kind].Enter
			kinds++
		}
	}
	return max(lane.Headway, sum/max(kinds, 1))
}

func (r *resources) resourceCount() int { return len(r.numbers) }

func (r *resources) numberOf(what resource) int {
	if _, known := r.numbers[what]; !known {
		r.numbers[what] = len(r.numbers)
	}
	return r.numbers[what]
}

func (r *resources) track(station, track int) int {
	return r.numberOf(resource{kind: stationTrack, place: station, one: track})
}

// moveUses gives each two moves that keep a gap a resource of their own.
func (r *resources) moveUses(station int, own model.Move) (uses []anneal.Use) {
	if own == model.NoMove {
		return nil
	}
	for other, gap := range r.network.Stations[station].Gaps[own] {
		if gap > 0 {
			pair := resource{pairOfMoves, station, min(int(own), other), max(int(own), other)}
			uses = append(uses, anneal.Use{Resource: r.numberOf(pair), Release: gap, Momentary: true})
		}
	}
	return uses
}

// blockUses is what a train holds in one block of a lane, which it takes so many seconds to cross.
// Where trains run both ways, each of a train's blocks shares a resource with each of the other way's.
// So trains can follow each other, but not meet.
func (r *resources) blockUses(id model.LaneID, way model.Way, block, seconds int) (uses []anneal.Use) {
	lane := &r.network.Lanes[id]
	release := max(r.headways[id]-seconds, 0)
	if lane.Absolute {
		release = lane.Clearance
	} else if r.isBothWays[id] {
		release = max(release, lane.Clearance)
	}
	if !r.isBothWays[id] {
		return []anneal.Use{{Resource: r.numberOf(resource{pairOfBlocks, int(id), block, 0}), Release: release}}
	}
	for opposing := range r.blocks[id] {
		pair := resource{pairOfBlocks, int(id), block, opposing}
		if way == model.In {
			pair = resource{pairOfBlocks, int(id), opposing, block}
		}
		uses = append(uses, anneal.Use{Resource: r.numberOf(pair), Release: release})
	}
	return uses
}

func (r *resources) wholeLane(id model.LaneID) (uses []anneal.Use) {
	for block := range r.blocks[id] {
		for _, use := range r.blockUses(id, model.Out, block, 0) {
			uses = append(uses, anneal.Use{Resource: use.Resource})
		}
	}
	return uses
}

// The ends of a lane.
const (
	entryEnd = iota
	exitEnd
)

// headwayUses keeps trains of one way apart at one end of a short lane.
func (r *resources) headwayUses(id model.LaneID, way model.Way, end int) []anneal.Use {
	if !r.isShort[id] {
		return nil
	}
	number := r.numberOf(resource{laneEnd, int(id), int(way), end})
	return []anneal.Use{{Resource: number, Release: r.headways[id], Momentary: true}}
}
