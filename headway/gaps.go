package headway

import (
	"fmt"
	"math"

	"github.com/railtime/railtime/headway/motion"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/railway/blocking"
	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/plan"
)

// A Gap is how soon a train of one pattern may leave after one of another, if neither is to
// lose time and the follower is to stay behind.
type Gap struct {
	Direction plan.Direction `json:"direction"`
	Leader    string         `json:"leader"`
	Follower  string         `json:"follower"`
	// FollowerDirection is set where the follower shares the way in its pattern's other direction.
	FollowerDirection plan.Direction `json:"follower_direction,omitempty"`
	// LeastS is between their departures from Station, the first that they share.
	Station string `json:"station"`
	LeastS  int    `json:"least_s"`
	// Rule (headway, block or track) binds at Place, a station or a section.
	// On a signalled section, Block names the block that binds.
	Rule  string `json:"rule"`
	Place string `json:"place"`
	Block string `json:"block,omitempty"`
	// RuleOfThumbS is the planners' estimate from the numbers of stops. Nothing is scheduled by it.
	RuleOfThumbS int `json:"rule_of_thumb_s"`
}

// Matrix is the result of [Gaps].
type Matrix struct {
	Gaps []Gap `json:"gaps"`
	// Warnings name signals that stand too close together.
	Warnings []string `json:"warnings"`
}

// Gaps returns the least gap for each ordered pair of patterns that run the same way over a section.
// Two that part and join again have a gap for each stretch that they share.
func Gaps(p *plan.Plan) (*Matrix, error) {
	rail, err := railway.New(p)
	if err != nil {
		return nil, err
	}
	matrix := &Matrix{Gaps: []Gap{}, Warnings: append([]string{}, rail.Warnings()...)}
	var runs []freeRun
	for _, direction := range plan.Both.Each() {
		for _, service := range rail.PatternServices() {
			if service.Direction == direction && service.Err == nil {
				runs = append(runs, newFreeRun(service))
			}
		}
	}
	for _, leader := range runs {
		for _, follower := range runs {
			for _, shared := range leader.Shared(follower.Service) {
				if shared.Calls > 1 && !shared.Opposing {
					matrix.Gaps = append(matrix.Gaps, gapBetween(rail, leader, follower, shared))
				}
			}
		}
	}
	return matrix, nil
}

// A freeRun is a train on an empty line.
type freeRun struct {
	*railway.Service
	trip      model.Trip
	uses      []railway.Use
	stops     int
	stopCostS float64 // v/a + v/b
}

func newFreeRun(s *railway.Service) freeRun {
	run := freeRun{Service: s, uses: s.Uses(s.Stops()), stopCostS: startAndStopS(s.Train)}
	run.trip.Service = s.Railway().Model().Service(s, railway.WithAllowance)
	run.trip.Path = run.trip.Service.Unhindered(0)
	for _, call := range s.Calls {
		if call.Stop {
			run.stops++
		}
	}
	return run
}

func gapBetween(rail *railway.Network, leader, follower freeRun, shared railway.Stretch) Gap {
	gap := Gap{
		Direction: leader.Direction, Leader: leader.Pattern, Follower: follower.Pattern, LeastS: math.MinInt,
		Station: rail.Stations[leader.Calls[shared.Call].Station].ID, RuleOfThumbS: ruleOfThumbS(rail.Settings, leader, follower),
	}
	if follower.Direction != leader.Direction {
		gap.FollowerDirection = follower.Direction
	}
	origins := follower.trip.Path[shared.Other].Depart - leader.trip.Path[shared.Call].Depart
	need := func(seconds int, rule, place, block string) {
		if seconds+origins > gap.LeastS {
			gap.LeastS, gap.Rule, gap.Place, gap.Block = seconds+origins, rule, place, block
		}
	}
	m := rail.Model()
	for a, end := shared.Call, shared.Call+shared.Calls; a < end; a++ {
		b := shared.OtherCall(a)
		if a+1 < end {
			section, ahead, behind := &rail.Sections[leader.Section(a)], leader.trip.Passage(a), follower.trip.Passage(b)
			gaps, block := m.Lane(leader.Section(a), 1).Spacing(ahead, behind), ""
			if max(gaps.Enter, gaps.Leave) > section.HeadwayS {
				own := leader.uses[a].Stairway
				block = blockName(leader.Service, own.Blocks[blocking.Between(own, follower.uses[b].Stairway).Block])
			}
			need(max(ahead.Enter+gaps.Enter-behind.Enter, ahead.Leave+gaps.Leave-behind.Leave), "headway", section.Name, block)
			need(ahead.Leave+gaps.Clear-behind.Enter, "block", section.Name, "")
		}
		if sole := leader.trip.Service.Calls[a].SoleTrack(); sole >= 0 && sole == follower.trip.Service.Calls[b].SoleTrack() {
			need(leader.trip.Stay(m.Network, a).Until-follower.trip.Stay(m.Network, b).From, "track", rail.Stations[leader.Calls[a].Station].ID, "")
		}
	}
	return gap
}

func blockName(leader *railway.Service, block blocking.Block) string {
	if block.FromM == block.ToM {
		return fmt.Sprintf("km %.3f", leader.Km(block.FromM))
	}
	return fmt.Sprintf("km %.3f to %.3f", leader.Km(block.FromM), leader.Km(block.ToM))
}

// ruleOfThumbS adds 1.2 times the cost of each stop that the leader makes and the follower does not.
// With a minimum of 180 s, one more stop of 120 s at 250 km/h and 2.16 m/s² gives 402 s.
func ruleOfThumbS(settings plan.Settings, leader, follower freeRun) int {
	more := 1.2 * float64(leader.stops-follower.stops) * (float64(settings.DwellS) + leader.stopCostS)
	return settings.MinHeadwayS + railway.RoundUp(max(more, 0))
}

// startAndStopS is v/a + v/b. With a traction curve, v/a is the time to come within 1% of the
// speed that the train can hold on the level.
func startAndStopS(train plan.TrainType) float64 {
	speedMS := train.MaxSpeedKmh / 3.6
	if len(train.Traction) == 0 {
		return speedMS/train.AccelMS2 + speedMS/train.BrakeMS2
	}
	const levelM = 200_000
	curve, err := motion.Fastest(train, nil, 0, 2*levelM)
	if err != nil {
		return 0
	}
	speedMS = curve.At(levelM).SpeedMS
	for _, point := range curve.Points() {
		if point.SpeedMS >= 0.99*speedMS {
			return point.TimeS + speedMS/train.BrakeMS2
		}
	}
	return 0
}
