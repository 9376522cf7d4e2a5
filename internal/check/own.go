package check

import (
	"slices"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// checkOwn applies the rules that one train can break alone.
func (c *checker) checkOwn(train *trains.Train) {
	if train.Empty && !c.rail.Settings.EmptyRuns {
		c.report(RuleEmpty, claim{train: train}, train.Calls[0].Departure, 0)
	}
	legs := train.Service.LegsS(train.Stands(), railway.FlatOut)
	for i, call := range train.Calls {
		at := claim{train: train, call: i}
		standing := int(call.Departure - call.Arrival)
		if missing := train.DwellS(i, len(legs)) - standing; missing > 0 {
			c.report(RuleDwell, at, call.Departure, missing)
		} else if call.Kind == trains.Pass && standing > 0 {
			c.report(RuleDwell, at, call.Departure, 0)
		}
		c.checkTracksAt(at)
		if i < len(legs) {
			if missing := legs[i] - int(train.Calls[i+1].Arrival-call.Departure); missing > 0 {
				c.report(RuleRun, claim{train: train, call: i, onSection: true}, train.Calls[i+1].Arrival, missing)
			}
		}
	}
}

// checkTracksAt asks whether the train may use its station track at a call.
func (c *checker) checkTracksAt(at claim) {
	train := at.train
	call := at.train.Calls[at.call]
	due := at.train.Service.Calls[at.call]
	station := &c.rail.Stations[due.Station]
	if !station.Open(call.Track, due.Heading) || !train.Service.CanReach(at.call, call.Track) {
		c.report(RuleTrack, at, call.Arrival, 0)
		return
	}
	track := station.Tracks[call.Track-1]
	if call.Kind != trains.Pass && track.LengthM > 0 && track.LengthM < train.Service.Train.LengthM {
		c.report(RuleLength, at, call.Arrival, 0)
	}
	if due.Stop && track.NoPlatform && train.Service.Train.Class != plan.Freight && !train.Empty {
		c.report(RulePlatform, at, call.Arrival, 0)
	}
}

// checkLineTracks lets a train take the wrong line while its own is closed, by works or by a disruption.
// Where a rescheduled timetable does not say what was closed, or that is past, it takes that on trust.
func (c *checker) checkLineTracks(t *trains.Timetable, train *trains.Train) {
	for leg, call := range train.Calls[:train.Last()] {
		own := train.Service.LineTracks(leg)
		if call.LineTrack == 0 || slices.Contains(own, call.LineTrack) {
			continue
		}
		there := plan.Window{Start: call.Departure, End: train.Calls[leg+1].Arrival}
		closed := slices.ContainsFunc(t.Restrictions, func(r railway.Restriction) bool {
			return r.Kind == railway.SectionClosed && r.Covers(train.Service, leg, own[0]) && r.Binds(there)
		})
		isTrusted := t.Rescheduled && (t.Since == 0 || call.Departure < t.Since)
		if !train.OnWrongLine(leg) || (!closed && !isTrusted) {
			c.report(RuleLineTrack, claim{train: train, call: leg}, call.Departure, 0)
		}
	}
}

// checkTrouble applies the disruptions. What was over when they became known is let off.
func (c *checker) checkTrouble(t *trains.Timetable, train *trains.Train) {
	for i := range t.Restrictions {
		r := &t.Restrictions[i]
		for call, there := range train.Uses(r) {
			switch at := (claim{train: train, call: call, onSection: r.Kind != railway.TrackClosed}); {
			case !r.Binds(there):
			case r.Kind == railway.SlowZone:
				c.checkSlowed(at, r)
			default:
				c.report(RuleClosure, at, there.Start, int(r.During.End-there.Start))
			}
		}
	}
	for i, call := range train.Calls {
		if delayS, delayed := t.Delays[train.CallOf(i)]; delayed {
			if missing := int(t.Planned(train, i).End-call.Departure) + delayS; missing > 0 {
				c.report(RuleDelay, claim{train: train, call: i}, call.Departure, missing)
			}
		}
	}
	if runs := t.Runs(train); runs < len(train.Calls) {
		last := max(runs-1, 0)
		c.report(RuleCancel, claim{train: train, call: last}, train.Calls[last].Departure, 0)
	}
}

// checkSlowed checks every leg, since the train brakes before the zone and gathers speed after it.
func (c *checker) checkSlowed(in claim, zone *railway.Restriction) {
	train := in.train
	slowed := train.Service.Slowed(in.call, zone.SpeedKmh)
	if slowed == nil {
		if entry := train.Calls[in.call].Departure; entry >= zone.KnownAt {
			c.report(RuleSlow, in, entry, 0)
		}
		return
	}
	usual := train.Service.LegsS(train.Stands(), railway.FlatOut)
	for leg, least := range slowed.LegsS(train.Stands(), railway.FlatOut) {
		arrival := train.Calls[leg+1].Arrival
		if missing := least - int(arrival-train.Calls[leg].Departure); missing > 0 && least > usual[leg] &&
			arrival >= zone.KnownAt {
			c.report(RuleSlow, claim{train: train, call: leg, onSection: true}, arrival, missing)
		}
	}
}

// checkCrawl lets off booked trains, those that a slow zone may bind, and a leg that was begun before the trouble was
// known.
func (c *checker) checkCrawl(t *trains.Timetable, train *trains.Train) {
	if c.rail.Settings.MaxCrawlS == nil || c.rail.Booking(train.Number) != nil {
		return
	}
	for i := range t.Restrictions {
		for range train.Uses(&t.Restrictions[i]) {
			if t.Restrictions[i].Kind == railway.SlowZone {
				return
			}
		}
	}
	for leg, usualS := range train.Service.LegsS(train.Stands(), railway.WithAllowance) {
		entry := train.Calls[leg].Departure
		exit := train.Calls[leg+1].Arrival
		begun := t.Rescheduled && (entry < t.Since || (t.Since == 0 && entry == t.Planned(train, leg).End))
		if overS := int(exit-entry) - usualS - *c.rail.Settings.MaxCrawlS - c.rail.Step().Spare(); overS > 0 && !begun {
			c.report(RuleCrawl, claim{train: train, call: leg, onSection: true}, entry, overS)
		}
	}
}
