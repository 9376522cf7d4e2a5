package solver

import (
	"cmp"
	"slices"
	"sort"
)

// A focus is the place and time around which a move makes room: an imagined train of one
// request, seen at one of its stations or along its whole way.
type focus struct {
	request   int
	service   *Service
	ideal     Path
	departure int
	station   int
	wholeWay  bool
	cycle     cycle
}

// callNear returns the call of a service that is nearest to a station.
func callNear(s *Service, station int) int { return min(max(s.callAt(station), 0), len(s.Calls)-1) }

func (f *focus) time() int { return f.departure + f.ideal[f.service.callAt(f.station)].Depart }

// offset is how long after leaving its origin a train of r is at the focus.
// It counts the whole days by which that train's repeat is nearer.
func (f *focus) offset(r *request) int {
	return r.ideal[callNear(r.Service, f.station)].Depart + f.shift(r)
}

// shift is the time from the trains of r to those of their repeats that are nearest to the focus.
func (f *focus) shift(r *request) int {
	if f.cycle.period == 0 {
		return 0
	}
	return f.cycle.nearest(f.time() - r.ideal[callNear(r.Service, f.station)].Depart - (r.Start+r.End)/2)
}

// distance is the time by which a path misses the focus.
func (f *focus) distance(s *Service, path Path, shift int) int {
	ahead := func(station int) int {
		return path[callNear(s, station)].Depart + shift - f.departure - f.ideal[callNear(f.service, station)].Depart
	}
	if !f.wholeWay {
		return abs(ahead(f.station))
	}
	low, high := s.span()
	ownLow, ownHigh := f.service.span()
	first, last := ahead(max(low, ownLow)), ahead(min(high, ownHigh))
	if (first < 0) != (last < 0) {
		return 0
	}
	return min(abs(first), abs(last))
}

type neighbour struct {
	request  int
	path     Path
	distance int
}

// A part is the requests that one lane may change.
type part struct {
	members []int
	has     []bool
}

// pickRequest picks at random. When growing, it picks one that lacks trains if there is any.
func (d *draft) pickRequest(in *part, growing bool) int {
	i := in.members[d.random.IntN(len(in.members))]
	if !growing {
		return i
	}
	const tries = 200
	unservedOnly := d.chance(30)
	if !slices.ContainsFunc(in.members, func(i int) bool { return len(d.paths[i]) < d.requests[i].most }) {
		return i
	}
	for try := range tries {
		if kept := len(d.paths[i]); kept == 0 || kept < d.requests[i].most && (!unservedOnly || try > tries/2) {
			break
		}
		i = in.members[d.random.IntN(len(in.members))]
	}
	return i
}

func (d *draft) pickFocus(in *part, growing bool) focus {
	i := d.pickRequest(in, growing)
	r := &d.requests[i]
	f := focus{request: i, service: r.Service, ideal: r.ideal, departure: r.Start + d.random.IntN(r.span()), wholeWay: d.chance(50), cycle: d.cycle}
	f.station = r.Service.Calls[d.random.IntN(len(r.ideal))].Station
	if paths := d.paths[i]; !growing && len(paths) > 0 {
		f.departure = paths[d.random.IntN(len(paths))].departure()
	}
	return f
}

// around returns the requests whose trains can be about at the same time as the focus.
func (d *draft) around(f *focus) (first, end int) {
	until := f.departure + d.longest
	if c := d.cycle; c.period > 0 && (until > c.hours.from+c.period || f.departure-d.longest < c.hours.until-c.period) {
		return 0, len(d.requests)
	}
	first = sort.Search(len(d.requests), func(i int) bool { return d.requests[i].Start >= f.departure-d.longest })
	return first, sort.Search(len(d.requests), func(i int) bool { return d.requests[i].Start > until })
}

// neighbours lists the trains around the focus, with their distances a little blurred.
func (d *draft) neighbours(in *part, f *focus) []neighbour {
	nearby, blur := d.nearby[:0], 1+d.random.IntN(600)
	first, end := d.around(f)
	for i := first; i < end; i++ {
		if service := d.requests[i].Service; in.has[i] && (service.Way == f.service.Way || d.waysMeet) {
			shift := f.shift(&d.requests[i])
			for _, path := range d.paths[i] {
				nearby = append(nearby, neighbour{i, path, f.distance(service, path, shift) + d.random.IntN(blur)})
			}
		}
	}
	d.finder.steps += len(nearby)
	d.nearby = nearby
	return nearby
}

func (d *draft) indexOf(request int, path Path) int {
	return slices.IndexFunc(d.paths[request], func(p Path) bool { return samePath(p, path) })
}

// makeRoom drops the trains nearest to the focus, and returns when they passed it.
func (d *draft) makeRoom(in *part, f *focus, trains int) interval {
	nearby := d.neighbours(in, f)
	passed := interval{f.time(), f.time()}
	for range min(trains, len(nearby)) {
		nearest := 0
		for n := range nearby {
			if nearby[n].distance < nearby[nearest].distance {
				nearest = n
			}
		}
		n := nearby[nearest]
		nearby[nearest].distance = never
		d.drop(n.request, d.indexOf(n.request, n.path))
		time := n.path.departure() + f.offset(&d.requests[n.request])
		passed = interval{min(passed.from, time), max(passed.until, time)}
	}
	return passed
}

func (d *draft) pickStyle(f focus, passed interval, growing bool) *style {
	const elbowRoom = 900
	how := &style{focus: f, around: interval{passed.from - elbowRoom, passed.until + elbowRoom}, phase: -1, packing: spread}
	if d.chance(50) {
		how.phase = d.random.IntN(phaseSteps)
	}
	if growing || d.chance(20) {
		how.packing = []packing{packEarly, packEarly, packEarly, packLate, packLate, packFast}[d.random.IntN(6)]
		how.pull, how.hurry = 100<<d.random.IntN(7), d.chance(50)
	}
	return how
}

// listVacancies says which trains the move will try to put in: those that it dropped, and more.
func (d *draft) listVacancies(in *part, f *focus, growing bool) []vacancy {
	d.open(f.request)
	if first, end := d.around(f); growing || d.chance(30) {
		for i := first; i < end; i++ {
			r := &d.requests[i]
			departure := f.time() - f.offset(r)
			near := departure >= r.Start-600 && departure < r.End+600 && (r.Service.Way == f.service.Way || d.waysMeet)
			if in.has[i] && near && len(d.paths[i]) < r.most && d.chance(50) {
				d.open(i)
			}
		}
	}
	const boldPercent = 25 // of changes that go further than one train
	clear(d.levels)
	vacancies := d.vacancies[:0]
	for _, i := range d.touched {
		level, most := len(d.before[i]), d.requests[i].most
		switch {
		case level < most && (i == f.request && growing || d.chance(25)):
			if level++; d.chance(boldPercent) {
				level += d.random.IntN(most - level + 1)
			}
		case level > 1 && level > len(d.paths[i]) && d.chance(20) && d.thinned:
			if level--; d.chance(boldPercent) {
				level -= d.random.IntN(level)
			}
		}
		d.levels[i] = level
		if d.Even {
			vacancies = d.setLevel(i, level, vacancies)
			continue
		}
		for range level - len(d.paths[i]) {
			vacancies = append(vacancies, vacancy{request: i, slot: -1, level: level})
		}
	}
	d.vacancies = vacancies
	return vacancies
}

// order sorts the vacancies: at random, by time, or request by request, which makes flights.
func (d *draft) order(vacancies []vacancy, how *style) {
	byTime, byRequest, focusFirst := d.Even && d.chance(70), d.chance(50), d.chance(50)
	salt := d.random.Uint32() | 1
	for n := range vacancies {
		v := &vacancies[n]
		r := &d.requests[v.request]
		switch {
		case byTime:
			if v.order = r.slotStart(v.slot, v.level) + how.focus.offset(r) + d.random.IntN(r.span()/v.level+1); how.packing == packLate {
				v.order = -v.order
			}
			continue
		case byRequest:
			v.order = int((uint32(v.request+1) * salt >> 8) % 1000)
		default:
			v.order = d.random.IntN(1000)
		}
		if focusFirst && v.request == how.focus.request {
			v.order -= 1000
		}
	}
	sortVacancies(vacancies)
}

// move takes some trains out and puts as many or more in. It leaves the move open, and reports
// false if it gave up because more than the weight that it may lose was already lost.
func (d *draft) move(in *part, growing bool, mayLose int) bool {
	f := d.pickFocus(in, growing)
	trains := 1 + d.random.IntN(1+d.random.IntN(12))
	if !growing && d.chance(25) {
		trains /= 2
		for len(d.paths[f.request]) > 0 && len(d.paths[f.request]) <= 12 {
			d.drop(f.request, 0)
		}
	}
	wholeRequest := d.opened[f.request]
	how := d.pickStyle(f, d.makeRoom(in, &f, trains), growing)
	if wholeRequest {
		how.around = interval{}
		how.packing = spread
	}
	vacancies := d.listVacancies(in, &f, growing)
	d.order(vacancies, how)

	spare := mayLose
	for _, i := range d.touched {
		spare += (d.levels[i] - len(d.before[i])) * d.requests[i].Service.Weight
	}
	for n, v := range vacancies {
		failedBefore := v.slot < 0 && slices.ContainsFunc(vacancies[:n], func(old vacancy) bool { return old.request == v.request && old.level < 0 })
		if failedBefore || !d.fill(v, how) {
			vacancies[n].level = -1
			if spare -= d.requests[v.request].Service.Weight; spare < 0 && len(d.before[f.request]) > 0 {
				return false
			}
		}
	}
	if d.Even {
		slices.SortFunc(d.touched, func(a, b int) int { return cmp.Compare(len(d.paths[a]), len(d.paths[b])) })
		for _, i := range d.touched {
			d.settle(i, d.levels[i], how)
		}
	}
	d.rescoreTouched()
	return true
}
