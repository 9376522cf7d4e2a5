package generate

import (
	"cmp"
	"slices"

	"github.com/railtime/railtime/internal/solver/exact"
	"github.com/railtime/railtime/internal/solver/model"
	finder "github.com/railtime/railtime/internal/solver/path"
)

// A vacancy is a train that a move wants to put in.
type vacancy struct {
	request int
	slot    int // of level; -1 is anywhere in the window
	level   int
	order   int
}

// A packing says where in the free time a move puts its trains.
type packing int

const (
	packEarly packing = iota // close behind the train ahead
	packLate                 // close ahead of the train behind
	packFast                 // wherever it loses least time
	spread                   // at even intervals
	atOffset                 // so far into its slot, even if it then loses time on the way
)

// A style is how one move refills the room that it has made.
type style struct {
	packing packing
	pull    int
	hurry   bool
	around  model.Interval // for trains without a slot: when they may pass the focus, if it is set
	focus   focus
	phase   int // for a request that has no train left to line up with; -1 is its own
	offset  int
	// strays lets a former train that must change go anywhere, and not only near its old times.
	strays bool
	// movesTheRest puts no more formers back unchanged, so that one which could stay may give way.
	movesTheRest bool
}

// scratch is memory that moves reuse.
type scratch struct {
	vacancies []vacancy
	nearby    []neighbour
	fitter    exact.Fitter
	folded    finder.Finder

	overlaps map[[2]*route]overlap
	levels   map[int]int // the number of trains that each request of the move is to have
}

// fill tries to put in one train.
func (d *draft) fill(v vacancy, how *style) bool {
	r := &d.requests[v.request]
	if r.Every > 0 {
		return d.copies().placeRow(v.request, how)
	}
	if r.formers != nil && d.restoring().fill(v, how) {
		return true
	}
	want := finder.Aim{Pull: how.pull, Hurry: how.hurry}
	if v.slot >= 0 {
		want.First = r.slotStart(v.slot, v.level)
		want.Last = r.slotStart(v.slot+1, v.level) - 1
	} else {
		want.First = r.Start
		want.Last = r.End - 1
		if how.around != (model.Interval{}) {
			offset := how.focus.offset(r)
			want.First = max(want.First, how.around.From-offset)
			want.Last = min(want.Last, how.around.Until-offset)
		}
	}
	if want.First > want.Last {
		return false
	}
	switch how.packing {
	case packEarly:
		want.Target = want.First
	case packLate:
		want.Target = want.Last
	case packFast:
		want.Target = want.First + d.random.IntN(want.Last-want.First+1)
		want.Pull = 1
	case atOffset:
		want.Target = want.First + how.offset
		want.Pull = 2 * promptly
	case spread:
		want.Target = d.regularDeparture(v, how)
		want.Pull = offPatternCost
		if span := int64(r.span()); v.level > 1 {
			want.Stiffness = int(max(1000*span*span/(2*int64(v.level)*bunchingCost), 1))
		}
	}
	return d.place(v.request, want)
}

// regularDeparture is when a train would best leave, given the others of its request.
func (d *draft) regularDeparture(v vacancy, how *style) int {
	r := &d.requests[v.request]
	paths := d.paths[v.request]
	switch {
	case len(paths) == 0 && how.phase < 0:
		return r.idealDeparture(max(v.slot, 0), v.level)
	case len(paths) == 0:
		return r.slotStart(max(v.slot, 0), v.level) + r.offset(how.phase, v.level)
	case v.slot >= 0:
		start := r.slotStart(v.slot, v.level)
		next, _ := slices.BinarySearchFunc(paths, start, func(p model.Path, time int) int {
			return p.Departure() - time
		})
		offsetOf := func(at int) int {
			departure := paths[at%len(paths)].Departure()
			return departure - r.slotStart(r.slotOf(departure, v.level), v.level)
		}
		return start + (offsetOf(next)+offsetOf(next+len(paths)-1))/2
	}
	widest := model.Interval{}
	last := paths[len(paths)-1].Departure() - r.span()
	for _, path := range paths {
		if path.Departure()-last > widest.Until-widest.From {
			widest = model.Interval{From: last, Until: path.Departure()}
		}
		last = path.Departure()
	}
	gap := widest.Until - widest.From
	parts := min(max((2*gap*v.level/r.span()+1)/2, 2), v.level-len(paths)+1)
	return r.Start + (widest.From+gap/max(parts, 2)-r.Start+r.span())%r.span()
}

func sortVacancies(vacancies []vacancy) {
	slices.SortStableFunc(vacancies, func(a, b vacancy) int { return cmp.Compare(a.order, b.order) })
}
