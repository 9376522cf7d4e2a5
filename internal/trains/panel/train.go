package panel

import (
	"slices"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/railway/interlocking"
	"github.com/railtime/railtime/internal/railway/trackplan"
	"github.com/railtime/railtime/plan"
)

// The speeds of a train that has no timetable, and of one that is called on: 60 and 25 km/h at full size.
const (
	byHandMS  = 60 / 3.6
	cautionMS = 25 / 3.6
)

// Whereabouts says how far a train has come.
type Whereabouts int

// The stages of a train's stay.
const (
	NotYet Whereabouts = iota
	Coming             // in the section before the layout
	OnLayout
	Going // in the section beyond it
	Gone
)

// A Train is one on the panel. Its driver obeys the signals, and takes whichever route is set.
type Train struct {
	*Panel
	*working
	Whereabouts Whereabouts
	// Body lists what it is on, from its rear to its front.
	Body []trackplan.Step

	number  int
	lengthM float64
	aheadM  float64 // from its front to the end of that element
	leg     int     // that it is on, or will start next
	// readyAt is when it may next move: onto the layout, from a platform, or into the next station.
	readyAt                         plan.Time
	lateS                           plan.Time
	hasLeft, isCalledOn, isReported bool
}

// Name is the train's number.
func (t *Train) Name() string { return t.name }

// IsTimed reports whether the train is one of the timetable's.
func (t *Train) IsTimed() bool { return t.legs != nil }

// Front is the step that its front is on.
func (t *Train) Front() trackplan.Step { return t.Body[len(t.Body)-1] }

// A Due is what a train is to do next: leave for a station, or arrive there.
type Due struct {
	// Track is 0 at a station outside the layout.
	Station, Track int
	Leaves         bool
	At             plan.Time
}

// Due is false if the train has nothing more to do.
func (t *Train) Due() (Due, bool) {
	if t.leg >= len(t.legs) || t.isReported {
		return Due{}, false
	}
	l := &t.legs[t.leg]
	return Due{
		Station: l.link.To,
		Track:   t.Own.Track.Elements[t.plannedEnd(l).Element].Track,
		Leaves:  !t.hasLeft && l.course.Entry == none,
		At:      t.dueAt(),
	}, true
}

func (t *Train) dueAt() plan.Time {
	if l := &t.legs[t.leg]; t.hasLeft || l.course.Entry != none {
		return l.arrives
	}
	return t.legs[t.leg].departs
}

// LateS is how late the train is known to be.
func (t *Train) LateS() int {
	if t.leg >= len(t.legs) || t.isReported {
		return int(t.lateS)
	}
	return int(max(t.lateS, t.Now-t.dueAt()))
}

func (t *Train) tick() {
	switch {
	case t.Whereabouts == NotYet && t.Now >= t.startsAt && t.isInTurn(t.start):
		t.begin() // it tries again if it is refused
	case t.Now < t.readyAt:
	case t.Whereabouts == Coming:
		t.enter()
	case t.Whereabouts == OnLayout && t.IsTimed() && t.leg == len(t.legs):
		t.end()
	case t.Whereabouts == OnLayout:
		t.drive()
	case t.Whereabouts == Going:
		t.Remove(t.number)
		t.Whereabouts = Gone
	}
}

func (t *Train) begin() *interlocking.Objection {
	if t.entry != none {
		if objection := t.Send(t.number, t.entry); objection != nil {
			return objection
		}
		t.Whereabouts = Coming
		t.readyAt = t.Now + t.approachS
		t.hasLeft = true
	} else {
		if objection := t.Place(t.number, t.platform); objection != nil {
			return objection
		}
		t.Whereabouts = OnLayout
		t.Body = []trackplan.Step{{Element: t.platform, In: trackplan.A, Out: trackplan.B}}
		t.waitForDeparture()
	}
	t.start.isMet = true
	return nil
}

func (t *Train) waitForDeparture() {
	t.hasLeft = false
	if t.leg < len(t.legs) {
		t.readyAt = max(t.readyAt, t.legs[t.leg].departs)
	}
}

// enter waits for the trains that were sent before it, since none can pass another on the line.
func (t *Train) enter() {
	isAhead := func(other *Train) bool { return other.Whereabouts == Coming && other.entry == t.entry }
	if slices.ContainsFunc(t.Trains[:t.number], isAhead) || t.Admit(t.number, t.entry) != nil {
		return
	}
	first := t.Own.Track.Entries[t.entry].Steps[0]
	t.Whereabouts = OnLayout
	t.Body = []trackplan.Step{first}
	t.aheadM = t.Own.Track.Elements[first.Element].LengthM
}

// end makes the train its vehicle's next, or takes it to a siding when that is due.
func (t *Train) end() {
	if t.next != nil {
		t.working = t.next
		t.leg = 0
		t.lateS = 0
		t.isReported = false
		t.waitForDeparture()
	} else if t.Now >= t.endsAt {
		t.leaveLayout(0)
	}
}

func (t *Train) leaveLayout(beyondS plan.Time) {
	for _, step := range t.Body {
		t.Vacate(t.number, step)
	}
	t.Body = nil
	t.Whereabouts = Going
	t.readyAt = t.Now + beyondS
}

func (t *Train) speedMS() float64 {
	speedMS := byHandMS / t.Own.Track.FullSize()
	if t.leg < len(t.legs) {
		speedMS = t.legs[t.leg].speedMS
	}
	if t.isCalledOn {
		return min(speedMS, cautionMS/t.Own.Track.FullSize())
	}
	return speedMS
}

// drive runs on for a second.
func (t *Train) drive() {
	const rounding = 1e-9
	if !t.Box.Trains[t.number].IsRunning {
		t.faceClearSignal()
	}
	for leftS := 1.0; t.Whereabouts == OnLayout; {
		runM := min(leftS*t.speedMS(), t.aheadM)
		leftS -= runM / t.speedMS()
		t.aheadM -= runM
		t.vacate()
		if t.aheadM > rounding || t.arrive() || !t.passOn() {
			return
		}
	}
}

// faceClearSignal turns a standing train round if only the signal behind it has a route.
func (t *Train) faceClearSignal() {
	for _, step := range []trackplan.Step{t.Front(), t.Front().Turned()} {
		signal := t.Own.Track.MainSignalAt(step.Exit())
		mayTurn := len(t.Body) == 1 || step == t.Front()
		if signal != none && t.Grants[signal].Route != none && mayTurn && t.Face(t.number, signal) {
			t.Body[len(t.Body)-1] = step
			return
		}
	}
}

func (t *Train) vacate() {
	for len(t.Body) > 1 && t.Own.Track.LengthM(t.Body[1:])-t.aheadM >= t.lengthM {
		t.Vacate(t.number, t.Body[0])
		t.Body = t.Body[1:]
	}
}

// arrive notes the end of a leg at any platform of its station, and reports whether the train stops there.
func (t *Train) arrive() bool {
	front := t.Front().Element
	if t.leg >= len(t.legs) || !t.hasLeft || !t.Own.Track.Elements[front].IsPlatform() {
		return false
	}
	l := &t.legs[t.leg]
	if l.endsOutside || t.Own.Track.StationOf[front] != l.link.To {
		return false
	}
	l.claim.isMet = true
	t.lateS = max(t.Now-l.arrives, 0)
	t.leg++
	t.hasLeft = false
	if t.leg == len(t.legs) {
		t.report(false)
	}
	if !l.stops {
		return false
	}
	t.Stand(t.number)
	t.readyAt = t.Now + l.dwellS
	t.waitForDeparture()
	return true
}

func (t *Train) report(wentAstray bool) {
	if t.IsTimed() && !t.isReported {
		t.outcomes = append(t.outcomes, Outcome{t.name, int(t.lateS), wentAstray, t.startsAt})
	}
	t.isReported = true
	for _, l := range t.legs {
		l.claim.isMet = true
	}
}

// passOn takes the front onto the next element, and reports whether it could.
func (t *Train) passOn() bool {
	front := t.Front()
	signal := t.Own.Track.MainSignalAt(front.Exit())
	next, _, goesOn := t.Own.Follow(t.States, front.Exit())
	// A train that no route has brought here has no authority, and nor has one that could see track taken ahead.
	isBarred := signal == none && goesOn && t.States[next.Element].Train != t.number &&
		(t.entry == none || !t.Box.Trains[t.number].IsRunning || t.States[next.Element].Status != interlocking.Clear)
	switch {
	case isBarred || (signal != none && (t.Aspect(signal) == interlocking.Red || t.Grants[signal].Train != t.number)):
		t.Stand(t.number)
		return false
	case !goesOn:
		t.reachEnd(front.Exit())
		return false
	case signal != none:
		t.isCalledOn = t.Aspect(signal) == interlocking.CallOn
	}
	if !t.hasLeft && t.leg < len(t.legs) {
		t.lateS = max(t.Now-t.legs[t.leg].departs, 0)
	}
	t.hasLeft = true
	t.Advance(t.number, front, next)
	t.Body = append(t.Body, next)
	t.aheadM = t.Own.Track.Elements[next.Element].LengthM
	return true
}

// reachEnd stops the train at a buffer, or lets it run off the layout.
func (t *Train) reachEnd(end trackplan.Port) {
	const byHandS = 60
	link, isExit := t.Own.Track.Exits[end]
	isEntry := slices.ContainsFunc(t.Own.Track.Entries, func(e railway.Entry) bool { return e.Edge == end })
	if !t.hasLeft || (!isExit && !isEntry) {
		t.Stand(t.number)
		return
	}
	if t.leg >= len(t.legs) {
		t.leaveLayout(byHandS)
		return
	}
	l := &t.legs[t.leg]
	isRight := l.endsOutside && (link == l.link || end == t.plannedEnd(l))
	if isRight {
		t.lateS = max(t.Now+l.beyondS-l.arrives, 0)
	}
	t.report(!isRight)
	t.leaveLayout(l.beyondS)
	// The trains that its vehicle was to work next cannot run.
	for t.next != nil {
		t.working = t.next
		t.isReported = false
		t.report(true)
	}
}

func (t *Train) plannedEnd(l *leg) trackplan.Port {
	return t.Own.Track.Routes[l.course.Routes[len(l.course.Routes)-1]].End()
}
