package generate

import (
	"cmp"
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
	finder "github.com/railtime/railtime/internal/solver/path"
)

// Copies of one train are placed together. The other trains are folded, each shifted back by the time
// between the copy that it could meet and the middle one, so that one path search sees what all of them would.

func (d *draft) dropAll(i int) {
	for d.open(i); len(d.paths[i]) > 0; {
		d.drop(i, len(d.paths[i])-1)
	}
}

// rowsByWeight lists the clock-face requests: those of a fixed minute first, and then the heaviest.
func (p *prepared) rowsByWeight(among []bool) (rows []int) {
	for i, r := range p.requests {
		if r.Every > 0 && among[i] {
			rows = append(rows, i)
		}
	}
	slices.SortStableFunc(rows, func(a, b int) int {
		one := &p.requests[a]
		other := &p.requests[b]
		return cmp.Or(min(other.First, 1)-min(one.First, 1), other.Service.Weight-one.Service.Weight)
	})
	return rows
}

// A copier places the copies of one train, for a clock-face row or a regular request.
type copier struct{ *draft }

func (d *draft) copies() copier { return copier{d} }

// placeRow fills a clock-face request that is empty, and reports whether any train fitted.
func (d copier) placeRow(i int, how *style) bool {
	r := &d.requests[i]
	if r.formers != nil && !how.strays && d.restoring().fillRow(i, r.isFixed) {
		return true
	}
	offsets := make([]int, r.Count)
	for k := range offsets {
		offsets[k] = k * r.Every
	}
	want := finder.Aim{First: r.Start, Last: r.End - 1 - offsets[r.Count-1], Target: r.Start, Pull: 1, Hurry: how.hurry}
	switch {
	case r.First > 0:
		want.First = r.First - 1
		want.Last = r.First - 1
		want.FromDayBefore = true
	case r.formers != nil:
		want.Target = r.Start + model.Modulo(r.formers[0].Departure-r.Start, r.Every)
		want.Pull = 2 * promptly
	case r.before >= 0 && len(d.paths[r.before]) > 0 && how.phase < 0:
		want.Target = r.Start + model.Modulo(d.paths[r.before][0].Departure()-r.Start, r.Every)
		want.Pull = 4000
	case how.packing != spread || how.phase >= 0:
		want.Target = r.Start + d.random.IntN(r.Every)
		want.Pull = max(how.pull, 1)
	}
	if d.aim.connecting && d.placeByOneCopy(i, offsets, want) {
		return true
	}
	for among := offsets; len(among) > 0; {
		if d.placeCopies(i, offsets, among, want) {
			return true
		}
		if len(among) == 1 && r.First == 0 && want.Last < r.Start+r.Every-1 {
			want.Last = r.Start + r.Every - 1 // a later minute, at the cost of the last train
			continue
		}
		from := d.random.IntN(len(among) - len(among)/2 + 1)
		among = among[from : from+len(among)/2]
	}
	return false
}

// placeByOneCopy looks for the path of one copy alone, and reports whether all the others fit too. Where the
// trains around repeat as well they mostly do, and folding costs several times as much as the search.
func (d copier) placeByOneCopy(i int, offsets []int, want finder.Aim) bool {
	r := &d.requests[i]
	chosen := offsets[d.random.IntN(len(offsets))]
	path := d.transfers().findConnecting(&d.finder, r, want.Shifted(chosen), offsetsFrom(chosen, offsets))
	if path == nil {
		return false
	}
	d.insertCopies(i, path, offsetsFrom(chosen, offsets))
	if len(d.paths[i]) < len(offsets) {
		d.dropAll(i)
	}
	return len(d.paths[i]) > 0
}

// offsetsFrom counts some offsets from one of them.
func offsetsFrom(origin int, offsets []int) []int {
	moved := make([]int, len(offsets))
	for k, offset := range offsets {
		moved[k] = offset - origin
	}
	return moved
}

// placeCopies finds a path that is free at some of the offsets, and puts it in at all where it fits.
// want is for offset 0.
func (d copier) placeCopies(i int, offsets, among []int, want finder.Aim) bool {
	r := &d.requests[i]
	middle := among[len(among)/2]
	want = want.Shifted(middle)
	d.fold(r, among, model.Interval{
		From: want.First + r.busy.From - r.Start - d.apart, Until: want.Last + r.busy.Until - r.End,
	})
	copies := offsetsFrom(middle, offsets)
	path := d.transfers().findConnecting(&d.folded, r, want, copies)
	d.finder.Steps += d.folded.Steps
	d.folded.Steps = 0
	if path == nil {
		return false
	}
	d.insertCopies(i, path, copies)
	return len(d.paths[i]) > 0
}

// insertCopies puts a path in at each of some offsets where it fits.
func (d copier) insertCopies(i int, path model.Path, offsets []int) {
	r := &d.requests[i]
	for _, offset := range offsets {
		copied := path.Shifted(offset)
		if d.mayTakeWrongLine {
			d.finder.SwitchLines(model.Trip{Service: r.Service, Path: copied})
		}
		if d.takes(r, copied) {
			d.insert(i, copied)
		}
	}
}

func (d copier) takes(r *request, path model.Path) bool {
	trip := model.Trip{Service: r.Service, Path: path}
	last := len(path) - 1
	d.finder.Steps += 2 * len(path)
	// A train whose minute is fixed has no choice but to take its track the day before, if it leaves at midnight.
	isWithinDay := path[0].Arrive >= 0 || r.First > 0
	return isWithinDay && path.Departure() >= r.Start && path.Departure() < r.End &&
		trip.KeepsPace(0, last) && d.finder.Fits(trip, 0, last) && !d.finder.ClashesWithItself(trip, d.apart)
}

func (d copier) fold(r *request, offsets []int, hours model.Interval) {
	if d.folded.Occupancy == nil {
		d.folded = finder.Finder{Occupancy: finder.NewOccupancy(d.Network, d.pools), MaxExtra: d.MaxExtra}
		d.folded.Tangled = true
	}
	d.folded.Clear()
	type likeness struct {
		service *model.Service
		leaves  int
		shape   int
	}
	seen := map[likeness]bool{}
	middle := offsets[len(offsets)/2]
	add := func(trip model.Trip, repeat int) {
		path := trip.Path
		shape := 0
		for _, visit := range path {
			shape = shape*31 + (visit.Depart-path.Departure())*64 + visit.Track*4 + int(visit.Choice)
		}
		first := model.FirstAfter(offsets, path[0].Arrive+repeat+middle-hours.Until)
		for _, offset := range offsets[first:max(first,
			model.FirstAfter(offsets, path[len(path)-1].Depart+repeat+middle-hours.From))] {
			if like := (likeness{trip.Service, path.Departure() + repeat + middle - offset, shape}); !seen[like] {
				seen[like] = true
				d.folded.AddShifted(trip, repeat+middle-offset)
				d.folded.Steps += 2 * len(path)
			}
			d.folded.Steps++
		}
	}
	for i, trip := range d.trips {
		if i >= 0 && !d.overlap(r.route, d.requests[i].route).any {
			continue
		}
		add(trip, 0)
		for repeat := range d.cycle.Repeats(trip.Path) {
			add(trip, repeat)
		}
	}
	d.foldClosures(offsets, hours)
}

func (d copier) foldClosures(offsets []int, hours model.Interval) {
	for _, offset := range offsets {
		by := offsets[len(offsets)/2] - offset
		for _, c := range d.Closures {
			c.From += by
			c.Until += by
			if hours.Overlaps(model.Interval{From: c.From, Until: c.Until}) {
				d.folded.Close([]model.Closure{c}, nil)
			}
		}
		for _, c := range d.TrackClosures {
			c.From += by
			c.Until += by
			if hours.Overlaps(model.Interval{From: c.From, Until: c.Until}) {
				d.folded.Close(nil, []model.TrackClosure{c})
			}
		}
	}
}

// trips yields every train with its request. A fixed one has -1 less its index in Fixed instead.
func (d *draft) trips(yield func(request int, trip model.Trip) bool) {
	for n, trip := range d.fixed {
		if !yield(-1-n, trip) {
			return
		}
	}
	for i, paths := range d.paths {
		for _, path := range paths {
			if !yield(i, model.Trip{Service: d.requests[i].Service, Path: path}) {
				return
			}
		}
	}
}

// regularise opens a move that makes copies of one train for the focus's request, and for a few that it meets.
func (d copier) regularise(in *part, f *focus) bool {
	const mostOthers = 3
	nearby := d.neighbours(in, f)
	d.open(f.request)
	slices.SortStableFunc(nearby, func(a, b neighbour) int { return cmp.Compare(a.distance, b.distance) })
	for _, n := range nearby[:min(len(nearby), d.random.IntN(2*mostOthers+1))] {
		if len(d.touched) <= mostOthers {
			d.open(n.request)
		}
	}
	requests := slices.Clone(d.touched)
	d.random.Shuffle(len(requests), func(a, b int) { requests[a], requests[b] = requests[b], requests[a] })
	for _, i := range requests {
		d.dropAll(i)
	}
	for _, i := range requests {
		r := &d.requests[i]
		level := len(d.before[i])
		if r.Every > 0 {
			d.placeRow(i, &style{packing: packFast})
			continue
		}
		offsets := make([]int, level)
		last := r.End
		for k := range offsets {
			offsets[k] = r.Service.Step.Up(r.slotStart(k, level) - r.Start)
			last = min(last, r.slotStart(k+1, level)-1-offsets[k])
		}
		want := finder.Aim{
			First:  r.Start,
			Last:   last,
			Target: r.Start + d.random.IntN(r.span()/max(level, 1)+1),
			Pull:   offPatternCost,
		}
		if level > 0 && (!d.placeCopies(i, offsets, offsets, want) || len(d.paths[i]) < level) {
			return false
		}
	}
	return d.endMove()
}
