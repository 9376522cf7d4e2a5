package xlsx

import (
	"fmt"
	"slices"
	"strings"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/internal/trains/sheets"
	"github.com/railtime/railtime/plan"
)

// writeDrivers gives each train a page or more, for its cab.
func (b *book) writeDrivers() {
	p := b.newPaper(sheets.Drivers, []float64{8, 28, 11, 11, 8, 36}, portrait)
	style := &b.style.print
	for _, r := range b.runs {
		p.newPage(b.say.F("Train %s: %s to %s", r.Number, b.stationLabel(r, 0), b.destination(r, 0, nil)))
		stock := r.Service.Train
		facts := []string{r.Service.LabelIn(b.say), b.say.F("%s, up to %v km/h", stock.ID, stock.MaxSpeedKmh)}
		if class := b.publicClass(leg{run: r}); class != "" {
			facts = slices.Insert(facts, 0, class)
		}
		if b.daysOf(r) != "" {
			facts = append(facts, b.daysOf(r))
		}
		if r.vehicle != "" {
			facts = append(facts, b.say.T("Vehicle")+" "+r.vehicle)
		}
		p.line(strings.Join(append(facts, b.footnotes(r, 0)...), " · "), style.key)
		p.keep(0)
		p.heads(p.labels(b.say.T("km"), b.say.T("Station"), b.say.T("Arrives"), b.say.T("Departs"), b.say.T("Track"), b.say.T("Remarks")))
		for i := range r.Calls {
			call, arrival, departure := r.GivenCall(i), text("", style.empty[1]), text("", style.empty[1])
			if call.Kind == trains.Pass {
				arrival.Value = b.say.T("passes")
			} else if i > 0 {
				arrival = b.printed(call, 0, true)
			}
			if i < r.Last() {
				departure = b.printed(call, 1, true)
			}
			p.row(number(r.Service.Km(r.Service.Calls[i].PositionM), style.km[1]), text(b.stationLabel(r, i), style.label[1]), arrival, departure,
				number(call.Track, style.empty[1]), text(strings.Join(b.remarks(r, i), "; "), style.remark))
		}
	}
	if p.lastRow() == 0 {
		p.banner(b.say.T("Drivers"))
	}
	p.finish()
}

func (b *book) remarks(r *run, call int) (remarks []string) {
	for _, o := range r.others[call] {
		remarks = append(remarks, [...]string{
			meets: b.say.F("meets %s", o.number), overtakes: b.say.F("overtakes %s", o.number),
			overtakenBy: b.say.F("is overtaken by %s", o.number), connectsWith: b.say.F("connects with %s", o.number),
		}[o.relation])
	}
	if call == r.Last() {
		if r.next != "" {
			remarks = append(remarks, b.say.F("goes on as %s", r.next))
		}
		return remarks
	}
	if r.Service.Calls[call].Heading == plan.Both && call > 0 {
		remarks = append(remarks, b.say.T("reverses"))
	}
	if r.OnWrongLine(call) {
		remarks = append(remarks, b.say.F("leaves by the WRONG LINE, track %d", r.LineTrack(call)))
	} else if r.Service.HasChoice(call) {
		remarks = append(remarks, b.say.F("leaves by track %d of the line", r.LineTrack(call)))
	}
	for _, zone := range b.resolved.Restrictions {
		if zone.Kind == railway.SlowZone && zone.Covers(r.Service, call, 0) && zone.Binds(plan.Window{Start: r.Calls[call].Departure, End: r.Calls[call+1].Arrival}) {
			remarks = append(remarks, b.say.F("%s km/h to the next station", fmt.Sprint(zone.SpeedKmh)))
		}
	}
	return remarks
}
