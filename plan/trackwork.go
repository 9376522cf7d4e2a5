package plan

// An Element is one track circuit of a railway's own layout. A, B, C and D name the elements at its ends, and an
// empty one is a buffer or the layout's edge.
//
// With C it is points: A is the toe, B the straight leg and C the branch. With D too it is a crossing of A-B and C-D.
type Element struct {
	ID         string
	LengthM    float64
	A, B, C, D string
	// Station and Track make it that platform of the plan. At the layout's edge, Station alone names the
	// station to which the line goes on.
	Station string
	Track   int

	// These are for a model railway. Zero values mean that there is no such device.
	Address  int    // of the points, as a z21 shows it
	Inverted bool   // the points' two outputs are swapped
	Sensor   int    // an R-BUS input
	Tag      string // the RFID tag under its middle
}

// A Signal stands at the end of Element that leads to Towards, and governs the trains that go that way.
type Signal struct {
	ID               string
	Element, Towards string
	Kind             SignalKind // empty is main
}

// SignalKind says whether a signal can stop a train.
type SignalKind string

// The kinds of signal.
const (
	MainSignal SignalKind = "main"   // routes start and end at it
	Warner     SignalKind = "warner" // it tells of the next main signal
)

// A Loco is the model that works one vehicle of the timetable.
type Loco struct {
	Vehicle string
	Address int     // on the command station
	LengthM float64 // of its whole train
	// It starts in the middle of the element Start, and forward takes it to the neighbour Facing.
	Start, Facing string
	ReaderM       float64 // from its front to its tag reader
	Radio         string  // the address of its XBee, in hexadecimal
}

// A LocoSpeed is one measured point of a loco's speed table.
type LocoSpeed struct {
	Vehicle string
	Byte    int // the speed byte of a z21, without its direction
	SpeedMS float64
}

func (e Element) neighbours() [4]string { return [4]string{e.A, e.B, e.C, e.D} }

func (p *Plan) elementIDs() []string { return ids(p.Elements, func(e Element) string { return e.ID }) }
func (p *Plan) locoVehicles() []string {
	return ids(p.Locos, func(l Loco) string { return l.Vehicle })
}

func (p *Plan) hasTrackwork() bool {
	return len(p.Elements)+len(p.Signals)+len(p.Locos)+len(p.Speeds) > 0
}
