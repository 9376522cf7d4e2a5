package driving

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/railtime/railtime/internal/driving/emulator"
	"github.com/railtime/railtime/internal/hardware/link"
	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// The ways in which a layout reports its trains.
type detection int

const (
	bySensors detection = iota
	byTags
	byBoth
)

func teachingPlan(t require.TestingT, how detection) *plan.Plan {
	p := testkit.Plan(t, "examples/teaching")
	for i := range p.Elements {
		if how != bySensors {
			p.Elements[i].Tag = fmt.Sprintf("A1B2C3%02X", i)
		}
		if how == byTags {
			p.Elements[i].Sensor = 0
		}
	}
	for i := range p.Locos {
		p.Locos[i].Radio = fmt.Sprintf("0013A20041AEB54%d", i)
	}
	return p
}

// trip writes the rows of a train as the published day has it: 13 minutes a leg, and 2 at each stop. It holds its
// last track for a quarter of an hour.
func trip(number, vehicle int, leaves plan.Time, tracks [4]int) (rows string) {
	for i, track := range tracks {
		station := i + 1
		if number%2 == 0 {
			station = 4 - i
		}
		departure := leaves + plan.At(0, 15*i)
		arrival := departure - plan.At(0, 2)

		if i == len(tracks)-1 {
			departure = arrival + plan.At(0, 15)
		}
		rows += fmt.Sprintf("%d,st%d,%v,%v,%d,%d\n", number, station, arrival, departure, track, vehicle)
	}
	return rows
}

const tripColumns = "train,station,arrival,departure,track,vehicle\n"

// morning is the first two round trips of the published day, which take all its twelve routes.
func morning(t require.TestingT, p *plan.Plan) *timetable.Timetable {
	return testkit.Read(t, p, tripColumns+
		trip(201, 1, plan.At(5, 2), [4]int{1, 1, 1, 1})+trip(202, 1, plan.At(6, 2), [4]int{1, 2, 3, 1})+
		trip(203, 2, plan.At(6, 2), [4]int{2, 2, 1, 3})+trip(204, 2, plan.At(7, 2), [4]int{3, 2, 4, 2}))
}

// A rig is a session on the emulator's own clock, in which a test can act between ticks.
type rig struct {
	*Session
	link.Railway
	t       require.TestingT
	railway *emulator.Railway
	ctx     context.Context
	cancel  context.CancelFunc
	hooks   []func()
}

func newRig(t require.TestingT, table *timetable.Timetable, options Options) *rig {
	options.IsFast = true
	r := &rig{t: t}
	r.ctx, r.cancel = context.WithCancel(context.Background())
	var err error
	r.Session, err = Prepare(r.ctx, table, options)
	require.NoError(t, err)
	r.railway = r.to.emulated
	r.Railway = r.railway
	r.c.railway = r
	return r
}

func (r *rig) Listen(waitS float64) (link.Heard, error) {
	for _, hook := range r.hooks {
		hook()
	}
	return r.railway.Listen(waitS)
}

// use puts another railway behind the controller than the one that its plan describes.
func (r *rig) use(p *plan.Plan, faults emulator.Faults) {
	model, _, err := Options{}.modelOf(p)
	require.NoError(r.t, err)
	r.railway = emulator.New(model, faults, 0)
	r.Railway = r.railway
	r.to.emulated = r.railway
	r.to.Railway = r.railway
	r.c.station = stationOf(r.c.model, r.railway)
	r.c.railway = r
}

// at does something once, when the clock comes to a time.
func (r *rig) at(hour, minute int, action func()) {
	once := sync.OnceFunc(action)
	r.hooks = append(r.hooks, func() {
		if r.c.day != nil && r.c.day.hasStarted() && r.c.day.clock() >= plan.At(hour, minute) {
			once()
		}
	})
}

func (r *rig) element(name string) int { return r.c.model.Track.ElementNamed(name) }

func (r *rig) sensor(name string) int { return r.c.model.Track.Elements[r.element(name)].Sensor }

func (r *rig) route(name string) []int {
	for route := range r.c.model.Routes {
		if r.c.model.Routes[route].Name == name {
			return []int{route}
		}
	}
	require.Fail(r.t, "there is no route "+name)
	return nil
}

func (r *rig) status() Status { return r.Status(words.Printer{}) }

// run checks what must hold however a run ends.
func (r *rig) run() error {
	defer r.cancel()
	err := r.Run(r.ctx)
	r.checkSafe()
	return err
}

func (r *rig) checkSafe() {
	_, _ = r.railway.Listen(2) // the emulator never fails
	assert.Empty(r.t, r.railway.Accidents)
	assert.False(r.t, r.railway.IsAnyMoving())
	assert.Zero(r.t, r.railway.CoilsOn())
	for signal, isGreen := range r.railway.IsGreen {
		assert.False(r.t, isGreen, signal)
	}
}

// finish expects every train to arrive.
func (r *rig) finish() *Report {
	require.NoError(r.t, r.run())
	report := r.Report()
	require.Zero(r.t, report.NotRun)
	return report
}

// trueErrorsS lists how far off its time each train came to rest, as the emulator saw it.
func (r *rig) trueErrorsS() (errorsS []float64) {
	d := r.c.day
	for _, own := range d.arrived {
		if !own.leg.Stops {
			continue
		}
		untilS := math.Inf(1)
		for _, later := range d.arrived {
			if later.leg.Loco == own.leg.Loco && later.leftS > own.leftS {
				untilS = min(untilS, later.leftS)
			}
		}
		var last emulator.Run
		for _, run := range r.railway.Runs {
			if run.Loco == own.leg.Loco && run.LeftS < untilS {
				last = run
			}
		}
		assert.Equal(r.t, []int{own.leg.To}, last.StandsOn, "%v does not stand wholly on its platform", own.leg.Key)
		errorsS = append(errorsS, math.Abs(last.StoodS-d.momentOf(own.arrives)))
	}
	return errorsS
}

func arrivalOf(t require.TestingT, report *Report, train, station string) Arrival {
	at := slices.IndexFunc(report.Arrivals, func(a Arrival) bool { return a.Train == train && a.Station == station })
	require.GreaterOrEqual(t, at, 0, "%s does not arrive at %s", train, station)
	return report.Arrivals[at]
}
