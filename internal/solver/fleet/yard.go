package fleet

import (
	"cmp"
	"iter"
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
	finder "github.com/railtime/railtime/internal/solver/path"
)

// A Yard plans vehicles among the trains of a path finder. It reuses its memory, and is not safe for concurrent use.
type Yard struct {
	rules   *Rules
	network *model.Network
	finder  *finder.Finder
	// until is when the last train of a day that stands alone is surely in.
	until int

	// runs are the trains by departure, and then the empty runs.
	runs   []run
	trains int
	nights []night
	faults []Fault
	// inSidings holds, by station, the times for which vehicles are in its sidings.
	inSidings [][]model.Interval
	ample     []bool // by station: its sidings are never full
	// undo takes back each change to all of these and to the finder, from the last to the first.
	undo []func()

	given   []Train
	order   []int64   // each departure with its index in given, packed so that they sort quickly
	waiting [][]runID // by station
	ways    wayFinder
}

// NewYard returns a yard for the trains that are in a finder at any time. They are all over by until.
func NewYard(rules *Rules, network *model.Network, in *finder.Finder, until int) *Yard {
	y := &Yard{
		rules:     rules,
		network:   network,
		finder:    in,
		until:     until,
		inSidings: make([][]model.Interval, len(network.Stations)),
		waiting:   make([][]runID, len(network.Stations)),
		ways:      newWayFinder(rules),
	}
	for station := range network.Stations {
		y.ample = append(y.ample, rules.hasAmpleSidings(station))
	}
	return y
}

// Try works out the vehicles of some trains, which are in the finder. It leaves the finder as it was.
func (y *Yard) Try(trains iter.Seq[Train]) Outcome {
	defer y.rollBack(0)
	return y.plan(trains)
}

// plan gives each train the vehicle that needs no empty run, if there is one. Only the duties that
// this leaves are then joined by empty runs, and those that are still left are put away for the night.
func (y *Yard) plan(trains iter.Seq[Train]) Outcome {
	y.load(trains)
	turns := y.matchAtStations()
	slices.SortFunc(turns, func(a, b turn) int { return cmp.Or(y.waitOf(a)-y.waitOf(b), int(a.in-b.in)) })
	if y.rules.EmptyRuns == nil {
		y.joinAll(turns)
		y.stableWhereTheyAre()
	} else {
		y.joinWithEmptyRuns(turns)
		y.stableWithEmptyRuns()
	}
	outcome := Outcome{Vehicles: y.countFleet()}
	for i := y.trains; i < len(y.runs); i++ {
		outcome.EmptyMetres += y.runs[i].emptyMetres
	}
	outcome.Faults = slices.Clone(y.faults)
	slices.SortStableFunc(outcome.Faults, func(a, b Fault) int {
		return a.Train.Path.Departure() - b.Train.Path.Departure()
	})
	return outcome
}

func (y *Yard) load(trains iter.Seq[Train]) {
	const stepsPerTrain = 10
	const indexBits = 24
	y.given = slices.AppendSeq(y.given[:0], trains)
	y.order = y.order[:0]
	for index, train := range y.given {
		y.order = append(y.order, int64(train.Path.Departure())<<indexBits+int64(index))
	}
	slices.Sort(y.order)
	y.runs = y.runs[:0]
	for _, key := range y.order {
		y.addRun(y.given[key&(1<<indexBits-1)])
	}
	y.trains = len(y.runs)
	y.finder.Steps += stepsPerTrain * y.trains
}

func (y *Yard) addRun(train Train) runID {
	id := runID(len(y.runs))
	y.runs = append(y.runs, run{Train: train, before: noRun, next: noRun})
	r := &y.runs[id]
	r.first = stand{in: noRun, out: id, pool: r.start().Track, isOwn: true}
	r.last = stand{in: id, out: noRun, pool: r.end().Track, isOwn: true}
	return id
}

// mark returns a state that rollBack can return to.
func (y *Yard) mark() int { return len(y.undo) }

func (y *Yard) rollBack(mark int) {
	for _, takeBack := range slices.Backward(y.undo[mark:]) {
		takeBack()
	}
	clear(y.undo[mark:])
	y.undo = y.undo[:mark]
}

func (y *Yard) onUndo(takeBack func()) { y.undo = append(y.undo, takeBack) }

// attempt keeps the changes of a step only if the step succeeds.
func (y *Yard) attempt(step func() bool) bool {
	mark := y.mark()
	if step() {
		return true
	}
	y.rollBack(mark)
	return false
}

func (y *Yard) blame(kind FaultKind, id runID) {
	r := &y.runs[id]
	station := r.origin()
	if kind == NoRoomAfter {
		station = r.terminus()
	}
	// An empty run is there only for the train that its vehicle works next, or has just worked.
	for r.isEmpty && r.next != noRun {
		r = &y.runs[r.next]
	}
	for r.isEmpty && r.before != noRun {
		r = &y.runs[r.before]
	}
	y.faults = append(y.faults, Fault{kind, r.Train, station})
	y.onUndo(func() { y.faults = y.faults[:len(y.faults)-1] })
}
