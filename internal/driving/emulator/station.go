package emulator

import (
	"slices"

	"github.com/railtime/railtime/internal/driving/equipment"
	"github.com/railtime/railtime/internal/hardware/z21"
	"github.com/railtime/railtime/internal/railway/interlocking"
)

// A station is the state of the z21.
type station struct {
	isPowered  bool
	subscribed z21.Broadcasts
	// followed are the locos that the client has asked for. It hears of no others.
	followed map[uint16]bool
	pointsAt map[uint16]int
	told     map[uint16]z21.PointsState
	// coils holds when each that is on was switched on.
	coils    map[coil]float64
	reported [2]z21.SensorState
	outbox   [][]byte
}

type coil struct {
	points   uint16
	straight bool
}

func newStation(model *equipment.Model) station {
	s := station{
		followed: map[uint16]bool{}, pointsAt: map[uint16]int{},
		told: map[uint16]z21.PointsState{}, coils: map[coil]float64{},
	}
	for e, element := range model.Track.Elements {
		if element.Address != 0 {
			s.pointsAt[uint16(element.Address)] = e
		}
	}
	return s
}

// Send implements [link.Railway].
func (r *Railway) Send(datagram []byte) error {
	if r.happens(r.faults.LostDatagrams) {
		return nil
	}
	commands, dropped := z21.DecodeCommands(datagram)
	if dropped > 0 {
		r.accident("the z21 is sent bytes that make no sense")
	}
	var replies []byte
	for _, command := range commands {
		if reply := r.obey(command); reply != nil {
			replies = append(replies, z21.EncodeReply(reply)...)
		}
	}
	r.Say(replies)
	return nil
}

// Say sends the client a datagram, which may be lost.
func (r *Railway) Say(datagram []byte) {
	if datagram != nil && !r.IsSilent && !r.happens(r.faults.LostDatagrams) {
		r.outbox = append(r.outbox, datagram)
	}
}

// ShortCircuit cuts the power, as the station does.
func (r *Railway) ShortCircuit() {
	r.isPowered = false
	r.Say(z21.EncodeReply(z21.ShortCircuit{}))
}

// CoilsOn counts the coils that have current.
func (r *Railway) CoilsOn() int { return len(r.coils) }

func (r *Railway) obey(command z21.Command) z21.Reply {
	const serialNumber = 118691
	switch command := command.(type) {
	case z21.AskSerialNumber:
		return z21.SerialNumber{Number: serialNumber}
	case z21.AskLock:
		if r.IsLocked {
			return z21.Lock{Code: 1}
		}
		return z21.Lock{}
	case z21.Subscribe:
		r.subscribed = command.To
	case z21.LogOff:
		r.subscribed = 0
		clear(r.followed)
	case z21.AskSensors:
		return r.sensorGroup(command.Group)
	case z21.SetPower:
		r.isPowered = command.On
		return z21.Power(command)
	case z21.StopAll:
		for _, t := range r.trains {
			t.drive.Speed = z21.EmergencyStop
		}
		return z21.Stopped{}
	case z21.AskLoco:
		r.followed[command.Loco] = true
		return r.locoState(command.Loco)
	case z21.Drive:
		r.setDrive(command)
		return r.locoState(command.Loco)
	case z21.SetCoil:
		r.setCoil(command)
		return r.pointsState(command.Points)
	case z21.AskPoints:
		return r.pointsState(command.Points)
	default:
		return z21.NotUnderstood{}
	}
	return nil
}

func (r *Railway) trainAt(address uint16) *train {
	if at := slices.IndexFunc(r.trains, func(t *train) bool { return t.drive.Loco == address }); at >= 0 {
		return r.trains[at]
	}
	return nil
}

func (r *Railway) setDrive(drive z21.Drive) {
	t := r.trainAt(drive.Loco)
	if t == nil || r.IsLocked {
		return
	}
	t.drive = drive
	if drive.Speed > z21.EmergencyStop && (len(t.loco.Speeds) == 0 || int(drive.Speed) > t.loco.Speeds.TopByte()) {
		r.accident("vehicle %s is driven faster than its table", t.loco.Vehicle)
	}
}

func (r *Railway) locoState(address uint16) z21.Reply {
	if t := r.trainAt(address); t != nil && r.followed[address] {
		return z21.LocoState{Drive: t.drive}
	}
	return nil
}

func (r *Railway) pointsState(address uint16) z21.Reply {
	state := r.told[address]
	state.Points = address
	return state
}

func (r *Railway) setCoil(command z21.SetCoil) {
	own := coil{command.Points, command.Straight}
	if !command.On || r.IsLocked {
		delete(r.coils, own)
		return
	}
	if _, isOn := r.coils[own]; !isOn {
		r.coils[own] = r.nowS
	}
	if len(r.coils) > 1 && !command.Queued {
		r.accident("two coils are on at once")
	}
	r.told[command.Points] = z21.PointsState{Known: true, Straight: command.Straight}
	element, isWired := r.pointsAt[command.Points]
	if !isWired {
		return
	}
	position := interlocking.Branch
	if command.Straight != r.model.Track.Elements[element].Inverted {
		position = interlocking.Straight
	}
	if position != r.points[element].Position && r.isOccupied(element) {
		r.accident("the points %s move under a train", r.nameOf(element))
	}
	r.points[element].Position = position
}

func (r *Railway) watchCoils() {
	const burnsOutS = 1
	for own, sinceS := range r.coils {
		if r.nowS-sinceS > burnsOutS {
			r.accident("the coil of the points with address %d is left on", own.points)
		}
	}
}

func (r *Railway) sensorGroup(group uint8) z21.SensorState {
	state := z21.SensorState{Group: group}
	set := func(sensor int, isOccupied bool) {
		if sensor != 0 && (sensor-1)/z21.SensorsInGroup == int(group) {
			state.Occupied[(sensor-1)%z21.SensorsInGroup] = isOccupied
		}
	}
	for _, t := range r.trains {
		for _, step := range t.body {
			set(r.model.Track.Elements[step.Element].Sensor, true)
		}
	}
	for sensor, isOccupied := range r.Forced {
		set(sensor, isOccupied)
	}
	return state
}

func (r *Railway) broadcastSensors() {
	for group, before := range r.reported {
		now := r.sensorGroup(uint8(group))
		if now != before && r.subscribed&z21.Sensors != 0 {
			r.Say(z21.EncodeReply(now))
		}
		r.reported[group] = now
	}
}
