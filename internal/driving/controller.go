// Package driving runs a timetable on a model railway.
//
// One loop ticks a hundred times a second. It hears the railway, follows each train, stops everything if anything is
// amiss, sets routes through the interlocking, and chooses each loco's speed. Rescheduling runs beside that loop.
package driving

import (
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/railtime/railtime/internal/driving/command"
	"github.com/railtime/railtime/internal/driving/duty"
	"github.com/railtime/railtime/internal/driving/equipment"
	"github.com/railtime/railtime/internal/hardware/link"
	"github.com/railtime/railtime/internal/hardware/xbee"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/railway/interlocking"
	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/plan"
)

const none = interlocking.None

// A Phrase is something to tell the user, in any language.
type Phrase func(say words.Printer) string

// A Note is something that happened during a run.
type Note struct {
	At  plan.Time
	Say Phrase
}

// A controller moves locos along their legs. It knows of a timetable only through its day.
type controller struct {
	// mutex is held for each tick, and for each thing that a user does or asks.
	mutex   sync.Mutex
	model   *equipment.Model
	railway link.Railway
	station *command.Station
	box     *interlocking.Box
	lamps   lamps
	radio   xbee.Parser
	nowS    float64

	vehicles []*vehicle
	// order holds the legs that have yet to end, as they are to take shared track.
	order []*duty.Leg
	// day is nil until the clock starts, and while locos are calibrated.
	day   *day
	notes []Note
	// strayPackets counts those from an unknown radio, or with an unknown tag.
	strayPackets int
	// progressS is when a train was last known to have moved on.
	progressS float64
	// isAttended is set while someone is at the panel, who may take any time to free a train.
	isAttended bool
}

func newController(model *equipment.Model, to link.Railway) *controller {
	c := &controller{model: model, railway: to, box: interlocking.NewBox(model.Own)}
	c.station = stationOf(model, to)
	for number := range model.Locos {
		c.vehicles = append(c.vehicles, newVehicle(c, number))
	}
	return c
}

func stationOf(model *equipment.Model, to link.Railway) *command.Station {
	var addresses []uint16
	for _, loco := range model.Locos {
		addresses = append(addresses, uint16(loco.Address))
	}
	var sensors []int
	for _, element := range model.Sensed {
		sensors = append(sensors, model.Track.Elements[element].Sensor)
	}
	return command.New(to, addresses, sensors)
}

// work opens the railway, runs a job on it, and leaves it safe however the job ends: by an error, by the end of the
// context, or by a panic.
func (c *controller) work(ctx context.Context, job func() error) (err error) {
	defer func() {
		c.mutex.Lock()
		defer c.mutex.Unlock()
		if !c.station.Close(ctx) {
			err = errors.Join(err, errNotStopped)
		}
		c.showAllRed()
	}()
	if err := c.locked(func() error { return c.open(ctx) }); err != nil {
		return err
	}
	return job()
}

func (c *controller) locked(action func() error) error {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return action()
}

func (c *controller) open(ctx context.Context) error {
	c.showAllRed()
	if err := c.station.Open(ctx); err != nil {
		return err
	}
	for _, e := range c.model.Sensed {
		element := &c.model.Track.Elements[e]
		starter := slices.IndexFunc(c.model.Locos, func(loco equipment.Loco) bool { return loco.Start.Element == e })
		switch isOccupied := c.station.IsOccupied(element.Sensor); {
		case starter >= 0 && !isOccupied:
			return railway.InputError("vehicle %s is not on %s, by sensor %d; put it in the middle of that track, "+
				"or change its start in the locos table", c.model.Locos[starter].Vehicle, element.ID, element.Sensor)
		case starter < 0 && isOccupied:
			return railway.InputError("sensor %d finds something on %s, where no loco starts; take it off the track, "+
				"or change the starts in the locos table", element.Sensor, element.ID)
		}
	}
	return nil
}

// runUntil ticks until a step, which is taken within each tick, says that it is done.
func (c *controller) runUntil(ctx context.Context, step func() (isDone bool, err error)) error {
	for isDone := false; !isDone; {
		if err := ctx.Err(); err != nil {
			return err
		}
		heard, err := c.railway.Listen(command.TickS)
		if err != nil {
			return haltFor(err)
		}
		err = c.locked(func() (err error) {
			if err := c.tick(heard); err != nil {
				return err
			}
			isDone, err = step()
			return err
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func (c *controller) tick(heard link.Heard) error {
	c.nowS = heard.NowS
	if err := c.station.Hear(heard); err != nil {
		return haltFor(err)
	}
	for _, v := range c.vehicles {
		v.reckon()
	}
	if err := c.readTags(heard.TagBytes); err != nil {
		return err
	}
	for _, v := range c.vehicles {
		v.tellBox()
	}
	if err := c.watch(); err != nil {
		return err
	}
	for _, v := range c.vehicles {
		v.signal()
	}
	c.throwPoints()
	for _, v := range c.vehicles {
		v.takeRoute()
		v.drive()
	}
	if err := errors.Join(c.station.Flush(), c.showSignals()); err != nil {
		return haltFor(err)
	}
	return nil
}

func (c *controller) readTags(bytes []byte) error {
	for _, packet := range c.radio.Feed(bytes) {
		loco := c.model.LocoWithRadio(packet.Sender)
		element, isKnown := c.model.ElementWithTag(packet.Data)
		if loco < 0 || !isKnown || !c.model.UsesTags {
			c.strayPackets++
			continue
		}
		if v := c.vehicles[loco]; !v.ReadTag(element) {
			return &Halt{func(say words.Printer) string {
				return say.F("Vehicle %s is on %s, which is not on its route. Check the points before it.",
					v.loco.Vehicle, c.model.Elements[element].Name)
			}}
		}
	}
	return nil
}

func (c *controller) note(say Phrase) {
	note := Note{Say: say}
	if c.day != nil {
		note.At = c.day.clock()
	}
	c.notes = append(c.notes, note)
}

// runMoves makes moves that belong to no train, in their order.
func (c *controller) runMoves(ctx context.Context, moves []*duty.Leg, eachTick func()) error {
	c.mutex.Lock()
	c.order = slices.Clone(moves)
	for _, move := range moves {
		v := c.vehicles[move.Loco]
		v.legs = append(v.legs, move)
	}
	c.mutex.Unlock()
	return c.runUntil(ctx, func() (bool, error) {
		eachTick()
		return len(c.order) == 0, nil
	})
}
