package workspace

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/railtime/railtime/internal/bridge"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/railway/interlocking"
	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/internal/trains/panel"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// A PanelOrder is one thing that the student does at the panel. Of and Exit number what the view lists.
type PanelOrder struct {
	Do string `json:"do"`
	Of int    `json:"of"`
	// A route ends at the signal Exit, or on that element if ToElement is set.
	Exit      int  `json:"exit"`
	ToElement bool `json:"to_element"`
	// Seconds is for a tick, and From and Day for the start of a timetable.
	Seconds int      `json:"seconds"`
	From    string   `json:"from"`
	Day     plan.Day `json:"day,omitzero"`
	// Percent is for a throttle, and On for a switch.
	Percent int  `json:"percent"`
	On      bool `json:"on"`
}

// A lesson is the panel for one plan and timetable. It is no part of the work, and is neither saved nor undone.
type lesson struct {
	*panel.Panel
	plan  *plan.Plan
	table *timetable.Timetable
	// unaided has the same trains, and signals them itself. It is nil while there is no timetable on the panel.
	unaided *panel.Panel
	isEnded bool
}

// Panel carries out an order, and shows the panel. A refusal is part of the view, and no error.
func (session Session) Panel(order PanelOrder) (*PanelView, error) {
	ws := session.workspace
	ws.mutex.Lock()
	defer ws.mutex.Unlock()
	if order.Do == "drive" {
		if err := ws.startRun(order, session.say); err != nil {
			return nil, err
		}
		order = PanelOrder{Do: "open"}
	}
	if order.Do == "reset" {
		ws.endRun()
	}
	if ws.run != nil {
		return ws.run.obey(order, session.say)
	}
	if ws.plan == nil || len(ws.plan.Elements) == 0 {
		return &PanelView{}, nil
	}
	isNew := ws.lesson == nil || ws.lesson.plan != ws.plan || ws.lesson.table != ws.table
	if isNew || order.Do == "reset" {
		if err := ws.startLesson(); err != nil {
			return nil, err
		}
		order = PanelOrder{Do: "open"} // it was meant for another layout
	}
	objection, err := ws.lesson.obey(order, session.say)
	if err != nil {
		return nil, err
	}
	view := ws.lesson.view(session.say)
	view.Refusal = ws.lesson.explain(objection, session.say)
	if order.Do != "open" {
		return view, nil
	}
	if view.Layout, err = layoutView(ws.lesson.Own, session.say); err != nil {
		return nil, err
	}
	view.Layout.Start = ws.lesson.firstTime().String()
	return view, nil
}

func (ws *Workspace) startLesson() error {
	rail, err := railway.Survey(ws.plan)
	if err != nil {
		return err
	}
	own, err := interlocking.OwnOf(rail)
	if err != nil {
		return err
	}
	ws.lesson = &lesson{Panel: panel.New(own), plan: ws.plan, table: ws.table}
	return nil
}

func (l *lesson) obey(order PanelOrder, say words.Printer) (*interlocking.Objection, error) {
	const mostSeconds = 600
	switch order.Do {
	case "open":
	case "tick":
		l.tick(min(order.Seconds, mostSeconds))
	case "start":
		return nil, l.start(order, say)
	case "end":
		l.isEnded = l.unaided != nil
	case "automatic":
		l.SignalsItself = order.Of == 1
	case "route", "call-on":
		return l.workRoute(order, say)
	default:
		return l.workDevice(order)
	}
	return nil, nil
}

func (l *lesson) tick(seconds int) {
	for ; seconds > 0 && !l.isEnded; seconds-- {
		l.Tick(1)
		if l.unaided != nil {
			l.unaided.Tick(1)
			l.isEnded = l.IsOver()
		}
	}
}

func (l *lesson) start(order PanelOrder, say words.Printer) error {
	if l.table == nil {
		return errors.New(say.T("There is no timetable yet. Generate one."))
	}
	from, err := plan.ParseTime(order.From)
	if err != nil {
		return err
	}
	table := *l.table
	table.Plan = l.plan
	resolved, err := bridge.Resolve(table.On(cmp.Or(order.Day, table.Days()[0])))
	if err != nil {
		return err
	}
	timed, err := panel.NewTimed(l.Own, resolved.Trains, from)
	if err != nil {
		return err
	}
	if timed.IsOver() {
		return errors.New(say.F("No train comes to the layout after %v. Give an earlier time.", from))
	}
	timed.SignalsItself = l.SignalsItself
	l.Panel = timed
	l.isEnded = false
	l.unaided, err = panel.NewTimed(l.Own, resolved.Trains, from)
	l.unaided.SignalsItself = true
	return err
}

// routesOf lists the routes between the two ends that an order names.
func routesOf(own *interlocking.Own, order PanelOrder, say words.Printer) ([]int, error) {
	if order.Of < 0 || order.Of >= len(own.Signals) {
		return nil, fmt.Errorf("there is no signal %d", order.Of)
	}
	routes := slices.DeleteFunc(slices.Clone(own.Track.Signals[order.Of].Routes), func(route int) bool {
		r := &own.Track.Routes[route]
		if order.ToElement {
			return r.End().Element != order.Exit
		}
		return r.To != order.Exit
	})
	if len(routes) == 0 {
		return nil, errors.New(say.F("No route from %s ends there. Click one of the marked exits.",
			own.Signals[order.Of].Name))
	}
	return routes, nil
}

// workRoute sets the first route between two ends that can be set. If one is set already, it cancels that.
func (l *lesson) workRoute(order PanelOrder, say words.Printer) (*interlocking.Objection, error) {
	routes, err := routesOf(l.Own, order, say)
	if err != nil {
		return nil, err
	}
	work := l.Set
	if order.Do == "call-on" {
		work = l.CallOn
	}
	if present := l.Grants[order.Of].Route; slices.Contains(routes, present) {
		if order.Do == "route" {
			return l.Withdraw(order.Of), nil
		}
		routes = []int{present}
	}
	var first *interlocking.Objection
	for _, route := range routes {
		objection := work(route)
		if objection == nil {
			return nil, nil
		}
		first = cmp.Or(first, objection)
	}
	return first, nil
}

// A deviceOrder works one of so many devices.
type deviceOrder struct {
	count int
	work  func(device int) *interlocking.Objection
}

func (l *lesson) workDevice(order PanelOrder) (*interlocking.Objection, error) {
	toggle := func(flag func(device int) *bool) func(int) *interlocking.Objection {
		return func(device int) *interlocking.Objection {
			*flag(device) = !*flag(device)
			return nil
		}
	}
	orders := map[string]deviceOrder{
		"bring":         {len(l.Own.Track.Entries), l.Bring},
		"put":           {len(l.Elements), l.Put},
		"throw":         {len(l.Elements), l.Throw},
		"ask-token":     {len(l.Tokens), l.AskToken},
		"return-token":  {len(l.Tokens), l.PutTokenBack},
		"fail-circuit":  {len(l.Elements), toggle(func(e int) *bool { return &l.States[e].Failed })},
		"fail-points":   {len(l.Elements), toggle(func(e int) *bool { return &l.States[e].Stuck })},
		"fail-lamp":     {len(l.Signals), toggle(func(s int) *bool { return &l.Lamps[s].Proceed })},
		"fail-junction": {len(l.Signals), toggle(func(s int) *bool { return &l.Lamps[s].Junction })},
	}
	own := orders[order.Do]
	if order.Of < 0 || order.Of >= own.count {
		return nil, fmt.Errorf("the panel cannot do %q with device %d", order.Do, order.Of)
	}
	return own.work(order.Of), nil
}

func (l *lesson) explain(o *interlocking.Objection, say words.Printer) string {
	if o == nil {
		return ""
	}
	if o.Kind == interlocking.TokenIsOut {
		return say.F("The token of %s is out: %s.", l.Tokens[o.Token], l.holderOf(o.Token, say))
	}
	return explain(l.Own, o, func(train int) string { return l.Trains[train].Name() }, say)
}

// explain puts an objection into words, but for who has a token.
func explain(
	own *interlocking.Own, o *interlocking.Objection, nameOf func(train int) string, say words.Printer,
) string {
	switch o.Kind {
	case interlocking.TrainInTheWay:
		return say.F("Train %s is on %s.", nameOf(o.Train), own.Elements[o.Element].Name)
	case interlocking.RouteInTheWay:
		if own.Routes[o.Route].Signal == interlocking.None {
			return say.F("Train %s is coming over %s.", nameOf(o.Train), own.Elements[o.Element].Name)
		}
		return say.F("The route %s has %s.", own.Routes[o.Route].Name, own.Elements[o.Element].Name)
	case interlocking.CircuitFailed:
		return say.F("The circuit %s has failed. Call the train on.", own.Elements[o.Element].Name)
	case interlocking.PointsFailed:
		return say.F("The points %s have failed. A train can only be called on as they lie.",
			own.Elements[o.Element].Name)
	case interlocking.TokenNotAsked:
		return say.F("Ask for the token of %s first.", own.Tokens[o.Token])
	case interlocking.TrainApproaches:
		return say.F("Train %s is approaching, and may not be able to stop.", nameOf(o.Train))
	case interlocking.NothingFailed:
		return say.T("Nothing on that route has failed. Set it as usual.")
	default:
		return say.T("The token is already in.")
	}
}
