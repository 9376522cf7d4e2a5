package workspace

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/railtime/railtime/internal/driving"
	"github.com/railtime/railtime/internal/railway/interlocking"
	"github.com/railtime/railtime/internal/railway/trackplan"
	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/plan"
)

// A liveRun is a model railway that is being driven. The page can start one only on the emulator.
type liveRun struct {
	*driving.Session
	stop context.CancelFunc
}

// A LiveView is what the panel shows of a model railway, beside its track.
type LiveView struct {
	State      string        `json:"state"`
	IsOver     bool          `json:"is_over"`
	IsEmulated bool          `json:"is_emulated"`
	Vehicles   []LiveVehicle `json:"vehicles"`
	Orders     []string      `json:"orders"`
	Notes      []string      `json:"notes"`
	// Actuals is the disruptions file of the run, once that is over.
	Actuals string `json:"actuals"`
}

// A LiveVehicle is one row of that view.
type LiveVehicle struct {
	Name           string     `json:"name"`
	Train          string     `json:"train"`
	State          string     `json:"state"`
	Calls          []LiveCall `json:"calls"`
	IsByHand       bool       `json:"is_by_hand"`
	IsRoutedByHand bool       `json:"is_routed_by_hand"`
	Percent        int        `json:"percent"`
	// MayBeOn lists the elements on which it could be, while it is missing.
	MayBeOn []int `json:"may_be_on"`
}

// A LiveCall is a train at one station.
type LiveCall struct {
	Place   string `json:"place"`
	Planned string `json:"planned"`
	Seen    string `json:"seen"`
	IsPast  bool   `json:"is_past"`
	IsLate  bool   `json:"is_late"`
}

// ShowRun puts a run on the panel. The caller runs it, and stop ends it.
func (ws *Workspace) ShowRun(session *driving.Session, stop context.CancelFunc) {
	ws.mutex.Lock()
	defer ws.mutex.Unlock()
	ws.run = &liveRun{session, stop}
}

func (ws *Workspace) endRun() {
	if ws.run != nil {
		ws.run.stop()
		ws.run = nil
	}
}

func (ws *Workspace) startRun(order PanelOrder, say words.Printer) error {
	if err := cmp.Or(ws.needPlan(say), ws.needFit(say)); err != nil {
		return err
	}
	from, err := plan.ParseTime(order.From)
	if err != nil {
		return err
	}
	table := ws.table.On(cmp.Or(order.Day, ws.table.Days()[0]))
	session, err := driving.Prepare(ws.ctx, table, driving.Options{From: &from, IsAttended: true})
	if err != nil {
		return err
	}
	ws.endRun()
	ctx, stop := context.WithCancel(ws.ctx)
	ws.run = &liveRun{session, stop}
	go func() { _ = session.Run(ctx) }() // its status says how it ended
	return nil
}

func (r *liveRun) obey(order PanelOrder, say words.Printer) (view *PanelView, err error) {
	refusal, err := r.carryOut(order, say)
	if err != nil {
		return nil, err
	}
	status := r.Status(say)
	view, err = r.view(status, say)
	if err != nil {
		return nil, err
	}
	switch {
	case refusal == nil:
	case refusal.Objection != nil:
		nameOf := func(vehicle int) string { return labelOf(status.Vehicles[vehicle]) }
		view.Refusal = explain(r.Own(), refusal.Objection, nameOf, say)
	default:
		view.Refusal = refusal.Say(say)
	}
	if order.Do == "open" {
		view.Layout, err = layoutView(r.Own(), say)
	}
	return view, err
}

func (r *liveRun) carryOut(order PanelOrder, say words.Printer) (*driving.Refusal, error) {
	const stallMinutes = 20
	switch order.Do {
	case "open", "tick":
		return nil, nil
	case "stop":
		r.stop()
		return nil, nil
	case "route":
		routes, err := routesOf(r.Own(), order, say)
		if err != nil {
			return nil, err
		}
		return r.WorkRoute(routes), nil
	}
	if order.Of < 0 || order.Of >= r.Vehicles() {
		return nil, fmt.Errorf("the panel cannot do %q with vehicle %d", order.Do, order.Of)
	}
	switch order.Do {
	case "throttle":
		return r.SetThrottle(order.Of, float64(order.Percent)/100), nil
	case "hand-back":
		return r.HandBack(order.Of), nil
	case "routes-by-hand":
		return r.RouteByHand(order.Of, order.On), nil
	case "find":
		return r.Find(order.Of, order.Exit), nil
	case "stall":
		return r.Stall(order.Of, plan.At(0, stallMinutes)), nil
	}
	return nil, errors.New(say.T("That is only for a lesson. Clear the panel first."))
}

func labelOf(vehicle driving.VehicleStatus) string { return cmp.Or(vehicle.Train, "#"+vehicle.Name) }

func (r *liveRun) view(status driving.Status, say words.Printer) (*PanelView, error) {
	const mostNotes = 6
	own := r.Own()
	live := &LiveView{
		State: r.stateOf(status, say), IsOver: status.IsOver, IsEmulated: status.IsEmulated,
		Notes: status.Notes[max(len(status.Notes)-mostNotes, 0):],
	}
	view := &PanelView{Live: live, Clock: status.Clock.String(), IsTimed: true, Tokens: make([]string, len(own.Tokens))}
	for _, state := range status.Elements {
		view.Elements = append(view.Elements, elementView(state))
	}
	for signal, aspect := range status.Aspects {
		shown := PanelSignal{Aspect: string(aspect)}
		if route := status.Routes[signal]; route != interlocking.None {
			shown.Route = own.Routes[route].Name
		}
		view.Signals = append(view.Signals, shown)
	}
	for _, vehicle := range status.Vehicles {
		view.Elements[vehicle.Front.Element].Train = labelOf(vehicle)
		view.Elements[vehicle.Front.Element].ToA = vehicle.Front.Out == trackplan.A
		live.Vehicles = append(live.Vehicles, r.vehicleView(vehicle, say))
	}
	for _, order := range status.Orders {
		live.Orders = append(live.Orders, order.Time.String()+" "+order.In(say.Tag()))
	}
	if !status.IsOver {
		return view, nil
	}
	var actuals strings.Builder
	err := driving.WriteActuals(&actuals, r.Report().Actuals)
	live.Actuals = actuals.String()
	return view, err
}

func (r *liveRun) stateOf(status driving.Status, say words.Printer) string {
	switch {
	case status.Failure != "":
		return say.T("Every train is stopped.") + " " + status.Failure
	case status.IsOver:
		report := r.Report()
		return say.T("Every train is stopped.") + " " + say.F("Arrivals: %d. Mean error: %s real seconds.",
			len(report.Arrivals), fmt.Sprintf("%.2f", report.MeanErrorS))
	case !status.HasStarted:
		return say.T("The railway is being made ready.")
	case status.IsEmulated:
		return say.T("The emulator is running.")
	}
	return say.T("The real railway is running.")
}

func (r *liveRun) vehicleView(vehicle driving.VehicleStatus, say words.Printer) LiveVehicle {
	const lateS = 60
	view := LiveVehicle{
		Name: vehicle.Name, Train: vehicle.Train, State: say.T("standing"), MayBeOn: vehicle.Route,
		IsByHand: vehicle.IsByHand, IsRoutedByHand: vehicle.IsRoutedByHand, Percent: int(100*vehicle.Throttle + 0.5),
	}
	switch {
	case vehicle.Route != nil:
		view.State = say.T("missing")
	case vehicle.IsStalled:
		view.State = say.T("stalled")
	case vehicle.IsOffCourse:
		view.State = say.T("off its timetable")
	case vehicle.IsMoving:
		view.State = say.T("moving")
	}
	for _, call := range vehicle.Calls {
		seen := say.F("expected %v", call.Time)
		if call.IsPast {
			seen = say.F("actual %v", call.Time)
		}
		view.Calls = append(view.Calls, LiveCall{
			Place:   say.F("%s, track %d", r.Own().Rail.Stations[call.Station].Label(), call.Track),
			Planned: say.F("planned %v", call.Planned), Seen: seen,
			IsPast: call.IsPast, IsLate: call.Time-call.Planned >= lateS,
		})
	}
	return view
}
