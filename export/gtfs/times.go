package gtfs

import (
	"slices"

	"github.com/railtime/railtime/export/internal/assemble"
	"github.com/railtime/railtime/export/internal/infer"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/railway/topology"
	"github.com/railtime/railtime/plan"
)

// leastTimes gives each run between two stops the time of the fastest trip of any pattern, so that a late train can
// make up time as its fastest sister does. A dwell is the least of the pattern's own trips.
func leastTimes(p *plan.Plan, trips []assemble.Trip) (rows []plan.FixedTime) {
	runs := map[[2]string]*int{}
	dwells := map[[2]string]*int{}
	lower := func(known map[[2]string]*int, key [2]string, seconds plan.Time) *int {
		if known[key] == nil {
			known[key] = new(int(wholeDay))
		}
		*known[key] = min(*known[key], int(seconds))
		return known[key]
	}
	isListed := map[[3]string]bool{}
	for _, trip := range trips {
		stops := trip.PassengerStops()
		for i, stop := range stops {
			to := p.Stations[stop.Station].ID
			dwellS := lower(dwells, [2]string{trip.Pattern, to}, *stop.Departure-*stop.Arrival)
			if i == 0 {
				continue
			}
			from := p.Stations[stops[i-1].Station].ID
			runS := lower(runs, [2]string{from, to}, *stop.Arrival-*stops[i-1].Departure)
			if key := [3]string{trip.Pattern, from, to}; !isListed[key] {
				isListed[key] = true
				rows = append(rows, plan.FixedTime{
					Pattern: trip.Pattern, From: from, To: to, RunS: runS, DwellS: dwellS,
				})
			}
		}
	}
	for i := range rows { // each row gets values of its own, so that one can be changed alone
		rows[i].RunS = new(*rows[i].RunS)
		rows[i].DwellS = new(*rows[i].DwellS)
	}
	return rows
}

// allowForPasses shortens the running times whose shares are too long for the published time of a pass.
// It reports whether there was any.
func allowForPasses(p *plan.Plan, trains []*infer.Train) (hasChanged bool) {
	given := make([]int, len(p.Times))
	for i, row := range p.Times {
		given[i] = *row.RunS
	}
	for _, train := range trains {
		legsS := train.Service.LegsS(train.Stands(), railway.FlatOut)
		for from, to := range topology.Hops(train.Published()) {
			neededS := 0
			for _, seconds := range legsS[from:to] {
				neededS += seconds
			}
			takenS := train.Calls[to].Arrival - train.Calls[from].Departure
			if neededS <= takenS {
				continue
			}
			at := rowOver(p, train.Service, from)
			*p.Times[at].RunS = min(*p.Times[at].RunS, given[at]*takenS/neededS)
			hasChanged = hasChanged || *p.Times[at].RunS < given[at]
		}
	}
	return hasChanged
}

// rowOver finds the row of the times table that holds for a leg.
func rowOver(p *plan.Plan, service *railway.Service, leg int) int {
	from := leg
	to := leg + 1
	for !service.Calls[from].Stop {
		from--
	}
	for !service.Calls[to].Stop {
		to++
	}
	return slices.IndexFunc(p.Times, func(row plan.FixedTime) bool {
		return row.Pattern == service.Pattern && row.From == p.Stations[service.Calls[from].Station].ID &&
			row.To == p.Stations[service.Calls[to].Station].ID
	})
}

// setTurnarounds lowers the gaps of the plan to what the feed's own blocks keep.
func (i *importer) setTurnarounds() {
	const usualPlatformGapS = 30
	settings := &i.plan.Settings
	settings.PlatformGapS = usualPlatformGapS
	inOrder := slices.Clone(i.journeys)
	slices.SortStableFunc(inOrder, func(a, b *journey) int { return int(a.calls[0].departure - b.calls[0].departure) })
	blocks := map[string][]*journey{}
	for _, j := range inOrder {
		if j.Block == "" {
			continue
		}
		start := j.calls[0]
		for _, before := range slices.Backward(blocks[j.Block]) {
			end := before.calls[len(before.calls)-1]
			if end.station != start.station || end.departure > start.arrival || !j.sharesDateWith(before) {
				continue
			}
			settings.PlatformGapS = min(settings.PlatformGapS, int(start.arrival-end.departure))
			at := &i.plan.Stations[i.network.index[start.station]]
			turnS := int(start.departure - end.arrival)
			if turnS < settings.TurnaroundS && (at.TurnaroundS == nil || turnS < *at.TurnaroundS) {
				at.TurnaroundS = &turnS
			}
			break
		}
		blocks[j.Block] = append(blocks[j.Block], j)
	}
}
