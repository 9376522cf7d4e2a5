package generate

import (
	"cmp"

	"github.com/railtime/railtime/internal/solver/model"
)

// A score ranks timetables: by requests served, then weight, then the least untidiness.
type score struct {
	served, weight int
	// untidy is in milliseconds of extra journey time. unfair is the part that comes from the cuts alone.
	untidy, unfair int64
}

func (s score) plus(t score) score {
	return score{s.served + t.served, s.weight + t.weight, s.untidy + t.untidy, s.unfair + t.unfair}
}

func (s score) minus(t score) score {
	return s.plus(score{-t.served, -t.weight, -t.untidy, -t.unfair})
}

func (s score) compareSize(t score) int {
	return cmp.Or(cmp.Compare(s.served, t.served), cmp.Compare(s.weight, t.weight))
}

func (s score) beats(t score) bool {
	return cmp.Or(s.compareSize(t), cmp.Compare(t.untidy, s.untidy)) > 0
}

// What each kind of untidiness costs, in milliseconds of journey time.
const (
	// Passengers of one request waiting 1% longer than they would with even intervals cost 100 s.
	bunchingCost = 10_000_000
	// Cutting all of a request of one train, or half of one of four, costs 6,000 s.
	cutCost = 6_000_000
	// A second away from the interleaved, clock-face departure only settles ties.
	offPatternCost = 20
)

// score rates the trains of one request. previous is those of the request before it, or nil.
func (p *problem) score(r *request, paths, previous []model.Path) score {
	kept, cut := len(paths), int64(r.Count-len(paths))
	s := score{served: min(kept, 1), weight: kept * r.Service.Weight, unfair: cutCost * cut * cut / int64(r.Count)}
	s.untidy = s.unfair
	if kept == 0 {
		return s
	}
	interval := r.span() / kept
	last := paths[kept-1].Departure() - r.span()
	for slot, path := range paths {
		s.untidy += 1000 * int64(path.Journey()-r.ideal.Journey())
		s.untidy += unevenness(path.Departure()-last, interval, interval+1, r.span(), kept)
		s.untidy += offPatternCost * int64(model.Abs(path.Departure()-r.idealDeparture(slot, kept)))
		last = path.Departure()
	}
	if len(previous) > 0 {
		before := p.requests[r.before].span() / len(previous)
		gap := paths[0].Departure() - previous[len(previous)-1].Departure()
		// Each side of the border has its own interval, and any gap between the two is regular.
		s.untidy += unevenness(gap, min(before, interval), max(before, interval)+1, max(before, interval)*max(kept, 2), max(kept, 2)) / 2
	}
	return s
}

// unevenness is one gap's share of the rise in mean waiting time: k·(gap − interval)²/span².
func unevenness(gap, shortest, longest, span, trains int) int64 {
	off := int64(max(shortest-gap, gap-longest, 0))
	return bunchingCost * off / int64(span+1) * off / int64(span+1) * int64(trains)
}
