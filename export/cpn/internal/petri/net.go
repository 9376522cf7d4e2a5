// Package petri holds a railway's Timed Coloured Petri Net as data, and plays it.
//
// Inscriptions come from a small vocabulary. Each word has its Standard ML in ml.go and its
// meaning in unfold.go, so the file that is written and the net that is verified are one net.
// A transition binds two variables: n, a train, and q, the queue of trains on a rail.
package petri

// A Net is places and transitions, and the trains' data that their inscriptions look up.
type Net struct {
	Stations    []Station
	Places      []Place
	Transitions []Transition
	Trains      []Train
}

// A Station is what inscriptions need to know of one.
type Station struct {
	ID   string
	Word string // its part of an identifier
}

// A Colour is the kind of token that a place holds.
type Colour string

// The colour sets of places.
const (
	TrainColour Colour = "TRAIN" // a train's number, timed
	TrackColour Colour = "TRACK" // the use of a free track
	QueueColour Colour = "QUEUE" // the trains on a rail, first in first, timed
)

// A Use says which trains a track takes.
type Use int

// The uses.
const (
	Shared Use = iota
	Outbound
	Inbound
	uses
)

// A Point is a place on the page. Y points up.
type Point struct{ X, Y float64 }

// A Place holds tokens of one colour. A queue place starts with one empty queue.
type Place struct {
	Name   string
	Colour Colour
	At     Point
	Trains []int     // that start here, by index
	Tracks [uses]int // free at the start
}

// A Transition fires for a train when its guard holds and every input arc has its token.
type Transition struct {
	Name    string
	At      Point
	Station int // at which its inscriptions look the train up
	Guard   []Condition
	In, Out []Arc
}

// A Condition is one term of a guard.
type Condition int

// The conditions.
const (
	HeadsOut Condition = iota
	HeadsIn
	DueIn  // the clock has reached the train's entry
	DueOut // the clock has reached its departure
	EndsHere
	GoesOn
	RailEmpty
	RailOwnWay
)

// An Arc carries one token.
type Arc struct {
	Place int
	Token Token
	Delay Delay // on an output arc
}

// A Token is what an arc carries.
type Token int

// The tokens.
const (
	TheTrain Token = iota
	ItsTrack       // the use of track that the train takes at the station
	TheQueue
	Joined     // the queue with the train at its back
	HeadedByIt // the queue with the train at its front
)

// A Delay is what an arc adds to the clock to stamp its token.
type Delay int

// The delays.
const (
	NoDelay Delay = iota
	Wait          // the dwell, or until the departure if that is later
	RunFrom       // the running time from the station to the next
	RunTo         // the running time to the station from the one before
)

// A Train is one token's data. Times are ticks of the clock.
type Train struct {
	Number int
	Stamp  int // of its token at the start
	DueIn  int
	Calls  []Call
}

// A Call is a train at a station.
type Call struct {
	Station        int
	Stands         bool
	Departure      int
	Dwell          int
	RunTo, RunFrom int
	Track          Use
}
