// Package z21 reads and writes the messages of Roco's z21 command station, as its LAN protocol 1.13 has them.
//
// It opens no socket. Commands and replies are separate, since some headers mean one thing each way.
package z21

// A Command is a message to the command station.
type Command interface{ commandRecord() record }

// A Reply is a message from it. Some are sent to every client, unasked.
type Reply interface{ replyRecord() record }

// The commands that carry nothing.
type (
	// AskSerialNumber is always answered, so it also shows that the station is there.
	AskSerialNumber struct{}
	// AskLock asks whether the station will take orders to drive.
	AskLock struct{}
	// LogOff ends a client's subscriptions. Trains run on.
	LogOff struct{}
	// StopAll stops every loco at once, and leaves the track powered.
	StopAll struct{}
)

// Broadcasts is a set of the messages that a client gets unasked.
type Broadcasts uint32

// The broadcasts.
const (
	DrivingAndPoints Broadcasts = 1
	Sensors          Broadcasts = 2
)

// Subscribe sets a client's broadcasts. The station forgets them after a minute of silence.
type Subscribe struct{ To Broadcasts }

// SetPower switches the track's power.
type SetPower struct{ On bool }

// The speed bytes that are no speed.
const (
	Stop          = 0
	EmergencyStop = 1
)

// Drive sets a loco's direction and its speed byte, of 128 steps.
type Drive struct {
	Loco    uint16
	Forward bool
	Speed   uint8
}

// SetLight switches a loco's light.
type SetLight struct {
	Loco uint16
	On   bool
}

// AskLoco asks for a loco's state, and for each later change of it.
type AskLoco struct{ Loco uint16 }

// SetCoil energises or releases one coil of points. Points count from 1, as the station shows them.
// Only one coil may be on at a time, unless all are Queued.
type SetCoil struct {
	Points               uint16
	Straight, On, Queued bool
}

// AskPoints asks how points were last set.
type AskPoints struct{ Points uint16 }

// AskSensors asks for one group of R-BUS inputs: 0 or 1.
type AskSensors struct{ Group uint8 }

// SerialNumber answers [AskSerialNumber].
type SerialNumber struct{ Number uint32 }

// Lock answers [AskLock]. The code 1 is a "z21 start" that refuses to drive.
type Lock struct{ Code uint8 }

// Power says that the track's power has been switched.
type Power struct{ On bool }

// The replies that carry nothing.
type (
	// Stopped says that every loco has been stopped.
	Stopped struct{}
	// ShortCircuit says that the station has cut the power.
	ShortCircuit struct{}
	// NotUnderstood answers a command that the station does not know.
	NotUnderstood struct{}
)

// LocoState is what the station is sending to a loco.
type LocoState struct {
	Drive
	Light bool
}

// PointsState echoes how points were last set. It proves nothing of their blades.
type PointsState struct {
	Points          uint16
	Known, Straight bool
}

// SensorsInGroup is the number of R-BUS inputs in one message.
const SensorsInGroup = 80

// SensorState gives one group of R-BUS inputs.
type SensorState struct {
	Group    uint8
	Occupied [SensorsInGroup]bool
}

// Other is a whole record that is well formed, and of no use here.
type Other struct {
	Header uint16
	Data   string
}
