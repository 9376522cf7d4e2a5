package timetable

import (
	"cmp"
	"slices"

	"github.com/railtime/railtime/plan"
)

// Apply returns a copy of a plan with the change made.
func (r Remedy) Apply(given *plan.Plan) (*plan.Plan, error) {
	if err := given.Validate(); err != nil {
		return nil, err
	}
	p := (&Timetable{Plan: given}).Clone().Plan
	p.Settings = cmp.Or(p.Settings, plan.DefaultSettings())
	if r.Setting != "" {
		if err := p.Settings.Set(r.Setting, r.Value); err != nil {
			return nil, err
		}
	}
	for i, section := range p.Sections {
		if section.From == r.DoubleFrom && section.To == r.DoubleTo {
			p.Sections[i].Tracks = max(section.Tracks, 2)
		}
		if r.Setting == "min_headway_s" && section.MinHeadwayS != nil {
			*section.MinHeadwayS = min(*section.MinHeadwayS, p.Settings.MinHeadwayS)
		}
	}
	for _, trainType := range p.Trains {
		if trainType.ID == r.VehicleOf && trainType.Vehicles != nil {
			*trainType.Vehicles++
		}
	}
	for i, station := range p.Stations {
		if station.ID == r.SidingAt && station.Sidings != nil {
			*station.Sidings++
		}
		if station.ID == r.TrackAt {
			addTrack(p, &p.Stations[i], r.Direction)
		}
	}
	return p, nil
}

// addTrack also renumbers the tracks after the new one, where other tables name them.
func addTrack(p *plan.Plan, s *plan.Station, direction plan.Direction) {
	if s.Tracks+s.TracksOut+s.TracksIn == 0 {
		s.TracksOut = 1
		s.TracksIn = 1
	}
	counts := []*int{&s.Tracks, &s.TracksOut, &s.TracksIn}
	kind := max(slices.Index([]plan.Direction{plan.Both, plan.Out, plan.In}, direction), 0)
	before := 0
	for _, count := range counts[:kind+1] {
		before += *count
	}
	*counts[kind]++
	for i, track := range p.Tracks {
		if track.Station == s.ID && track.Number > before {
			p.Tracks[i].Number++
		}
	}
	for i, work := range p.Works {
		if work.Station == s.ID && work.Track > before {
			p.Works[i].Track++
		}
	}
	for _, booked := range p.Booked {
		for i, call := range booked.Calls {
			if call.Station == s.ID && call.Track > before {
				booked.Calls[i].Track++
			}
		}
	}
}
