package testkit

import (
	"fmt"
	"slices"

	"pgregory.net/rapid"

	"github.com/railtime/railtime/plan"
)

// RandomRailway is [RandomPlan] one time in three, and otherwise a network: a branch or a circle, up
// to four tracks, short loops, gaps at junctions, and routes that reverse or come back.
func RandomRailway(t *rapid.T, size Size) *plan.Plan {
	p := RandomPlan(t, size)
	if len(p.Stations) < 3 || rapid.IntRange(0, 2).Draw(t, "shape") == 2 {
		return p
	}
	addLines(t, p)
	p.Settings.JunctionGapS, p.Settings.ReversalS = Pick(t, "junction gap", 90, 0, 240), new(Pick(t, "reversal", 120, 0))
	p.Trains[0].Class = Pick(t, "class", "", plan.Freight)
	for i := range p.Stations {
		addLimits(t, p, &p.Stations[i])
	}
	p.Times = nil
	for i := range p.Patterns {
		addRoute(t, p, i, size.Stations+1)
	}
	return p
}

// addLines keeps every section from 3 to 5 km, so that the shortest way between neighbours is their own.
func addLines(t *rapid.T, p *plan.Plan) {
	p.Sections = nil
	join := func(id string, stations ...plan.Station) {
		line := plan.Line{ID: id, Points: []plan.Point{{Station: stations[0].ID}}}
		for i, s := range stations[1:] {
			line.Points = append(line.Points, plan.Point{Station: s.ID, Km: line.Points[i].Km + Pick(t, "length", 4, 3.1, 4.9)})
			p.Sections = append(p.Sections, plan.Section{
				From: stations[i].ID, To: s.ID, Tracks: Pick(t, "section tracks", 1, 2, 2, 3, 4), Block: Pick(t, "block", plan.HeadwayBlock, plan.AbsoluteBlock),
			})
		}
		p.Lines = append(p.Lines, line)
	}
	main := slices.Clone(p.Stations)
	branched := rapid.Bool().Draw(t, "branch")
	if branched {
		main = main[:len(main)-1]
	}
	if len(main) > 2 && (!branched || rapid.Bool().Draw(t, "circle")) {
		main = append(main, main[0])
	}
	if join("main", main...); branched {
		join("branch", rapid.SampledFrom(main).Draw(t, "junction"), p.Stations[len(p.Stations)-1])
		p.Lines[1].Points[0].Turned = rapid.Bool().Draw(t, "turned")
	}
}

func neighboursOf(p *plan.Plan, station string) (neighbours []string) {
	for _, s := range p.Sections {
		if s.From == station {
			neighbours = append(neighbours, s.To)
		} else if s.To == station {
			neighbours = append(neighbours, s.From)
		}
	}
	return neighbours
}

func addLimits(t *rapid.T, p *plan.Plan, s *plan.Station) {
	if s.Km = 0; s.Tracks > 1 && rapid.Bool().Draw(t, "limited") {
		p.Tracks = append(p.Tracks, plan.Track{Station: s.ID, Number: Pick(t, "track", 1, 2), LengthM: Pick(t, "loop", 150.0, 0), NoPlatform: rapid.Bool().Draw(t, "bare")})
	}
	move := func() plan.Move {
		return plan.Move{Neighbour: rapid.SampledFrom(neighboursOf(p, s.ID)).Draw(t, "neighbour"), Leaves: rapid.Bool().Draw(t, "leaves")}
	}
	if rapid.IntRange(0, 2).Draw(t, "separated") == 2 {
		p.Separations = append(p.Separations, plan.Separation{Station: s.ID, First: move(), Second: move(), GapS: Pick(t, "separation", 200, 0)})
	}
}

// addRoute walks at random, and stops wherever the plan would otherwise be refused.
func addRoute(t *rapid.T, p *plan.Plan, pattern, mostCalls int) {
	trial := *p
	trial.Patterns, trial.Frequency = p.Patterns[:pattern+1], p.Frequency[:pattern+1]
	own := &p.Patterns[pattern]
	own.Stops, own.Route = nil, []plan.Waypoint{{Station: rapid.SampledFrom(p.Stations).Draw(t, "origin").ID}}
	for step := range rapid.IntRange(1, mostCalls-1).Draw(t, "legs") {
		before, last := slices.Clone(own.Route), &own.Route[len(own.Route)-1]
		last.Pass = len(own.Route) > 1 && rapid.Bool().Draw(t, fmt.Sprint("passes ", step))
		own.Route = append(own.Route, plan.Waypoint{Station: rapid.SampledFrom(neighboursOf(p, last.Station)).Draw(t, "next")})
		if trial.Validate() != nil {
			own.Route = before
		}
	}
	if trial.Validate() != nil {
		t.Skip("no route")
	}
}

// Fork is [Simple] on ABC, with a branch from B to D that leaves beside the line to C. Pattern "branch" runs from A
// to D, and "across" from C to D, reversing at B.
func Fork(sectionTracks int) *plan.Plan {
	p := Simple("ABCD", sectionTracks)
	p.Sections[2].From = "B"
	for i := range p.Stations {
		p.Stations[i].Km = 0
	}
	p.Lines = []plan.Line{
		{ID: "main", Points: []plan.Point{{Station: "A"}, {Station: "B", Km: 6}, {Station: "C", Km: 12}}},
		{ID: "branch", Points: []plan.Point{{Station: "B"}, {Station: "D", Km: 6}}},
	}
	p.Patterns = nil
	for _, stops := range [][2]string{{"all", "ABC"}, {"branch", "ABD"}, {"across", "CBD"}} {
		pattern := plan.Pattern{ID: stops[0], Train: "unit"}
		for _, station := range stops[1] {
			pattern.Route = append(pattern.Route, plan.Waypoint{Station: string(station)})
		}
		p.Patterns = append(p.Patterns, pattern)
	}
	return p
}
