// Package plan holds what a planner asks for: the lines, the trains, the stopping patterns and
// how many of each should run in each time window.
//
// [Load] reads a plan from a folder of CSV files or one workbook, and [Plan.Save] writes either.
// A plan can also be built in Go. Every function that takes one validates it first, and none
// changes it. The package does not say whether a plan fits on its line: package timetable does.
package plan

// A Plan is a railway and the service wanted on it. Each slice is one table of the saved plan.
type Plan struct {
	// Stations are one line, in the order in which an outbound train meets them, unless there are Lines.
	Stations    []Station
	Sections    []Section // only those that are not plain double track
	Trains      []TrainType
	Patterns    []Pattern
	Windows     []Window // in order, not overlapping
	Frequency   []Frequency
	Times       []FixedTime
	Profile     []Stretch // speed limits and gradients; none means level, with no limit
	Lines       []Line
	Tracks      []Track // only those that are short, or have no platform
	Separations []Separation
	Booked      []BookedTrain
	Clockface   []Clockface
	Connections []Connection
	Works       []Work
	Calendar    []Occasion
	FeedIDs     []FeedID
	FeedRoutes  []FeedRoute
	FeedStops   []FeedStop
	FeedCalls   []FeedCall
	Elements    []Element // the railway's own track layout; a station that has none takes a standard one
	Signals     []Signal
	Locos       []Loco
	Speeds      []LocoSpeed
	Settings    Settings // the zero value means DefaultSettings
}

// A Station is a place where trains can stand. Its tracks are numbered from 1: those for both
// directions, then the outbound, then the inbound. With none given it has one each way.
type Station struct {
	ID           string
	Name         string
	Km           float64 // not used where the plan has Lines
	Tracks       int
	TracksOut    int
	TracksIn     int
	DwellS       *int // nil takes the setting
	Junction     bool // trains may join or leave the line here
	Lat, Lon     *float64
	JunctionGapS *int // nil takes the setting
	TurnaroundS  *int // likewise
	Sidings      *int // for so many vehicles; nil is any number
}

// Label is the station's name, or its id if it has none.
func (s Station) Label() string {
	if s.Name == "" {
		return s.ID
	}
	return s.Name
}

// A Section is the track between two neighbouring stations. Zero values take the defaults.
type Section struct {
	From, To string
	// Tracks is 1; 2, the default, for out and in; 3 for those and one for both; or 4 for out, in, out, in.
	Tracks       int
	Block        Block
	MinHeadwayS  *int // nil takes the setting
	Signalling   Signalling
	BlockLengthM float64
	// SignalsOutKm and SignalsInKm place the block signals between the stations, in place of BlockLengthM.
	SignalsOutKm, SignalsInKm []float64
	// Reversible marks tracks that are signalled for the wrong direction too.
	Reversible bool
}

// Block says whether trains may follow each other into a section.
type Block string

// The ways of working a section.
const (
	HeadwayBlock  Block = "headway"  // trains follow a headway apart; the default
	AbsoluteBlock Block = "absolute" // one train at a time
)

// Signalling is the system from which a section's headways are derived.
type Signalling string

// The signalling systems.
const (
	FixedHeadway Signalling = "fixed" // the minimum headway alone
	TwoAspect    Signalling = "2-aspect"
	ThreeAspect  Signalling = "3-aspect"
	FourAspect   Signalling = "4-aspect"
	MovingBlock  Signalling = "moving"
)

// A TrainType is a kind of rolling stock. It needs AccelMS2, or MassT and Traction.
type TrainType struct {
	ID           string
	MaxSpeedKmh  float64
	AccelMS2     float64 // with Traction, a cap on acceleration
	BrakeMS2     float64
	LengthM      float64
	Class        Class
	MassT        float64
	RotatingMass float64 // factor on the mass; 0 means 1
	// Running resistance in newtons is DavisA + DavisB·v + DavisC·v², with v in m/s.
	DavisA, DavisB, DavisC float64
	Traction               []Effort // by rising speed
	Vehicles               *int     // in the fleet; nil is any number
}

// An Effort is one point of a traction curve.
type Effort struct {
	SpeedKmh float64
	ForceKN  float64
}

// Class sets the range of a train's number.
type Class string

// The classes, with their train numbers.
const (
	Express Class = "express" // 1 to 99
	Rapid   Class = "rapid"   // 100 to 199
	Normal  Class = "normal"  // 200 and up; the default
	Freight Class = "freight" // 500 and up. It needs no platform
)

// A Pattern is a kind of service: a train type, and where it stops.
// It has Stops, and runs along the first line that has them all, or else a Route.
type Pattern struct {
	ID     string
	Train  string
	Weight int      // how much one of its trains counts against others; 0 means 1
	Stops  []string // station ids
	Route  []Waypoint
	// Name is what the public sheets call its trains.
	Name string
	// FirstNumber, if set, starts a series of train numbers of its own.
	FirstNumber int
}

// Direction is the way that a train runs.
type Direction string

// The directions.
const (
	Out  Direction = "out"  // in the order of a line's stations, or of a pattern's route
	In   Direction = "in"   // against it
	Both Direction = "both" // each of the two; not for a single train
)

// Each lists the directions that d stands for.
func (d Direction) Each() []Direction {
	if d == Out || d == In {
		return []Direction{d}
	}
	return []Direction{Out, In}
}

// A Frequency asks for trains of one pattern.
type Frequency struct {
	Pattern   string
	Direction Direction
	Days      []Day // none means every day
	Dates     Dates
	Trains    []int // how many leave in each of the plan's windows
}

// A FixedTime sets a pattern's running time between two successive stops, in place of the physics.
type FixedTime struct {
	Pattern  string
	From, To string
	RunS     *int // nil leaves the running time to the physics
	DwellS   *int // at To; nil takes the station's
}

// A Stretch of the line's profile holds from Km to the next one.
type Stretch struct {
	Km               float64
	SpeedKmh         float64 // 0 means no limit
	GradientPermille float64 // uphill going out is positive
	Line             string  // may be left out where there is only one
}

func ids[T any](items []T, id func(T) string) []string {
	list := make([]string, len(items))
	for i, item := range items {
		list[i] = id(item)
	}
	return list
}

func (p *Plan) stationIDs() []string { return ids(p.Stations, func(s Station) string { return s.ID }) }
func (p *Plan) trainIDs() []string   { return ids(p.Trains, func(t TrainType) string { return t.ID }) }
func (p *Plan) patternIDs() []string { return ids(p.Patterns, func(p Pattern) string { return p.ID }) }

func (p *Plan) lineIDs() []string { return ids(p.Lines, func(l Line) string { return l.ID }) }
