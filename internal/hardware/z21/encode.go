package z21

import "encoding/binary"

// The headers of records.
const (
	serialNumberHeader = 0x10
	lockHeader         = 0x18
	logOffHeader       = 0x30
	xBusHeader         = 0x40
	subscribeHeader    = 0x50
	sensorStateHeader  = 0x80
	askSensorsHeader   = 0x81
)

// The first bytes of X-BUS messages, and the second bytes that tell those apart.
const (
	systemCommand = 0x21
	powerOff      = 0x80
	powerOn       = 0x81

	pointsInfo  = 0x43
	coilCommand = 0x53

	systemReply   = 0x61
	shortCircuit  = 0x08
	notUnderstood = 0x82

	stopCommand = 0x80
	stopReply   = 0x81

	askLocoCommand = 0xE3
	locoInfo       = 0xF0

	locoCommand     = 0xE4
	driveIn128Steps = 0x13
	setFunction     = 0xF8

	locoReply   = 0xEF
	has128Steps = 0x04
)

// The bits within those messages.
const (
	forwardBit     = 0x80
	functionOnBit  = 0x40
	lightBit       = 0x10
	longAddress    = 0xC000
	firstLongLoco  = 128
	coilBits       = 0x80
	queuedBit      = 0x20
	energisedBit   = 0x08
	straightBit    = 0x01
	recordHeadSize = 4
)

// A record is one message, without the length before it.
type record struct {
	header uint16
	data   []byte
}

// EncodeCommand returns a command's bytes. A datagram may hold those of several.
func EncodeCommand(command Command) []byte { return command.commandRecord().bytes() }

// EncodeReply returns a reply's bytes.
func EncodeReply(reply Reply) []byte { return reply.replyRecord().bytes() }

func (r record) bytes() []byte {
	encoded := binary.LittleEndian.AppendUint16(nil, uint16(recordHeadSize+len(r.data)))
	encoded = binary.LittleEndian.AppendUint16(encoded, r.header)
	return append(encoded, r.data...)
}

func checksum(data []byte) (sum byte) {
	for _, b := range data {
		sum ^= b
	}
	return sum
}

func xBus(data ...byte) record { return record{xBusHeader, append(data, checksum(data))} }

func bitIf(isSet bool, bit byte) byte {
	if isSet {
		return bit
	}
	return 0
}

func locoAddress(loco uint16) (high, low byte) {
	if loco >= firstLongLoco {
		loco |= longAddress
	}
	return byte(loco >> 8), byte(loco)
}

func pointsAddress(points uint16) (high, low byte) { return byte((points - 1) >> 8), byte(points - 1) }

func (d Drive) speedByte() byte { return bitIf(d.Forward, forwardBit) | d.Speed&^forwardBit }

func (AskSerialNumber) commandRecord() record { return record{header: serialNumberHeader} }
func (AskLock) commandRecord() record         { return record{header: lockHeader} }
func (LogOff) commandRecord() record          { return record{header: logOffHeader} }
func (StopAll) commandRecord() record         { return xBus(stopCommand) }
func (c AskSensors) commandRecord() record    { return record{askSensorsHeader, []byte{c.Group}} }
func (o Other) commandRecord() record         { return record{o.Header, []byte(o.Data)} }

func (c Subscribe) commandRecord() record {
	return record{subscribeHeader, binary.LittleEndian.AppendUint32(nil, uint32(c.To))}
}

func (c SetPower) commandRecord() record {
	if c.On {
		return xBus(systemCommand, powerOn)
	}
	return xBus(systemCommand, powerOff)
}

func (d Drive) commandRecord() record {
	high, low := locoAddress(d.Loco)
	return xBus(locoCommand, driveIn128Steps, high, low, d.speedByte())
}

func (c SetLight) commandRecord() record {
	high, low := locoAddress(c.Loco)
	return xBus(locoCommand, setFunction, high, low, bitIf(c.On, functionOnBit))
}

func (c AskLoco) commandRecord() record {
	high, low := locoAddress(c.Loco)
	return xBus(askLocoCommand, locoInfo, high, low)
}

func (c SetCoil) commandRecord() record {
	high, low := pointsAddress(c.Points)
	bits := coilBits | bitIf(c.Queued, queuedBit) | bitIf(c.On, energisedBit) | bitIf(c.Straight, straightBit)
	return xBus(coilCommand, high, low, bits)
}

func (c AskPoints) commandRecord() record {
	high, low := pointsAddress(c.Points)
	return xBus(pointsInfo, high, low)
}

func (r Lock) replyRecord() record        { return record{lockHeader, []byte{r.Code}} }
func (r Power) replyRecord() record       { return xBus(systemReply, bitIf(r.On, 1)) }
func (Stopped) replyRecord() record       { return xBus(stopReply, 0) }
func (ShortCircuit) replyRecord() record  { return xBus(systemReply, shortCircuit) }
func (NotUnderstood) replyRecord() record { return xBus(systemReply, notUnderstood) }
func (o Other) replyRecord() record       { return o.commandRecord() }

func (r SerialNumber) replyRecord() record {
	return record{serialNumberHeader, binary.LittleEndian.AppendUint32(nil, r.Number)}
}

// The last four bytes are for functions that are not used here.
func (r LocoState) replyRecord() record {
	high, low := locoAddress(r.Loco)
	return xBus(locoReply, high, low, has128Steps, r.speedByte(), bitIf(r.Light, lightBit), 0, 0, 0, 0)
}

func (r PointsState) replyRecord() record {
	high, low := pointsAddress(r.Points)
	return xBus(pointsInfo, high, low, bitIf(r.Known, 1+bitIf(r.Straight, 1)))
}

func (r SensorState) replyRecord() record {
	data := make([]byte, 1+SensorsInGroup/8)
	data[0] = r.Group
	for input, isOccupied := range r.Occupied {
		data[1+input/8] |= bitIf(isOccupied, 1<<(input%8))
	}
	return record{sensorStateHeader, data}
}
