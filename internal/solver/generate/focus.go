package generate

import "github.com/railtime/railtime/internal/solver/model"

// A focus is the place and time around which a move makes room: an imagined train of one
// request, seen at one of its calls or along its whole way.
type focus struct {
	request int
	*route
	departure int
	call      int
	wholeWay  bool
	cycle     model.Cycle
}

func (f *focus) station() int { return f.service.Calls[f.call].Station }
func (f *focus) time() int    { return f.departure + f.ideal[f.call].Depart }

// offset is how long after leaving its origin a train of r is at the focus.
// It counts the whole days by which that train's repeat is nearer.
func (f *focus) offset(r *request) int { return r.ideal[r.nearest[f.station()]].Depart + f.shift(r) }

// shift is the time from the trains of r to those of their repeats that are nearest to the focus.
func (f *focus) shift(r *request) int {
	if f.cycle.Period == 0 {
		return 0
	}
	return f.cycle.Nearest(f.time() - r.ideal[r.nearest[f.station()]].Depart - (r.Start+r.End)/2)
}

// distance is the time by which a path of r, shifted, misses the focus. o is the overlap of their routes.
func (f *focus) distance(r *request, o overlap, path model.Path, shift int) int {
	const farHops = 12 // from here, being near the focus's station says nothing of being in its way
	if !f.wholeWay && r.hops[f.station()] <= farHops {
		return model.Abs(path[r.nearest[f.station()]].Depart + shift - f.time())
	}
	ahead := func(calls [2]int) int { return path[calls[1]].Depart + shift - f.departure - f.ideal[calls[0]].Depart }
	first := ahead(o.first)
	last := ahead(o.last)
	if (first < 0) != (last < 0) {
		return 0
	}
	return min(model.Abs(first), model.Abs(last))
}
