package generate

import (
	"math/rand/v2"
	"slices"

	"github.com/railtime/railtime/internal/solver/fleet"
	"github.com/railtime/railtime/internal/solver/model"
	finder "github.com/railtime/railtime/internal/solver/path"
)

// A layout is the paths of each request, by departure. Its lists and paths are never changed
// in place, so a shallow copy is a snapshot.
type layout [][]model.Path

// A draft is a valid timetable that one worker is working on. Between moves it keeps every rule.
type draft struct {
	*prepared
	finder finder.Finder
	random *rand.Rand
	// softensWindows sets the workers apart: in a tight plan one softens windows, and the other exchanges trains and
	// tries harder.
	softensWindows bool

	paths  layout
	scores []score
	// totalBefore is the total before the open move.
	total, totalBefore score
	// joint is the part of the total that no one request has: connections and vehicles.
	joint, jointBefore jointScore
	stale              bool // joint is out of date
	madeByFeed         []int
	yard               *fleet.Yard
	// aim is what the open move is for. With it a move can give up before the vehicles are planned.
	aim       goal
	stepsOwed int
	// thinned is true while some request is short of trains, so that cuts may move about.
	thinned bool

	// What the open move has changed, for undoing it.
	touched []int
	before  layout
	opened  []bool

	scratch
}

// A jointScore also has the faults of the vehicles, and the steps that it took to find them.
type jointScore struct {
	score
	faulty []fleet.Fault
	steps  int
}

// mostLabels keeps a search on a long route short. A move that misses a path is soon followed by another.
const mostLabels = 12_000

func newDraft(p *prepared, seed, worker uint64) *draft {
	n := len(p.requests)
	d := &draft{
		prepared: p,
		finder: finder.Finder{
			Occupancy:  finder.NewOccupancy(p.Network, p.pools),
			MaxExtra:   p.MaxExtra,
			MostLabels: mostLabels,
		},
		softensWindows: worker == 0,
		random:         rand.New(rand.NewPCG(seed, worker)),
		paths:          make(layout, n),
		scores:         make([]score, n),
		before:         make(layout, n),
		opened:         make([]bool, n),
		madeByFeed:     slices.Repeat([]int{uncounted}, len(p.feeds)),
	}
	d.levels = map[int]int{}
	d.overlaps = map[[2]*route]overlap{}
	d.finder.Cycle = p.cycle
	d.yard = fleet.NewYard(&p.Fleet, p.Network, &d.finder, p.hours.Until)
	for _, trip := range p.fixed {
		d.finder.Add(trip)
	}
	d.finder.Close(p.Closures, p.TrackClosures)
	for i := range p.requests {
		d.rescore(i)
	}
	d.stale = true
	d.commit()
	return d
}

func (d *draft) rescore(i int) {
	var previous []model.Path
	r := &d.requests[i]
	if r.before >= 0 {
		previous = d.paths[r.before]
	}
	s := d.score(r, d.paths[i], previous).plus(r.continuity(d.paths[i]))
	d.total = d.total.minus(d.scores[i]).plus(s)
	d.scores[i] = s
	d.finder.Steps += 1 + len(d.paths[i])/4
}

func (d *draft) rescoreRequests() {
	for _, i := range d.touched {
		d.rescore(i)
		if after := d.requests[i].after; after >= 0 && !d.opened[after] {
			d.rescore(after)
		}
	}
}

func (d *draft) rescoreTouched() {
	d.rescoreRequests()
	if !d.stale || !d.joined() {
		return
	}
	start := d.finder.Steps
	joint := jointScore{score: score{connections: d.transfers().connectionsMade()}}
	if d.Fleet.Counted {
		outcome := d.yard.Try(d.fleetTrains)
		joint.faulty = outcome.Faults
		joint.faults = len(outcome.Faults)
		joint.untidy = d.costOf(outcome)
		joint.unfair = joint.untidy
	}
	joint.steps = d.finder.Steps - start
	d.setJoint(joint)
}

// endMove scores an open move, and reports false if it gave up on one that has no hope.
// Planning the vehicles costs more than most moves do.
func (d *draft) endMove() bool {
	if d.Fleet.Counted && d.aim.steps > 0 && !d.aim.growing && d.joint.faults == 0 {
		d.rescoreRequests()
		change := d.total.minus(d.totalBefore)
		isNearer := change.changed < 0 || change.shift < 0
		mayPay := change.weight > 0 || change.untidy <= d.aim.slack || len(d.feeds) > 0 || isNearer ||
			(change.weight == 0 && change.untidy < 2*vehicleCost && d.chance(25))
		if change.weight < 0 || !mayPay {
			return false
		}
	}
	d.mendVehicles()
	return true
}

func (d *draft) setJoint(joint jointScore) {
	d.total = d.total.minus(d.joint.score).plus(joint.score)
	d.joint = joint
	d.stale = false
}

// open makes a request part of the move, with a list of its own to change.
func (d *draft) open(i int) {
	if !d.opened[i] {
		d.opened[i] = true
		d.before[i] = d.paths[i]
		d.touched = append(d.touched, i)
		d.paths[i] = append(make([]model.Path, 0, len(d.paths[i])+1), d.paths[i]...)
	}
}

// noteChange marks what depends on a request's trains as out of date.
func (d *draft) noteChange(i int) {
	d.stale = true
	for _, own := range d.requests[i].roles {
		d.madeByFeed[own.feed] = uncounted
	}
}

func (d *draft) occupy(i int, path model.Path, add bool) {
	d.finder.Update(model.Trip{Service: d.requests[i].Service, Path: path}, add)
	d.finder.Steps += 2 * len(path)
	d.noteChange(i)
	for range d.cycle.Repeats(path) {
		d.finder.Steps += 2 * len(path)
	}
}

func (d *draft) insert(i int, path model.Path) {
	d.open(i)
	at, _ := slices.BinarySearchFunc(d.paths[i], path, func(a, b model.Path) int {
		return a.Departure() - b.Departure()
	})
	d.paths[i] = slices.Insert(d.paths[i], at, path)
	d.occupy(i, path, true)
}

func (d *draft) drop(i, at int) {
	d.open(i)
	d.occupy(i, d.paths[i][at], false)
	d.paths[i] = slices.Delete(d.paths[i], at, at+1)
}

// commit ends the move and keeps it.
func (d *draft) commit() {
	d.rescoreTouched()
	for _, i := range d.touched {
		d.opened[i] = false
	}
	d.touched = d.touched[:0]
	d.jointBefore = d.joint
	d.totalBefore = d.total
}

// undo ends the move and takes it back.
func (d *draft) undo() {
	d.replace(d.touched, d.before)
	d.setJoint(d.jointBefore)
	d.commit()
}

// adopt makes the draft the same as a snapshot, from this worker or another.
func (d *draft) adopt(snapshot layout) {
	for i := range snapshot {
		if !slices.EqualFunc(d.paths[i], snapshot[i], samePath) {
			d.open(i)
		}
	}
	d.replace(d.touched, snapshot)
	d.commit()
}

func samePath(a, b model.Path) bool { return &a[0] == &b[0] }

func (d *draft) replace(requests []int, with layout) {
	eachMissing := func(from, in layout, add bool) {
		for _, i := range requests {
			next := 0
			for _, path := range from[i] {
				for next < len(in[i]) && in[i][next].Departure() < path.Departure() {
					next++
				}
				if !holdsPath(in[i][next:], path) {
					d.occupy(i, path, add)
				}
			}
		}
	}
	eachMissing(d.paths, with, false)
	eachMissing(with, d.paths, true)
	for _, i := range requests {
		d.paths[i] = with[i]
	}
}

// holdsPath looks for a path among the first ones of a list, which leave at its time.
func holdsPath(list []model.Path, path model.Path) bool {
	for _, other := range list {
		if samePath(other, path) || other.Departure() > path.Departure() {
			return samePath(other, path)
		}
	}
	return false
}

// place finds a path for one more train of a request, and reports whether there was one.
func (d *draft) place(i int, want finder.Aim) bool {
	const mostSpan = 400_000 // seconds of window times calls
	r := &d.requests[i]
	var path model.Path
	if reach := mostSpan / len(r.ideal); want.Last-want.First > 4*reach { // on a long route, near the target first
		near := want
		target := min(max(want.Target, want.First), want.Last)
		near.First = max(want.First, target-reach)
		near.Last = min(want.Last, target+reach)
		path = d.transfers().findConnecting(&d.finder, r, near, []int{0})
	}
	if path == nil {
		path = d.transfers().findConnecting(&d.finder, r, want, []int{0})
	}
	if path == nil || d.finder.ClashesWithItself(model.Trip{Service: r.Service, Path: path}, d.apart) {
		return false
	}
	d.insert(i, path)
	return true
}

func (d *draft) chance(percent int) bool { return d.random.IntN(100) < percent }
