package solver

import (
	"context"
	"slices"
)

// A goal is what one round of moves is for.
type goal struct {
	growing bool // more trains, rather than tidier ones
	heat    int  // how readily a move that loses a train is kept
	steps   int
	weight  int // growing stops here
}

// search makes moves within a part, and returns the best timetable that it passed through.
func (d *draft) search(ctx context.Context, in *part, aim goal) (layout, score) {
	best, bestScore := slices.Clone(d.paths), d.total
	d.thinned = aim.growing || slices.ContainsFunc(in.members, func(i int) bool { return len(d.paths[i]) < d.requests[i].Count })
	start := d.finder.steps
	for moves := 0; len(in.members) > 0 && d.finder.steps-start < aim.steps && (moves%16 > 0 || ctx.Err() == nil); moves++ {
		old, mayLose := d.total, 0
		if aim.growing && d.random.IntN(1000) < Tune[0]*aim.heat {
			mayLose = d.requests[in.members[d.random.IntN(len(in.members))]].Service.Weight
		}
		slack := int64(d.random.IntN(Tune[1]+1)) * 1000
		if !aim.growing {
			slack = int64(d.random.IntN(Tune[2]+1)) * 1000 * int64(aim.steps-(d.finder.steps-start)) / int64(aim.steps) / 4
		}
		if !d.move(in, aim.growing, mayLose) || !aim.accepts(d.total.minus(old), mayLose, slack) {
			d.undo()
			continue
		}
		d.commit()
		if d.total.beats(bestScore) {
			copy(best, d.paths)
			bestScore = d.total
			if aim.growing && bestScore.served == len(d.requests) && bestScore.weight >= aim.weight {
				break
			}
		}
	}
	return best, bestScore
}

// accepts decides on a change. While growing, less extra time stands in for more room.
func (g goal) accepts(change score, mayLose int, slack int64) bool {
	switch {
	case change.served != 0:
		return change.served > 0
	case change.weight != 0:
		return change.weight >= -mayLose
	case g.growing:
		return change.extra <= slack
	}
	return change.untidy <= slack
}

var Tune = [12]int{2, 600, 60, 8, 1, 0, 3, 30}
