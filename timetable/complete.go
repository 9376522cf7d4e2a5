package timetable

import (
	"cmp"
	"slices"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/table"
	"github.com/railtime/railtime/plan"
)

const unknown plan.Time = -1

// A published train is one as a file gives it, with any of its calls and times left out.
type published struct {
	Train
	service *railway.Service
	rows    []*table.Row // by call; nil where there is none
	times   []plan.Time  // arrival and departure of each call in turn
	planned []plan.Time  // likewise, if the timetable is a rescheduled one
}

func newPublished(service *railway.Service, number string, day plan.Day) *published {
	n := len(service.Calls)
	return &published{
		Train:   Train{Number: number, Pattern: service.Pattern, Direction: service.Direction, Day: day, Calls: make([]Call, n)},
		service: service, rows: make([]*table.Row, n), times: slices.Repeat([]plan.Time{unknown}, 2*n),
	}
}

// rowNear returns the row of a call, or of the nearest one after or before it.
func (p *published) rowNear(call int) *table.Row {
	return cmp.Or(cmp.Or(p.rows[call:]...), cmp.Or(p.rows...))
}

func (p *published) readCall(call int, row *table.Row, rescheduled bool) {
	p.rows[call] = row
	p.Calls[call].Kind = table.Parse(*row, "call", func(text string) (CallKind, error) {
		if table.Key(text) == "canceled" {
			return Cancelled, nil
		}
		return table.ParseChoice(text, Stop, Pass, Hold, Cancelled)
	})
	if p.Calls[call].Track = row.Int("track"); row.Has("track") && p.Calls[call].Track < 1 {
		row.Fail("track", "tracks are numbered from 1; give such a number, or leave the cell empty")
	}
	if rescheduled && p.planned == nil {
		p.planned = slices.Repeat([]plan.Time{unknown}, len(p.times))
	}
	for i, column := range []string{"arrival", "departure"} {
		if row.Has(column) {
			p.times[2*call+i] = table.Parse(*row, column, plan.ParseTime)
		}
		if rescheduled && row.Has("planned_"+column) {
			p.planned[2*call+i] = table.Parse(*row, "planned_"+column, plan.ParseTime)
		}
	}
}

func (p *published) complete(line *railway.Line) Train {
	stands := make([]bool, len(p.Calls))
	for i := range p.Calls {
		call, arrival, departure := &p.Calls[i], &p.times[2*i], &p.times[2*i+1]
		call.Station = line.Stations[p.service.Calls[i].Station].ID
		switch {
		case call.Kind != "":
		case i > 0 && p.Calls[i-1].Kind == Cancelled:
			call.Kind = Cancelled
		case p.service.Calls[i].Stop:
			call.Kind = Stop
		case min(*arrival, *departure) != unknown && *arrival != *departure:
			call.Kind = Hold
		default:
			call.Kind = Pass
		}
		if stands[i] = call.Kind != Pass; !stands[i] && min(*arrival, *departure) == unknown {
			*arrival = max(*arrival, *departure)
			*departure = *arrival
		}
	}
	least := make([]int, len(p.times)) // from the event before
	for i, call := range p.service.Calls {
		least[2*i+1] = call.DwellS
	}
	for leg, seconds := range p.service.LegsS(stands, railway.FlatOut) {
		least[2*leg+2] = seconds
	}
	passMidnight(p.times, p.Calls)
	passMidnight(p.planned, nil)
	fillTimes(p.times, least)
	for i := range p.Calls {
		call := &p.Calls[i]
		call.Arrival, call.Departure = p.times[2*i], p.times[2*i+1]
		if p.planned != nil {
			call.PlannedArrival, call.PlannedDeparture = orTime(p.planned[2*i], call.Arrival), orTime(p.planned[2*i+1], call.Departure)
		}
	}
	return p.Train
}

func orTime(time, otherwise plan.Time) plan.Time {
	if time == unknown {
		return otherwise
	}
	return time
}

// passMidnight moves a time to the next day where it goes back by more than 12 hours.
// Cancelled calls keep their planned times, which may be long before a late train's last.
func passMidnight(times []plan.Time, calls []Call) {
	last := unknown
	for i := range times {
		if times[i] == unknown || calls != nil && calls[i/2].Kind == Cancelled {
			continue
		}
		for times[i] < last-daySeconds/2 {
			times[i] += daySeconds
		}
		last = times[i]
	}
}

// fillTimes gives each unknown event its earliest time. Where that would overshoot the next
// known one the legs are squeezed, so that time runs forwards and the check reports them.
func fillTimes(times []plan.Time, least []int) {
	first := slices.IndexFunc(times, func(t plan.Time) bool { return t != unknown })
	for i := first - 1; i >= 0; i-- {
		times[i] = max(times[i+1]-plan.Time(least[i+1]), 0)
	}
	for from := first; from < len(times); {
		next, needed := from+1, int64(0)
		for ; next < len(times) && times[next] == unknown; next++ {
			needed += int64(least[next])
		}
		given := needed
		if next < len(times) {
			if next%2 == 0 { // an arrival, which needs its own leg too
				needed += int64(least[next])
			}
			given = min(needed, int64(max(times[next]-times[from], 0)))
		}
		sofar := int64(0)
		for i := from + 1; i < next; i++ {
			sofar += int64(least[i])
			times[i] = times[from] + plan.Time(sofar*given/max(needed, 1))
		}
		from = next
	}
}

// takeFreeTracks gives each call that has no track the first that is free, or else the one
// that is free soonest.
func takeFreeTracks(line *railway.Line, trains []resolved) {
	stays := make([][]claim, len(line.Stations))
	for i := range trains {
		train := &trains[i]
		for call, use := range train.service.Uses(train.stands) {
			station := train.service.Calls[call].Station
			stays[station] = append(stays[station], claim{train: train, call: call, from: train.arrival(call) - use.LeadS, until: train.departure(call) + use.TailS})
		}
	}
	for station, claims := range stays {
		if !slices.ContainsFunc(claims, func(c claim) bool { return c.train.running[c.call].Track == 0 }) {
			continue
		}
		freeAt := map[int]int{}
		for i, stay := range inOrder(claims) {
			call := &stay.train.running[stay.call]
			if call.Track == 0 {
				wait := func(track int) int { return waitFor(track, stay, freeAt, claims[i+1:]) }
				call.Track = 1
				if open := line.Stations[station].TracksFor(stay.train.Direction); len(open) > 0 {
					call.Track = slices.MinFunc(open, func(a, b int) int { return cmp.Compare(wait(a), wait(b)) })
				}
			}
			freeAt[call.Track] = max(freeAt[call.Track], stay.until)
		}
	}
}

// waitFor is the seconds by which a stay would overlap others on a track.
func waitFor(track int, stay claim, freeAt map[int]int, later []claim) int {
	wait := 0
	if until, used := freeAt[track]; used {
		wait = max(until-stay.from, 0)
	}
	for _, other := range later {
		if other.from >= stay.until {
			break
		}
		if other.train.running[other.call].Track == track {
			return max(wait, stay.until-other.from)
		}
	}
	return wait
}
