package railway

import (
	"cmp"
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/plan"
)

// A placement puts a booked train's first few rows on calls of its route.
type placement struct {
	calls []int
	// misfitS is how badly the rows suit those calls.
	misfitS int
}

// placeBooked returns the call of each row of a booked train, whose plan has been validated.
//
// A route may come to a station more than once. A row that does not name its visit takes a stop if it is one,
// and a pass if it is one. Where that leaves a choice, the times decide, and then the earlier visit.
func (n *Network) placeBooked(train plan.BookedTrain, service *Service) []int {
	const wrongKindS = 1 << 20
	arrivals, _ := service.Unhindered()
	placements := []placement{{}}
	for _, row := range train.Calls {
		visits := slices.Collect(service.CallsAt(n.stationIndex[row.Station]))
		if row.Visit > 0 {
			visits = visits[row.Visit-1 : row.Visit]
		}
		var longer []placement
		for _, call := range visits {
			var best *placement
			for _, before := range placements {
				if len(before.calls) > 0 && before.calls[len(before.calls)-1] >= call {
					continue
				}
				tried := placement{append(slices.Clip(before.calls), call), before.misfitS}
				tried.misfitS += lastMisfitS(train.Calls, tried.calls, arrivals)
				if service.Calls[call].Stop == row.Pass {
					tried.misfitS += wrongKindS
				}
				if best == nil || tried.misfitS < best.misfitS {
					best = &tried
				}
			}
			if best != nil {
				longer = append(longer, *best)
			}
		}
		placements = longer
	}
	return slices.MinFunc(placements, func(a, b placement) int { return a.misfitS - b.misfitS }).calls
}

// lastMisfitS compares the booked time to the last placed row, from the timed row before it, with the running time.
func lastMisfitS(rows []plan.BookedCall, calls, arrivals []int) int {
	const dayS = 24 * 3600
	last := len(calls) - 1
	reached := cmp.Or(rows[last].Arrival, rows[last].Departure)
	for before := last - 1; before >= 0 && reached != nil; before-- {
		if left := cmp.Or(rows[before].Departure, rows[before].Arrival); left != nil {
			bookedS := model.Modulo(int(*reached-*left), dayS)
			return model.Abs(bookedS - (arrivals[calls[last]] - arrivals[calls[before]]))
		}
	}
	return 0
}
