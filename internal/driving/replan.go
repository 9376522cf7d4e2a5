package driving

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/railtime/railtime/internal/driving/duty"
	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// A replanner reschedules the day whenever a vehicle's lateness has changed. The search runs beside the control loop,
// and the trains follow the old order until it ends.
//
// The controller takes from a result the order, the tracks and the vehicles. It still aims at the planned times,
// since a model can often run faster than the railway that it stands for. For that reason too, it takes only a result
// that is no worse on the model than the order that it has.
type replanner struct {
	*day
	keepsOrder bool
	// isAwaited makes the loop wait for each search, on a railway whose clock would otherwise race ahead.
	isAwaited bool
	// toldLateS holds how late each vehicle was in the last search, in the railway's seconds.
	toldLateS []float64
	answers   chan answer // nil while no search runs
	count     int
	orders    []timetable.Change
	// lastFault keeps the same failure from being noted again and again.
	lastFault string
}

type answer struct {
	result *timetable.Rescheduled
	err    error
	// panicked is what the search panicked with, which must not end the program while trains run.
	panicked error
}

func (r *replanner) tick(ctx context.Context) error {
	if r.keepsOrder {
		r.takeChanges()
		return nil
	}
	if r.answers == nil && r.isDue() {
		r.start(ctx)
	}
	if r.answers == nil || (len(r.answers) == 0 && !r.isAwaited) {
		return nil
	}
	found := <-r.answers
	r.answers = nil
	if found.panicked != nil {
		return found.panicked
	}
	if !r.hasChanged {
		r.adopt(found)
	}
	return nil
}

// lateS is how late a vehicle's next departure or arrival will be.
func (d *day) lateS(v *vehicle) float64 {
	if len(v.legs) == 0 {
		return 0
	}
	if v.hasLeft {
		return v.forecastS() - v.dueS(v.legs[0])
	}
	return max(v.readyS(0), d.c.nowS) - d.momentOf(d.byKey[v.legs[0].Key].departs)
}

func (r *replanner) isDue() bool {
	// A change counts if it is a second on the railway, and a minute of the timetable.
	leastS := max(1, 60/r.rate)
	return r.hasChanged || slices.ContainsFunc(r.c.vehicles, func(v *vehicle) bool {
		// A train that has been stuck for long needs a new plan less often.
		const longS = 20
		toldS := r.toldLateS[v.number]
		return math.Abs(r.lateS(v)-toldS) > max(leastS, (toldS-longS)/2)
	})
}

// takeChanges orders the legs again after a user has diverted a train.
func (r *replanner) takeChanges() {
	if r.hasChanged {
		r.hasChanged = false
		r.noteTracks()
		r.noteFault(r.assign(r.table))
	}
}

func (r *replanner) start(ctx context.Context) {
	const patience = 2 * time.Second
	r.takeChanges()
	r.noteTracks()
	now := r.clock() + 1
	options := timetable.RescheduleOptions{Now: &now, Day: r.weekday}
	disruptions := slices.Concat(r.restrictions(), r.timesSeen())
	for _, v := range r.c.vehicles {
		r.toldLateS[v.number] = r.lateS(v)
		disruptions = append(disruptions, r.forecasts(v, now)...)
		for _, leg := range v.legs[:v.given()] {
			options.Routes = append(options.Routes,
				timetable.SetRoute{Train: leg.Train, Station: r.callOf(leg.Key, 1).Station, Visit: leg.ToVisit})
		}
	}
	// The search only reads the table, and the loop writes to it only before the next search.
	table := r.table
	answers := make(chan answer, 1)
	r.answers = answers
	go func() {
		var found answer
		defer func() {
			if value := recover(); value != nil {
				found.panicked = fmt.Errorf("rescheduling failed: %v", value)
			}
			answers <- found
		}()
		if !r.isAwaited {
			var cancel context.CancelFunc
			ctx, cancel = context.WithTimeout(ctx, patience)
			defer cancel()
		}
		found.result, found.err = timetable.Reschedule(ctx, table, disruptions, options)
	}()
}

// restrictions are the closures and slow zones that the timetable was made under.
func (r *replanner) restrictions() (held []timetable.Disruption) {
	for _, incident := range r.table.Incidents {
		for _, disruption := range incident.Disruptions {
			switch disruption.(type) {
			case timetable.Closure, timetable.TrackClosure, timetable.Slow:
				held = append(held, disruption)
			}
		}
	}
	return held
}

func (d *day) leaving(leg *duty.Leg) timetable.Forecast {
	return timetable.Forecast{Train: leg.Train, Station: d.callOf(leg.Key, 0).Station, Visit: leg.FromVisit}
}

func (d *day) reaching(leg *duty.Leg) timetable.Forecast {
	return timetable.Forecast{Train: leg.Train, Station: d.callOf(leg.Key, 1).Station, Visit: leg.ToVisit}
}

// timesSeen reports the past. A time of 0 would say nothing, so midnight is given as a second after.
func (r *replanner) timesSeen() (seen []timetable.Disruption) {
	for _, record := range r.records {
		if record.stage == underWay || record.stage == ended {
			left := r.leaving(record.leg)
			left.Departure = max(r.timeAt(record.leftS), 1)
			seen = append(seen, left)
		}
		if record.stage == ended {
			arrived := r.reaching(record.leg)
			arrived.Arrival = max(r.timeAt(record.arrivedS), 1)
			seen = append(seen, arrived)
		}
	}
	return seen
}

// forecasts say what a vehicle has yet to do, where the timetable would take it as done.
func (r *replanner) forecasts(v *vehicle, now plan.Time) (forecasts []timetable.Disruption) {
	for i, leg := range v.legs {
		forecast := r.leaving(leg)
		switch {
		case i == 0 && v.hasLeft:
			forecast = r.reaching(leg)
			forecast.Arrival = max(r.timeAt(v.forecastS()), now)
		case i == 0:
			forecast.Departure = max(r.timeAt(v.readyS(0)), now)
		case r.callOf(leg.Key, 0).Arrival < now:
			forecast.Arrival = now
			forecast.Departure = now
		default:
			continue
		}
		forecasts = append(forecasts, forecast)
	}
	return forecasts
}

func (r *replanner) adopt(found answer) {
	if found.err != nil {
		r.noteFault(found.err)
		return
	}
	proposed, err := r.assignmentOf(found.result.Timetable.On(r.weekday))
	if err != nil {
		r.noteFault(err)
		return
	}
	r.lastFault = ""
	const roundingS = 0.01
	if r.outlookOf(proposed.order).lateS > r.outlookOf(r.c.order).lateS+roundingS {
		r.orders = nil
		return
	}
	r.follow(proposed)
	r.count++
	r.orders = slices.DeleteFunc(found.result.Orders, func(order timetable.Change) bool {
		return order.DayOffset != 0 || order.Day != r.weekday
	})
}

func (r *replanner) noteFault(err error) {
	if err == nil || err.Error() == r.lastFault {
		return
	}
	r.lastFault = err.Error()
	r.c.note(func(say words.Printer) string {
		return say.F("The trains keep their order, since no new plan could be used: %v", err)
	})
}
