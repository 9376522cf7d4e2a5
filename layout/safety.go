package layout

import (
	"context"
	"fmt"

	"github.com/railtime/railtime/internal/guard"
	"github.com/railtime/railtime/internal/railway/interlocking"
	"github.com/railtime/railtime/plan"
)

// Safety is what the search for accidents found. It speaks of the model, and proves nothing of a real station.
type Safety struct {
	// Safe is true if the search ended and found none. Decided is false if it was stopped before it knew.
	Safe    bool `json:"safe"`
	Decided bool `json:"decided"`
	// Trains is how many it moved at once, and States how many it visited.
	Trains int `json:"trains"`
	States int `json:"states"`
	// Accident says what went wrong, and Sequence is a shortest one that leads to it.
	Accident string   `json:"accident,omitempty"`
	Sequence []string `json:"sequence,omitempty"`
}

// Check searches for two trains on one element, for points that move under a train, and for a signal that is clear
// over a route that is occupied or not set. Its memory is bounded. If ctx ends first, the result is not decided.
func Check(ctx context.Context, p *plan.Plan) (*Safety, error) {
	own, err := ownLayout(p)
	if err != nil {
		return nil, err
	}
	proof := interlocking.Prove(guard.Context(ctx), own)
	safety := &Safety{
		Safe:     proof.IsComplete && proof.Acts == nil,
		Decided:  proof.IsComplete,
		Trains:   interlocking.SearchedTrains,
		States:   proof.States,
		Accident: describeAccident(own, proof.Accident),
	}
	for _, act := range proof.Acts {
		safety.Sequence = append(safety.Sequence, describeAct(own, act))
	}
	return safety, nil
}

func describeAccident(own *interlocking.Own, accident interlocking.Accident) string {
	switch accident.Kind {
	case interlocking.Collision:
		return "two trains are on " + own.Elements[accident.Of].Name
	case interlocking.PointsMovedUnderTrain:
		return fmt.Sprintf("the points %s move under a train", own.Elements[accident.Of].Name)
	case interlocking.PointsBurst:
		return fmt.Sprintf("a train runs through the points %s, which lie against it", own.Elements[accident.Of].Name)
	case interlocking.ClearOverOccupied:
		return own.Signals[accident.Of].Name + " is clear over a route that is occupied"
	case interlocking.ClearOverUnset:
		return own.Signals[accident.Of].Name + " is clear over a route that is not set"
	case interlocking.TwoInSection:
		return "two trains are let into the section " + own.Tokens[accident.Of]
	default:
		return ""
	}
}

func describeAct(own *interlocking.Own, act interlocking.Act) string {
	switch act.Kind {
	case interlocking.SetsRoute:
		return "the signaller sets " + own.Routes[act.Of].Name
	case interlocking.CancelsRoute:
		return "the signaller cancels the route from " + own.Signals[act.Of].Name
	case interlocking.ThrowsPoints:
		return "the signaller moves the points " + own.Elements[act.Of].Name
	case interlocking.AsksToken:
		return "the signaller takes out the token of " + own.Tokens[act.Of]
	case interlocking.ReturnsToken:
		return "the signaller returns the token of " + own.Tokens[act.Of]
	case interlocking.ReachesNeighbour:
		return fmt.Sprintf("train %d reaches the next station", act.Train+1)
	default:
		verbs := map[interlocking.ActKind]string{
			interlocking.LeavesNeighbour: "leaves the next station for",
			interlocking.Appears:         "comes onto",
			interlocking.Enters:          "enters",
			interlocking.Clears:          "leaves",
			interlocking.Stops:           "stops on",
			interlocking.Reverses:        "reverses on",
		}
		return fmt.Sprintf("train %d %s %s", act.Train+1, verbs[act.Kind], own.Elements[act.Of].Name)
	}
}
