package infer

import (
	"slices"

	"github.com/railtime/railtime/internal/railway"
)

// A Section is what one must have.
type Section struct {
	Tracks, HeadwayS int
	// Needing are the pairs of trains for which it has more than a track each way.
	Needing [][2]*Train
	// MayBeSingle is set if opposing trains never meet on it.
	MayBeSingle bool
}

// A way is a section in one direction. It has one lane, or two.
type way struct {
	section   int
	runs      []*run
	headwayS  int
	needsLane bool // a second one, by the published times alone
}

// A run is one leg of a train.
type run struct {
	train *Train
	leg   int
	way   *way
	lane  int
}

func (r *run) entry() int { return r.train.Calls[r.leg].Departure + r.train.ShiftS }
func (r *run) exit() int  { return r.train.Calls[r.leg+1].Arrival + r.train.ShiftS }

func (r *run) isPublished() bool {
	return r.train.Calls[r.leg].IsPublished && r.train.Calls[r.leg+1].IsPublished && r.train.EveryS == 0
}

// gapS is the headway that two runs keep, from how much later one enters and leaves. It is below 0 for an overtake.
func gapS(entersLaterS, leavesLaterS int) int {
	return max(min(entersLaterS, leavesLaterS), min(-entersLaterS, -leavesLaterS))
}

// A pair is two runs on one way, with how much later the second enters and leaves.
type pair struct {
	first, second              *run
	entersLaterS, leavesLaterS int
}

func (p pair) gapS() int { return gapS(p.entersLaterS, p.leavesLaterS) }

func spansOf(runs []*run) []span {
	spans := make([]span, len(runs))
	for i, r := range runs {
		spans[i] = span{r.train, r.entry(), r.exit()}
	}
	return spans
}

// closerThan lists the pairs that keep less than a headway.
func (w *way) closerThan(headwayS int) (pairs []pair) {
	for _, m := range meetings(spansOf(w.runs), headwayS) {
		first := w.runs[m.first]
		second := w.runs[m.second]
		near := pair{
			first, second, second.entry() + m.days*dayS - first.entry(), second.exit() + m.days*dayS - first.exit(),
		}
		if near.gapS() < headwayS {
			pairs = append(pairs, near)
		}
	}
	return pairs
}

// ways holds the two of each section, out and then in.
type ways []*way

func newWays(rail *railway.Network, trains []*Train) ways {
	all := make(ways, 2*len(rail.Sections))
	for i := range all {
		all[i] = &way{section: i / 2, headwayS: leastHeadwayS}
	}
	for _, train := range trains {
		train.spreadPasses(rail)
		for leg := range train.Service.Links {
			w := all[2*train.Service.Section(leg)+railway.Way(train.Service.Over(leg))]
			own := &run{train: train, leg: leg, way: w}
			w.runs = append(w.runs, own)
			train.runs = append(train.runs, own)
			if train.EveryS > 0 {
				w.headwayS = min(w.headwayS, train.EveryS)
			}
		}
	}
	all.chooseLanes()
	return all
}

func (all ways) chooseLanes() {
	for _, w := range all {
		w.chooseLanes()
	}
}

// chooseLanes puts runs that are too close on different lanes, wherever two lanes can do that.
// In each group of such runs, the fewer take the second lane.
func (w *way) chooseLanes() {
	const undecided = -1
	tooClose := map[*run][]*run{}
	w.needsLane = false
	for _, r := range w.runs {
		r.lane = 0
	}
	for _, p := range w.closerThan(w.headwayS) {
		tooClose[p.first] = append(tooClose[p.first], p.second)
		tooClose[p.second] = append(tooClose[p.second], p.first)
		p.first.lane = undecided
		p.second.lane = undecided
		w.needsLane = w.needsLane || (p.first.isPublished() && p.second.isPublished())
	}
	for _, first := range w.runs {
		if first.lane != undecided {
			continue
		}
		first.lane = 0
		group := []*run{first}
		onSecond := 0
		for i := 0; i < len(group); i++ {
			for _, other := range tooClose[group[i]] {
				if other.lane == undecided {
					other.lane = 1 - group[i].lane
					onSecond += other.lane
					group = append(group, other)
				}
			}
		}
		for i := 0; i < len(group) && 2*onSecond > len(group); i++ {
			group[i].lane = 1 - group[i].lane
		}
	}
}

// clashes lists the pairs that are too close, and on one lane all the same.
func (w *way) clashes() []pair {
	return slices.DeleteFunc(w.closerThan(w.headwayS), func(p pair) bool { return p.first.lane != p.second.lane })
}

func (w *way) onSecondLane() []*run {
	return slices.DeleteFunc(slices.Clone(w.runs), func(r *run) bool { return r.lane == 0 })
}

// oppose reports whether any run of one direction meets one of the other.
func oppose(out, in []*run, clearanceS int) bool {
	return slices.ContainsFunc(meetings(spansOf(slices.Concat(out, in)), clearanceS), func(m meeting) bool {
		return (m.first < len(out)) != (m.second < len(out))
	})
}

// sections counts the tracks, and writes each run's into its call.
func (all ways) sections(clearanceS int) (found []Section) {
	for both := range slices.Chunk(all, 2) {
		out := both[0]
		in := both[1]
		section := Section{Tracks: 2, HeadwayS: UsualHeadwayS, MayBeSingle: !oppose(out.runs, in.runs, clearanceS)}
		for _, w := range both {
			for _, p := range w.closerThan(UsualHeadwayS) {
				if p.first.lane == p.second.lane {
					section.HeadwayS = min(section.HeadwayS, max(p.gapS()/headwayStepS*headwayStepS, w.headwayS))
				} else if p.gapS() < w.headwayS {
					section.Needing = append(section.Needing, [2]*Train{p.first.train, p.second.train})
					section.Tracks = 3
					section.MayBeSingle = false
				}
			}
		}
		// The third of three tracks is for both directions, and the fourth is for trains going in.
		inTrack := 3
		if oppose(out.onSecondLane(), in.onSecondLane(), clearanceS) {
			section.Tracks = 4
			inTrack = 4
		}
		for _, r := range out.onSecondLane() {
			r.train.Calls[r.leg].LineTrack = 3
		}
		for _, r := range in.onSecondLane() {
			r.train.Calls[r.leg].LineTrack = inTrack
		}
		found = append(found, section)
	}
	return found
}
