package emulator

import (
	"math"
	"slices"

	"github.com/railtime/railtime/internal/driving/equipment"
	"github.com/railtime/railtime/internal/hardware/xbee"
	"github.com/railtime/railtime/internal/hardware/z21"
	"github.com/railtime/railtime/internal/railway/trackplan"
)

type train struct {
	railway *Railway
	index   int
	loco    *equipment.Loco
	drive   z21.Drive
	// body lists what it is on, from the end that trails to the end that leads.
	body      []trackplan.Step
	aheadM    float64 // from the leading end to the end of that element
	isForward bool
	speedMS   float64 // towards the leading end

	bias, runBias float64
	stalledUntilS float64
	leftS         float64
	missed        int
}

type tagOnItsWay struct {
	arrivesS float64
	frame    []byte
}

func (r *Railway) placed(index int) *train {
	loco := &r.model.Locos[index]
	return &train{
		railway: r, index: index, loco: loco, isForward: true,
		drive:  z21.Drive{Loco: uint16(loco.Address), Forward: true},
		body:   []trackplan.Step{loco.Start},
		aheadM: (r.lengthOf(loco.Start) - loco.LengthM) / 2,
		bias:   r.within(r.faults.OffTable),
	}
}

func (r *Railway) lengthOf(step trackplan.Step) float64 {
	return r.model.Track.Elements[step.Element].LengthM
}

func (r *Railway) nameOf(element int) string { return r.model.Track.Elements[element].ID }

func (t *train) isOn(element int) bool {
	return slices.ContainsFunc(t.body, func(step trackplan.Step) bool { return step.Element == element })
}

func (t *train) move(seconds float64) {
	wasMoving := t.speedMS != 0
	t.accelerate(seconds)
	if t.speedMS < 0 {
		t.swapEnds()
	}
	switch isMoving := t.speedMS != 0; {
	case isMoving && !wasMoving:
		t.leftS = t.railway.nowS
		t.runBias = t.railway.within(t.railway.faults.OffEachRun)
	case wasMoving && !isMoving:
		t.noteRun()
	}
	runM := t.speedMS * seconds
	if runM == 0 || (runM > t.aheadM && !t.enterNext()) {
		return
	}
	t.aheadM -= runM
	t.readTags(runM)
	if t.railway.model.Track.LengthM(t.body[1:])-t.aheadM >= t.loco.LengthM {
		t.body = t.body[1:]
	}
}

func (t *train) accelerate(seconds float64) {
	r := t.railway
	if !r.isPowered || t.drive.Speed == z21.EmergencyStop || r.nowS < t.stalledUntilS {
		t.speedMS = 0
		return
	}
	wantedMS := t.loco.Speeds.At(int(t.drive.Speed)) * (1 + t.bias + t.runBias)
	if t.drive.Forward != t.isForward {
		wantedMS = -wantedMS
	}
	t.speedMS += (wantedMS - t.speedMS) * (1 - math.Exp(-seconds/r.faults.LagS))
	if wantedMS == 0 && math.Abs(t.speedMS) < equipment.RestMS {
		t.speedMS = 0
	}
}

func (t *train) swapEnds() {
	t.aheadM = t.railway.model.Track.LengthM(t.body) - t.aheadM - t.loco.LengthM
	t.body = slices.Clone(t.body)
	slices.Reverse(t.body)
	for i, step := range t.body {
		t.body[i] = step.Turned()
	}
	t.isForward = !t.isForward
	t.speedMS = -t.speedMS
}

func (t *train) noteRun() {
	run := Run{Loco: t.index, LeftS: t.leftS, StoodS: t.railway.nowS, AheadM: t.aheadM}
	for _, step := range t.body {
		run.StandsOn = append(run.StandsOn, step.Element)
	}
	t.railway.Runs = append(t.railway.Runs, run)
}

func (t *train) enterNext() bool {
	r := t.railway
	front := t.body[len(t.body)-1]
	next, bursts, goesOn := r.model.Follow(r.points, front.Exit())
	if !goesOn {
		r.accident("vehicle %s hits the buffers of %s", t.loco.Vehicle, r.nameOf(front.Element))
		return false
	}
	if bursts {
		r.accident("vehicle %s runs through the points %s", t.loco.Vehicle, r.nameOf(next.Element))
	}
	if r.isOccupied(next.Element) {
		r.accident("two trains are on %s", r.nameOf(next.Element))
	}
	if signal := r.model.Track.MainSignalAt(front.Exit()); signal != trackplan.None {
		name := r.model.Track.Signals[signal].ID
		if isGreen, isWorked := r.IsGreen[name]; isWorked && !isGreen {
			r.accident("vehicle %s passes %s at danger", t.loco.Vehicle, name)
		}
	}
	t.body = append(t.body, next)
	t.aheadM += r.lengthOf(next)
	return true
}

func (r *Railway) isOccupied(element int) bool {
	return slices.ContainsFunc(r.trains, func(t *train) bool { return t.isOn(element) })
}

// readTags reads any tag that the reader has just passed.
func (t *train) readTags(runM float64) {
	r := t.railway
	if t.loco.RadioAddress == 0 {
		return
	}
	// Distances are measured back from the far end of the leading element.
	readerM := t.aheadM + t.loco.ReaderBehindM(t.isForward)
	endM := 0.0
	for _, step := range slices.Backward(t.body) {
		tagM := endM + r.lengthOf(step)/2
		endM += r.lengthOf(step)
		tag := r.model.Track.Elements[step.Element].Tag
		if tag == "" || tagM < readerM || tagM >= readerM+runM {
			continue
		}
		if t.misses(step.Element) {
			t.missed++
			continue
		}
		t.missed = 0
		packet := xbee.Packet{Sender: t.loco.RadioAddress, Data: equipment.TagData(tag)}
		r.tags = append(r.tags, tagOnItsWay{r.nowS + r.faults.TagDelayS, packet.Frame()})
	}
}

func (t *train) misses(element int) bool {
	r := t.railway
	switch under := &r.model.Track.Elements[element]; {
	case r.Misses != nil:
		return r.Misses(t.index, element)
	case under.IsPlatform() || t.missed >= r.faults.MostMissed:
		return false
	case under.Kind == trackplan.Points:
		return r.happens(r.faults.MissedOnPoints)
	case t.isForward:
		return r.happens(r.faults.MissedForward)
	}
	return r.happens(r.faults.MissedBackward)
}
