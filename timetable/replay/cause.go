package replay

import (
	"github.com/railtime/railtime/internal/railway/interlocking"
	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/internal/trains/simulate"
)

func stopOf(p words.Printer, result *simulate.Result, stop simulate.Stop) Stop {
	own := Stop{Train: stop.Train.Name(), Time: stop.From - stop.Train.Shift, Seconds: int(stop.Until - stop.From), Stuck: stop.Stuck, Route: result.Standard.Routes[stop.Route].Name}
	own.Station, own.Signal = signalOf(p, result.Standard, stop.Route)
	own.Cause, own.Other = refusalOf(p, result, stop.Cause)
	return own
}

func signalOf(p words.Printer, layout *interlocking.Standard, route int) (station, signal string) {
	r := &layout.Routes[route]
	if signal = p.T("the siding"); r.Signal != interlocking.None {
		signal = layout.Signals[r.Signal].Name
	}
	return layout.Rail.Stations[r.Station].ID, signal
}

// refusalOf says why a route was not set, and names the train in its way.
func refusalOf(p words.Printer, result *simulate.Result, cause simulate.Cause) (why, other string) {
	var what string
	switch {
	case cause.Stalled:
		return p.T("it cannot start again on the gradient"), ""
	case cause.Closed:
		return p.T("the way is closed"), ""
	case cause.Token != interlocking.None:
		what = p.F("the token of %s", result.Standard.Tokens[cause.Token])
	default:
		what = result.Standard.Elements[cause.Element].Name
	}
	if cause.Train == interlocking.None {
		return p.F("%s has failed", what), ""
	}
	if other = result.Trains[cause.Train].Name(); cause.Turn {
		return p.F("%s is to have %s first", other, what), other
	}
	return p.F("%s has %s", other, what), other
}

func causeOf(p words.Printer, result *simulate.Result, ran *simulate.Train) string {
	loss := ran.Worst()
	if loss.Seconds == 0 && len(ran.Arrivals) > 0 {
		return p.T("its times are shorter than it can run")
	}
	station, signal := signalOf(p, result.Standard, loss.Route)
	switch loss.Kind {
	case simulate.AtSignal:
		why, _ := refusalOf(p, result, loss.Cause)
		return p.F("at %s of %s, %s", signal, station, why)
	case simulate.AtCaution:
		return p.F("it cannot know in time that %s of %s is clear: the signal before is too near, or shows caution for a loop", signal, station)
	case simulate.CalledOn:
		return p.F("it is called on past a failed circuit after %s", ran.Calls[loss.Call].Station)
	case simulate.InSlowZone:
		return p.F("the slow zone after %s", ran.Calls[loss.Call].Station)
	case simulate.OwnDelay:
		return p.F("its own delay at %s", ran.Calls[loss.Call].Station)
	case simulate.NoVehicle, simulate.TooFast:
	}
	if ran.BroughtBy == nil {
		return p.T("its times are shorter than it can run")
	}
	return p.F("its vehicle is late as %s", ran.BroughtBy.Name())
}
