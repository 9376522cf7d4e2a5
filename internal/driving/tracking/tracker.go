// Package tracking follows one train over a model railway, from sensors, tags and dead reckoning.
//
// It keeps two positions apart. The estimate steers the train. The proven position is as far as the train is known to
// have come, and only that frees the track behind it.
package tracking

import (
	"math"
	"slices"

	"github.com/railtime/railtime/internal/driving/equipment"
	"github.com/railtime/railtime/internal/railway/trackplan"
)

// A Stretch is one element of a train's path. Positions are in metres along that path.
type Stretch struct {
	trackplan.Step
	FromM, ToM float64
}

// A Tracker follows one train.
type Tracker struct {
	// Path runs from the last element that the tail may be on, to the end of the routes that the train has taken.
	Path []Stretch
	// IsForward is set while the loco's own front leads.
	IsForward bool
	// LastFix is the latest report of just where the front was.
	LastFix Fix

	model *equipment.Model
	loco  *equipment.Loco
	reckoner
	nowS, tickS float64
	provenM     float64
	// marks are those beyond the proven position, in order.
	marks     []mark
	isStalled bool
	seenS     float64
}

// A Fix is a position of the front, and when it was there.
type Fix struct{ FrontM, AtS float64 }

// New returns a tracker for a loco that stands on its start.
func New(model *equipment.Model, loco *equipment.Loco) *Tracker {
	t := &Tracker{model: model, loco: loco, IsForward: true}
	t.reckoner = newReckoner((model.Track.Elements[loco.Start.Element].LengthM + loco.LengthM) / 2)
	t.startOn(loco.Start)
	return t
}

// startOn makes a new path of the one element that the train stands on.
func (t *Tracker) startOn(step trackplan.Step) {
	const blurM = 0.005
	t.Path = nil
	t.marks = nil
	t.provenM = t.FrontM() + blurM
	t.Extend([]trackplan.Step{step})
}

// Extend adds a route to the path.
func (t *Tracker) Extend(steps []trackplan.Step) {
	for _, step := range steps {
		stretch := Stretch{Step: step}
		if len(t.Path) > 0 {
			stretch.FromM = t.End().ToM
		}
		stretch.ToM = stretch.FromM + t.model.Track.Elements[step.Element].LengthM
		t.Path = append(t.Path, stretch)
		t.addMarks(stretch)
	}
}

// End is the last stretch of the path.
func (t *Tracker) End() Stretch { return t.Path[len(t.Path)-1] }

// CanTurn reports whether the train stands wholly on the last element of its path.
func (t *Tracker) CanTurn() bool { return len(t.Path) == 1 && !t.IsMoving() }

// Turn makes the other end of the train lead. It must be one that can turn.
func (t *Tracker) Turn() {
	here := t.End()
	t.mirror(here.ToM - t.FrontM() + t.loco.LengthM)
	t.IsForward = !t.IsForward
	t.startOn(here.Turned())
}

// FrontM is the estimate of where the leading end is.
func (t *Tracker) FrontM() float64 { return t.estimate[front] }

// ProvenM is as far as the leading end is known to have come.
func (t *Tracker) ProvenM() float64 { return t.provenM }

// Front is the stretch that the leading end is thought to be on.
func (t *Tracker) Front() Stretch {
	for _, stretch := range t.Path {
		if t.FrontM() <= stretch.ToM {
			return stretch
		}
	}
	return t.End()
}

// Rest returns where the front would come to rest if the loco were stopped now, and the standard deviation of that.
func (t *Tracker) Rest() (frontM, doubtM float64) { return t.rest() }

// IsMoving reports whether the train is under power or still rolling, by reckoning.
func (t *Tracker) IsMoving() bool { return t.speedMS() > 0 }

// IsStalled reports whether the sensors show that the train does not move as it is told to.
func (t *Tracker) IsStalled() bool { return t.isStalled }

// Gain is the loco's speed over that in its table.
func (t *Tracker) Gain() float64 { return t.estimate[gain] }

// DoubtGain forgets what was learnt of the gain, for a speed that has not been measured.
func (t *Tracker) DoubtGain(doubt float64) { t.reset(gain, 1, doubt) }

// LagS is the time constant in which the loco follows a change of speed.
func (t *Tracker) LagS() float64 { return t.estimate[lag] }

// SettleS is how long the loco would take to come to rest, if it were given a last speed for some time, and then none.
func (t *Tracker) SettleS(lastMS, seconds float64) float64 {
	speedMS := lastMS + (t.speedMS()-lastMS)*math.Exp(-seconds/t.LagS())
	return t.LagS() * math.Log(max(speedMS/equipment.RestMS, 1))
}

// Run reckons up to a moment, under the speed byte that the loco has had since the last.
func (t *Tracker) Run(nowS float64, speedByte int) {
	t.tickS = nowS - t.nowS
	t.nowS = nowS
	t.run(t.tickS, t.loco.Speeds.At(speedByte))
	t.noteDueMarks()
	t.holdIfStalled()
}

// Release drops the stretches that the tail is proven to have left, and returns them.
func (t *Tracker) Release(isOccupied func(sensor int) bool) (left []Stretch) {
	const roundingM = 1e-9
	if !t.IsMoving() && t.Unreported() == 0 {
		// Nothing that it has passed could have said more.
		t.prove(t.FrontM() - 2*t.doubtM())
	}
	for len(t.Path) > 1 && t.provenM+roundingM >= t.Path[0].ToM+t.loco.LengthM {
		if sensor := t.sensorOf(t.Path[0].Element); sensor != 0 && isOccupied(sensor) {
			break // it may have left a wagon behind
		}
		left = append(left, t.Path[0])
		t.Path = t.Path[1:]
	}
	return left
}

// FindOn takes someone's word that the middle of the train is at the middle of an element of its path.
func (t *Tracker) FindOn(element int) bool {
	at := t.indexOf(element)
	if at < 0 {
		return false
	}
	stretch := t.Path[at]
	frontM := min((stretch.FromM+stretch.ToM+t.loco.LengthM)/2, t.End().ToM)
	t.reset(front, frontM, 2*placedDoubtM)
	t.prove(frontM + placedDoubtM)
	return true
}

func (t *Tracker) indexOf(element int) int {
	return slices.IndexFunc(t.Path, func(stretch Stretch) bool { return stretch.Element == element })
}

func (t *Tracker) sensorOf(element int) int { return t.model.Track.Elements[element].Sensor }
