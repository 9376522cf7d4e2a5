package problem

import (
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
)

// KeepSlack makes a share of the train's planned slack part of its least running times and dwells, so that a late
// train wins back only the rest. It leaves the train as it is up to a call.
func (t *Train) KeepSlack(share float64, fromCall int) {
	service := *t.Service
	service.Calls = slices.Clone(service.Calls)
	service.Legs = slices.Clone(service.Legs)
	planned := func(call int) model.Visit { return t.Terms[call].Planned }
	standsAsPlanned := func(call int) bool { return call >= len(t.Terms) || planned(call).Stands }
	for call := fromCall; call < len(t.Terms)-1; call++ {
		leg := &service.Legs[call]
		plannedS := planned(call+1).Arrive - planned(call).Depart
		keptS := int(share * float64(plannedS-leg.RunGiven(call, standsAsPlanned).Seconds))
		if keptS > 0 {
			leg.Runs = lengthened(leg.Runs, keptS)
		}
		if call == fromCall || !t.Path[call].Stands {
			continue
		}
		terms := &t.Terms[call]
		keptS = int(share * float64(terms.Planned.Depart-terms.Planned.Arrive-terms.Dwell))
		if keptS > 0 && service.Calls[call].CanHold {
			terms.Dwell += keptS
			service.Calls[call].Stop = true // or it would win a planned wait back whole, by running through
		} else if keptS > 0 && service.Calls[call].Stop {
			terms.Dwell += keptS
		}
	}
	t.Service = &service
}

func lengthened(runs [][]model.Run, seconds int) (longer [][]model.Run) {
	for _, row := range runs {
		row = slices.Clone(row)
		for i := range row {
			row[i].Seconds += seconds
			if row[i].Under > 0 {
				row[i].Under = max(row[i].Under, row[i].Seconds+1)
			}
		}
		longer = append(longer, row)
	}
	return longer
}
