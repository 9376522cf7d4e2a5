package generate

import (
	"cmp"

	"github.com/railtime/railtime/internal/solver/fleet"
	"github.com/railtime/railtime/internal/solver/model"
)

// A score ranks timetables: by the former trains that are kept, then requests served, weight and connections,
// and then by the least change and untidiness. One with faults breaks a rule of vehicles, and comes behind all others.
type score struct {
	faults, served, weight, connections int
	// formers is the weight of the former trains that run, and changed is that of those among them that have changed.
	// shift sums their weighted seconds.
	formers, changed, shift int
	// untidy is in milliseconds of extra journey time. unfair is the part that comes from the cuts alone.
	untidy, unfair int64
}

func (s score) plus(t score) score { return s.plusTimes(1, t) }

func (s score) plusTimes(factor int, t score) score {
	s.faults += factor * t.faults
	s.served += factor * t.served
	s.weight += factor * t.weight
	s.connections += factor * t.connections
	s.formers += factor * t.formers
	s.changed += factor * t.changed
	s.shift += factor * t.shift
	s.untidy += int64(factor) * t.untidy
	s.unfair += int64(factor) * t.unfair
	return s
}

func (s score) minus(t score) score {
	return s.plusTimes(-1, t)
}

func (s score) compareSize(t score) int {
	return cmp.Or(t.faults-s.faults, s.formers-t.formers, s.served-t.served, s.weight-t.weight)
}

func (s score) beats(t score) bool {
	return cmp.Or(
		s.compareSize(t), s.connections-t.connections, t.changed-s.changed, t.shift-s.shift,
		cmp.Compare(t.untidy, s.untidy),
	) > 0
}

// What each kind of untidiness costs, in milliseconds of journey time.
const (
	// Passengers of one request waiting 1% longer than they would with even intervals cost 100 s for each of its
	// weight.
	bunchingCost = 10_000_000
	// Cutting all of a request of one train, or half of one of four, costs 6,000 s.
	cutCost = 6_000_000
	// A second away from the interleaved, clock-face departure only settles ties.
	offPatternCost = 20
	// A train of an even request that is not exactly regular costs 600 s for each of its weight.
	irregularCost = 600_000
	// A clock-face row that leaves the minutes of the one before costs 3,000 s.
	newMinutesCost = 3_000_000
	// So does a gap across the edge of two windows that is under half their intervals, or over one and a half times.
	brokenEdgeCost = 3_000_000
	vehicleCost    = 1_800_000
	// An empty kilometre costs 60 s. Where vehicles run empty, one more of them costs as much as 120 km.
	emptyMetreCost   = 60
	depotVehicleCost = 4 * vehicleCost
)

func (p *prepared) costOf(outcome fleet.Outcome) int64 {
	if p.Fleet.EmptyRuns == nil {
		return vehicleCost * int64(outcome.Vehicles)
	}
	return depotVehicleCost*int64(outcome.Vehicles) + emptyMetreCost*int64(outcome.EmptyMetres)
}

// score rates the trains of one request. previous is those of the request before it, or nil.
func (p *prepared) score(r *request, paths, previous []model.Path) score {
	kept := len(paths)
	cut := int64(r.Count - len(paths))
	s := score{served: min(kept, 1), weight: kept * r.Service.Weight, unfair: cutCost * cut * cut / int64(r.Count)}
	s.untidy = s.unfair
	if kept == 0 {
		return s
	}
	for _, path := range paths {
		s.untidy += 1000 * int64(r.Service.Weight) * int64(path.Journey()-r.ideal.Journey())
	}
	if r.Every > 0 {
		if len(previous) > 0 &&
			(paths[0].Departure()-previous[0].Departure())%gcd(r.Every, cmp.Or(p.requests[r.before].Every, 1)) != 0 {
			s.untidy += newMinutesCost
		}
		return s
	}
	if p.Even && !r.regular(paths) {
		s.untidy += irregularCost * int64(kept*r.Service.Weight)
	}
	slots := r.slotsFor(paths)
	interval := r.span() / slots.slots
	last := paths[kept-1].Departure() - r.span()
	if slots.isShortened() {
		last = paths[0].Departure() - interval
	}
	for n, path := range paths {
		gap := path.Departure() - last
		s.untidy += int64(r.Service.Weight) * unevenness(gap, interval, interval+1, r.span(), kept)
		s.untidy += offPatternCost * int64(model.Abs(path.Departure()-r.idealDeparture(slots.first+n, slots.slots)))
		last = path.Departure()
	}
	if len(previous) > 0 {
		s.untidy += p.edgeCost(r, paths, previous)
	}
	return s
}

// slotsFor is [request.slottingOf] for trains that are known to be valid, and is quick where none can be shortened.
func (r *request) slotsFor(paths []model.Path) slotting {
	if !r.mayStartLate && !r.mayEndEarly {
		return spreadOver(len(paths))
	}
	s, _ := r.slottingOf(paths)
	return s
}

// edgeCost rates the gap from one window's last train to the next one's first. Each side has its own interval,
// and any gap between the two is regular.
func (p *prepared) edgeCost(r *request, paths, previous []model.Path) int64 {
	earlier := &p.requests[r.before]
	before := earlier.span() / earlier.slotsFor(previous).slots
	after := r.span() / r.slotsFor(paths).slots
	shorter := min(before, after)
	longer := max(before, after)
	gap := paths[0].Departure() - previous[len(previous)-1].Departure()
	trains := max(len(paths), 2)
	cost := unevenness(gap, shorter, longer+1, longer*trains, trains) / 2
	if p.Even && (2*gap < shorter || 2*gap > 3*longer) {
		cost += brokenEdgeCost * int64(r.Service.Weight)
	}
	return cost
}

// regular reports whether trains leave at equal intervals, as far as a passenger could tell.
func (r *request) regular(paths []model.Path) bool {
	if len(paths) <= 2 {
		return true
	}
	interval := r.span() / r.slotsFor(paths).slots
	for i := 1; i < len(paths); i++ {
		if model.Abs(paths[i].Departure()-paths[i-1].Departure()-interval) > max(60, int(r.Service.Step), interval/50) {
			return false
		}
	}
	return true
}

// unevenness is one gap's share of the rise in mean waiting time: k·(gap − interval)²/span².
func unevenness(gap, shortest, longest, span, trains int) int64 {
	off := int64(max(shortest-gap, gap-longest, 0))
	return bunchingCost * off / int64(span+1) * off / int64(span+1) * int64(trains)
}
