package driving

import (
	"slices"

	"github.com/railtime/railtime/internal/railway/interlocking"
	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/plan"
)

// A Refusal is why the controller does not do as a user asks.
type Refusal struct {
	// One of these is set. The trains of an objection are numbered as the locos are.
	Say       Phrase
	Objection *interlocking.Objection
}

// Own returns the layout, whose elements, signals and routes the console's methods number.
func (s *Session) Own() *interlocking.Own { return s.c.model.Own }

// byHand carries out a user's order, but only while the clock runs.
func (s *Session) byHand(order func() *Refusal) *Refusal {
	s.c.mutex.Lock()
	defer s.c.mutex.Unlock()
	if s.isOver || s.c.day == nil || !s.c.day.hasStarted() {
		return &Refusal{Say: func(say words.Printer) string { return say.T("The clock is not running.") }}
	}
	return order()
}

// Vehicles counts the locos. The methods below take a number from 0 up to that.
func (s *Session) Vehicles() int { return len(s.c.vehicles) }

// SetThrottle lets a user drive a vehicle, at a share of its top speed. It still stops at its signals and platforms.
func (s *Session) SetThrottle(vehicle int, share float64) *Refusal {
	return s.byHand(func() *Refusal {
		v := s.c.vehicles[vehicle]
		v.isByHand = true
		v.throttle = min(max(share, 0), 1)
		return nil
	})
}

// HandBack lets the controller drive a vehicle again. One that has left its timetable takes it up at the next of its
// legs that starts where it stands.
func (s *Session) HandBack(vehicle int) *Refusal {
	return s.byHand(func() *Refusal {
		v := s.c.vehicles[vehicle]
		if v.isOffCourse && !s.c.day.rejoin(v) {
			return &Refusal{Say: func(say words.Printer) string {
				return say.F("First drive vehicle %s to a free platform that one of its trains has yet to leave.",
					v.loco.Vehicle)
			}}
		}
		v.isByHand = false
		return nil
	})
}

func (d *day) rejoin(v *vehicle) bool {
	var own []*record
	for _, r := range d.records {
		if r.leg.Loco == v.number && r.stage < ended {
			own = append(own, r)
		}
	}
	next := slices.IndexFunc(own, func(r *record) bool {
		leg := *r.leg
		return leg.LayFrom(d.model, v.End().Element)
	})
	if !v.CanTurn() || (next < 0 && own != nil) {
		return false
	}
	missed := own[:max(next, 0)]
	setStage := func(stage legStage) {
		for _, r := range missed {
			r.stage = stage
		}
	}
	setStage(skipped)
	v.isOffCourse = false
	v.originM = v.End().ToM
	if d.assign(d.table) != nil {
		setStage(toCome)
		v.isOffCourse = true
		return false
	}
	d.hasChanged = true
	return true
}

// RouteByHand says whether the controller leaves a vehicle's routes to the user.
func (s *Session) RouteByHand(vehicle int, isByHand bool) *Refusal {
	return s.byHand(func() *Refusal {
		s.c.vehicles[vehicle].isRoutedByHand = isByHand
		return nil
	})
}

// WorkRoute sets the first of some routes from one signal that can be set. If one is set already, it cancels that.
func (s *Session) WorkRoute(routes []int) *Refusal {
	return s.byHand(func() (first *Refusal) {
		signal := s.c.model.Routes[routes[0]].Signal
		if slices.Contains(routes, s.c.box.Grants[signal].Route) {
			return s.c.withdraw(signal)
		}
		for _, route := range routes {
			refusal := s.c.setByHand(route)
			if refusal == nil {
				return nil
			}
			if first == nil {
				first = refusal
			}
		}
		return first
	})
}

func (c *controller) setByHand(route int) *Refusal {
	if points := c.model.UnworkedPoints(route); points != none {
		return &Refusal{Say: func(say words.Printer) string {
			return say.F("The points %s have no address, so they cannot be thrown.", c.model.Elements[points].Name)
		}}
	}
	if objection := c.box.Set(route); objection != nil {
		return &Refusal{Objection: objection}
	}
	return nil
}

func (c *controller) withdraw(signal int) *Refusal {
	grant := c.box.Grants[signal]
	if interlocking.IsTrain(grant.Train) && c.vehicles[grant.Train].hasTaken(grant.Route) {
		return &Refusal{Objection: &interlocking.Objection{Kind: interlocking.TrainApproaches, Train: grant.Train}}
	}
	if objection := c.box.Withdraw(signal); objection != nil {
		return &Refusal{Objection: objection}
	}
	return nil
}

// Find takes a user's word for the element under the middle of a vehicle that has not been seen.
func (s *Session) Find(vehicle, element int) *Refusal {
	return s.byHand(func() *Refusal {
		v := s.c.vehicles[vehicle]
		if !v.isLost || !v.FindOn(element) {
			return &Refusal{Say: func(say words.Printer) string {
				return say.F("Vehicle %s is not missing, or that track is not on its route.", v.loco.Vehicle)
			}}
		}
		v.driver = driver{}
		return nil
	})
}

// Stall makes a loco of the emulator stand still for some time of the timetable.
func (s *Session) Stall(vehicle int, span plan.Time) *Refusal {
	return s.byHand(func() *Refusal {
		if s.to.emulated == nil {
			return &Refusal{Say: func(say words.Printer) string {
				return say.T("Only the emulator can stall a train.")
			}}
		}
		now := s.c.day.clock()
		s.stalls = append(s.stalls, plannedStall{Stall{During: plan.Window{Start: now, End: now + span}}, vehicle})
		return nil
	})
}
