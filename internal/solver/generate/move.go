package generate

import (
	"cmp"
	"slices"
	"sort"

	"github.com/railtime/railtime/internal/solver/model"
)

// How often a move does each thing. The shares were found by trial on the benchmarks, and none is critical.
const (
	unservedFirstPercent  = 30 // it picks among the requests that have no train at all
	alongWholeWayPercent  = 50 // it makes room along the whole way, not at one station
	newPhasePercent       = 50 // an empty request starts at another phase
	packTightlyPercent    = 20 // polishing packs trains as growing does
	packInHurryPercent    = 50 // packed trains leave each station as soon as they can
	lookFurtherPercent    = 30 // polishing also tries for more trains nearby
	openNeighbourPercent  = 50 // a nearby request that lacks trains joins the move
	addATrainPercent      = 25 // a request other than the focus tries for one more
	dropATrainPercent     = 20 // a request of a thinned plan gives one up
	orderByTimePercent    = 70 // even slots are refilled in order of time
	orderByRequestPercent = 50 // the rest are refilled request by request
	focusFirstPercent     = 50 // the focus is refilled first
	regularisePercent     = 10 // polishing makes copies of one train, for a request that is not regular
	atFaultPercent        = 85 // it starts where the vehicles have a fault, if they have any
	unchangedFirstPercent = 60 // a revision first puts back the trains that can stay as they were
	strayPercent          = 40 // a revision puts changed trains wherever they fit, and not near their old times
	redoRequestPercent    = 25 // polishing takes out a whole request
)

type neighbour struct {
	request  int
	path     model.Path
	distance int
}

// A part is the requests that one worker may change.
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
	unservedOnly := d.chance(unservedFirstPercent)
	if !slices.ContainsFunc(in.members, func(i int) bool { return len(d.paths[i]) < d.requests[i].most }) {
		return i
	}
	for try := range tries {
		if kept := len(d.paths[i]); kept == 0 || (kept < d.requests[i].most && (!unservedOnly || try > tries/2)) {
			break
		}
		i = in.members[d.random.IntN(len(in.members))]
	}
	return i
}

func (d *draft) pickFocus(in *part, growing bool) focus {
	i := d.pickRequest(in, growing)
	departure, isUnsettled := 0, false
	if d.Histories != nil {
		if open, time, found := d.pickUnsettled(in, growing); found {
			i = open
			departure = time
			isUnsettled = true
		}
	}
	r := &d.requests[i]
	f := focus{
		request:   i,
		route:     r.route,
		departure: r.Start + d.random.IntN(r.span()),
		wholeWay:  d.chance(alongWholeWayPercent),
		cycle:     d.cycle,
	}
	f.call = d.random.IntN(len(r.ideal))
	if paths := d.paths[i]; isUnsettled {
		f.departure = departure
	} else if !growing && len(paths) > 0 {
		f.departure = paths[d.random.IntN(len(paths))].Departure()
	}
	if c, exists := d.anyCulprit(); exists && d.chance(atFaultPercent) {
		f.request = c.request
		f.route = d.requests[c.request].route
		f.departure = c.path.Departure()
		f.call = int(f.nearest[c.station])
	}
	return f
}

// around returns the requests whose trains can be about at the same time as the focus.
func (d *draft) around(f *focus) (first, end int) {
	until := f.departure + d.longest
	if c := d.cycle; c.Period > 0 && (until > c.Hours.From+c.Period || f.departure-d.longest < c.Hours.Until-c.Period) {
		return 0, len(d.requests)
	}
	first = sort.Search(len(d.requests), func(i int) bool { return d.requests[i].Start >= f.departure-d.longest })
	return first, sort.Search(len(d.requests), func(i int) bool { return d.requests[i].Start > until })
}

// neighbours lists the trains around the focus, with their distances a little blurred.
func (d *draft) neighbours(in *part, f *focus) []neighbour {
	nearby := d.nearby[:0]
	blur := 1 + d.random.IntN(600)
	first, end := d.around(f)
	for i := first; i < end; i++ {
		if o := d.overlap(f.route, d.requests[i].route); in.has[i] && o.any {
			shift := f.shift(&d.requests[i])
			for _, path := range d.paths[i] {
				nearby = append(nearby, neighbour{
					i, path, f.distance(&d.requests[i], o, path, shift) + d.random.IntN(blur),
				})
			}
		}
	}
	d.finder.Steps += len(nearby)
	d.nearby = nearby
	return nearby
}

func (d *draft) indexOf(request int, path model.Path) int {
	return slices.IndexFunc(d.paths[request], func(p model.Path) bool { return samePath(p, path) })
}

// makeRoom drops the trains nearest to the focus, and returns when they passed it.
func (d *draft) makeRoom(in *part, f *focus, trains int) model.Interval {
	nearby := d.neighbours(in, f)
	passed := model.Interval{From: f.time(), Until: f.time()}
	for range min(trains, len(nearby)) {
		nearest := 0
		for n := range nearby {
			if nearby[n].distance < nearby[nearest].distance {
				nearest = n
			}
		}
		n := nearby[nearest]
		nearby[nearest].distance = model.Never
		d.drop(n.request, d.indexOf(n.request, n.path))
		time := n.path.Departure() + f.offset(&d.requests[n.request])
		passed = model.Interval{From: min(passed.From, time), Until: max(passed.Until, time)}
	}
	return passed
}

func (d *draft) pickStyle(f focus, passed model.Interval, growing bool) *style {
	const elbowRoom = 900
	how := &style{
		focus:   f,
		around:  model.Interval{From: passed.From - elbowRoom, Until: passed.Until + elbowRoom},
		phase:   -1,
		packing: spread,
	}
	how.strays = d.Histories != nil && d.chance(strayPercent)
	if how.strays && d.chance(50) { // the room that it needs may be far away
		how.around = model.Interval{}
	}
	if d.chance(newPhasePercent) {
		how.phase = d.random.IntN(phaseSteps)
	}
	if growing || how.strays || d.chance(packTightlyPercent) {
		how.packing = []packing{packEarly, packEarly, packEarly, packLate, packLate, packFast}[d.random.IntN(6)]
		how.pull = 100 << d.random.IntN(7)
		how.hurry = d.chance(packInHurryPercent)
	}
	return how
}

// listVacancies says which trains the move will try to put in: those that it dropped, and more.
func (d *draft) listVacancies(in *part, f *focus, growing bool) []vacancy {
	d.open(f.request)
	if first, end := d.around(f); growing || d.chance(lookFurtherPercent) {
		for i := first; i < end; i++ {
			r := &d.requests[i]
			departure := f.time() - f.offset(r)
			near := departure >= r.Start-600 && departure < r.End+600 && d.overlap(f.route, r.route).any
			if in.has[i] && near && len(d.paths[i]) < r.most && d.chance(openNeighbourPercent) {
				d.open(i)
			}
		}
	}
	const boldPercent = 25 // of changes that go further than one train
	clear(d.levels)
	vacancies := d.vacancies[:0]
	for _, i := range d.touched {
		level := len(d.before[i])
		most := d.requests[i].most
		if d.requests[i].Every > 0 {
			d.dropAll(i)
			d.levels[i] = most
			vacancies = append(vacancies, vacancy{request: i, level: 1})
			continue
		}
		switch {
		case level < most && ((i == f.request && growing) || d.chance(addATrainPercent)):
			level++
			if d.chance(boldPercent) {
				level += d.random.IntN(most - level + 1)
			}
		case level > 1 && level > len(d.paths[i]) && d.chance(dropATrainPercent) && d.thinned:
			level--
			if d.chance(boldPercent) {
				level -= d.random.IntN(level)
			}
		}
		d.levels[i] = level
		if d.Even {
			r := &d.requests[i]
			vacancies = d.setSlots(i, r.resized(r.slotsFor(d.before[i]), level), vacancies)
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
	byTime := d.Even && d.chance(orderByTimePercent)
	byRequest := d.chance(orderByRequestPercent)
	focusFirst := d.chance(focusFirstPercent)
	salt := d.random.Uint32() | 1
	for n := range vacancies {
		v := &vacancies[n]
		r := &d.requests[v.request]
		switch {
		case byTime:
			v.order = r.slotStart(v.slot, v.level) + how.focus.offset(r) + d.random.IntN(r.span()/v.level+1)
			if how.packing == packLate {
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
	if r := &d.requests[f.request]; !growing && d.slotted(f.request) && r.formers == nil &&
		!r.regular(d.paths[f.request]) &&
		d.chance(regularisePercent) {
		return d.copies().regularise(in, &f)
	}
	if !growing && d.chance(redoRequestPercent) {
		trains /= 2
		for len(d.paths[f.request]) > 0 && len(d.paths[f.request]) <= 12 {
			d.drop(f.request, 0)
		}
	}
	wholeRequest := d.opened[f.request]
	how := d.pickStyle(f, d.makeRoom(in, &f, trains), growing)
	if wholeRequest {
		how.around = model.Interval{}
		how.packing = spread
	}
	vacancies := d.listVacancies(in, &f, growing)
	d.order(vacancies, how)
	if d.Histories != nil && d.chance(unchangedFirstPercent) {
		vacancies = d.restoring().unchangedFirst(vacancies)
		how.movesTheRest = true
	}

	spare := mayLose
	for _, i := range d.touched {
		spare += (d.levels[i] - len(d.before[i])) * d.requests[i].Service.Weight
	}
	for n, v := range vacancies {
		failedBefore := v.slot < 0 &&
			slices.ContainsFunc(vacancies[:n], func(old vacancy) bool {
				return old.request == v.request && old.level < 0
			})
		if failedBefore || !d.fill(v, how) {
			vacancies[n].level = -1
			spare -= d.requests[v.request].Service.Weight * max(d.levels[v.request]*min(d.requests[v.request].Every,
				1), 1)
			if spare < 0 && len(d.before[f.request]) > 0 {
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
	return d.endMove()
}
