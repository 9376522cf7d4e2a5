package generate

import (
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
)

// interleave gives each request of a window the phase that keeps its trains furthest from those
// of the requests before it, where their routes join.
func (p *prepared) interleave(window []int) {
	const mostCompared = 8
	for n, i := range window {
		r := &p.requests[i]
		var others []int
		for _, other := range window[max(n-mostCompared, 0):n] {
			others = append(others, r.passingTimes(&p.requests[other])...)
		}
		slices.Sort(others)
		if r.before >= 0 {
			r.phase = p.requests[r.before].phase // on a tie, the interval holds across the border
		}
		for phase, best := 0, r.clearance(r.phase, others); phase < phaseSteps; phase++ {
			if room := r.clearance(phase, others); room > best {
				r.phase = phase
				best = room
			}
		}
	}
}

// passingTimes lists the departures, as seconds into the window, at which a train of r would
// run together with one of other.
func (r *request) passingTimes(other *request) []int {
	own, theirs, joined := r.joins(other.route)
	if !joined {
		return nil
	}
	var times []int
	for slot := range other.most {
		time := other.idealDeparture(slot, other.most) + other.ideal[theirs].Depart - r.ideal[own].Depart - r.Start
		times = append(times, (time%r.span()+r.span())%r.span())
	}
	return times
}

// clearance is the least time between a train of r at a phase and any of the sorted others.
func (r *request) clearance(phase int, others []int) int {
	least := model.Never
	for slot := 0; slot < r.most && len(others) > 0; slot++ {
		time := r.slotStart(slot, r.most) + r.offset(phase, r.most) - r.Start
		next := model.FirstAfter(others, time)
		ahead := others[next%len(others)]
		behind := others[(next+len(others)-1)%len(others)]
		least = min(least, (ahead-time+r.span())%r.span(), (time-behind+r.span())%r.span())
	}
	return least
}
