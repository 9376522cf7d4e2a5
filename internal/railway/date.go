package railway

import (
	"fmt"

	"github.com/railtime/railtime/plan"
)

// One network serves every date of a plan in turn. Running times are then worked out once, and the signals and gaps
// are the same on all dates.

// ServeDate makes the network that of one date, among the dates around it. Its Plan is then a plain day.
func (n *Network) ServeDate(date plan.Date) {
	n.serve(n.Whole.On(date))
	n.Date = date
}

// ServeEveryDayAs makes the network that of a day which repeats, and asks for what one date does.
func (n *Network) ServeEveryDayAs(date plan.Date) { n.serve(n.Whole.On(date)) }

// ServeUsualWeek leaves out the rows that hold only on some dates.
func (n *Network) ServeUsualWeek() { n.serve(n.Whole.Usual()) }

// ServeWholePlan undoes any of the above.
func (n *Network) ServeWholePlan() { n.serve(n.Whole) }

func (n *Network) serve(p *plan.Plan) {
	n.Plan = p
	n.Date = 0
	n.Bookings = nil
	for _, train := range p.Booked {
		booking := *n.Booking(train.Number)
		booking.BookedTrain = train
		n.Bookings = append(n.Bookings, booking)
	}
}

// IsWorkedOn reports whether a row of the works holds on a date.
func (n *Network) IsWorkedOn(work plan.Work, date plan.Date) bool {
	alone := plan.Plan{Calendar: n.Whole.Calendar, Works: []plan.Work{work}}
	return len(alone.On(date).Works) > 0
}

// Repeats reports whether the same trains run again when the day, or the week, is over.
func (n *Network) Repeats() bool { return n.Settings.Repeats != plan.Once && n.Date == 0 }

// DateWarnings names the rows that hold on no date of the period.
func (n *Network) DateWarnings() (warnings []string) {
	p := n.Whole
	first, last := p.Period()
	warn := func(table string, entry int, alone plan.Plan) {
		alone.Calendar = p.Calendar
		for date := first; date <= last; date++ {
			if day := alone.On(date); len(day.Frequency)+len(day.Clockface)+len(day.Booked)+len(day.Works) > 0 {
				return
			}
		}
		warnings = append(warnings, fmt.Sprintf("%s: entry %d holds on no date of the period; check its days", table,
			entry+1))
	}
	for i := range p.Frequency {
		warn("frequency", i, plan.Plan{Frequency: p.Frequency[i : i+1]})
	}
	for i := range p.Clockface {
		warn("clockface", i, plan.Plan{Clockface: p.Clockface[i : i+1]})
	}
	for i := range p.Booked {
		warn("booked", i, plan.Plan{Booked: p.Booked[i : i+1]})
	}
	for i := range p.Works {
		warn("works", i, plan.Plan{Works: p.Works[i : i+1]})
	}
	return warnings
}
