// Package command works a z21 command station. The network may lose any datagram, so each command is repeated
// until the station echoes it.
package command

import (
	"errors"
	"fmt"
	"slices"

	"github.com/railtime/railtime/internal/hardware/link"
	"github.com/railtime/railtime/internal/hardware/z21"
)

// TickS is how often a controller should call [Station.Hear] and [Station.Flush].
const TickS = 0.01

const (
	repeatS = 0.03
	// pollS is how often the sensors are asked for, in case a broadcast was lost.
	pollS = 0.1
	// patienceS is how long a station may be silent, or leave a command without its echo.
	patienceS = 0.6
)

// The ways in which a station makes it unsafe to go on.
var (
	ErrSilent       = errors.New("the z21 has fallen silent")
	ErrShortCircuit = errors.New("the z21 reports a short circuit")
	ErrStopped      = errors.New("the trains were stopped, or the power was switched off, at the z21")
)

// A NoEchoError says that the station answers, but does not take the commands for one loco or one set of points.
type NoEchoError struct {
	Device  string
	Address uint16
}

func (e *NoEchoError) Error() string {
	return fmt.Sprintf("the z21 does not take commands for the %s with address %d", e.Device, e.Address)
}

// A Station is a z21 as its client knows it.
type Station struct {
	// Dropped counts the records that made no sense.
	Dropped int
	// Repeated counts the commands that had to be sent again.
	Repeated int

	railway link.Railway
	nowS    float64
	heardS  float64
	polledS float64
	locos   []*loco
	points  pointsQueue
	sensors [2]sensorGroup

	isPowered, isLocked, isStopped bool
	// answers holds the kinds of question that the station has answered.
	answers map[question]bool
	trouble error
}

type sensorGroup struct {
	isUsed, isKnown bool
	occupied        [z21.SensorsInGroup]bool
}

// An echo follows one command from when it is first sent until the station has answered it.
type echo struct {
	isAwaited     bool
	isSent        bool
	firstS, lastS float64
}

func (e *echo) await(nowS float64) {
	if !e.isAwaited {
		e.firstS = nowS
	}
	e.isAwaited = true
	e.isSent = false
}

// isDue reports whether the command should go out now, and notes that it does.
func (s *Station) isDue(e *echo) bool {
	if !e.isAwaited || (e.isSent && s.nowS-e.lastS < repeatS) {
		return false
	}
	if e.isSent {
		s.Repeated++
	}
	e.isSent = true
	e.lastS = s.nowS
	return true
}

func (s *Station) isOverdue(e *echo) bool {
	return e.isAwaited && e.isSent && s.nowS-e.firstS > patienceS
}

type loco struct {
	wanted, echoed z21.Drive
	echo
}

// New returns the client of a station. It sends nothing yet. Sensors count from 1.
func New(railway link.Railway, locos []uint16, sensors []int) *Station {
	s := &Station{railway: railway, answers: map[question]bool{}}
	s.points.lies = map[uint16]bool{}
	for _, address := range locos {
		s.locos = append(s.locos, &loco{wanted: z21.Drive{Loco: address, Forward: true}})
	}
	for _, sensor := range sensors {
		s.sensors[(sensor-1)/z21.SensorsInGroup].isUsed = true
	}
	return s
}

// Drive sets the direction and the speed byte of a loco, by its place in the list.
func (s *Station) Drive(index int, isForward bool, speedByte int) {
	l := s.locos[index]
	wanted := z21.Drive{Loco: l.wanted.Loco, Forward: isForward, Speed: uint8(speedByte)}
	if wanted != l.wanted {
		l.wanted = wanted
		l.await(s.nowS)
	}
}

// Driven returns what the station is known to be sending to a loco.
func (s *Station) Driven(index int) z21.Drive { return s.locos[index].echoed }

// IsOccupied reads a sensor.
func (s *Station) IsOccupied(sensor int) bool {
	return s.sensors[(sensor-1)/z21.SensorsInGroup].occupied[(sensor-1)%z21.SensorsInGroup]
}

// Hear takes in the station's datagrams. An error means that the trains must be stopped.
func (s *Station) Hear(heard link.Heard) error {
	s.nowS = heard.NowS
	for _, datagram := range heard.Datagrams {
		replies, dropped := z21.DecodeReplies(datagram)
		s.Dropped += dropped
		for _, reply := range replies {
			s.heardS = s.nowS
			s.take(reply)
		}
	}
	switch {
	case s.trouble != nil:
		return s.trouble
	case s.nowS-s.heardS > patienceS:
		return ErrSilent
	case s.nowS-s.heardS > 2*pollS:
		return nil // it may be falling silent, and then no one command is to blame
	case s.isOverdue(&s.points.echo):
		return &NoEchoError{"points", s.points.waiting[0].Points}
	}
	for _, l := range s.locos {
		if s.isOverdue(&l.echo) {
			return &NoEchoError{"loco", l.wanted.Loco}
		}
	}
	return nil
}

func (s *Station) take(reply z21.Reply) {
	const refusesToDrive = 1
	switch reply := reply.(type) {
	case z21.SerialNumber:
		s.answers[whoIsThere] = true
	case z21.Lock:
		s.answers[isItLocked] = true
		s.isLocked = reply.Code == refusesToDrive
	case z21.Power:
		if s.isPowered && !reply.On {
			s.trouble = ErrStopped
		}
		s.isPowered = reply.On
	case z21.ShortCircuit:
		s.trouble = ErrShortCircuit
	case z21.Stopped:
		s.isStopped = true
		if s.isPowered && s.trouble == nil {
			s.trouble = ErrStopped
		}
	case z21.LocoState:
		s.takeLoco(reply.Drive)
	case z21.PointsState:
		s.points.take(reply, s.nowS)
	case z21.SensorState:
		if int(reply.Group) < len(s.sensors) {
			s.sensors[reply.Group].occupied = reply.Occupied
			s.sensors[reply.Group].isKnown = true
		}
	}
}

// takeLoco also overrules a handset that has changed the speed of one of the controller's locos.
func (s *Station) takeLoco(state z21.Drive) {
	index := slices.IndexFunc(s.locos, func(l *loco) bool { return l.wanted.Loco == state.Loco })
	if index < 0 {
		return
	}
	l := s.locos[index]
	l.echoed = state
	if state == l.wanted {
		l.isAwaited = false
	} else if !l.isAwaited {
		l.await(s.nowS)
	}
}

// Flush sends what is due, in one datagram.
func (s *Station) Flush() error {
	var commands []z21.Command
	for _, l := range s.locos {
		if s.isDue(&l.echo) {
			// A station tells of a loco only to clients that have asked for it.
			commands = append(commands, l.wanted, z21.AskLoco{Loco: l.wanted.Loco})
		}
	}
	commands = append(commands, s.coilCommands()...)
	isUnanswered := s.heardS < s.polledS && s.nowS-s.polledS >= repeatS
	if s.nowS-s.polledS >= pollS || isUnanswered {
		s.polledS = s.nowS
		commands = append(commands, s.poll()...)
	}
	return s.send(commands...)
}

// poll also renews the subscription, which a station forgets if it restarts.
func (s *Station) poll() []z21.Command {
	commands := []z21.Command{z21.Subscribe{To: z21.DrivingAndPoints | z21.Sensors}, z21.AskSerialNumber{}}
	for group, sensors := range s.sensors {
		if sensors.isUsed {
			commands = append(commands, z21.AskSensors{Group: uint8(group)})
		}
	}
	return commands
}

func (s *Station) send(commands ...z21.Command) error {
	var datagram []byte
	for _, command := range commands {
		datagram = append(datagram, z21.EncodeCommand(command)...)
	}
	if datagram == nil {
		return nil
	}
	return s.railway.Send(datagram)
}
