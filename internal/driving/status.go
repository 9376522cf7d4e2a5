package driving

import (
	"slices"

	"github.com/railtime/railtime/internal/railway/interlocking"
	"github.com/railtime/railtime/internal/railway/trackplan"
	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// A Status is the railway at one moment, for a panel to show. It shares nothing with the controller.
type Status struct {
	Clock                          plan.Time
	HasStarted, IsOver, IsEmulated bool
	// Elements count a train as being where it is thought to be.
	Elements []interlocking.ElementState
	Aspects  []interlocking.Aspect
	// Routes holds the one that is set from each signal, or None.
	Routes   []int
	Vehicles []VehicleStatus
	// Orders are those of the last replanning that are still to be carried out.
	Orders []timetable.Change
	Notes  []string
	// Failure says why the run ended early, or did not start.
	Failure string
}

// A VehicleStatus is one loco, and the train that it works.
type VehicleStatus struct {
	Name string
	// Train is empty when it has no more.
	Train string
	Front trackplan.Step
	// Calls are the train's, from the first that is driven.
	Calls    []CallStatus
	Throttle float64
	// Route lists the elements on which it could be, while it is missing.
	Route []int

	IsByHand, IsRoutedByHand, IsOffCourse, IsStalled, IsMoving bool
}

// A CallStatus is a train's departure from its first station, or its arrival at a later one.
type CallStatus struct {
	Station, Track int
	Planned        plan.Time
	// Time is the actual one if IsPast is set, and else the expected one.
	Time   plan.Time
	IsPast bool
}

// Status may be called at any time.
func (s *Session) Status(say words.Printer) Status {
	c := s.c
	c.mutex.Lock()
	defer c.mutex.Unlock()
	d := s.replanner.day
	status := Status{
		Clock: d.clock(), HasStarted: d.hasStarted(), IsOver: s.isOver, IsEmulated: s.to.emulated != nil,
		Elements: slices.Clone(c.box.States), Failure: s.haltIn(say),
	}
	if status.Failure == "" && s.halt != nil && !isInterruption(s.halt) {
		status.Failure = s.halt.Error()
	}
	for signal := range c.model.Signals {
		aspect := c.aspect(signal)
		if s.isOver {
			aspect = interlocking.Red
		}
		status.Aspects = append(status.Aspects, aspect)
		status.Routes = append(status.Routes, c.box.Grants[signal].Route)
	}
	var expected outlook
	if d.hasStarted() {
		expected = d.outlookOf(c.order)
	}
	for _, v := range c.vehicles {
		own := d.statusOf(v, expected)
		own.IsMoving = own.IsMoving && !s.isOver
		status.Vehicles = append(status.Vehicles, own)
		for _, stretch := range v.Path {
			if stretch.FromM < v.FrontM() {
				status.Elements[stretch.Element].Status = interlocking.Occupied
			}
		}
	}
	for _, order := range s.replanner.orders {
		if order.Time+plan.Time(order.Seconds) >= status.Clock && !s.isOver {
			status.Orders = append(status.Orders, order)
		}
	}
	for _, note := range c.notes {
		status.Notes = append(status.Notes, d.noteIn(note, say))
	}
	return status
}

func (d *day) statusOf(v *vehicle, expected outlook) VehicleStatus {
	status := VehicleStatus{
		Name: v.loco.Vehicle, Front: v.Front().Step, Throttle: v.throttle,
		IsByHand: v.isByHand, IsRoutedByHand: v.isRoutedByHand, IsOffCourse: v.isOffCourse,
		IsStalled: v.IsStalled(), IsMoving: v.IsMoving(),
	}
	for _, stretch := range v.Path {
		if v.isLost {
			status.Route = append(status.Route, stretch.Element)
		}
	}
	if len(v.legs) == 0 || !d.hasStarted() {
		return status
	}
	status.Train = v.legs[0].Train
	for _, r := range d.records {
		if r.leg.Train != status.Train || r.stage == skipped {
			continue
		}
		if status.Calls == nil {
			status.Calls = append(status.Calls, d.departureStatus(r, expected))
		}
		status.Calls = append(status.Calls, d.arrivalStatus(r, expected))
	}
	return status
}

func (d *day) departureStatus(r *record, expected outlook) CallStatus {
	call := CallStatus{
		Station: r.leg.Link.From, Track: d.model.Track.Elements[r.leg.From].Track,
		Planned: r.departs, Time: d.timeAt(expected.startS[r.leg.Key]),
	}
	if r.stage != toCome {
		call.Time = d.timeAt(r.leftS)
		call.IsPast = true
	}
	return call
}

func (d *day) arrivalStatus(r *record, expected outlook) CallStatus {
	call := CallStatus{
		Station: r.leg.Link.To, Track: d.model.Track.Elements[r.leg.To].Track,
		Planned: r.arrives, Time: d.timeAt(expected.endS[r.leg.Key]),
	}
	if r.stage == ended {
		call.Time = d.timeAt(r.arrivedS)
		call.IsPast = true
	}
	return call
}
