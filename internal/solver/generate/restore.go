package generate

import (
	"slices"
	"sort"

	"github.com/railtime/railtime/internal/solver/model"
	finder "github.com/railtime/railtime/internal/solver/path"
)

// A restorer puts former trains back at their times, or as near to them as there is room.
type restorer struct{ *draft }

func (d *draft) restoring() restorer { return restorer{d} }

func (d restorer) fits(r *request, path model.Path) bool {
	trip := model.Trip{Service: r.Service, Path: path}
	d.finder.Steps += 2 * len(path)
	return d.finder.Fits(trip, 0, len(path)-1) && !d.finder.ClashesWithItself(trip, d.apart)
}

// asItWas returns a former's own path if that is free, or nil.
func (d restorer) asItWas(r *request, f *former) model.Path {
	if f.valid == nil || !d.fits(r, f.valid) {
		return nil
	}
	return f.valid
}

// atItsTimes also tries other tracks, holds and passing times.
func (d restorer) atItsTimes(r *request, f *former) model.Path {
	if f.mustChange || f.HasOtherStops || f.Departure < r.Start || f.Departure >= r.End {
		return nil
	}
	if path := d.asItWas(r, f); path != nil {
		return path
	}
	want := finder.Aim{First: f.Departure, Last: f.Departure, Target: f.Departure, FromDayBefore: r.First > 0}
	want.Gates = gatesAt(f.Times)
	path := d.find(r, want)
	if path == nil || !f.isKeptBy(path) {
		return nil
	}
	return path
}

func (d restorer) find(r *request, want finder.Aim) model.Path {
	path := d.finder.Find(r.Service, r.ideal, want)
	if path == nil || d.finder.ClashesWithItself(model.Trip{Service: r.Service, Path: path}, d.apart) {
		return nil
	}
	return path
}

// nearest returns the path with the least shift of three: one that keeps the first times for as long as it can,
// one that keeps the last, and one that only leaves near the old time.
func (d restorer) nearest(r *request, f *former, leaves model.Interval) model.Path {
	const near = 1800
	want := finder.Aim{First: leaves.From, Last: leaves.Until - 1, Target: f.Departure, Pull: 2 * promptly}
	nearby := want
	nearby.First = max(want.First, f.Departure-near)
	nearby.Last = min(want.Last, f.Departure+near)
	var best model.Path
	if nearby.First <= nearby.Last {
		best = d.find(r, nearby)
	}
	if best == nil {
		return d.find(r, want)
	}
	offer := func(kept []Timed) bool {
		nearby.Gates = gatesAt(kept)
		path := d.find(r, nearby)
		if path != nil && f.shiftBy(path) < f.shiftBy(best) {
			best = path
		}
		return path != nil
	}
	// Each search tries the lengths that it needs, and those offer their paths on the way.
	count := len(f.Times)
	_ = sort.Search(count, func(n int) bool { return !offer(f.Times[:n+1]) })
	_ = sort.Search(count, func(n int) bool { return !offer(f.Times[count-n-1:]) })
	return best
}

// leaves is when the train of a vacancy may depart.
func (d restorer) leaves(v vacancy) model.Interval {
	r := &d.requests[v.request]
	if v.slot < 0 {
		return model.Interval{From: r.Start, Until: r.End}
	}
	return model.Interval{From: r.slotStart(v.slot, v.level), Until: r.slotStart(v.slot+1, v.level)}
}

// fillUnchanged gives a vacancy a former train at its own times, and reports whether it could.
func (d restorer) fillUnchanged(v vacancy) bool {
	r := &d.requests[v.request]
	leaves := d.leaves(v)
	start := d.random.IntN(len(r.formers))
	for n := range r.formers {
		f := &r.formers[(start+n)%len(r.formers)]
		isDue := leaves.From <= f.Departure && f.Departure < leaves.Until
		if !isDue || f.mustChange || slices.ContainsFunc(d.paths[v.request], f.isKeptBy) {
			continue
		}
		if path := d.atItsTimes(r, f); path != nil {
			d.insert(v.request, path)
			return true
		}
	}
	return false
}

// unchangedFirst fills most of the vacancies that a former can take unchanged, and returns the others.
// A train that must change would otherwise take the place of one that need not.
func (d restorer) unchangedFirst(vacancies []vacancy) []vacancy {
	const passedOverPercent = 20
	return slices.DeleteFunc(vacancies, func(v vacancy) bool {
		r := &d.requests[v.request]
		return r.formers != nil && r.Every == 0 && !d.chance(passedOverPercent) && d.fillUnchanged(v)
	})
}

// fill puts in the former train that a vacancy lacks, and reports whether it could.
func (d restorer) fill(v vacancy, how *style) bool {
	if !how.movesTheRest && d.fillUnchanged(v) {
		return true
	}
	r := &d.requests[v.request]
	leaves := d.leaves(v)
	distance := func(k int) int {
		return max(leaves.From-r.formers[k].Departure, r.formers[k].Departure-leaves.Until+1, 0)
	}
	missing := unpaired(r.succession(d.paths[v.request]).pathOf)
	if missing == nil || how.strays {
		return false
	}
	d.random.Shuffle(len(missing), func(a, b int) { missing[a], missing[b] = missing[b], missing[a] })
	k := slices.MinFunc(missing, func(a, b int) int { return distance(a) - distance(b) })
	path := d.nearest(r, &r.formers[k], leaves)
	if path != nil {
		d.insert(v.request, path)
	}
	return path != nil
}

// fillRow gives an empty clock-face row copies of one of its formers, and reports whether any fitted.
// With onlyFormers it adds no copy at a time that had none.
func (d restorer) fillRow(i int, onlyFormers bool) bool {
	const mostTried = 3
	r := &d.requests[i]
	for _, k := range d.random.Perm(len(r.formers))[:min(len(r.formers), mostTried)] {
		shape := d.atItsTimes(r, &r.formers[k])
		if shape == nil || (r.First > 0 && model.Modulo(shape.Departure()-r.First+1, r.Every) != 0) {
			continue
		}
		first := r.Start + model.Modulo(shape.Departure()-r.Start, r.Every)
		for time := first; time < r.End && len(d.paths[i]) < r.Count; time += r.Every {
			d.insertCopy(i, shape.Shifted(time-shape.Departure()), onlyFormers)
		}
		return len(d.paths[i]) > 0
	}
	return false
}

// insertCopy gives a copy the tracks that its former had, if it can.
func (d restorer) insertCopy(i int, copied model.Path, onlyFormer bool) {
	r := &d.requests[i]
	k := slices.IndexFunc(r.formers, func(f former) bool { return f.Departure == copied.Departure() })
	if k < 0 && onlyFormer {
		return
	}
	if k >= 0 && slices.EqualFunc(r.formers[k].valid, copied, model.SameTimes) && d.fits(r, r.formers[k].valid) {
		d.insert(i, r.formers[k].valid)
		return
	}
	if d.mayTakeWrongLine {
		d.finder.SwitchLines(model.Trip{Service: r.Service, Path: copied})
	}
	if d.copies().takes(r, copied) {
		d.insert(i, copied)
	}
}

// restoreAll lays out the former trains in an empty draft. Those that keep their paths go first, then those that
// keep their times, and then those that must change.
func (d restorer) restoreAll() {
	var order []int
	for i := range d.requests {
		r := &d.requests[i]
		for k := range r.formers {
			r.formers[k].mustChange = d.atItsTimes(r, &r.formers[k]) == nil
		}
		if r.formers != nil {
			order = append(order, i)
		}
	}
	rank := func(i int) int {
		if d.requests[i].isFixed {
			return model.Never
		}
		return d.requests[i].Service.Weight
	}
	slices.SortStableFunc(order, func(a, b int) int { return rank(b) - rank(a) })
	for _, pathOf := range []func(*request, *former) model.Path{d.asItWas, d.atItsTimes} {
		for _, i := range order {
			d.restoreUnchanged(i, pathOf)
		}
	}
	for _, i := range order {
		d.dropSurplus(i)
	}
	for _, i := range order {
		d.restoreChanged(i)
	}
	d.commit()
}

func (d restorer) restoreUnchanged(i int, pathOf func(*request, *former) model.Path) {
	r := &d.requests[i]
	if r.Every > 0 {
		if len(d.paths[i]) == 0 {
			d.fillRow(i, true)
		}
		return
	}
	for k := range r.formers {
		if slices.ContainsFunc(d.paths[i], r.formers[k].isKeptBy) {
			continue
		}
		if path := pathOf(r, &r.formers[k]); path != nil {
			d.insert(i, path)
		}
	}
}

// dropSurplus takes out the trains that are no longer asked for, and leaves the rest as regular as it can.
func (d restorer) dropSurplus(i int) {
	r := &d.requests[i]
	for !d.slotted(i) && len(d.paths[i]) > r.Count {
		without := func(at int) int64 {
			return d.score(r, slices.Delete(slices.Clone(d.paths[i]), at, at+1), nil).untidy
		}
		best := 0
		for at := range d.paths[i] {
			if without(at) < without(best) {
				best = at
			}
		}
		d.drop(i, best)
	}
}

func (d restorer) restoreChanged(i int) {
	r := &d.requests[i]
	level := min(len(r.formers), r.Count)
	slots := spreadOver(level)
	if d.slotted(i) && level < r.Count {
		var departures []model.Path
		for _, f := range r.formers {
			departures = append(departures, model.Path{{Depart: f.Departure}})
		}
		slots = r.slotsFor(departures)
	}
	if r.Every == 0 || len(d.paths[i]) == 0 {
		d.refill(i, slots, &style{packing: spread, phase: -1})
	}
}

// restoreTracks puts each train back in the pools and lanes that it had, wherever those are free.
func (d restorer) restoreTracks() {
	for i := range d.requests {
		r := &d.requests[i]
		for n, k := range r.succession(d.paths[i]).formerOf {
			if k != model.Unpaired && r.formers[k].Path != nil {
				d.restoreTracksOf(i, n, model.InPools(model.Trip{Service: r.Service, Path: r.formers[k].Path},
					d.pools).Path)
			}
		}
	}
}

func (d restorer) restoreTracksOf(i, n int, old model.Path) {
	r := &d.requests[i]
	path := d.paths[i][n]
	if slices.EqualFunc(path, old, func(a, b model.Visit) bool { return a.Track == b.Track && a.Choice == b.Choice }) {
		return
	}
	before := d.total
	d.open(i)
	d.occupy(i, path, false)
	trip := model.Trip{Service: r.Service, Path: slices.Clone(path)}
	for call := range path {
		trip.Path[call].Track = old[call].Track
		if !d.finder.Fits(trip, call, call) {
			trip.Path[call].Track = path[call].Track
		}
		if call < len(r.Service.Legs) && int(old[call].Choice) < len(r.Service.Legs[call].Lanes) {
			trip.Path[call].Choice = old[call].Choice
			if !d.finder.Fits(trip, call, call+1) {
				trip.Path[call].Choice = path[call].Choice
			}
		}
	}
	isFree := d.fits(r, trip.Path)
	d.paths[i][n] = trip.Path
	d.occupy(i, trip.Path, true)
	d.rescoreTouched()
	if !isFree || before.beats(d.total) {
		d.undo()
	}
	d.commit()
}

func (d restorer) hasEveryPath() bool {
	isSame := func(path model.Path, f former) bool { return slices.EqualFunc(path, f.Path, model.SameTimes) }
	for i := range d.requests {
		if !slices.EqualFunc(d.paths[i], d.requests[i].formers, isSame) {
			return false
		}
	}
	return true
}

// unsettled lists the departures of a request that a revision may yet improve: those of changed trains as they
// were and as they are, of new trains, and of formers that are missing.
func (r *request) unsettled(paths []model.Path) (departures []int) {
	s := r.succession(paths)
	for n, k := range s.formerOf {
		if k == model.Unpaired {
			departures = append(departures, paths[n].Departure())
		} else if !r.formers[k].isKeptBy(paths[n]) {
			departures = append(departures, paths[n].Departure(), r.formers[k].Departure)
		}
	}
	for _, k := range unpaired(s.pathOf) {
		if len(paths) < r.most {
			departures = append(departures, r.formers[k].Departure)
		}
	}
	return departures
}
