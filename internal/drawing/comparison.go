package drawing

import (
	"cmp"
	"math"
	"slices"

	"github.com/railtime/railtime/internal/bridge/labelled"
	"github.com/railtime/railtime/internal/drawing/svg"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

const (
	oldPathStyle = `stroke="#344054" stroke-width="1.3" stroke-dasharray="2 3"`
	amendedWidth = 1.4
)

// A comparison is how a scene differs from an earlier timetable.
type comparison struct {
	amendments timetable.Amendments
	amended    map[identity]bool
	// oldTrains are those that have changed or gone, as they were.
	oldTrains []timetable.Train
	// direction is the one that is drawn. It is empty for both.
	direction plan.Direction
}

func (s *scene) compareWith(old *timetable.Timetable) {
	if old == nil {
		return
	}
	s.amendments = timetable.Diff(old, s.whole)
	s.amended = map[identity]bool{}
	for _, a := range slices.Concat(s.amendments.Added, s.amendments.Changed) {
		s.amended[identity{number: a.Train, day: a.Day}] = true
	}
	for _, a := range slices.Concat(s.amendments.Removed, s.amendments.Changed) {
		number := cmp.Or(a.OldTrain, a.Train)
		if train := cmp.Or(old.Train(number, a.Day), old.Train(number, 0)); train != nil {
			own := *train
			own.Day = a.Day
			s.oldTrains = append(s.oldTrains, own)
		}
	}
}

// An oldPath is a stretch of an old train along an axis.
type oldPath struct {
	Direction plan.Direction `json:"direction"`
	Times     []int          `json:"times"`
	Along     []float64      `json:"along"`
}

// oldPaths goes by stations alone, since an old train may have a route that the plan no longer has.
func (s *scene) oldPaths(axis railway.Axis) (paths []oldPath) {
	rows := map[string][]int{}
	for row, station := range axis.Stations {
		rows[s.rail.Stations[station].ID] = append(rows[s.rail.Stations[station].ID], row)
	}
	for _, train := range s.oldTrains {
		calls := slices.DeleteFunc(slices.Clone(train.Running()), func(c timetable.Call) bool {
			_, err := s.rail.Station(c.Station)
			return err != nil
		})
		for i := 1; i < len(calls); i++ {
			from, to, isOnAxis := nearestRows(rows[calls[i-1].Station], rows[calls[i].Station])
			if !isOnAxis {
				continue
			}
			times := []plan.Time{calls[i-1].Departure, calls[i].Arrival}
			if i < len(calls)-1 {
				times = append(times, calls[i].Departure)
			}
			during := plan.Window{Start: s.clock(train.Day, times[0]), End: s.clock(train.Day, times[len(times)-1])}
			for _, shift := range s.shifts(during) {
				path := oldPath{Direction: way(railway.Stretch{Opposing: to < from})}
				for n, time := range times {
					path.Times = append(path.Times, int(s.clock(train.Day, time)+shift))
					path.Along = append(path.Along, axis.Along([]int{from, to, to}[n]))
				}
				paths = append(paths, path)
			}
		}
	}
	return paths
}

// nearestRows matters where an axis comes to a station twice.
func nearestRows(froms, tos []int) (from, to int, found bool) {
	least := math.MaxInt
	for _, one := range froms {
		for _, other := range tos {
			if apart := max(one-other, other-one); apart < least {
				least = apart
				from = one
				to = other
			}
		}
	}
	return from, to, least < math.MaxInt
}

func (g *graph) drawOldPaths() {
	for _, path := range g.oldPaths(g.axis) {
		var points []svg.Point
		for i, time := range path.Times {
			points = append(points, svg.Point{X: g.x(plan.Time(time)), Y: g.y(path.Along[i])})
		}
		if slices.Contains(g.direction.Each(), path.Direction) {
			g.Line(oldPathStyle, points...)
		}
	}
}

// emphasis fades a train that is as it was, where others are not.
func (g *graph) emphasis(train *timetable.Train) string {
	if g.amendments.IsEmpty() || g.amended[identityOf(train)] {
		return ""
	}
	return ` stroke-opacity="0.35"`
}

// AmendmentMarks lists the amendments of a timetable, each leading to its train.
func AmendmentMarks(t *timetable.Timetable, amendments timetable.Amendments, say words.Printer) []Mark {
	marks := []Mark{}
	if amendments.IsEmpty() {
		return marks
	}
	rail, err := railway.New(t.Plan)
	if err != nil {
		return marks
	}
	all := slices.Concat(amendments.Added, amendments.Removed, amendments.Changed, amendments.Reassigned)
	for _, a := range all[:min(len(all), mostMarks)] {
		mark := Mark{Text: labelled.Amendment(rail, a).In(say.Tag())}
		midnight := plan.Time(a.Day-t.Days()[0]) * trains.Day
		for _, stop := range a.Stops {
			time := int(midnight + cmp.Or(stop.New, stop.Old).Departure)
			mark.From = cmp.Or(mark.From, time)
			mark.Until = time
			if stop.New != nil {
				mark.Train = say.Train(a.Train, a.Day, 0)
			}
		}
		marks = append(marks, mark)
	}
	return marks
}
