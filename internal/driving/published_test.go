package driving

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/stat"

	"github.com/railtime/railtime/internal/driving/command"
	"github.com/railtime/railtime/internal/driving/duty"
	"github.com/railtime/railtime/internal/driving/emulator"
	"github.com/railtime/railtime/internal/hardware/z21"
	"github.com/railtime/railtime/internal/railway/trackplan"
	"github.com/railtime/railtime/internal/testkit"
)

// A publishedDriver works one loco by the rule of the teaching railway's first controller. It reserves a whole route,
// and sets its speed to the length over the time left. At each tag it picks the speed that meets the next tag's time.
// It stops on the platform's tag, and keeps its dwell even when it is late.
type publishedDriver struct {
	*rig
	loco      int
	legs      []*duty.Leg
	isForward bool
	front     trackplan.Step
	arrivals  int
	// tags holds the elements that are still ahead, and tagsM how far each tag is from the start.
	tags           []int
	tagsM          []float64
	leftS, arriveS float64
	isReserved     bool
}

func (p *publishedDriver) momentOf(leg *duty.Leg) (departsS, arrivesS float64) {
	return p.replanner.momentOf(leg.Departs), p.replanner.momentOf(leg.Arrives)
}

func (p *publishedDriver) setSpeed(metres, seconds float64) {
	speeds := p.c.model.Locos[p.loco].Speeds
	p.c.station.Drive(p.loco, p.isForward, speeds.ByteFor(metres/max(seconds, 1e-9)))
}

func (p *publishedDriver) start(all []*publishedDriver) {
	if len(p.legs) == 0 || p.tags != nil {
		return
	}
	leg := p.legs[0]
	departsS, arrivesS := p.momentOf(leg)
	isInTheWay := func(other *publishedDriver) bool {
		return other != p && other.isReserved && other.legs[0].Crosses(leg)
	}
	if p.c.nowS < departsS || !p.hasDwelt() || (!p.isReserved && slices.ContainsFunc(all, isInTheWay)) {
		return
	}
	p.isReserved = true
	track := p.c.model.Track
	for _, setting := range p.c.model.Routes[leg.Routes[0]].Points {
		p.c.box.States[setting.Element].Position = setting.Position
		p.c.station.Throw(p.c.outputOf(setting.Element))
	}
	if !p.c.isInPlace(leg.Routes[0]) {
		return
	}
	if track.MainSignalAt(p.front.Exit()) != leg.Leaves {
		p.isForward = !p.isForward
	}
	runM := track.Elements[leg.From].LengthM / 2
	for _, step := range track.Routes[leg.Routes[0]].Steps {
		p.tags = append(p.tags, step.Element)
		p.tagsM = append(p.tagsM, runM+track.Elements[step.Element].LengthM/2)
		runM += track.Elements[step.Element].LengthM
		p.front = step
	}
	p.leftS = p.c.nowS
	p.arriveS = arrivesS
	p.setSpeed(p.tagsM[len(p.tagsM)-1], arrivesS-p.c.nowS)
}

func (p *publishedDriver) read(element int) {
	at := slices.Index(p.tags, element)
	switch {
	case at < 0:
	case at < len(p.tags)-1:
		nextS := p.leftS + (p.arriveS-p.leftS)*p.tagsM[at+1]/p.tagsM[len(p.tagsM)-1]
		p.setSpeed(p.tagsM[at+1]-p.tagsM[at], nextS-p.c.nowS)
	default:
		p.c.station.Drive(p.loco, p.isForward, z21.Stop)
		p.tags = nil
		p.tagsM = nil
		p.isReserved = false
		p.legs = p.legs[1:]
		p.arrivals++
	}
}

// runs lists those that the loco has ended.
func (p *publishedDriver) runs() []emulator.Run {
	return slices.DeleteFunc(slices.Clone(p.railway.Runs), func(run emulator.Run) bool { return run.Loco != p.loco })
}

func (p *publishedDriver) hasDwelt() bool {
	runs := p.runs()
	dwellS := float64(p.legs[0].StandS) / p.replanner.rate
	return p.arrivals == 0 || (len(runs) == p.arrivals && p.c.nowS >= runs[len(runs)-1].StoodS+dwellS)
}

// publishedErrorsS runs the published rule on a rig's railway. It borrows only the legs and the z21 client.
func publishedErrorsS(t *testing.T, r *rig) (errorsS []float64) {
	t.Helper()
	c := r.c
	require.NoError(t, c.station.Open(t.Context()))
	c.nowS = r.railway.NowS()
	r.replanner.startS = c.nowS
	require.NoError(t, r.replanner.assign(r.replanner.table))
	var drivers []*publishedDriver
	for loco, v := range c.vehicles {
		drivers = append(drivers, &publishedDriver{
			rig: r, loco: loco, legs: v.legs, isForward: true, front: v.loco.Start,
		})
	}
	for slices.ContainsFunc(drivers, func(p *publishedDriver) bool { return len(p.legs) > 0 }) ||
		r.railway.IsAnyMoving() {
		heard, _ := r.railway.Listen(command.TickS)
		require.NoError(t, c.station.Hear(heard))
		require.Less(t, heard.NowS, 1000.0, "the published rule is stuck")
		c.nowS = heard.NowS
		for _, packet := range c.radio.Feed(heard.TagBytes) {
			element, _ := c.model.ElementWithTag(packet.Data)
			drivers[c.model.LocoWithRadio(packet.Sender)].read(element)
		}
		for _, p := range drivers {
			p.start(drivers)
		}
		require.NoError(t, c.station.Flush())
	}
	for loco, v := range c.vehicles {
		runs := drivers[loco].runs()
		require.Len(t, runs, len(v.legs))
		for i, leg := range v.legs {
			errorsS = append(errorsS, math.Abs(runs[i].StoodS-r.replanner.momentOf(leg.Arrives)))
		}
	}
	return errorsS
}

func TestOurRuleHasUnderHalfTheErrorOfThePublishedOne(t *testing.T) {
	testkit.Thorough(t)
	t.Parallel()
	table := morning(t, teachingPlan(t, byTags))
	var published, ours []float64
	for seed := range uint64(100) {
		published = append(published, publishedErrorsS(t, newRig(t, table, Options{Seed: seed}))...)
		r := newRig(t, table, Options{Seed: seed})
		r.finish()
		ours = append(ours, r.trueErrorsS()...)
	}
	t.Logf("%d arrivals. Published rule: mean %.2f s, worst %.2f s. Ours: mean %.2f s, worst %.2f s.", len(ours),
		stat.Mean(published, nil), slices.Max(published), stat.Mean(ours, nil), slices.Max(ours))
	assert.InDelta(t, 2.05, stat.Mean(published, nil), 0.4, "the published mean error")
	assert.Less(t, stat.Mean(ours, nil), stat.Mean(published, nil)/2)
}
