package testkit

import (
	"fmt"
	"slices"
	"time"

	"pgregory.net/rapid"

	"github.com/railtime/railtime/plan"
)

// FirstOfMarch is a Monday.
var FirstOfMarch = plan.DateOf(2027, time.March, 1)

// AddCalendar gives a plan a period of some weeks, with holidays, dated rows and dated works.
func AddCalendar(t *rapid.T, p *plan.Plan) {
	const days = 18
	p.Settings.Repeats = ""
	p.Settings.StartDate = FirstOfMarch.String()
	p.Settings.EndDate = (FirstOfMarch + days).String()
	span := func() plan.Span {
		from := FirstOfMarch + plan.Date(rapid.IntRange(0, days).Draw(t, "from"))
		return plan.Span{From: from, Until: min(from+Pick[plan.Date](t, "days long", 0, 1, 4), FirstOfMarch+days)}
	}
	holiday := span()
	p.Calendar = []plan.Occasion{
		{Name: "วันหยุด ยาว", From: holiday.From, Until: holiday.Until, RunsAs: Pick(t, "runs as", 0, plan.Sunday)},
	}
	named := []plan.Span{{Name: p.Calendar[0].Name}}
	dates := func() plan.Dates {
		return Pick(t, "dates", plan.Dates{}, plan.Dates{Not: named}, plan.Dates{Only: named},
			plan.Dates{Only: []plan.Span{span()}}, plan.Dates{Not: []plan.Span{span(), span()}})
	}
	for i := range p.Frequency {
		p.Frequency[i].Dates = dates()
	}
	for i := range p.Clockface {
		p.Clockface[i].Dates = dates()
	}
	for i := range p.Booked {
		p.Booked[i].Dates = dates()
	}
	AddWork(t, p, nil)
	for i := range p.Works {
		p.Works[i].Dates = dates()
	}
	SkipUnlessValid(t, p)
}

// YearOf gives a plan the year 2027, with 20 holidays and 10 spells of works. Freight and every fifth booked train
// rest on holidays. The works are slow zones and closures, on sections all over the network.
func YearOf(p *plan.Plan) {
	first := plan.DateOf(2027, time.January, 1)
	p.Settings.StartDate = first.String()
	p.Settings.EndDate = (first + 364).String()
	for n := range plan.Date(20) {
		p.Calendar = append(p.Calendar, plan.Occasion{Name: "holiday", From: first + 18*n + n%3})
	}
	restsOnHolidays := plan.Dates{Not: []plan.Span{{Name: "holiday"}}}
	for i := range p.Frequency {
		p.Frequency[i].Dates = restsOnHolidays
	}
	for i := range p.Booked {
		if i%5 == 0 {
			p.Booked[i].Dates = restsOnHolidays
		}
	}
	var sections [][2]string
	for _, line := range p.Lines {
		for i, point := range line.Points[1:] {
			sections = append(sections, [2]string{line.Points[i].Station, point.Station})
		}
	}
	for n, section := range slices.Collect(slices.Chunk(sections, len(sections)/10))[:10] {
		from := first + plan.Date(10+35*n)
		name := fmt.Sprint("works ", n+1)
		p.Calendar = append(p.Calendar, plan.Occasion{Name: name, From: from, Until: from + 13})
		work := plan.Work{
			Kind: plan.SlowZone, Station: section[0][0], ToStation: section[0][1], SpeedKmh: 70,
			During: plan.Window{End: plan.At(24, 0)}, Dates: plan.Dates{Only: []plan.Span{{Name: name}}},
		}
		if n%2 == 1 {
			work.Kind = plan.LineClosed
			work.SpeedKmh = 0
			work.During = plan.Window{Start: plan.At(13, 0), End: plan.At(13, 20)}
		}
		p.Works = append(p.Works, work)
	}
}
