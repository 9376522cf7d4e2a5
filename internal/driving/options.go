package driving

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/railtime/railtime/internal/driving/emulator"
	"github.com/railtime/railtime/internal/driving/equipment"
	"github.com/railtime/railtime/internal/hardware/link"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/plan"
)

// Options steer a run. Package drive documents them.
type Options struct {
	Rate        float64
	From, Until *plan.Time
	KeepOrder   bool
	// Real has no Z21 where the emulator is meant.
	Real link.Addresses

	IsFast bool
	Seed   uint64
	// Faults is nil for the published ones.
	Faults *emulator.Faults
	Stalls []Stall

	// IsAttended says that someone is at the panel.
	IsAttended bool
}

// A Stall makes a loco of the emulator stand still during some time of the timetable.
type Stall struct {
	Vehicle string
	During  plan.Window
}

func (o Options) rate() float64 {
	const minuteEachSecond = 60
	return cmp.Or(o.Rate, minuteEachSecond)
}

func (o Options) isReal() bool { return o.Real.Z21 != "" }

func (o Options) check() error {
	const mostRate = 86400
	hasPorts := o.Real.TagPort != "" || o.Real.SignalPort != ""
	switch {
	case math.IsNaN(o.Rate) || o.rate() < 1 || o.rate() > mostRate:
		return railway.InputError("the rate %v is out of range; give the timetable's seconds in each real one, "+
			"such as 60", o.Rate)
	case o.From != nil && o.Until != nil && *o.Until <= *o.From:
		return railway.InputError("the end %v is not after the start %v; give a later one", *o.Until, *o.From)
	case o.isReal() && (o.IsFast || o.Faults != nil || o.Stalls != nil):
		return railway.InputError("only the emulator can run fast, or be given faults and stalls; " +
			"leave those out, or leave out the z21")
	case !o.isReal() && hasPorts:
		return railway.InputError("serial ports belong to a real railway; give the address of its z21 too")
	case o.Real.Baud < 0:
		return railway.InputError("the baud rate %d is out of range; give one such as 9600", o.Real.Baud)
	}
	return o.checkFaults()
}

func (o Options) checkFaults() error {
	const (
		mostShare = 0.9
		mostLagS  = 3
	)
	f := cmp.Or(o.Faults, &emulator.Faults{})
	for _, share := range []float64{f.LostDatagrams, f.MissedOnPoints, f.MissedForward, f.MissedBackward, f.OffTable} {
		if !(0 <= share && share <= mostShare) {
			return railway.InputError("the emulator's fault %v is out of range; give a share from 0 to 0.9", share)
		}
	}
	if !(0 <= f.LagS && f.LagS <= mostLagS) {
		return railway.InputError("the emulator's lag of %v s is out of range; give one from 0 to 3 s", f.LagS)
	}
	return nil
}

// modelOf returns the plan's railway with the reports that these options will bring.
func (o Options) modelOf(p *plan.Plan) (model *equipment.Model, warnings []string, err error) {
	if err := o.check(); err != nil {
		return nil, nil, err
	}
	rail, err := railway.Survey(p)
	if err != nil {
		return nil, nil, err
	}
	if model, err = equipment.Of(rail); err != nil {
		return nil, nil, err
	}
	hasSensors := len(model.Sensed) > 0
	if o.isReal() && model.UsesTags && o.Real.TagPort == "" {
		if !hasSensors {
			return nil, nil, railway.InputError("the layout has tags and no sensors; give the XBee's serial port")
		}
		model.UsesTags = false
		warnings = append(warnings, "no port is given for the tags, so only the sensors are used")
	}
	if o.Real.TagPort != "" && !model.UsesTags {
		return nil, nil, railway.InputError("a port is given for tags; give the elements their tag, and the locos " +
			"their radio, or leave the port out")
	}
	for _, loco := range model.Locos {
		if !hasSensors && (!model.UsesTags || loco.RadioAddress == 0) {
			return nil, nil, railway.InputError("nothing would report where vehicle %s is; give the elements "+
				"a sensor each, or give them tags and the loco a radio", loco.Vehicle)
		}
		if !hasSensors && math.Abs(loco.ReaderM-loco.LengthM/2) > readerSlackM {
			warnings = append(warnings, fmt.Sprintf("the reader of vehicle %s is far from its middle, so it may stop "+
				"short of a platform's tag, and wait for help there", loco.Vehicle))
		}
	}
	return model, warnings, nil
}

// readerSlackM is about how far a train can go past the middle of a platform, to read its tag.
const readerSlackM = 0.04

func checkSpeeds(loco *equipment.Loco) error {
	const leastRows = 2
	if len(loco.Speeds) < leastRows {
		return railway.InputError("vehicle %s has no speed table; give it two rows or more in the speeds table, "+
			"or measure them with railtime drive PLAN --calibrate %s", loco.Vehicle, loco.Vehicle)
	}
	return nil
}

// A connection is the railway that a run uses.
type connection struct {
	link.Railway
	// emulated is nil on a real railway.
	emulated *emulator.Railway
	close    func() error
}

func (o Options) connect(ctx context.Context, model *equipment.Model) (connection, error) {
	const usualBaud = 9600
	if o.isReal() {
		at := o.Real
		at.Baud = cmp.Or(at.Baud, usualBaud)
		opened, err := link.Open(ctx, at)
		return connection{Railway: opened, close: opened.Close}, err
	}
	// The emulator has its own copy of the locos, whose tables calibration does not touch.
	truth, err := equipment.Of(model.Rail)
	if err != nil {
		return connection{}, err
	}
	emulated := emulator.New(truth, *cmp.Or(o.Faults, new(emulator.Published())), o.Seed)
	emulated.IsPaced = !o.IsFast
	return connection{emulated, emulated, func() error { return nil }}, nil
}
