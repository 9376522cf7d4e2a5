package z21

import (
	"bytes"
	"encoding/binary"
)

// DecodeCommands reads a datagram that was sent to a command station. It counts the records that make no sense.
func DecodeCommands(datagram []byte) (commands []Command, dropped int) {
	records, dropped := split(datagram)
	for _, r := range records {
		commands = append(commands, r.command())
	}
	return commands, dropped
}

// DecodeReplies reads a datagram that a command station sent. It counts the records that make no sense.
func DecodeReplies(datagram []byte) (replies []Reply, dropped int) {
	records, dropped := split(datagram)
	for _, r := range records {
		replies = append(replies, r.reply())
	}
	return replies, dropped
}

// split stops at a wrong length, since nothing then says where the next record starts.
func split(datagram []byte) (records []record, dropped int) {
	for len(datagram) > 0 {
		if len(datagram) < recordHeadSize {
			return records, dropped + 1
		}
		size := int(binary.LittleEndian.Uint16(datagram))
		if size < recordHeadSize || size > len(datagram) {
			return records, dropped + 1
		}
		r := record{binary.LittleEndian.Uint16(datagram[2:]), datagram[recordHeadSize:size]}
		if r.header == xBusHeader && (len(r.data) < 2 || checksum(r.data) != 0) {
			dropped++
		} else {
			records = append(records, r)
		}
		datagram = datagram[size:]
	}
	return records, dropped
}

func (r record) is(header uint16, size int) bool { return r.header == header && len(r.data) == size }

// isXBus reports whether the record is an X-BUS message of so many bytes before its checksum, which starts with some.
func (r record) isXBus(size int, start ...byte) bool {
	return r.is(xBusHeader, size+1) && bytes.HasPrefix(r.data, start)
}

func (r record) locoAt(index int) uint16 {
	return binary.BigEndian.Uint16(r.data[index:]) &^ longAddress
}

func (r record) pointsAt(index int) uint16 { return binary.BigEndian.Uint16(r.data[index:]) + 1 }

func driveOf(loco uint16, speed byte) Drive {
	return Drive{loco, speed&forwardBit != 0, speed &^ forwardBit}
}

func (r record) command() Command {
	switch {
	case r.is(serialNumberHeader, 0):
		return AskSerialNumber{}
	case r.is(lockHeader, 0):
		return AskLock{}
	case r.is(logOffHeader, 0):
		return LogOff{}
	case r.is(subscribeHeader, 4):
		return Subscribe{Broadcasts(binary.LittleEndian.Uint32(r.data))}
	case r.is(askSensorsHeader, 1):
		return AskSensors{r.data[0]}
	case r.isXBus(1, stopCommand):
		return StopAll{}
	case r.isXBus(2, systemCommand, powerOn), r.isXBus(2, systemCommand, powerOff):
		return SetPower{r.data[1] == powerOn}
	case r.isXBus(5, locoCommand, driveIn128Steps):
		return driveOf(r.locoAt(2), r.data[4])
	case r.isXBus(5, locoCommand, setFunction) && r.data[4]&^functionOnBit == 0:
		return SetLight{r.locoAt(2), r.data[4] != 0}
	case r.isXBus(4, askLocoCommand, locoInfo):
		return AskLoco{r.locoAt(2)}
	case r.isXBus(4, coilCommand):
		bits := r.data[3]
		return SetCoil{r.pointsAt(1), bits&straightBit != 0, bits&energisedBit != 0, bits&queuedBit != 0}
	case r.isXBus(3, pointsInfo):
		return AskPoints{r.pointsAt(1)}
	}
	return Other{r.header, string(r.data)}
}

func (r record) reply() Reply {
	// A loco's state is longer with each firmware, and always has the light in its sixth byte.
	const leastLocoSize = 7
	switch {
	case r.is(serialNumberHeader, 4):
		return SerialNumber{binary.LittleEndian.Uint32(r.data)}
	case r.is(lockHeader, 1):
		return Lock{r.data[0]}
	case r.is(sensorStateHeader, 1+SensorsInGroup/8):
		return r.sensorState()
	case r.isXBus(2, systemReply, 0), r.isXBus(2, systemReply, 1):
		return Power{r.data[1] == 1}
	case r.isXBus(2, systemReply, shortCircuit):
		return ShortCircuit{}
	case r.isXBus(2, systemReply, notUnderstood):
		return NotUnderstood{}
	case r.isXBus(2, stopReply):
		return Stopped{}
	case r.isXBus(4, pointsInfo):
		return PointsState{r.pointsAt(1), r.data[3] == 1 || r.data[3] == 2, r.data[3] == 2}
	case r.header == xBusHeader && len(r.data) >= leastLocoSize && r.data[0] == locoReply:
		return LocoState{driveOf(r.locoAt(1), r.data[4]), r.data[5]&lightBit != 0}
	}
	return Other{r.header, string(r.data)}
}

func (r record) sensorState() SensorState {
	state := SensorState{Group: r.data[0]}
	for input := range state.Occupied {
		state.Occupied[input] = r.data[1+input/8]>>(input%8)&1 == 1
	}
	return state
}
