package tracking

import (
	"cmp"
	"math"
	"slices"
)

// A mark is a position of the front at which something should be reported.
type mark struct {
	atM     float64
	kind    markKind
	element int
	// dueS is when the estimate passed it, or never.
	dueS float64
	// occupiedS is when the sensor of a tail's mark was last occupied, or never.
	occupiedS float64
}

type markKind int

const (
	frontEnters markKind = iota // a sensor becomes occupied
	tailLeaves                  // a sensor clears. Modules delay that, so it shows only that the train is past
	tagIsRead
)

var never = math.Inf(1)

const (
	// flickerS is how long a sensor must stay clear to be believed.
	flickerS = 0.2
	// A mark is overdue this long after the estimate passed it.
	frontGraceS = 0.3
	tailGraceS  = 2.0
)

func (t *Tracker) addMarks(stretch Stretch) {
	element := &t.model.Track.Elements[stretch.Element]
	add := func(kind markKind, atM float64) {
		if atM > t.provenM {
			t.marks = append(t.marks, mark{atM, kind, stretch.Element, never, never})
		}
	}
	if element.Sensor != 0 {
		add(frontEnters, stretch.FromM)
		add(tailLeaves, stretch.ToM+t.loco.LengthM)
	}
	if element.Tag != "" && t.model.UsesTags && t.loco.RadioAddress != 0 {
		add(tagIsRead, (stretch.FromM+stretch.ToM)/2+t.loco.ReaderBehindM(t.IsForward))
	}
	slices.SortStableFunc(t.marks, func(a, b mark) int { return cmp.Compare(a.atM, b.atM) })
}

func (t *Tracker) prove(frontM float64) {
	if frontM <= t.provenM {
		return
	}
	t.provenM = frontM
	t.isStalled = false
	t.marks = slices.DeleteFunc(t.marks, func(m mark) bool { return m.atM <= frontM || t.isDead(m) })
}

// isDead reports whether a mark waits for a sensor to clear, which the front has passed without its being occupied.
func (t *Tracker) isDead(m mark) bool {
	return m.kind == tailLeaves && m.occupiedS == never && m.atM-t.loco.LengthM <= t.provenM
}

func (t *Tracker) fix(frontM float64) {
	const (
		edgeDoubtM   = 0.003
		timingDoubtS = 0.01
	)
	t.correct(frontM, edgeDoubtM+t.speedMS()*(timingDoubtS+t.tickS))
	t.LastFix = Fix{frontM, t.nowS}
	t.prove(frontM)
}

// couldBeAt reports whether the front could have come to a position, even with a table that is well out.
func (t *Tracker) couldBeAt(frontM float64) bool {
	const (
		placingM   = 0.06
		tableError = 0.5
		manyDoubts = 4
	)
	runM := max(t.FrontM()-t.provenM, 0)
	return frontM <= t.FrontM()+placingM+tableError*runM+manyDoubts*t.doubtM()
}

// Sense takes in the sensors.
func (t *Tracker) Sense(isOccupied func(sensor int) bool) {
	for i := 0; i < len(t.marks); i++ {
		m := &t.marks[i]
		if m.kind == tagIsRead {
			continue
		}
		isOn := isOccupied(t.sensorOf(m.element))
		switch {
		case m.kind == frontEnters && isOn && (t.couldBeAt(m.atM) || t.mayBePastBrokenSensor(i)):
			t.fix(m.atM)
			i = -1 // the marks up to this one have gone
		case m.kind == tailLeaves && isOn:
			m.occupiedS = t.nowS
		case m.kind == tailLeaves && t.nowS-m.occupiedS >= flickerS && t.isNear(m.atM):
			t.passTail(m.atM)
			i = -1
		}
	}
	if !t.shouldBeSensed() || slices.ContainsFunc(t.Path, func(s Stretch) bool { return t.isSensedOn(s, isOccupied) }) {
		t.seenS = t.nowS
	}
}

// mayBePastBrokenSensor reports whether a train whose estimate is held at one sensor could have come to a mark.
func (t *Tracker) mayBePastBrokenSensor(mark int) bool {
	before := 0
	for _, m := range t.marks[:mark] {
		if m.kind == frontEnters {
			before++
		}
	}
	return t.isStalled && before <= 1
}

// isNear tells a tail that has left a sensor from a sensor that has lost contact long before.
func (t *Tracker) isNear(frontM float64) bool {
	const slackM = 0.03
	return frontM <= t.FrontM()+slackM+2*t.doubtM()
}

func (t *Tracker) passTail(frontM float64) {
	if t.isStalled {
		t.reset(front, frontM+t.speedMS()*flickerS, placedDoubtM)
	}
	t.estimate[front] = max(t.FrontM(), frontM)
	t.prove(frontM)
}

func (t *Tracker) isSensedOn(stretch Stretch, isOccupied func(sensor int) bool) bool {
	sensor := t.sensorOf(stretch.Element)
	return sensor != 0 && isOccupied(sensor)
}

// shouldBeSensed reports whether every element that the train may be on has a sensor.
func (t *Tracker) shouldBeSensed() bool {
	return !slices.ContainsFunc(t.Path, func(s Stretch) bool {
		return t.couldBeAt(s.FromM) && t.sensorOf(s.Element) == 0
	})
}

// HasVanished reports whether the train has left the sensors that it should be on, as a derailed one does.
func (t *Tracker) HasVanished() bool {
	const patienceS = 0.6
	return t.nowS-t.seenS > patienceS
}

// Explains reports whether this train could be what a sensor has found on an element.
func (t *Tracker) Explains(element int) bool {
	at := t.indexOf(element)
	return at >= 0 && t.Path[at].FromM <= t.provenM
}

// ReadTag takes a tag that the loco has read, and reports whether that is on its path.
func (t *Tracker) ReadTag(element int) bool {
	at := slices.IndexFunc(t.marks, func(m mark) bool { return m.kind == tagIsRead && m.element == element })
	if at >= 0 {
		t.fix(t.marks[at].atM)
	}
	return t.indexOf(element) >= 0
}

func (t *Tracker) noteDueMarks() {
	for i := range t.marks {
		m := &t.marks[i]
		if m.atM > t.FrontM() {
			m.dueS = never
		} else {
			m.dueS = min(m.dueS, t.nowS)
		}
	}
}

// holdIfStalled keeps the estimate at the first sensor that has not changed, once two of them say that the train has
// not come. One sensor may be broken, and to trust it would drive the train past its signal.
func (t *Tracker) holdIfStalled() {
	const (
		witnesses   = 2
		stallDoubtM = 0.02
	)
	overdue := 0
	for _, m := range t.marks {
		isFrontOverdue := m.kind == frontEnters && t.nowS-m.dueS > frontGraceS
		isTailOverdue := m.kind == tailLeaves && t.nowS-m.dueS > tailGraceS && t.nowS-m.occupiedS < flickerS
		if isFrontOverdue || isTailOverdue {
			overdue++
		}
	}
	t.isStalled = t.isStalled || overdue >= witnesses
	if !t.isStalled {
		return
	}
	first := slices.IndexFunc(t.marks, func(m mark) bool { return m.kind != tagIsRead })
	t.reset(front, min(t.FrontM(), t.marks[first].atM), stallDoubtM)
}

// Unreported counts the marks that the train should have passed since its last report.
func (t *Tracker) Unreported() (marks int) {
	for _, m := range t.marks {
		if m.atM <= t.FrontM() {
			marks++
		}
	}
	return marks
}

// LastMarkM returns the last position before a limit at which something is still to be reported, and whether that is
// a tag. It is minus infinity if there is none.
func (t *Tracker) LastMarkM(limitM float64) (frontM float64, isTag bool) {
	for _, m := range slices.Backward(t.marks) {
		if m.atM < limitM {
			return m.atM, m.kind == tagIsRead
		}
	}
	return math.Inf(-1), false
}

// HasFixAhead reports whether any report of an exact position is still to come.
func (t *Tracker) HasFixAhead() bool {
	return slices.ContainsFunc(t.marks, func(m mark) bool { return m.kind != tailLeaves && m.atM < t.End().ToM })
}

// SensorsPatienceS is how long a train must stand before its sensors have had their say.
const SensorsPatienceS = tailGraceS + flickerS
