package headway

import (
	"fmt"
	"math"

	"github.com/railtime/railtime/headway/motion"
	"github.com/railtime/railtime/internal/blocking"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/plan"
)

// A Gap is how soon a train of one pattern may leave after one of another, if neither is to
// lose time and the follower is to stay behind.
type Gap struct {
	Direction plan.Direction `json:"direction"`
	Leader    string         `json:"leader"`
	Follower  string         `json:"follower"`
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

// Gaps returns the least gap for each ordered pair of patterns that share a section, in each direction.
func Gaps(p *plan.Plan) (*Matrix, error) {
	line, err := railway.New(p)
	if err != nil {
		return nil, err
	}
	matrix := &Matrix{Gaps: []Gap{}, Warnings: append([]string{}, line.Warnings()...)}
	for _, direction := range plan.Both.Each() {
		var runs []freeRun
		for _, service := range line.Services {
			if service.Direction == direction && service.Err == nil {
				runs = append(runs, newFreeRun(service))
			}
		}
		for _, leader := range runs {
			for _, follower := range runs {
				if gap, shared := gapBetween(line, leader, follower); shared {
					matrix.Gaps = append(matrix.Gaps, gap)
				}
			}
		}
	}
	return matrix, nil
}

// A freeRun is a train on an empty line.
type freeRun struct {
	*railway.Service
	arrivals, departures []int
	uses                 []railway.Use
	stops                int
	stopCostS            float64 // v/a + v/b
}

func newFreeRun(s *railway.Service) freeRun {
	run := freeRun{Service: s, uses: s.Uses(s.Stops()), stopCostS: startAndStopS(s.Train)}
	run.arrivals, run.departures = s.Unhindered()
	for _, call := range s.Calls {
		if call.Stop {
			run.stops++
		}
	}
	return run
}

func gapBetween(line *railway.Line, leader, follower freeRun) (Gap, bool) {
	a, b := max(leader.CallAt(follower.Calls[0].Station), 0), max(follower.CallAt(leader.Calls[0].Station), 0)
	if leader.Calls[a].Station != follower.Calls[b].Station || a+1 == len(leader.Calls) || b+1 == len(follower.Calls) {
		return Gap{}, false
	}
	gap := Gap{
		Direction: leader.Direction, Leader: leader.Pattern, Follower: follower.Pattern, LeastS: math.MinInt,
		Station: line.Stations[leader.Calls[a].Station].ID, RuleOfThumbS: ruleOfThumbS(line.Settings, leader, follower),
	}
	origins := follower.departures[b] - leader.departures[a]
	need := func(seconds int, rule, place, block string) {
		if seconds+origins > gap.LeastS {
			gap.LeastS, gap.Rule, gap.Place, gap.Block = seconds+origins, rule, place, block
		}
	}
	for ; a < len(leader.Calls) && b < len(follower.Calls); a, b = a+1, b+1 {
		if a+1 < len(leader.Calls) && b+1 < len(follower.Calls) {
			section, ahead, behind := &line.Sections[leader.Section(a)], leader.uses[a].Stairway, follower.uses[b].Stairway
			enterS, leaveS := section.HeadwayBehind(ahead, behind, leader.arrivals[a+1]-leader.departures[a])
			block := ""
			if max(enterS, leaveS) > section.HeadwayS {
				block = blockName(line, leader.Direction, ahead.Blocks[blocking.Between(ahead, behind).Block])
			}
			need(max(leader.departures[a]+enterS-follower.departures[b], leader.arrivals[a+1]+leaveS-follower.arrivals[b+1]), "headway", section.Name, block)
			if section.Absolute {
				need(leader.arrivals[a+1]+section.ClearanceS-follower.departures[b], "block", section.Name, "")
			}
		}
		if station := &line.Stations[leader.Calls[a].Station]; len(station.TracksFor(leader.Direction)) == 1 {
			need(leader.departures[a]+leader.uses[a].TailS+follower.uses[b].LeadS-follower.arrivals[b], "track", station.ID, "")
		}
	}
	return gap, true
}

func blockName(line *railway.Line, direction plan.Direction, block blocking.Block) string {
	if block.FromM == block.ToM {
		return fmt.Sprintf("km %.3f", line.Km(block.FromM, direction))
	}
	return fmt.Sprintf("km %.3f to %.3f", line.Km(block.FromM, direction), line.Km(block.ToM, direction))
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
