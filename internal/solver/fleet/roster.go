package fleet

import (
	"cmp"
	"iter"
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
)

// A Roster is the finished work of the vehicles.
type Roster struct {
	Outcome
	// Runs are the trains and the empty runs, by departure.
	Runs     []Run
	Stabling Stabling
	// Nights are those on station tracks that lead into another day.
	Nights []Night
}

// A Run has tracks, and not pools. Where its vehicle keeps a track, its first or last call covers the wait.
type Run struct {
	Train
	IsEmpty bool
	Vehicle int // from 1
}

// A Night is a vehicle on a berth. Last and First are indices into the Runs, or -1 if it stands there all day.
type Night struct {
	Berth
	Last, First int
}

// Finish is [Yard.Try], but then keeps each vehicle on its track wherever that is free, and hands out the tracks.
// If that fails it says where. With mayShunt it does without the tracks that vehicles do not need.
func (y *Yard) Finish(trains iter.Seq[Train], mayShunt bool) (Roster, *model.Jam) {
	defer y.rollBack(0)
	roster := Roster{Outcome: y.plan(trains), Stabling: y.stabling()}
	if !mayShunt {
		y.saveShunts()
	}
	trips := make([]model.Trip, len(y.runs))
	for id, r := range y.runs {
		trips[id] = model.Trip{Service: r.Service, Path: slices.Clone(r.Path)}
		trips[id].Path[0].Track = r.first.pool
		trips[id].Path[r.lastCall()].Track = r.last.pool
	}
	y.extendToEdges(trips)
	stays := map[int]int{}
	for id, r := range y.runs {
		if r.last.out != noRun {
			stays[id] = int(r.last.out)
		}
	}
	// The first track of a pool is the straight, which a passing train should have.
	jam := model.AssignTracks(y.network, y.finder.Pools, trips, stays, y.finder.Cycle.Period,
		func(trip, call int, p model.Pool) (track, strength int) {
			if former := y.runs[trip].FormerPath; former != nil && slices.Contains(p.Tracks, former[call].Track) {
				return former[call].Track, formerStrength(former[call], trips[trip].Path[call])
			}
			if trips[trip].Path[call].Stands {
				return p.Tracks[0], 1
			}
			return p.Tracks[0], 2
		})
	if y.rules.Counted {
		y.extendToHandovers(trips)
	}
	y.list(&roster, trips)
	return roster, jam
}

// formerStrength lets a call that is as it was keep its track, rather than one that has moved.
func formerStrength(was, is model.Visit) int {
	if was.Arrive == is.Arrive || was.Depart == is.Depart {
		return 100
	}
	return 10
}

// saveShunts keeps vehicles on their tracks where they could have gone to a siding, the shortest waits first.
// One that has come empty to a depot, and leaves it empty, has come for the siding.
func (y *Yard) saveShunts() {
	var turns []turn
	for id, r := range y.runs {
		isInSiding := r.next != noRun && r.last.out == noRun
		if isInSiding && (!r.isEmpty || !y.runs[r.next].isEmpty) {
			turns = append(turns, turn{runID(id), r.next})
		}
	}
	slices.SortFunc(turns, func(a, b turn) int { return cmp.Or(y.waitOf(a)-y.waitOf(b), int(a.in-b.in)) })
	for _, t := range turns {
		y.keepTrack(t)
	}
}

// extendToEdges makes the calls cover the nights of a day that stands alone.
func (y *Yard) extendToEdges(trips []model.Trip) {
	lastArrival := 0
	for _, r := range y.runs {
		lastArrival = max(lastArrival, r.end().Arrive)
	}
	for _, n := range y.nights {
		switch {
		case n.berth != nil:
		case n.in == noRun:
			trips[n.out].Path[0].Arrive = 0
		case n.out == noRun:
			end := &trips[n.in].Path[y.runs[n.in].lastCall()]
			end.Depart = max(end.Depart, y.rules.Step.Up(lastArrival))
		}
	}
}

// extendToHandovers makes the two calls meet wherever a vehicle keeps its track.
func (y *Yard) extendToHandovers(trips []model.Trip) {
	for id, r := range y.runs {
		if r.last.out == noRun {
			continue
		}
		later := 0
		if r.next == noRun {
			later = y.rules.Period
		}
		time, _ := y.handover(turn{runID(id), r.last.out}, later)
		trips[id].Path[r.lastCall()].Depart = time
		trips[r.last.out].Path[0].Arrive = time - later
	}
}

func (y *Yard) list(roster *Roster, trips []model.Trip) {
	order := make([]runID, len(y.runs))
	for id := range order {
		order[id] = runID(id)
	}
	slices.SortStableFunc(order, func(a, b runID) int { return y.runs[a].start().Depart - y.runs[b].start().Depart })
	vehicles := make([]int, len(y.runs))
	duties := 0
	for _, id := range order {
		r := &y.runs[id]
		if r.before == noRun {
			duties++
			for own := id; own != noRun; own = y.runs[own].next {
				vehicles[own] = duties
			}
		}
		listed := Run{Train: r.Train, IsEmpty: r.isEmpty, Vehicle: vehicles[id]}
		listed.Trip = trips[id]
		roster.Runs = append(roster.Runs, listed)
	}
	for _, n := range y.nights {
		if y.rules.Period > 0 {
			roster.Nights = append(roster.Nights, Night{
				Berth: y.berthOf(n, trips), Last: slices.Index(order, n.in), First: slices.Index(order, n.out),
			})
		}
	}
}

// berthOf puts the handover of a new berth as near to the dead of night as the two trains let it be.
// That leaves other days the most room to start earlier, or to end later.
func (y *Yard) berthOf(n night, trips []model.Trip) Berth {
	const deadOfNight = 3 * 3600
	if n.berth != nil {
		return *n.berth
	}
	in := &y.runs[n.in]
	ready := max(in.end().Arrive+y.rules.Turnaround[n.station], y.lastStay(n.in).Until) - y.rules.Period
	handover := y.rules.Step.Down(min(max(deadOfNight, y.rules.Step.Up(ready)), y.firstStay(n.out).From))
	return Berth{Stock: in.stock(), Station: n.station, Track: trips[n.out].Path[0].Track, Handover: handover}
}
