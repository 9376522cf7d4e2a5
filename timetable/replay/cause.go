package replay

import (
	"fmt"

	"github.com/railtime/railtime/internal/interlocking"
	"github.com/railtime/railtime/internal/simulate"
)

func stopOf(result *simulate.Result, stop simulate.Stop) Stop {
	own := Stop{Train: stop.Train.Name(), Time: stop.From - stop.Train.Shift, Seconds: int(stop.Until - stop.From), Stuck: stop.Stuck, Route: result.Standard.Routes[stop.Route].Name}
	own.Station, own.Signal = signalOf(result.Standard, stop.Route)
	own.Cause, own.Other = refusalOf(result, stop.Cause)
	return own
}

func signalOf(layout *interlocking.Standard, route int) (station, signal string) {
	r := &layout.Routes[route]
	if signal = "the siding"; r.Signal != interlocking.None {
		signal = layout.Signals[r.Signal].Name
	}
	return layout.Rail.Stations[r.Station].ID, signal
}

// refusalOf says why a route was not set, and names the train in its way.
func refusalOf(result *simulate.Result, cause simulate.Cause) (why, other string) {
	var what string
	switch {
	case cause.Stalled:
		return "it cannot start again on the gradient", ""
	case cause.Closed:
		return "the way is closed", ""
	case cause.Token != interlocking.None:
		what = "the token of " + result.Standard.Tokens[cause.Token]
	default:
		what = result.Standard.Elements[cause.Element].Name
	}
	if cause.Train == interlocking.None {
		return what + " has failed", ""
	}
	if other = result.Trains[cause.Train].Name(); cause.Turn {
		return other + " is to have " + what + " first", other
	}
	return other + " has " + what, other
}

func causeOf(result *simulate.Result, ran *simulate.Train) string {
	loss := ran.Worst()
	if loss.Seconds == 0 && len(ran.Arrivals) > 0 {
		return "its times are shorter than it can run"
	}
	station, signal := signalOf(result.Standard, loss.Route)
	switch loss.Kind {
	case simulate.AtSignal:
		why, _ := refusalOf(result, loss.Cause)
		return fmt.Sprintf("at %s of %s, %s", signal, station, why)
	case simulate.AtCaution:
		return fmt.Sprintf("it cannot know in time that %s of %s is clear: the signal before is too near, or shows caution for a loop", signal, station)
	case simulate.CalledOn:
		return "it is called on past a failed circuit after " + ran.Calls[loss.Call].Station
	case simulate.InSlowZone:
		return "the slow zone after " + ran.Calls[loss.Call].Station
	case simulate.OwnDelay:
		return "its own delay at " + ran.Calls[loss.Call].Station
	case simulate.NoVehicle, simulate.TooFast:
	}
	if ran.BroughtBy == nil {
		return "its times are shorter than it can run"
	}
	return "its vehicle is late as " + ran.BroughtBy.Name()
}
