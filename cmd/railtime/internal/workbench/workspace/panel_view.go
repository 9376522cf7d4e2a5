package workspace

import (
	"strings"

	"github.com/railtime/railtime/internal/drawing/schematic"
	"github.com/railtime/railtime/internal/railway/interlocking"
	"github.com/railtime/railtime/internal/railway/trackplan"
	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/internal/trains/panel"
	"github.com/railtime/railtime/plan"
)

// A PanelView is the state of the panel. It has no elements if the plan has no layout.
type PanelView struct {
	// Layout is given only when the panel is opened, or has changed.
	Layout    *PanelLayout   `json:"layout,omitempty"`
	Elements  []PanelElement `json:"elements"`
	Signals   []PanelSignal  `json:"signals"`
	Tokens    []string       `json:"tokens"` // who has each
	Trains    []string       `json:"trains"`
	Clock     string         `json:"clock"`
	IsTimed   bool           `json:"is_timed"`
	Automatic bool           `json:"automatic"`
	Faults    string         `json:"faults"`
	Refusal   string         `json:"refusal"`
	// Result is given once the timetable has ended: the sum, and then a line for each train that suffered.
	Result []string `json:"result"`
	// Live is given while the panel shows a model railway.
	Live *LiveView `json:"live,omitempty"`
}

// A PanelLayout is what does not change while the panel is worked.
type PanelLayout struct {
	Picture  string        `json:"picture"`
	Elements []PanelDevice `json:"elements"`
	Signals  []PanelDevice `json:"signals"`
	Tokens   []string      `json:"tokens"`
	Entries  []string      `json:"entries"`
	// Start is a time just before the timetable's first train.
	Start    string `json:"start"`
	HasLocos bool   `json:"has_locos"`
}

// A PanelDevice is an element or a signal.
type PanelDevice struct {
	Name        string `json:"name"`
	IsPoints    bool   `json:"is_points,omitempty"`
	IsPlatform  bool   `json:"is_platform,omitempty"`
	HasJunction bool   `json:"has_junction,omitempty"`
	// ToSignals and ToElements are the exits of a signal's routes.
	ToSignals  []int `json:"to_signals,omitempty"`
	ToElements []int `json:"to_elements,omitempty"`
}

// A PanelElement is the state of a circuit, and of its points.
type PanelElement struct {
	Status   string `json:"status"`
	IsBranch bool   `json:"is_branch"`
	Failed   bool   `json:"failed"`
	Stuck    bool   `json:"stuck"`
	// Train has its front here, and heads for the end a if ToA is set.
	Train string `json:"train"`
	ToA   bool   `json:"to_a"`
}

// A PanelSignal is the state of a signal.
type PanelSignal struct {
	Aspect         string `json:"aspect"`
	Route          string `json:"route"`
	LampFailed     bool   `json:"lamp_failed"`
	JunctionFailed bool   `json:"junction_failed"`
}

func layoutView(own *interlocking.Own, say words.Printer) (*PanelLayout, error) {
	var picture strings.Builder
	if err := schematic.Write(&picture, own.Rail, say.T("Track layout")); err != nil {
		return nil, err
	}
	view := &PanelLayout{Picture: picture.String(), Tokens: own.Tokens, HasLocos: len(own.Rail.Plan.Locos) > 0}
	for _, e := range own.Track.Elements {
		view.Elements = append(view.Elements,
			PanelDevice{Name: e.ID, IsPoints: e.Kind == trackplan.Points, IsPlatform: e.IsPlatform()})
	}
	for _, signal := range own.Track.Signals {
		device := PanelDevice{Name: signal.ID}
		for _, route := range signal.Routes {
			r := &own.Track.Routes[route]
			device.HasJunction = device.HasJunction || own.Routes[route].Diverging
			if r.To == interlocking.None {
				device.ToElements = append(device.ToElements, r.End().Element)
			} else {
				device.ToSignals = append(device.ToSignals, r.To)
			}
		}
		view.Signals = append(view.Signals, device)
	}
	for _, entry := range own.Track.Entries {
		name := own.Elements[entry.Edge.Element].Name
		if len(entry.Links) == 1 {
			name = own.Rail.Stations[entry.Links[0].From].Label()
		}
		view.Entries = append(view.Entries, name)
	}
	return view, nil
}

func elementView(state interlocking.ElementState) PanelElement {
	return PanelElement{
		Status:   [...]string{"clear", "reserved", "occupied"}[state.Status],
		IsBranch: state.Position == interlocking.Branch, Failed: state.Failed, Stuck: state.Stuck,
	}
}

func (l *lesson) firstTime() plan.Time {
	const leadS = 120
	first := plan.At(24, 0)
	if l.table == nil {
		return 0
	}
	for _, train := range l.table.Trains {
		first = min(first, max(train.Calls[0].Departure-leadS, 0))
	}
	return first - first%60
}

func (l *lesson) view(say words.Printer) *PanelView {
	view := &PanelView{Clock: l.Now.String(), IsTimed: l.unaided != nil, Automatic: l.SignalsItself}
	var faults []string
	for e, state := range l.States {
		view.Elements = append(view.Elements, elementView(state))
		if state.Failed || state.Stuck {
			faults = append(faults, l.Elements[e].Name)
		}
	}
	for s, lamp := range l.Lamps {
		signal := PanelSignal{Aspect: string(l.Aspect(s)), LampFailed: lamp.Proceed, JunctionFailed: lamp.Junction}
		if route := l.Grants[s].Route; route != interlocking.None {
			signal.Route = l.Routes[route].Name
		}
		view.Signals = append(view.Signals, signal)
		if lamp != (interlocking.Lamp{}) {
			faults = append(faults, l.Signals[s].Name)
		}
	}
	view.Faults = say.F("All %d devices were checked, and none has a fault.", len(l.States)+len(l.Lamps))
	if faults != nil {
		view.Faults = say.F("These have a fault: %s.", strings.Join(faults, ", "))
	}
	for token := range l.Tokens {
		view.Tokens = append(view.Tokens, l.holderOf(token, say))
	}
	l.addTrains(view, say)
	if l.isEnded {
		view.Result = l.result(say)
	}
	return view
}

func (l *lesson) holderOf(token int, say words.Printer) string {
	switch holder := l.Holders[token]; {
	case holder == interlocking.None:
		return say.T("it is in its instrument")
	case holder == interlocking.Signaller:
		return say.T("you have it")
	case interlocking.IsTrain(holder):
		return say.F("train %s has it", l.Trains[holder].Name())
	}
	return say.T("a route that is set has it")
}

func (l *lesson) addTrains(view *PanelView, say words.Printer) {
	const mostListed = 8
	for _, train := range l.Trains {
		if train.Whereabouts == panel.OnLayout {
			front := train.Front()
			view.Elements[front.Element].Train = train.Name()
			view.Elements[front.Element].ToA = front.Out == trackplan.A
		}
		due, isDue := train.Due()
		if !isDue || (train.Whereabouts == panel.NotYet && len(view.Trains) >= mostListed) {
			continue
		}
		station := l.Own.Rail.Stations[due.Station].Label()
		if due.Track > 0 {
			station = say.F("%s, track %d", station, due.Track)
		}
		line := say.F("%s is due at %s at %v", train.Name(), station, due.At)
		if due.Leaves {
			line = say.F("%s is to leave for %s at %v", train.Name(), station, due.At)
		}
		if lateS := train.LateS(); lateS >= 60 {
			line += " · " + say.F("%s late", say.Span(lateS))
		}
		view.Trains = append(view.Trains, line)
	}
}

func (l *lesson) result(say words.Printer) []string {
	var lines []string
	totalS := 0
	outcomes := panel.Caused(l.Outcomes(), l.unaided.Outcomes())
	for _, outcome := range outcomes {
		totalS += outcome.LateS
		if outcome.WentAstray {
			lines = append(lines, say.F("%s was sent the wrong way", outcome.Train))
		} else if outcome.LateS > 0 {
			lines = append(lines, outcome.Train+": "+say.F("%s late", say.Span(outcome.LateS)))
		}
	}
	sum := say.F("Trains: %d. Lateness that you caused: %s.", len(outcomes), say.Span(totalS))
	return append([]string{sum}, lines...)
}
