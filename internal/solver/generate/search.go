package generate

import (
	"context"
	"slices"
)

// A goal is what one round of moves is for.
type goal struct {
	growing bool  // more trains, rather than tidier ones
	tight   bool  // a small plan has no easy gain left, and its trains may be packed at the cost of regularity
	heat    int   // of a thousand moves that lose a train, so many are kept
	slack   int64 // the untidiness that a move may add at the start of the round, and still be kept
	// connecting is for more connections, and a move may then lose up to mayMiss of their weight.
	connecting bool
	mayMiss    int
	steps      int
	full       score // growing stops here
	// wanders lets a move of a revision add shift, if it changes no more trains.
	wanders bool
}

// shiftingPercent is the share of the work that goes to shifting inserts while growing. They pay best in a tight
// plan, and in a huge one a single shifting insert would take a whole round.
func (p *prepared) shiftingPercent(aim goal) int {
	switch {
	case aim.tight:
		return 70
	case p.calls < hugeCalls:
		return 30
	}
	return 0
}

// slides reports whether whole requests are worth moving, and slidePercent is how often they then are.
func (p *prepared) slides() bool { return p.Fleet.Counted && p.Even }

const slidePercent = 40

// reconnectPercent is how often polishing moves the trains of a connection together.
const reconnectPercent = 30

// regrowingPercent is the share of the work that goes to regrowing.
const regrowingPercent = 40

// search makes moves within a part, and returns the best timetable that it passed through.
// While growing it keeps any move that loses no weight, and so wanders among equals.
func (d *draft) search(ctx context.Context, in *part, aim goal) (layout, score) {
	best := slices.Clone(d.paths)
	bestScore := d.total
	d.thinned = aim.growing ||
		slices.ContainsFunc(in.members, func(i int) bool { return len(d.paths[i]) < d.requests[i].Count })
	canShift := aim.growing && slices.ContainsFunc(in.members, func(i int) bool { return !d.requests[i].pinned })
	d.aim = aim
	// One regrowing can take longer than a round. The next round pays for that.
	if d.Fleet.Counted {
		paid := min(d.stepsOwed, aim.steps)
		aim.steps -= paid
		end := d.finder.Steps + aim.steps
		defer func() { d.stepsOwed += max(d.finder.Steps-end, 0) - paid }()
	}
	defer func() { d.aim = goal{} }()
	start := d.finder.Steps
	spentShifting := 0
	spentRegrowing := 0
	for spent := 0; len(in.members) > 0 && spent < aim.steps && ctx.Err() == nil; spent = d.finder.Steps - start {
		old := d.total
		mayLose := 0
		if d.random.IntN(1000) < aim.heat {
			mayLose = d.requests[in.members[d.random.IntN(len(in.members))]].Service.Weight
		}
		var moved bool
		switch {
		case aim.connecting || (!aim.growing && d.seeksConnections() && d.chance(reconnectPercent)):
			moved = d.reconnect(in)
		case canShift && 100*spentShifting < d.shiftingPercent(aim)*spent:
			moved = d.insertWithShifts(ctx, in, aim.tight, mayLose)
			spentShifting += d.finder.Steps - start - spent + 1
		case aim.growing && d.slides() && 100*spentRegrowing < regrowingPercent*spent:
			d.regrow(ctx, in, mayLose)
			spentRegrowing += d.finder.Steps - start - spent + 1
			moved = true
		case d.slides() && d.chance(slidePercent):
			moved = d.slideAround(in, aim.growing)
		default:
			moved = d.move(in, aim.growing, mayLose)
		}
		slack := d.random.Int64N(aim.slack+1) * int64(aim.steps-spent) / int64(aim.steps)
		change := d.total.minus(old)
		if aim.mayMiss > 0 && change.connections < 0 {
			change.connections += d.random.IntN(1 + d.random.IntN(2*aim.mayMiss+1))
		}
		if d.Histories != nil && !d.SeeksConnections && change.connections > 0 && change.changed > 0 {
			change.connections = 0
		}
		if !moved || !aim.accepts(change, mayLose, slack) {
			d.undo()
			continue
		}
		d.commit()
		if d.total.beats(bestScore) {
			copy(best, d.paths)
			bestScore = d.total
			if aim.growing && bestScore.compareSize(aim.full) >= 0 {
				break
			}
		}
	}
	return best, bestScore
}

func (g goal) accepts(change score, mayLose int, slack int64) bool {
	switch {
	case change.faults != 0:
		return change.faults < 0
	case change.formers != 0:
		return change.formers > 0
	case change.served != 0:
		return change.served > 0
	case change.weight != 0:
		return change.weight >= -mayLose
	case change.connections != 0 && !g.growing:
		return change.connections > 0
	case g.growing || g.connecting:
		return true
	case change.changed != 0:
		return change.changed < 0
	case change.shift != 0:
		return change.shift < 0 || g.wanders
	}
	return change.untidy <= slack
}

func (p *prepared) seeksConnections() bool {
	return len(p.feeds) > 0 && (p.Histories == nil || p.SeeksConnections)
}
