package xlsx

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/xuri/excelize/v2"

	"github.com/railtime/railtime/export/internal/calls"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

const (
	gridHeadColumns = 3 // station, km, and arr or dep

	// What fits on A4 while the print is still easy to read.
	trainsPerPage = 12
	landscapeRows = 50
	portraitRows  = 100
)

// writeGrid writes one direction with stations down and trains across.
func (b *book) writeGrid(name string, direction plan.Direction) {
	stations := slices.Clone(b.timetable.Plan.Stations)
	if direction == plan.In {
		slices.Reverse(stations)
	}
	row := map[string]int{}
	widths := []float64{10, 8, 5}
	for i, station := range stations {
		row[station.ID], widths[0] = i, max(widths[0], widthOf(station.Label())+1)
	}
	trains := slices.DeleteFunc(slices.Clone(b.timetable.Trains), func(t timetable.Train) bool { return t.Direction != direction })
	slices.SortStableFunc(trains, func(a, b timetable.Train) int {
		return cmp.Or(cmp.Compare(a.Day, b.Day), cmp.Compare(a.Calls[0].Departure, b.Calls[0].Departure))
	})
	if len(trains)+gridHeadColumns > excelize.MaxColumns {
		b.try(fmt.Errorf("%d trains going %s are more than a sheet has columns; write one day at a time, or CSV", len(trains), direction))
		return
	}
	heads := b.gridHeads(trains)
	rows := len(heads) + 2*len(stations)
	s := b.newSheet(name, layout{
		widths:   append(widths, slices.Repeat([]float64{10.5}, len(trains))...),
		headRows: len(heads), headColumns: gridHeadColumns,
		pagesWide: (len(trains) + trainsPerPage - 1) / trainsPerPage, pagesTall: (rows + portraitRows - 1) / portraitRows, landscape: rows <= landscapeRows,
	})
	for _, head := range heads {
		s.header(head...)
	}
	for i, station := range stations {
		arrivals := []cell{text(station.Label(), b.style.label[0]), number(station.Km, b.style.blank[0]), text("arr", b.style.blank[0])}
		departures := []cell{text("", b.style.label[1]), text("", b.style.blank[1]), text("dep", b.style.blank[1])}
		for _, train := range trains {
			arrival, departure := b.gridCells(train, i-row[train.Calls[0].Station])
			arrivals, departures = append(arrivals, arrival), append(departures, departure)
		}
		s.add(arrivals...)
		s.add(departures...)
	}
	s.finish()
}

func (b *book) gridHeads(trains []timetable.Train) [][]string {
	heads := [][]string{{"Train", "", ""}, {"Pattern", "km", ""}, {"Day", "", ""}}
	for _, train := range trains {
		for i, value := range []string{train.Number, train.Pattern, train.Day.String()} {
			heads[i] = append(heads[i], value)
		}
	}
	if calls.Weekly(b.timetable) {
		return [][]string{heads[2], heads[0], heads[1]}
	}
	return heads[:2]
}

// gridCells leaves out the origin's arrival and the terminus's departure, as a printed timetable does.
func (b *book) gridCells(train timetable.Train, at int) (arrival, departure cell) {
	arrival, departure = text("", b.style.blank[0]), text("", b.style.blank[1])
	if at < 0 || at >= len(train.Calls) {
		return arrival, departure
	}
	call := train.Calls[at]
	if at > 0 {
		arrival = clock(call.Arrival, b.style.call[call.Kind][0])
	}
	if at < len(train.Calls)-1 {
		departure = clock(call.Departure, b.style.call[call.Kind][1])
	}
	return arrival, departure
}
