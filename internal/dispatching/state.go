package dispatching

import (
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/solver/problem"
	"github.com/railtime/railtime/internal/trains"
)

// state puts a scheme to the solver, and returns the train that each of the solver's stands for.
func (r *rescheduler) state(s scheme) (stated problem.Problem, members []trainIndex) {
	stated = problem.Problem{
		Network:   r.model.Network,
		Now:       int(r.now),
		KeepOrder: r.options.KeepOrder,
		WrongLine: s.wrongLine,
	}
	stated.Closures, stated.TrackClosures = r.model.Closures(r.Restrictions)
	ids := make([]problem.TrainID, len(s.trains))
	for t := range each(s.trains) {
		ids[t] = problem.NoTrain
		if s.runs(t) {
			ids[t] = problem.TrainID(len(members))
			stated.Trains = append(stated.Trains, r.stateTrain(s, t))
			members = append(members, t)
		}
	}

	for _, t := range members {
		incoming, turn := r.turnInto(s, t)
		if incoming == noTrain {
			continue
		}
		turn.From = ids[incoming]
		turn.To = ids[t]
		stated.Turnarounds = append(stated.Turnarounds, turn)
		track := r.sharedTrack(&s.trains[incoming], &s.trains[t])
		if turn.KeepsTrack && track > 0 {
			stated.Trains[turn.From].Path[stated.LastCall(turn.From)].Track = track - 1
			stated.Trains[turn.To].Path[0].Track = track - 1
		}
	}
	if s.previous != nil {
		stated.Sidings = r.fleet.sidings(s, ids)
		r.fleet.stateNights(&stated, s, ids)
	}

	for _, held := range s.holds {
		stated.Links = append(stated.Links, problem.Link{
			From: problem.Arrival(ids[held.feeder], held.feederCall),
			To:   problem.Departure(ids[held.onward], held.onwardCall),
			Gap:  held.leastS,
		})
		stated.Trains[ids[held.onward]].Terms[held.onwardCall].LeaveBy = held.leaveBy
	}
	return stated, members
}

// turnInto says which train brings a train's vehicle, if one does, and how it is handed over. Where vehicles have
// no names the rules cannot tell that it is the same one, so the two trains keep the platform gap.
func (r *rescheduler) turnInto(s scheme, t trainIndex) (incoming trainIndex, turn problem.Turnaround) {
	train := &s.trains[t]
	turn.Seconds = train.TurnS()
	if s.previous != nil && s.previous[t] != noSupply {
		turn.KeepsTrack = s.keepsTrack[t]
		return s.bringer(s.previous[t]), turn
	}
	if !s.isTurned(t) {
		return noTrain, turn
	}
	turn.KeepsTrack = true
	turn.Handover = r.Railway.Stations[train.Station(0)].PlatformGapS
	return s.turnedFrom[t], turn
}

// sharedTrack returns a track on which one train can end and another start, or 0. It prefers the ones that they have.
func (r *rescheduler) sharedTrack(in, out *trains.Train) int {
	end := in.Calls[in.Last()]
	start := out.Calls[0]
	if start.Arrival < r.now {
		return start.Track
	}
	openAtEnd := in.Service.TracksAt(in.Last(), true)
	tracks := slices.Concat([]int{end.Track, start.Track}, openAtEnd)
	if _, isRouted := r.routedTracks[in.CallOf(in.Last())]; isRouted || end.Arrival < r.now {
		tracks = tracks[:1]
	}
	for _, track := range tracks {
		if slices.Contains(openAtEnd, track) && slices.Contains(out.Service.TracksAt(0, true), track) {
			return track
		}
	}
	return 0
}

func (r *rescheduler) stateTrain(s scheme, t trainIndex) problem.Train {
	train := &s.trains[t]
	last := train.Last()
	now := int(r.now)
	own := problem.Train{
		Trip:     train.Trip(r.model),
		Terms:    make([]problem.Terms, last+1),
		MayCrawl: r.Railway.Booking(train.Number) != nil,
	}
	own.Path[last].Stands = true
	own.Service = r.confinedToRoutes(train, own.Service)
	zones := r.model.SlowZones(train.Service, last, r.Restrictions)
	// A clock-face train is timed for a slow zone that only some of its copies meet. The check allows for that.
	own.MayCrawl = own.MayCrawl || (len(zones) > 0 && crawlsAsGiven(own.Trip))
	own.Slow = slices.DeleteFunc(zones, func(zone model.Slow) bool {
		hasLeft := own.Path[zone.Leg+1].Arrive < now
		hasEntered := own.Path[zone.Leg].Depart < now
		return hasLeft || (zone.Service == nil && hasEntered)
	})
	motion, isMoving := r.trains[t].MotionAt(r.now)
	for i := range own.Path {
		visit := &own.Path[i]
		stops := train.Service.Calls[i].Stop || i == last
		isHeld := visit.Depart > visit.Arrive && visit.Depart >= now
		visit.Stands = (visit.Stands || isHeld) && (stops || own.Service.Calls[i].CanHold)

		terms := problem.Terms{Planned: r.plannedVisit(train, i, *visit), Dwell: train.DwellS(i, last), NotBefore: now}
		delayS, isDelayed := r.Delays[train.CallOf(i)]
		// A vehicle may leave its terminus for other work sooner than planned.
		keepsItsTime := stops && (i < last || train.Vehicle == "")
		if isDelayed || keepsItsTime {
			terms.NotBefore = terms.Planned.Depart + delayS
		} else if !stops {
			terms.NoHold = isMoving && !visit.Stands && r.trains[t].TooNear(motion, i)
		}
		if arrival, isForecast := r.Arrivals[train.CallOf(i)]; isForecast {
			terms.Arrive.From = int(arrival + train.Shift)
		}
		if i > 0 && (i == last || (stops && !r.options.AtDestination)) {
			terms.Weight = train.Service.Weight
		}
		if i > 0 && stops && r.options.MaxDelay != nil {
			terms.Limit = terms.Planned.Arrive + trains.Seconds(*r.options.MaxDelay)
		}
		own.Terms[i] = terms
	}
	if share := r.Railway.KeptSlack(); share > 0 {
		own.KeepSlack(share, max(r.lastReported(train), 0))
	}
	return own
}

// lastReported returns the last running call for which a report gives a time, or a negative number.
func (r *rescheduler) lastReported(train *trains.Train) int {
	last := -1
	for _, d := range r.incident.Disruptions {
		if d.Kind != trains.Forecast && d.Kind != trains.Actual {
			continue
		}
		if named, call, err := r.Locate(d, r.Origin, r.now); err == nil && named.Given == train.Given {
			last = max(last, named.Skipped+call-train.Skipped)
		}
	}
	return last
}

// confinedToRoutes keeps a train to the tracks into which its routes are set.
func (r *rescheduler) confinedToRoutes(train *trains.Train, service *model.Service) *model.Service {
	for i := range train.Calls {
		track, isRouted := r.routedTracks[train.CallOf(i)]
		if !isRouted {
			continue
		}
		confined := *service
		confined.Calls = slices.Clone(service.Calls)
		call := &confined.Calls[i]
		call.IsConfined = true
		call.MayStand = make([]bool, len(call.MayStand))
		call.MayPass = make([]bool, len(call.MayPass))
		call.MayStand[track-1] = service.Calls[i].MayStand[track-1]
		call.MayPass[track-1] = true
		service = &confined
	}
	return service
}

func crawlsAsGiven(trip model.Trip) bool {
	for leg := range len(trip.Path) - 1 {
		tooLongS := trip.Run(leg).Under
		if tooLongS > 0 && trip.Path[leg+1].Arrive-trip.Path[leg].Depart >= tooLongS {
			return true
		}
	}
	return false
}

func (r *rescheduler) plannedVisit(train *trains.Train, i int, given model.Visit) model.Visit {
	due := r.Planned(train, i)
	call := train.Service.Calls[i]
	planned := model.Visit{Arrive: int(due.Start), Depart: int(due.End), Track: given.Track, Choice: given.Choice}
	if call.Skips {
		planned.Arrive = planned.Depart
	}
	isUnchanged := planned.Arrive == given.Arrive && planned.Depart == given.Depart
	planned.Stands = call.Stop || i == train.Last() || planned.Depart > planned.Arrive || (isUnchanged && given.Stands)
	return planned
}
