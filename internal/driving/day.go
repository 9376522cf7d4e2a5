package driving

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/railtime/railtime/internal/bridge"
	"github.com/railtime/railtime/internal/driving/duty"
	"github.com/railtime/railtime/internal/driving/equipment"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
	"github.com/railtime/railtime/timetable/roster"
)

// graceS is how late a train may be, and still count as on time.
const graceS = 0.5

// A day is the timetable that is being driven, its clock, and how far each leg has come.
type day struct {
	c     *controller
	model *equipment.Model
	// table is as it has last been replanned. Its trains are those of one day.
	table   *timetable.Timetable
	weekday plan.Day
	rate    float64
	from    plan.Time
	// startS is when the clock showed from. It is infinite until the clock starts.
	startS float64

	// records are in the order of their planned departures, and arrived in the order of their arrivals.
	records, arrived []*record
	byKey            map[duty.Key]*record
	// hasChanged is set when a user has done something that the order of the legs does not yet allow for.
	hasChanged bool
}

// A record is what is planned for a leg, and what has become of it.
type record struct {
	leg              *duty.Leg // as last replanned
	departs, arrives plan.Time

	leftS, arrivedS float64
	stage           legStage
}

type legStage int

const (
	toCome legStage = iota
	underWay
	ended
	skipped
)

// newDay takes the legs that start within a window. Nil leaves that end of it open.
func newDay(model *equipment.Model, t *timetable.Timetable, options Options) (*day, error) {
	if days := t.Days(); len(days) > 1 {
		return nil, railway.InputError("a model railway plays one day; name the day, such as %v", days[0])
	}
	d := &day{
		model: model, weekday: t.Days()[0], rate: options.rate(), startS: math.Inf(1), byKey: map[duty.Key]*record{},
	}
	var err error
	if d.table, err = withVehicles(t, model); err != nil {
		return nil, err
	}
	standAlone(d.table)
	duties, err := d.legsOf(d.table)
	if err != nil {
		return nil, err
	}
	from := *cmp.Or(options.From, new(plan.Time(0)))
	until := *cmp.Or(options.Until, new(plan.Time(math.MaxInt32)))
	for _, leg := range slices.Concat(duties...) {
		if from <= leg.Departs && leg.Departs < until {
			d.byKey[leg.Key] = &record{leg: leg, departs: leg.Departs, arrives: leg.Arrives}
			d.records = append(d.records, d.byKey[leg.Key])
		}
	}
	if d.records == nil {
		return nil, railway.InputError("no train leaves a station in that time; give another start or end")
	}
	slices.SortStableFunc(d.records, func(a, b *record) int { return cmp.Compare(a.departs, b.departs) })
	d.from = from
	if options.From == nil {
		d.from = d.callOf(d.records[0].leg.Key, 0).Arrival
		d.from = max(d.from, d.records[0].departs-plan.Time(settingLeadS*d.rate))
	}
	return d, nil
}

// standAlone cuts a timetable off from the days around it, so that replanning need not leave the vehicles ready for
// them. Its vehicles then come from nowhere and go nowhere, which to a timetable means sidings.
func standAlone(t *timetable.Timetable) {
	t.OtherDays = nil
	t.Neighbours = nil
	t.Plan.Settings = cmp.Or(t.Plan.Settings, plan.DefaultSettings())
	t.Plan.Settings.Repeats = plan.Once
	for i := range t.Plan.Stations {
		if sidings := t.Plan.Stations[i].Sidings; sidings != nil {
			t.Plan.Stations[i].Sidings = new(*sidings + len(t.Plan.Locos))
		}
	}
}

// withVehicles returns a copy in which each train names its vehicle. A roster's first vehicle is the loco named 1,
// or else the first loco.
func withVehicles(t *timetable.Timetable, model *equipment.Model) (*timetable.Timetable, error) {
	own := t.Clone()
	if !slices.ContainsFunc(own.Trains, func(train timetable.Train) bool { return train.Vehicle == "" }) {
		return own, nil
	}
	made, err := roster.Make(t)
	if err != nil {
		return nil, err
	}
	if len(made.Vehicles) > len(model.Locos) {
		return nil, railway.InputError("the timetable needs %d vehicles, and the locos table has %d; "+
			"add locos, or set vehicles in the trains table and generate again", len(made.Vehicles), len(model.Locos))
	}
	areNumbered := !slices.ContainsFunc(made.Vehicles, func(vehicle roster.Vehicle) bool {
		_, err := model.LocoOf(strconv.Itoa(vehicle.Number))
		return err != nil
	})
	for i, vehicle := range made.Vehicles {
		name := model.Locos[i].Vehicle
		if areNumbered {
			name = strconv.Itoa(vehicle.Number)
		}
		for _, trip := range vehicle.Trips {
			own.Train(trip.Train, trip.Day).Vehicle = name
		}
	}
	return own, nil
}

func (d *day) legsOf(t *timetable.Timetable) ([][]*duty.Leg, error) {
	resolved, err := bridge.Resolve(t)
	if err != nil {
		return nil, err
	}
	return duty.LegsOf(d.model, resolved)
}

// callOf returns the call that a leg leaves, or with 1 the call that it reaches.
func (d *day) callOf(key duty.Key, end int) *timetable.Call {
	return &d.table.Train(key.Train, d.weekday).Calls[key.Call+end]
}

// timeAt turns a moment of the railway into a time of the timetable.
func (d *day) timeAt(momentS float64) plan.Time {
	return d.from + plan.Time(math.Round(max(momentS-d.startS, 0)*d.rate))
}

// momentOf is the way back. While the clock stands, it counts as if the clock had just started.
func (d *day) momentOf(at plan.Time) float64 {
	return min(d.startS, d.c.nowS) + float64(at-d.from)/d.rate
}

func (d *day) clock() plan.Time { return d.timeAt(d.c.nowS) }

func (d *day) hasStarted() bool { return !math.IsInf(d.startS, 1) }

// departureS is when a leg may start, if its vehicle is ready at some moment.
func (d *day) departureS(leg *duty.Leg, readyS float64) float64 {
	r := d.byKey[leg.Key]
	if !d.hasStarted() {
		// Nothing leaves, and the first moves get their routes however far off they are.
		return max(d.momentOf(r.departs-d.records[0].departs+d.from), d.c.nowS+settingLeadS/2)
	}
	startS := max(d.momentOf(r.departs), readyS)
	at := d.timeAt(max(startS, d.c.nowS))
	// The timetable has allowed for closures, so only a late train can run into one.
	if open := leg.OpenFrom(at); open > at && at > r.departs+plan.Time(graceS*d.rate) {
		return d.momentOf(open)
	}
	return startS
}

func (d *day) arrivalS(leg *duty.Leg) float64 { return d.momentOf(d.byKey[leg.Key].arrives) }

func (d *day) noteDeparture(leg *duty.Leg, atS float64) {
	r := d.byKey[leg.Key]
	r.stage = underWay
	r.leftS = atS
}

func (d *day) noteArrival(leg *duty.Leg, atS float64) {
	r := d.byKey[leg.Key]
	r.stage = ended
	r.arrivedS = atS
	d.arrived = append(d.arrived, r)
}

// noteTracks writes into the timetable the platforms that trains have taken, or have their routes to.
func (d *day) noteTracks() {
	for _, v := range d.c.vehicles {
		given := v.given()
		for i, leg := range v.legs[:given] {
			track := d.model.Track.Elements[leg.To].Track
			call := d.callOf(leg.Key, 1)
			if leg.EndsTrain && i+1 < len(v.legs) && d.callOf(v.legs[i+1].Key, 0).Track == call.Track {
				d.callOf(v.legs[i+1].Key, 0).Track = track
			}
			call.Track = track
		}
	}
}

// remaining keeps the legs that are still to end.
func (d *day) remaining(legs []*duty.Leg) []*duty.Leg {
	return slices.DeleteFunc(legs, func(leg *duty.Leg) bool {
		r := d.byKey[leg.Key]
		return r == nil || r.stage > underWay
	})
}

// An assignment is the legs of a timetable, handed out to the vehicles and put in order.
type assignment struct {
	table  *timetable.Timetable
	duties [][]*duty.Leg
	order  []*duty.Leg
}

// assignmentOf leaves the legs that have routes as they are.
func (d *day) assignmentOf(t *timetable.Timetable) (a assignment, err error) {
	a.table = t
	if a.duties, err = d.legsOf(t); err != nil {
		return a, err
	}
	standsOn := make([]int, len(a.duties))
	for number, v := range d.c.vehicles {
		if a.duties[number], standsOn[number], err = v.dutyFrom(d.remaining(a.duties[number])); err != nil {
			return a, err
		}
	}
	a.order, err = duty.Order(d.model, a.duties, standsOn)
	return a, err
}

func (d *day) follow(a assignment) {
	d.table = a.table
	d.c.order = a.order
	for number, v := range d.c.vehicles {
		v.legs = a.duties[number]
	}
	for _, leg := range a.order {
		d.byKey[leg.Key].leg = leg
	}
}

// assign follows a timetable from where the trains now are. With an error it changes nothing.
func (d *day) assign(t *timetable.Timetable) error {
	a, err := d.assignmentOf(t)
	if err == nil {
		d.follow(a)
	}
	return err
}

// dutyFrom joins a vehicle's new legs to those that it has routes for, and says where the first starts.
func (v *vehicle) dutyFrom(legs []*duty.Leg) (joined []*duty.Leg, standsOn int, err error) {
	if v.isOffCourse {
		return nil, none, nil
	}
	standsOn = v.End().Element
	last := standsOn
	given := v.given()
	for i, old := range v.legs[:given] {
		if i >= len(legs) || legs[i].Key != old.Key {
			return nil, none, railway.InputError("train %s has its route, and must keep its vehicle", old.Train)
		}
		kept := *old
		kept.IsGiven = true
		kept.Departs = legs[i].Departs
		kept.Arrives = legs[i].Arrives
		legs[i] = &kept
		standsOn = legs[0].From
		last = kept.To
	}
	return legs, standsOn, duty.Join(v.c.model, legs[given:], last)
}

// placingMoves takes the locos to where their first legs start, unless all can start from where they stand.
func (d *day) placingMoves() ([]*duty.Leg, error) {
	duties, err := d.legsOf(d.table)
	if err != nil {
		return nil, err
	}
	var starts, goals, needed []int
	for number, loco := range d.model.Locos {
		duties[number] = d.remaining(duties[number])
		start := loco.Start.Element
		starts = append(starts, start)
		goals = append(goals, start)
		needed = append(needed, start)
		if legs := duties[number]; len(legs) > 0 {
			goals[number] = legs[0].From
			if !legs[0].LayFrom(d.model, start) {
				needed[number] = goals[number]
			}
		}
	}
	// The fewer locos that have to move, the sooner the clock starts.
	for _, places := range [][]int{needed, goals} {
		var moves []*duty.Leg
		if err = d.check(duties, places); err != nil {
			continue
		}
		if moves, err = duty.Place(d.model, starts, places); err == nil {
			return moves, nil
		}
	}
	return nil, err
}

// check returns an error unless the locos can run their legs from some places.
func (d *day) check(duties [][]*duty.Leg, standsOn []int) error {
	for number, legs := range duties {
		if err := duty.Join(d.model, legs, standsOn[number]); err != nil {
			return err
		}
	}
	_, err := duty.Order(d.model, duties, standsOn)
	return err
}
