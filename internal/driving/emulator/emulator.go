// Package emulator is a model railway behind a z21, with tag readers and signals, that needs no hardware.
//
// It takes and sends the real bytes, and knows nothing of the controller. It moves each train as the points lie,
// and notes every accident.
package emulator

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/railtime/railtime/internal/driving/equipment"
	"github.com/railtime/railtime/internal/hardware/link"
	"github.com/railtime/railtime/internal/railway/interlocking"
)

// Faults are the ways in which the railway falls short. The zero value is a perfect one.
type Faults struct {
	// LostDatagrams is the share that is lost, each way.
	LostDatagrams float64
	// These are the shares of tags that are missed. None is missed at a platform, or after MostMissed in a row.
	MissedOnPoints, MissedBackward, MissedForward float64
	MostMissed                                    int
	// OffTable is the greatest share by which a loco's speed is off its table. Each loco draws its own, and
	// OffEachRun is drawn again at each start.
	OffTable, OffEachRun float64
	// LagS is the time constant in which a loco follows a change of speed.
	LagS float64
	// TagDelayS is how long a tag takes to reach the controller.
	TagDelayS float64
}

// Published returns the faults that were measured on the teaching railway: its missed tags, and its speeds within 3%.
// The rest was not published. The lag is the one at which the published control rule is 2 s off, as it was there.
func Published() Faults {
	return Faults{
		MissedOnPoints: 0.33, MissedBackward: 0.30, MissedForward: 0.09, MostMissed: 6,
		OffTable: 0.02, OffEachRun: 0.01,
		LostDatagrams: 0.02, LagS: 0.55, TagDelayS: 0.05,
	}
}

// A Railway implements [link.Railway]. It is not safe for concurrent use.
type Railway struct {
	// IsPaced makes its time pass as real time does. Otherwise it passes at once.
	IsPaced bool
	// Accidents are listed once each, in order.
	Accidents []string
	// Runs are those from rest to rest that have ended.
	Runs []Run
	// IsGreen holds what each signal was last told to show.
	IsGreen map[string]bool

	// A test may set these at any time.
	IsLocked, IsSilent bool
	// Misses, if set, decides in place of chance whether a loco misses the tag of an element.
	Misses func(loco, element int) bool
	// Forced holds the sensors that read the same whatever is on them.
	Forced map[int]bool

	model  *equipment.Model
	faults Faults
	chance *rand.Rand
	nowS   float64
	began  time.Time
	trains []*train
	points []interlocking.ElementState // by element; only Position is used
	station
	tags []tagOnItsWay
}

// A Run is one train's move from rest to rest.
type Run struct {
	Loco          int
	LeftS, StoodS float64
	StandsOn      []int   // elements
	AheadM        float64 // from its front to the end of that element
}

// New returns a railway whose locos stand on their starts, and whose points lie anyhow.
func New(model *equipment.Model, faults Faults, seed uint64) *Railway {
	r := &Railway{
		model: model, faults: faults, chance: rand.New(rand.NewPCG(seed, 0)),
		IsGreen: map[string]bool{}, Forced: map[int]bool{},
		points: make([]interlocking.ElementState, len(model.Elements)),
	}
	r.station = newStation(model)
	for e, element := range model.Track.Elements {
		if element.Address != 0 {
			r.points[e].Position = r.chance.IntN(2)
		}
	}
	for index := range model.Locos {
		r.trains = append(r.trains, r.placed(index))
	}
	return r
}

func (r *Railway) within(share float64) float64 { return share * (2*r.chance.Float64() - 1) }

func (r *Railway) happens(share float64) bool { return share > 0 && r.chance.Float64() < share }

func (r *Railway) accident(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(r.Accidents, text) {
		r.Accidents = append(r.Accidents, text)
	}
}

// NowS is the railway's time.
func (r *Railway) NowS() float64 { return r.nowS }

// Stall makes a loco stand still for some time, whatever it is told, as on dirty track.
func (r *Railway) Stall(loco int, seconds float64) { r.trains[loco].stalledUntilS = r.nowS + seconds }

// IsAnyMoving reports whether any loco is moving, or would if it had power.
func (r *Railway) IsAnyMoving() bool {
	return slices.ContainsFunc(r.trains, func(t *train) bool { return t.speedMS != 0 || t.drive.Speed > 1 })
}

// Signal implements [link.Railway].
func (r *Railway) Signal(message []byte) error {
	if len(message) > 0 {
		r.IsGreen[string(message[1:])] = message[0] == '1'
	}
	return nil
}

// Listen implements [link.Railway].
func (r *Railway) Listen(waitS float64) (link.Heard, error) {
	const stepS = 0.01
	untilS := r.nowS + waitS
	if r.IsPaced {
		if r.began.IsZero() {
			r.began = time.Now().Add(-time.Duration(r.nowS * float64(time.Second)))
		}
		time.Sleep(time.Until(r.began.Add(time.Duration(untilS * float64(time.Second)))))
	}
	for r.nowS < untilS {
		seconds := min(stepS, untilS-r.nowS)
		r.nowS = min(r.nowS+stepS, untilS)
		for _, t := range r.trains {
			t.move(seconds)
		}
	}
	r.watchCoils()
	r.broadcastSensors()
	heard := link.Heard{NowS: r.nowS, Datagrams: r.outbox}
	r.outbox = nil
	for len(r.tags) > 0 && r.tags[0].arrivesS <= r.nowS {
		heard.TagBytes = append(heard.TagBytes, r.tags[0].frame...)
		r.tags = r.tags[1:]
	}
	return heard, nil
}
