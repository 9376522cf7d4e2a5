// Package anneal dispatches trains that have a choice of routes over exclusive resources.
//
// It is simulated annealing over a large neighbourhood. A move takes a stretch of a few trains out of
// the order on every resource, lets the others close up, and puts each back by a path search that may
// also go ahead of another train, at the price of holding it up. Only the events that move are timed
// again, so a move costs O(k log k) for those k, whatever the size of the problem.
package anneal

import "slices"

// A Problem is trains, each of which goes from its first operation to its last.
type Problem struct {
	Trains    [][]Operation
	Resources int
	Links     []Link
}

// An Operation lasts until the train's next one starts. The last never ends.
type Operation struct {
	Earliest, Duration int
	Uses               []Use
	Next               []int // alternatives, later in the train's list
	Penalties          []Penalty
	// Latest, if not nil, is the last second at which it may start.
	Latest *int
}

// A Use keeps other trains off a resource until Release after the operation ends, or after it starts if it is
// Momentary.
type Use struct {
	Resource, Release int
	Momentary         bool
}

// A Penalty is what a start at Due or later costs: Once, and Weight for each second.
type Penalty struct{ Due, Weight, Once int }

// An Event is the start of an operation.
type Event struct{ Train, Operation, Time int }

// Horizon is later than any time of a problem.
const Horizon = 1 << 31

// overdue is the cost of each second beyond an operation's Latest. The search may pass through such timetables.
const overdue = 1 << 20

// An op is an operation of the flattened problem, in which every train has an empty one before its first and after its
// last.
type op struct {
	earliest, duration int64
	train              int32
	claims, end        int32 // its claims are those from one up to the other
	next               []int32
	penalties          []Penalty
}

type claim struct {
	op, train, resource int32
	momentary           bool
	release             int64
}

// A layout is a problem flattened. Workers share it.
type layout struct {
	*Problem
	ops    []op
	claims []claim
	first  []int32 // each train's first op, and the total at the end
	// linkEnds is by op, and nil for a problem with no links.
	linkEnds [][]linkEnd
}

func flatten(p *Problem) *layout {
	l := &layout{Problem: p}
	for t, operations := range p.Trains {
		start := int32(len(l.ops))
		last := Operation{}
		if len(operations[len(operations)-1].Uses) > 0 {
			last.Earliest = 2 * Horizon
		}
		l.first = append(l.first, start)
		l.add(t, Operation{}, start+1)
		for i, operation := range operations {
			var next []int32
			for _, n := range operation.Next {
				next = append(next, start+1+int32(n))
			}
			if i == len(operations)-1 {
				next = []int32{start + int32(i) + 2}
			}
			l.add(t, operation, next...)
		}
		l.add(t, last)
	}
	l.first = append(l.first, int32(len(l.ops)))
	l.addLinks()
	return l
}

func (l *layout) add(train int, operation Operation, next ...int32) {
	own := op{
		earliest:  int64(operation.Earliest),
		duration:  int64(operation.Duration),
		train:     int32(train),
		claims:    int32(len(l.claims)),
		next:      next,
		penalties: operation.Penalties,
	}
	for _, use := range operation.Uses {
		l.claims = append(l.claims, claim{
			int32(len(l.ops)), own.train, int32(use.Resource), use.Momentary, int64(use.Release),
		})
	}
	own.end = int32(len(l.claims))
	if operation.Latest != nil {
		own.penalties = append(slices.Clip(own.penalties), Penalty{Due: *operation.Latest, Weight: overdue})
	}
	l.ops = append(l.ops, own)
}

func (o *op) penalty(time int64) (cost int64) {
	for _, f := range o.penalties {
		if late := time - int64(f.Due); late >= 0 {
			cost += min(late, 1<<30)*int64(f.Weight) + int64(f.Once)
		}
	}
	return cost
}

// A key is a time with a rank among the events of that second, so that no event has the key of one that it follows.
type key int64

const (
	rankBits     = 20
	never    key = 1 << 62
	none         = -1
)

func keyAt(time int64) key { return key(time << rankBits) }
func (k key) time() int64  { return int64(k) >> rankBits }

func (k key) plus(seconds int64) key {
	if seconds == 0 {
		return k + 1
	}
	return keyAt(k.time() + seconds)
}
