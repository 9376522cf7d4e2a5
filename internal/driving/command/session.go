package command

import (
	"context"
	"errors"
	"slices"

	"github.com/railtime/railtime/internal/hardware/z21"
)

type question int

const (
	whoIsThere question = iota
	isItLocked
)

// The reasons why a run cannot start.
var (
	ErrNoAnswer = errors.New("no z21 answers; check its address, its power and the network")
	ErrLocked   = errors.New("this z21 start is locked, and refuses to drive; enter its unlock code in Roco's app")
	ErrNoPower  = errors.New("the z21 does not switch the track on; look for a short circuit")
	ErrNoRBus   = errors.New("the z21 does not report its R-BUS sensors; check their modules")
)

// Open stops the locos, switches the track on, and reads the sensors. Nothing moves.
func (s *Station) Open(ctx context.Context) error {
	const (
		answerS = 2.0
		// settleS lets the sensors find the trains, which they can do only on a live track.
		settleS = 0.5
	)
	greeting := append(s.poll(), z21.AskLock{})
	if !s.repeat(ctx, answerS, func() bool { return s.answers[whoIsThere] }, greeting) {
		return errorOr(ctx, ErrNoAnswer)
	}
	// Old firmware has no lock, and does not answer.
	s.repeat(ctx, patienceS, func() bool { return s.answers[isItLocked] }, greeting)
	if s.isLocked {
		return ErrLocked
	}
	// A loco keeps its last speed while the track is off, and would start by itself.
	for _, l := range s.locos {
		stop := []z21.Command{l.wanted, z21.AskLoco{Loco: l.wanted.Loco}}
		if !s.repeat(ctx, answerS, func() bool { return l.echoed == l.wanted }, stop) {
			return errorOr(ctx, &NoEchoError{"loco", l.wanted.Loco})
		}
	}
	if !s.repeat(ctx, answerS, func() bool { return s.isPowered }, []z21.Command{z21.SetPower{On: true}}) {
		return errorOr(ctx, ErrNoPower)
	}
	s.repeat(ctx, settleS, func() bool { return false }, s.poll())
	if slices.ContainsFunc(s.sensors[:], func(group sensorGroup) bool { return group.isUsed && !group.isKnown }) {
		return errorOr(ctx, ErrNoRBus)
	}
	return errorOr(ctx, s.trouble)
}

func errorOr(ctx context.Context, err error) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	return err
}

// repeat sends some commands again and again, and reports whether they had their effect in time.
func (s *Station) repeat(ctx context.Context, limitS float64, isDone func() bool, commands []z21.Command) bool {
	for range int(limitS / repeatS) {
		if isDone() || ctx.Err() != nil {
			break
		}
		// The caller needs only the effect, which fails to come after any of these errors.
		_ = s.send(commands...)
		heard, _ := s.railway.Listen(repeatS)
		_ = s.Hear(heard)
	}
	return isDone()
}

// Close stops every loco, releases any coil, and logs off. It reports whether the station confirmed that.
// A locked station, and one that never answered, were never driven, and are left as they are.
func (s *Station) Close(ctx context.Context) (isSafe bool) {
	const (
		stoppingS = 2.0
		farewells = 3
	)
	isSafe = true
	if s.answers[whoIsThere] && !s.isLocked {
		commands := append([]z21.Command{z21.StopAll{}}, s.points.releaseCommands()...)
		// Each loco gets its own stop too, since all run on when the power comes back.
		for _, l := range s.locos {
			commands = append(commands, z21.Drive{
				Loco: l.wanted.Loco, Forward: l.wanted.Forward, Speed: z21.EmergencyStop,
			})
		}
		// A station reads a datagram in order, so an answer to its last record confirms the rest.
		commands = append(commands, z21.AskLock{})
		s.isStopped = false
		s.answers[isItLocked] = false
		isConfirmed := func() bool { return s.isStopped || s.answers[isItLocked] }
		isSafe = s.repeat(context.WithoutCancel(ctx), stoppingS, isConfirmed, commands)
	}
	for range farewells {
		_ = s.send(z21.LogOff{}) // a station forgets a client after a minute anyway
	}
	return isSafe
}
