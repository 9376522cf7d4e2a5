package cpn

import (
	"encoding/json"
	"slices"
	"strings"

	"github.com/railtime/railtime/export/internal/assemble"
	"github.com/railtime/railtime/internal/bridge"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/railway/topology"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

const exactComment = "<!-- For railtime: "

// exact is what the tool's format has no place for. It goes in a comment, so that a file reads back as it was written.
type exact struct {
	DwellS       int  `json:"dwell_s"`
	HeadwayS     int  `json:"min_headway_s"`
	ClearanceS   int  `json:"clearance_s"`
	PlatformGapS int  `json:"platform_gap_s"`
	Once         bool `json:"once"`
	// Sections are in the order of an outbound train.
	Sections []exactSection `json:"sections"`
	// Trains holds each call's arrival, departure, track and line track, by the train's number in the file.
	Trains map[int][][4]int `json:"trains"`
}

type exactSection struct {
	Tracks   int  `json:"tracks"`
	Absolute bool `json:"absolute"`
}

// comment takes the least of each gap, so that the plan that is read back forbids nothing that this one allows.
func (l *toolLine) comment() string {
	settings := l.rail.Settings
	e := exact{
		DwellS: settings.DwellS, HeadwayS: settings.MinHeadwayS, ClearanceS: settings.ClearanceS, PlatformGapS: settings.PlatformGapS,
		Once: l.resolved.Period() == 0 || l.resolved.Weekly(), Trains: map[int][][4]int{},
	}
	for _, link := range l.links {
		section := &l.rail.Sections[link.Section]
		e.Sections, e.HeadwayS = append(e.Sections, exactSection{len(section.Uses), section.Absolute}), min(e.HeadwayS, section.HeadwayS)
	}
	for i, t := range l.trains {
		for n, call := range t.Calls {
			if call.Kind != trains.Pass || n == 0 || n == t.Last() {
				e.DwellS = min(e.DwellS, int(call.Departure-call.Arrival))
			}
			e.Trains[t.number] = append(e.Trains[t.number], [4]int{int(call.Arrival), int(call.Departure), call.Track, call.LineTrack})
		}
		for _, other := range l.trains[:i] {
			if other.Name() == t.Name() || other.SameVehicle(&t.Train) {
				e.allow(other.Calls, t.Calls)
				e.allow(t.Calls, other.Calls)
			}
		}
	}
	text, _ := json.Marshal(e) // it holds only numbers
	return exactComment + string(text) + " -->"
}

// allow lowers the gaps to those that one vehicle keeps from itself, since in the file it is two trains.
func (e *exact) allow(first, second []trains.Call) {
	lower := func(gapS *int, from, until plan.Time, leastS int) {
		if until >= from {
			*gapS = min(*gapS, max(int(until-from), leastS))
		}
	}
	for i, one := range first {
		for j, other := range second {
			if one.Station != other.Station {
				continue
			}
			if one.Track == other.Track {
				lower(&e.PlatformGapS, one.Departure, other.Arrival, 1)
			}
			if i > 0 && j > 0 && first[i-1].Station == second[j-1].Station {
				lower(&e.HeadwayS, one.Arrival, other.Arrival, 0)
				lower(&e.HeadwayS, first[i-1].Departure, second[j-1].Departure, 0)
				lower(&e.ClearanceS, one.Arrival, second[j-1].Departure, 0)
			}
			if i > 0 && j+1 < len(second) && first[i-1].Station == second[j+1].Station {
				lower(&e.ClearanceS, one.Arrival, other.Departure, 0)
			}
		}
	}
}

// readExact takes the comment if the file has one that still fits its line.
func (f *toolFile) readExact(text string) {
	_, rest, _ := strings.Cut(text, exactComment)
	var e exact
	if json.NewDecoder(strings.NewReader(rest)).Decode(&e) != nil || len(e.Sections) != len(f.plan.Sections) {
		return
	}
	settings := &f.plan.Settings
	if settings.DwellS, settings.MinHeadwayS, settings.ClearanceS, settings.PlatformGapS = e.DwellS, e.HeadwayS, e.ClearanceS, e.PlatformGapS; e.Once {
		settings.Repeats = plan.Once
	}
	for i, given := range e.Sections {
		if section := &f.plan.Sections[i]; min(given.Tracks, 2) == section.Tracks {
			if section.Tracks = given.Tracks; !given.Absolute {
				section.Block = plan.HeadwayBlock
			}
		}
	}
	f.exact = &e
}

// sharpen gives a trip its times to the second, unless it has been edited since they were written.
func (f *toolFile) sharpen(trip *assemble.Trip, number int) bool {
	calls, first, step := f.exact.Trains[number], trip.Stops[0].Station, number%2*2-1
	if len(calls) != (trip.Stops[len(trip.Stops)-1].Station-first)*step+1 {
		return false
	}
	stops := make([]assemble.Stop, len(calls))
	for i, call := range calls {
		if call[0] < 0 || call[1] < call[0] || call[1] > int(trains.Latest) || i > 0 && call[0] < calls[i-1][1] || call[2] < 1 || call[2] > f.plan.Stations[first+i*step].Tracks {
			return false
		}
		stops[i] = assemble.Stop{Station: first + i*step, Arrival: new(plan.Time(call[0])), Departure: new(plan.Time(call[1])), Passes: true}
	}
	for _, given := range trip.Stops {
		own := &stops[(given.Station-first)*step]
		if own.Passes = false; given.Departure == nil {
			continue
		}
		if early := *given.Departure - *own.Departure; early < 0 || early >= 60 && (*given.Departure-f.start != 60*(noStop+1) || early >= 120) {
			return false
		}
	}
	trip.Stops = stops
	return true
}

// restore gives the trains that were sharpened their tracks, and the plan running times that they can keep.
func (f *toolFile) restore(t *timetable.Timetable) error {
	for n, number := range f.sharpened {
		for i, call := range f.exact.Trains[number] {
			t.Trains[n].Calls[i].Track, t.Trains[n].Calls[i].LineTrack = call[2], call[3]
		}
	}
	const rounds = 30
	for range rounds {
		resolved, err := bridge.Resolve(t)
		if err != nil {
			return err
		}
		lowered := map[[3]string]bool{}
		for n := range resolved.Trains {
			if _, sharp := f.sharpened[n]; sharp {
				f.lowerTimes(&resolved.Trains[n], lowered)
			}
		}
		if len(lowered) == 0 {
			break
		}
	}
	return nil
}

// lowerTimes shortens, once in a round, each run between stops on which the train is faster than the plan.
func (f *toolFile) lowerTimes(train *trains.Train, lowered map[[3]string]bool) {
	least := train.Service.LegsS(train.Stands(), railway.FlatOut)
	for from, to := range topology.Hops(train.Service.Stops()) {
		totalS, share := 0, 1.0
		for leg := from; leg < to; leg++ {
			totalS, share = totalS+least[leg], min(share, float64(train.Calls[leg+1].Arrival-train.Calls[leg].Departure)/max(float64(least[leg]), 0.5))
		}
		key := [3]string{train.Pattern, train.Calls[from].Station, train.Calls[to].Station}
		if share >= 1 || totalS == 0 || lowered[key] {
			continue
		}
		f.plan.Times = slices.DeleteFunc(f.plan.Times, func(row plan.FixedTime) bool { return [3]string{row.Pattern, row.From, row.To} == key })
		f.plan.Times, lowered[key] = append(f.plan.Times, plan.FixedTime{Pattern: key[0], From: key[1], To: key[2], RunS: new(int(float64(totalS) * share))}), true
	}
}
