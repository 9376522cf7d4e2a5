package gtfs

import (
	"cmp"
	"slices"

	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// A naming says what a timetable's trains and stations are called in a feed: as in the one that the plan was
// imported from, or else by their own numbers and ids.
type naming struct {
	*trains.Timetable
	feedTrip func(*trains.Train) *plan.FeedID
	// isImported is false for a plan that keeps too little of its feed to write in that feed's ids.
	isImported bool
	lists      map[string][]plan.FeedCall
	// stationOf is by a stop's id, and stopsAt by a station's. Neither has parent stations among the stops.
	stationOf map[string]string
	stopsAt   map[string][]plan.FeedStop
	isTripID  map[string]bool
}

func newNaming(t *trains.Timetable) *naming {
	p := t.Railway.Plan
	n := &naming{
		Timetable: t, feedTrip: t.FeedTrips(), isImported: len(p.FeedCalls) > 0, lists: map[string][]plan.FeedCall{},
		stationOf: map[string]string{}, stopsAt: map[string][]plan.FeedStop{}, isTripID: map[string]bool{},
	}
	for _, station := range p.Stations {
		n.stationOf[station.ID] = station.ID
	}
	for _, id := range p.FeedIDs {
		if id.Station != "" {
			n.stationOf[id.ID] = id.Station
		} else {
			n.isTripID[id.ID] = true
		}
	}
	parents := parentsIn(p)
	for _, stop := range p.FeedStops {
		n.stationOf[stop.ID] = stop.Station
		if !parents[stop.ID] {
			n.stopsAt[stop.Station] = append(n.stopsAt[stop.Station], stop)
		}
	}
	for _, call := range p.FeedCalls {
		n.lists[call.List] = append(n.lists[call.List], call)
	}
	return n
}

func parentsIn(p *plan.Plan) map[string]bool {
	parents := map[string]bool{}
	for _, stop := range p.FeedStops {
		parents[stop.Parent] = true
	}
	return parents
}

// A row is one of a trip's stop times. Several are of one call where the feed writes a wait so.
type row struct {
	plan.FeedCall
	call int // among all the train's calls, the cancelled too
	// arrives and leaves are set for the first and the last row of the call.
	arrives, leaves bool
}

// isTimedPass reports whether the feed lists a call at which nobody gets on or off.
func isTimedPass(listed plan.FeedCall) bool {
	return listed.Pickup == noPassengers && listed.DropOff == noPassengers
}

// isMadeBy reports whether a train's call still does what the row says.
func (r row) isMadeBy(call trains.Call) bool {
	return call.Kind == trains.Stop || (call.Kind != trains.Cancelled && isTimedPass(r.FeedCall))
}

// times returns the row's part of its call's.
func (r row) times(call plan.Window) plan.Window {
	dwell := plan.Time(r.DwellS)
	switch {
	case !r.leaves:
		call.End = min(call.Start+dwell, call.End)
	case !r.arrives:
		call.Start = max(call.End-dwell, call.Start)
	}
	return call
}

// A named train has its ids, and its rows.
type named struct {
	plan.FeedID
	rows []row
	// isOfFeed is set for a trip of the imported feed.
	isOfFeed bool
}

func (n *naming) name(train *trains.Train) named {
	if id := n.feedTrip(train); id != nil {
		if rows := n.feedRows(train, n.lists[id.Calls]); rows != nil {
			return named{*id, rows, true}
		}
	}
	own := named{FeedID: plan.FeedID{ID: train.Number, Route: train.Service.Label(), ShortName: train.Number}}
	if n.isImported && n.isTripID[own.ID] {
		own.ID = "railtime-" + own.ID
	}
	for i, due := range train.Whole.Calls {
		if due.Stop || due.Skips || train.Given.Calls[i].Kind == trains.Stop {
			call := plan.FeedCall{Sequence: int64(i + 1), Stop: n.stopAt(train.Given.Calls[i], "")}
			own.rows = append(own.rows, row{call, i, true, true})
		}
	}
	return own
}

// feedRows puts the rows of a list on a train's calls. It returns nil if the train no longer stops as they say.
func (n *naming) feedRows(train *trains.Train, list []plan.FeedCall) (rows []row) {
	next := 0
	for _, listed := range list {
		station := n.stationOf[listed.Stop]
		if last := len(rows) - 1; last >= 0 && train.Given.Calls[rows[last].call].Station == station {
			rows[last].leaves = false
			rows = append(rows, row{listed, rows[last].call, false, true})
			continue
		}
		isPass := isTimedPass(listed)
		for ; next < len(train.Given.Calls); next++ {
			stops := train.Whole.Calls[next].Stop || train.Whole.Calls[next].Skips
			if train.Given.Calls[next].Station == station && (stops || isPass) {
				break
			}
			if stops {
				return nil
			}
		}
		if next == len(train.Given.Calls) {
			return nil
		}
		rows = append(rows, row{listed, next, true, true})
		next++
	}
	if next < len(train.Given.Calls) {
		return nil
	}
	return rows
}

// planned returns a call's times on the train's own day. It counts the cancelled calls too.
func (n *naming) planned(train *trains.Train, call int) plan.Window {
	due := n.Planned(train, call-train.Skipped)
	return plan.Window{Start: due.Start - train.Shift, End: due.End - train.Shift}
}

// stopAt returns the platform that is beside a call's track. Where none is, it is the usual one, or else any.
func (n *naming) stopAt(call trains.Call, usual string) string {
	stops := n.stopsAt[call.Station]
	if !n.isImported || len(stops) == 0 {
		return call.Station
	}
	beside := slices.IndexFunc(stops, func(stop plan.FeedStop) bool { return slices.Contains(stop.Tracks, call.Track) })
	if beside >= 0 {
		return stops[beside].ID
	}
	return cmp.Or(usual, stops[0].ID)
}

// stopOf is where the train makes a row's call now.
func (n *naming) stopOf(train *trains.Train, r row) string {
	if !r.arrives {
		return r.Stop
	}
	return n.stopAt(train.Given.Calls[r.call], r.Stop)
}
