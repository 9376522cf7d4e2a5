package driving

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/railtime/railtime/internal/driving/duty"
	"github.com/railtime/railtime/internal/driving/equipment"
	"github.com/railtime/railtime/internal/driving/tracking"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/plan"
)

// A loco with no table is tried at rising bytes until it is fast enough: 78 km/h at a scale of 1:87.
const (
	firstByte    = 20
	byteStep     = 10
	lastByte     = 126
	firstGuessMS = 0.01
	fastEnoughMS = 0.25
)

// A probe is the measuring of one speed byte, between two reports of where the train is.
type probe struct {
	speedByte int
	beganS    float64
	first     *tracking.Fix
}

// A calibration drives one loco to and fro, and measures one byte after another on the way.
type calibration struct {
	v *vehicle
	// bytes are those left to measure. given is the table that the plan has, if any.
	bytes           []int
	given, measured equipment.Speeds
}

// Calibrate measures a loco's speed table, and brings the loco back to its start.
// It measures the bytes that the plan's table has, or else finds its own.
func Calibrate(ctx context.Context, p *plan.Plan, vehicle string, options Options) (_ []plan.LocoSpeed, err error) {
	model, _, err := options.modelOf(p)
	if err != nil {
		return nil, err
	}
	number, err := model.LocoOf(vehicle)
	if err != nil {
		return nil, err
	}
	if len(model.Locos[number].Speeds) == 0 && !options.isReal() {
		return nil, railway.InputError("vehicle %s has no table for the emulator to imitate; "+
			"give the address of the z21 that drives it", vehicle)
	}
	if _, err := shuttleOf(model, number); err != nil {
		return nil, err
	}
	to, err := options.connect(ctx, model)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, to.close()) }()
	return newController(model, to).calibrate(ctx, number)
}

// shuttleOf returns the longest move from a loco's start that has a move back.
func shuttleOf(model *equipment.Model, loco int) (shuttle []*duty.Leg, err error) {
	var standsOn []int
	for _, other := range model.Locos {
		standsOn = append(standsOn, other.Start.Element)
	}
	for _, out := range duty.MovesFrom(model, loco, standsOn[loco]) {
		for _, back := range duty.MovesFrom(model, loco, out.To) {
			isLongest := shuttle == nil || out.LengthM > shuttle[0].LengthM
			isFree := !slices.Contains(standsOn, out.To)
			if back.To == standsOn[loco] && isFree && isLongest {
				shuttle = []*duty.Leg{out, back}
			}
		}
	}
	if shuttle == nil {
		return nil, railway.InputError("vehicle %s has no route from its start to a free platform and back; "+
			"give it another start", model.Locos[loco].Vehicle)
	}
	return shuttle, nil
}

func (c *controller) calibrate(ctx context.Context, loco int) ([]plan.LocoSpeed, error) {
	k := &calibration{v: c.vehicles[loco], given: c.model.Locos[loco].Speeds}
	for _, row := range k.given {
		k.bytes = append(k.bytes, row.Byte)
	}
	for speedByte := firstByte; len(k.given) == 0 && speedByte <= lastByte; speedByte += byteStep {
		k.bytes = append(k.bytes, speedByte)
	}
	shuttle, err := shuttleOf(c.model, loco)
	if err != nil {
		return nil, err
	}
	k.guess()
	err = c.work(ctx, func() error {
		for len(k.bytes) > 0 {
			left := len(k.bytes)
			if err := c.runMoves(ctx, shuttle, k.tick); err != nil {
				return err
			}
			if len(k.bytes) == left {
				return &Halt{func(say words.Printer) string {
					return say.F(
						"Byte %d could not be measured. The loco needs a longer run, or more sensors or tags on it.",
						k.bytes[0])
				}}
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	if len(k.measured) == 0 {
		return nil, &Halt{func(say words.Printer) string { return say.T("The loco did not move at any speed.") }}
	}
	return k.measured, nil
}

// guess gives the loco a table that goes up to the next byte, so that it can be followed at that speed.
func (k *calibration) guess() {
	row := plan.LocoSpeed{Vehicle: k.v.loco.Vehicle, Byte: k.bytes[0], SpeedMS: firstGuessMS}
	if len(k.measured) > 0 {
		const steepness = 2 // a decoder's speed rises about as the square of its byte
		last := k.measured[len(k.measured)-1]
		row.SpeedMS = last.SpeedMS * math.Pow(float64(row.Byte)/float64(last.Byte), steepness)
	}
	row.SpeedMS = cmp.Or(k.given.At(row.Byte), row.SpeedMS)
	k.v.loco.Speeds = append(slices.Clone(k.measured), row)
}

func (k *calibration) tick() {
	const (
		settleS = 1.5
		spanS   = 1.0
		// A loco that reaches no sensor or tag in this time stalls at the byte.
		patienceS = 60
		brakingS  = 1.5
		// A run ends at speeds that are known, and with a report or two to go by.
		lastM = 0.7
	)
	v := k.v
	restM, _ := v.Rest()
	roomM := v.stopOn(v.End()) - restM
	isSure := v.LastFix.AtS == v.c.nowS || v.probe == nil
	hasRoom := v.hasLeft && v.HasFixAhead() && roomM > brakingS*v.topMS() && (roomM > lastM || !isSure)
	switch {
	case len(k.bytes) == 0:
	case !hasRoom:
		k.endProbe()
	case v.probe == nil:
		k.beginProbe()
	case v.probe.first == nil && v.LastFix.AtS >= v.probe.beganS+settleS:
		v.probe.first = new(v.LastFix)
	case v.probe.first != nil && v.LastFix.AtS >= v.probe.first.AtS+spanS:
		k.record((v.LastFix.FrontM - v.probe.first.FrontM) / (v.LastFix.AtS - v.probe.first.AtS))
	case v.c.nowS-max(v.LastFix.AtS, v.probe.beganS) > patienceS:
		k.bytes = k.bytes[1:]
		k.endProbe()
	}
}

func (k *calibration) beginProbe() {
	const (
		guessDoubt = 0.3
		wildDoubt  = 1.5
	)
	k.guess()
	k.v.probe = &probe{speedByte: k.bytes[0], beganS: k.v.c.nowS}
	k.v.DoubtGain(guessDoubt)
	if len(k.measured)+len(k.given) == 0 {
		k.v.DoubtGain(wildDoubt)
	}
}

// endProbe lets the train finish its move at the speeds that have been measured.
func (k *calibration) endProbe() {
	const measuredDoubt = 0.03
	if k.v.probe != nil && len(k.measured) > 0 {
		k.v.loco.Speeds = k.measured
		k.v.DoubtGain(measuredDoubt)
	}
	k.v.probe = nil
}

func (k *calibration) record(speedMS float64) {
	const tenthsOfMillimetres = 1e4
	speedMS = math.Round(speedMS*tenthsOfMillimetres) / tenthsOfMillimetres
	if len(k.measured) > 0 {
		speedMS = max(speedMS, k.measured.TopMS()) // a table may not fall
	}
	k.measured = append(k.measured, plan.LocoSpeed{Vehicle: k.v.loco.Vehicle, Byte: k.bytes[0], SpeedMS: speedMS})
	k.bytes = k.bytes[1:]
	if len(k.given) == 0 && speedMS >= fastEnoughMS {
		k.bytes = nil
	}
	k.endProbe()
}
