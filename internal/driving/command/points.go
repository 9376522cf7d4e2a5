package command

import (
	"slices"

	"github.com/railtime/railtime/internal/hardware/z21"
)

// The protocol allows one coil at a time: on for 100 ms, and then 50 ms with none on.
const (
	coilOnS  = 0.1
	coilOffS = 0.05
)

// A pointsQueue throws points one after another.
type pointsQueue struct {
	// waiting has the points that are being thrown first.
	waiting []z21.SetCoil
	stage   coilStage
	untilS  float64
	echo
	// lies holds the output that each address was last given, once its coil is off again.
	lies map[uint16]bool
}

type coilStage int

const (
	idle coilStage = iota
	switchingOn
	holdingOn
	switchingOff
)

// Throw moves points to an output, unless they lie there or are on their way.
func (s *Station) Throw(address uint16, straight bool) {
	if !s.Lies(address, straight) && !s.points.has(address) {
		s.points.waiting = append(s.points.waiting, z21.SetCoil{Points: address, Straight: straight})
	}
}

// Lies reports whether points have been thrown to an output. A z21 cannot tell whether their blades have moved.
func (s *Station) Lies(address uint16, straight bool) bool {
	lies, isKnown := s.points.lies[address]
	return isKnown && lies == straight && !s.points.has(address)
}

func (q *pointsQueue) has(address uint16) bool {
	return slices.ContainsFunc(q.waiting, func(coil z21.SetCoil) bool { return coil.Points == address })
}

// take also forgets how points lie if someone else has thrown them, so that they are thrown back when needed.
func (q *pointsQueue) take(state z21.PointsState, nowS float64) {
	isOurs := len(q.waiting) > 0 && state.Points == q.waiting[0].Points
	if !isOurs {
		if state.Known && q.lies[state.Points] != state.Straight {
			delete(q.lies, state.Points)
		}
		return
	}
	if !state.Known || state.Straight != q.waiting[0].Straight || !q.isSent {
		return
	}
	switch q.stage {
	case switchingOn:
		q.stage = holdingOn
		q.untilS = nowS + coilOnS
	case switchingOff:
		q.stage = idle
		q.untilS = nowS + coilOffS
		q.lies[state.Points] = state.Straight
		q.waiting = q.waiting[1:]
	case idle, holdingOn: // it is a second answer to the last command
	}
	q.isAwaited = false
}

func (s *Station) coilCommands() []z21.Command {
	q := &s.points
	if len(q.waiting) == 0 || s.nowS < q.untilS {
		return nil
	}
	if q.stage == idle || q.stage == holdingOn {
		q.stage++
		q.await(s.nowS)
	}
	if !s.isDue(&q.echo) {
		return nil
	}
	coil := q.waiting[0]
	coil.On = q.stage == switchingOn
	// The question is answered even by a station that does not echo, and proves that the datagram arrived.
	return []z21.Command{coil, z21.AskPoints{Points: coil.Points}}
}

// releaseCommands switch off the coil that may be on.
func (q *pointsQueue) releaseCommands() []z21.Command {
	if q.stage == idle {
		return nil
	}
	return []z21.Command{q.waiting[0]}
}
