package driving

import (
	"context"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/railtime/railtime/internal/driving/emulator"
	"github.com/railtime/railtime/internal/hardware/link"
	"github.com/railtime/railtime/internal/hardware/xbee"
	"github.com/railtime/railtime/internal/hardware/z21"
	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/plan"
)

func TestEveryTrainIsStoppedWhenAnythingIsAmiss(t *testing.T) {
	t.Parallel()
	say := func(reply z21.Reply) func(*rig) {
		return func(r *rig) { r.railway.Say(z21.EncodeReply(reply)) }
	}
	for want, trouble := range map[string]func(r *rig){
		"short circuit":          func(r *rig) { r.railway.ShortCircuit() },
		"did not confirm":        func(r *rig) { r.railway.IsSilent = true },
		"Someone stopped":        say(z21.Stopped{}),
		"switched the track off": say(z21.Power{}),
		"threw the points SW103": say(z21.PointsState{Points: 3, Known: true, Straight: false}),
		"Something is on T2008":  func(r *rig) { r.railway.Forced[r.sensor("T2008")] = true },
		"Something is on st22":   func(r *rig) { r.railway.Forced[r.sensor("st22")] = true }, // far along a route
		"No sensor finds vehicle 1": func(r *rig) {
			unplug(r, "SW107 T1020 SW106 T1019 SW105 SW205 T2017 T2016 T2015")
		},
	} {
		r := newRig(t, morning(t, teachingPlan(t, bySensors)), Options{Faults: &emulator.Faults{LagS: 0.25}})
		r.at(6, 5, func() {
			require.True(t, r.railway.IsAnyMoving())
			trouble(r)
		})
		require.ErrorIs(t, r.run(), ErrHalted, want)
		assert.Contains(t, r.Report().Halt, want)
		assert.Less(t, r.status().Clock, plan.At(6, 9), want)
	}
}

func unplug(r *rig, elements string) {
	for name := range strings.FieldsSeq(elements) {
		r.railway.Forced[r.sensor(name)] = false
	}
}

func TestAnInterruptOrAPanicReleasesTheCoilAndStopsTheTrains(t *testing.T) {
	t.Parallel()
	for seed := range uint64(20) {
		r := newRig(t, morning(t, teachingPlan(t, bySensors)), Options{Seed: seed, Faults: &emulator.Faults{
			LostDatagrams: 0.2, LagS: 0.25,
		}})
		r.hooks = append(r.hooks, func() {
			if r.railway.CoilsOn() == 0 || !r.railway.IsAnyMoving() {
				return
			}
			if seed%2 == 0 {
				panic("a fault in the program")
			}
			r.cancel()
		})
		if seed%2 == 0 {
			assert.Panics(t, func() { _ = r.run() })
			r.checkSafe()
		} else {
			assert.ErrorIs(t, r.run(), context.Canceled)
		}
	}
}

func TestATrainStopsWithinItsRouteThoughItMissesSixTagsInARow(t *testing.T) {
	t.Parallel()
	table := morning(t, teachingPlan(t, byTags))
	// The first train passes 30 tags. Some of these gaps take in a platform's tag, and one the terminus's.
	for first := range 26 {
		r := newRig(t, table, Options{Seed: uint64(first), Until: new(plan.At(6, 0))})
		var passed []int
		r.railway.Misses = func(_, element int) bool {
			if !slices.Contains(passed, element) {
				passed = append(passed, element)
			}
			return first < len(passed) && len(passed) <= first+6
		}
		err := r.run()
		last := r.railway.Runs[len(r.railway.Runs)-1]
		assert.Equal(t, []int{r.element("st41")}, last.StandsOn, first)
		if first+6 < len(passed) {
			assert.NoError(t, err, first)
		} else {
			assert.ErrorContains(t, err, "Vehicle 1 was last seen on",
				"a train is not taken to be where it was not seen")
		}
	}
}

func TestATrainOnAWrongRoadIsKnownByItsTag(t *testing.T) {
	t.Parallel()
	r := newRig(t, morning(t, teachingPlan(t, byTags)), Options{Faults: &emulator.Faults{}})
	miswired := teachingPlan(t, byTags)
	miswired.Elements[7].Inverted = true // SW103
	r.use(miswired, emulator.Faults{})
	assert.ErrorContains(t, r.run(), "Vehicle 1 is on T1005, which is not on its route")
}

func TestOneBrokenSensorDrivesNoTrainPastItsSignal(t *testing.T) {
	testkit.Thorough(t)
	t.Parallel()
	table := morning(t, teachingPlan(t, bySensors))
	for _, name := range strings.Fields("T1001 SW102 T3101 T1011 T1020 SW107") {
		r := newRig(t, table, Options{})
		unplug(r, name)
		r.finish()

		// One that sticks keeps its track, and so the day cannot go on.
		r = newRig(t, table, Options{})
		r.hooks = append(r.hooks, func() {
			if r.c.station.IsOccupied(r.sensor(name)) {
				r.railway.Forced[r.sensor(name)] = true
			}
		})
		assert.ErrorContains(t, r.run(), "No train has moved", name)
	}
}

// noisy adds bytes that make no sense to all that a railway sends.
type noisy struct{ link.Railway }

func (n noisy) Listen(waitS float64) (link.Heard, error) {
	heard, err := n.Railway.Listen(waitS)
	if heard.TagBytes != nil {
		stranger := xbee.Packet{Sender: 7, Data: []byte{0xA1, 0xB2, 0xC3, 0}}
		heard.TagBytes = slices.Concat([]byte{0x7E, 0, 1, 9, 9}, heard.TagBytes, stranger.Frame())
		heard.Datagrams = append(heard.Datagrams, []byte{7, 0, 0x40, 0, 0x61, 0x08, 0xFF}) // a wrong checksum
	}
	return heard, err
}

func TestBytesThatMakeNoSenseAreCountedAndDropped(t *testing.T) {
	t.Parallel()
	r := newRig(t, morning(t, teachingPlan(t, byBoth)), Options{Until: new(plan.At(5, 10)), Faults: &emulator.Faults{}})
	r.c.railway = noisy{r}
	const tagsToHuamark = 9
	assert.Equal(t, tagsToHuamark*(5+1+1), r.finish().Dropped)
}

func TestAStationThatCannotDriveIsFoundBeforeAnythingMoves(t *testing.T) {
	t.Parallel()
	for want, trouble := range map[string]func(r *rig){
		"is locked":                         func(r *rig) { r.railway.IsLocked = true },
		"no z21 answers":                    func(r *rig) { r.railway.IsSilent = true },
		"vehicle 2 is not on st12":          func(r *rig) { unplug(r, "st12") },
		"sensor 21 finds something on st31": func(r *rig) { r.railway.Forced[21] = true },
	} {
		r := newRig(t, morning(t, teachingPlan(t, bySensors)), Options{})
		trouble(r)
		err := r.run()
		assert.ErrorContains(t, err, want)
		assert.NotErrorIs(t, err, ErrHalted)
		assert.Empty(t, r.railway.Runs)
	}
}

func TestAPlanThatCannotBeDrivenSaysWhy(t *testing.T) {
	t.Parallel()
	for want, spoil := range map[string]func(p *plan.Plan){
		"vehicle 2 has no speed table": func(p *plan.Plan) { p.Speeds = p.Speeds[:7] },
		"has no vehicle \"2\"":         func(p *plan.Plan) { p.Locos, p.Speeds = p.Locos[:1], p.Speeds[:7] },
		"has no locos":                 func(p *plan.Plan) { p.Locos, p.Speeds = nil, nil },
		"needs the branch of SW103":    func(p *plan.Plan) { p.Elements[7].Address = 0 },
		"longer than its 0.5 m":        func(p *plan.Plan) { p.Locos[0].LengthM = 0.5 },
		"nothing would report": func(p *plan.Plan) {
			for i := range p.Elements {
				p.Elements[i].Sensor = 0
			}
		},
	} {
		table := morning(t, teachingPlan(t, bySensors))
		spoil(table.Plan)
		_, err := Prepare(t.Context(), table, Options{})
		assert.ErrorContains(t, err, want)
	}
}
