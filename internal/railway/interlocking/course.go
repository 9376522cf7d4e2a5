package interlocking

import (
	"maps"
	"slices"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/railway/topology"
	"github.com/railtime/railtime/plan"
)

// A Stage is a passage on a train's way over a section, with the signal at its start if it has a route.
type Stage struct {
	Kind StageKind
	Passage
	// AtM is where that signal stands, and ToldM the first signal that tells of it.
	AtM, ToldM float64
	// IsUntold is set where that one shows caution all the same, for a loop.
	IsUntold bool
	// IsMoving marks a step of a moving block.
	IsMoving bool
}

// A StageKind says where on a section a stage is.
type StageKind int

// The kinds of stage.
const (
	Leaving StageKind = iota
	OnTheLine
	Arriving
)

// Course lists the stages from a track of one station to a track of the next. Each station has its own layout,
// where the plan gives one, or else the standard. It is nil if no routes join the two tracks.
func (s *Standard) Course(lane Lane, from, to int) []Stage {
	way := s.Ways[lane]
	if way.whole != nil {
		return way.whole[[2]int{from, to}]
	}
	if way.Leaving(from) == nil || way.Arriving(to) == nil {
		return nil
	}
	stages := slices.Clone(way.Leaving(from))
	signalling := s.Rail.Sections[lane.Section].Signalling
	for i, open := range way.Open {
		stage := Stage{Kind: OnTheLine, Passage: open, IsMoving: signalling == plan.MovingBlock && way.BlocksM != nil}
		if open.Route != None {
			stage.AtM = way.BlocksM[i]
			stage.ToldM = way.ToldM(i, signalling)
		}
		stages = append(stages, stage)
	}
	return append(stages, way.Arriving(to)...)
}

// Leaving lists the stages from a track out of its station, or nil if there are none.
func (w *Way) Leaving(track int) []Stage { return w.leaving[track] }

// Arriving lists the stages from the home signal to a track, or nil if there are none.
func (w *Way) Arriving(track int) []Stage { return w.arriving[track] }

// addOwnLayout copies in the plan's own elements and signals, which keep their numbers. Routes are added for each way.
func (b *builder) addOwnLayout() {
	if b.Rail.Trackwork == nil {
		return
	}
	b.own = newOwn(b.Rail)
	b.Elements = slices.Clone(b.own.Elements)
	b.Signals = slices.Clone(b.own.Signals)
}

// ownStages copies the routes of a course, since each way gives them its own token and its own next signal.
func (b *builder) ownStages(placed []railway.Stage, kind StageKind) (stages []Stage) {
	for _, own := range placed {
		route := b.own.Routes[own.Route]
		route.Token = None
		route.Elements = slices.Clone(route.Elements)
		stage := Stage{Kind: kind, AtM: own.AtM, ToldM: own.ToldM}
		stage.IsUntold = route.Diverging && b.own.Track.Signals[route.Signal].Warner != None
		fromM := own.AtM
		for i, element := range route.Elements[route.Guarded:] {
			stage.Pieces = append(stage.Pieces, Piece{element, fromM, own.EndsM[i]})
			fromM = own.EndsM[i]
		}
		stage.Route = b.route(route)
		stages = append(stages, stage)
	}
	return stages
}

// addWholeWay lays a way that the plan's own layout has from end to end.
func (b *builder) addWholeWay(way *Way, courses map[[2]int]railway.Course) {
	b.addToken(way)
	way.Home = None
	way.whole = map[[2]int][]Stage{}
	for _, tracks := range slices.SortedFunc(maps.Keys(courses), func(a, b [2]int) int {
		return slices.Compare(a[:], b[:])
	}) {
		stages := b.ownStages(b.own.Track.PlaceWhole(courses[tracks], way.LengthM), OnTheLine)
		stages[len(stages)-1].Kind = Arriving
		stages[0].Kind = Leaving
		b.giveToken(way, stages[0].Route, way.HasOwnBlocks)
		way.whole[tracks] = stages
		if way.leaving[tracks[0]] == nil {
			way.leaving[tracks[0]] = stages[:1]
		}
		if way.arriving[tracks[1]] == nil && len(stages) > 1 {
			way.arriving[tracks[1]] = stages[len(stages)-1:]
		}
	}
}

func (b *builder) giveToken(way *Way, route int, mayFollow bool) {
	b.Routes[route].Token = way.Token
	if mayFollow && !b.Rail.Sections[way.Section].OneTrain() {
		b.Routes[route].Follows = railway.DirectionOf(way.Link)
	}
}

func (b *builder) addOwnArrivals(way *Way) {
	courses := b.Rail.CoursesOver(way.Link).In
	way.Home = None
	for _, track := range slices.Sorted(maps.Keys(courses)) {
		stages := b.ownStages(b.own.Track.PlaceIn(courses[track], way.Spacing), Arriving)
		first := &stages[0]
		route := &b.Routes[first.Route]
		way.Home = route.Signal
		if warner := b.own.Track.Signals[way.Home].Warner; warner != None {
			way.Warner = warner
		} else if way.BlocksM != nil {
			first.ToldM = way.ToldM(len(way.BlocksM), b.Rail.Sections[way.Section].Signalling)
		}
		// The open line stands for the track before the home signal, but for the approach that the route takes.
		if route.Guarded > 0 {
			fromM := max(first.AtM-b.own.Track.Elements[route.Elements[0]].LengthM, way.ThroatM)
			if way.BlocksM != nil {
				fromM = max(fromM, slices.Max(way.BlocksM))
			}
			first.Pieces = slices.Insert(first.Pieces, 0, Piece{route.Elements[0], min(fromM, first.AtM), first.AtM})
		}
		way.arriving[track] = stages
	}
}

func (b *builder) addOwnDepartures(way *Way, next int) {
	courses := b.Rail.CoursesOver(way.Link).Out
	for _, track := range slices.Sorted(maps.Keys(courses)) {
		stages := b.ownStages(b.own.Track.PlaceOut(courses[track], way.Spacing), OnTheLine)
		stages[0].Kind = Leaving
		b.giveToken(way, stages[0].Route, true)
		last := &b.Routes[stages[len(stages)-1].Route]
		last.Next = next
		if way.BlocksM != nil {
			last.Elements = append(last.Elements, way.Open[0].Pieces[0].Element)
		}
		way.leaving[track] = stages
	}
}

// drawOwnLayout gives the plan's own elements and signals their places on the strip, by where trains meet them.
func (b *builder) drawOwnLayout() {
	for _, station := range b.Rail.Stations {
		for _, link := range station.Links {
			lane := b.Lanes(link)[0]
			for from := range station.Uses {
				for to := range b.Rail.Stations[link.To].Uses {
					if b.Rail.HasOwnLayout(link.From) || b.Rail.HasOwnLayout(link.To) {
						b.drawCourse(b.Ways[lane], b.Course(lane, from+1, to+1), from, to)
					}
				}
			}
		}
	}
}

func (b *builder) drawCourse(way *Way, stages []Stage, fromRow, toRow int) {
	span := func(fromM, toM float64) Span {
		const openShare = 1 - 2*platformX
		row := fromRow
		if fromM > way.LengthM/2 {
			row = toRow
		}
		fromX := platformX + openShare*fromM/way.LengthM
		toX := platformX + openShare*toM/way.LengthM
		return Span{way.From, way.Leaves, way.Section, fromX, toX, row}
	}
	for _, stage := range stages {
		for _, piece := range stage.Pieces {
			// A departure cuts short what lies beyond the throat, so the widest place is the true one.
			drawn := &b.Elements[piece.Element].Drawn
			here := span(piece.FromM, piece.ToM)
			isWider := drawn.Section != None && here.To-here.From > drawn.To-drawn.From
			if piece.Element < len(b.own.Elements) && (drawn.End == topology.NoEnd || isWider) {
				*drawn = here
			}
		}
		if stage.Route == None {
			continue
		}
		if drawn := &b.Signals[b.Routes[stage.Route].Signal].Drawn; drawn.End == topology.NoEnd {
			*drawn = span(stage.AtM, way.LengthM)
		}
	}
}
