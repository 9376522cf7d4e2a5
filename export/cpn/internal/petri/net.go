// Package petri holds a railway's Timed Coloured Petri Net as data, and plays it.
//
// Inscriptions come from a small vocabulary. Each word has its Standard ML in ml.go and its
// meaning in unfold.go, so the file that is written and the net that is verified are one net.
// A transition binds n, a train, and q, the queue of trains on a rail. In a routed net it also binds k, a call.
package petri

// A Net is places and transitions, and the trains' data that their inscriptions look up.
type Net struct {
	// Routed is set where a number alone cannot tell a train's way, so that its token also counts its calls.
	Routed bool
	// Pages starts with the top page. Each other stands there as one substitution transition.
	Pages       []Page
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

// A Page is one drawing of the net.
type Page struct {
	Name string
	At   Point // on the top page
	// Ports are the places of the top page that it draws again.
	Ports []Port
}

// A Port is a place of the top page as a subpage has it.
type Port struct {
	Place int
	At    Point
}

// A Colour is the kind of token that a place holds.
type Colour string

// The colour sets of places.
const (
	TrainColour Colour = "TRAIN" // a train's number, timed
	TrackColour Colour = "TRACK" // the kind of a free track
	QueueColour Colour = "QUEUE" // the trains on a rail, first in first, timed
)

// A Kind is a class of a station's tracks, any of which will do for a train. In a routed net it is the number of the first of them.
type Kind int

// The kinds of a net that is not routed.
const (
	Shared Kind = iota
	Outbound
	Inbound
)

// A Point is a place on the page. Y points up.
type Point struct{ X, Y float64 }

// A Place holds tokens of one colour. A queue place starts with one empty queue.
type Place struct {
	Name   string
	Colour Colour
	Page   int
	At     Point
	Trains []int  // that start here, by index
	Tracks []Kind // free at the start
}

// A Transition fires for a train when its guard holds and every input arc has its token.
type Transition struct {
	Name    string
	Page    int
	At      Point
	Station int  // at which its inscriptions look the train up
	Lane    Lane // that it leaves by, or closes
	Guard   []Condition
	In, Out []Arc
}

// A Lane is one track of a section, in one direction.
type Lane struct{ To, Track int }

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
	TakesLane // it leaves by the transition's lane
	IsHere    // its call is at the transition's station
	TurnsHere // it ends, and its vehicle goes to a siding until its next train
	StaysHere // it ends, and its vehicle keeps the track for its next train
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
	TheTrain     Token = iota
	Onward             // the train, bound for its next call
	ItsNextTrain       // the one that its vehicle works next
	ItsTrack           // the kind of track that the train takes at the station
	TheQueue
	Joined // the queue with the train at its back
	JoinedOnward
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
	Layover       // the time in a siding, or until the next train's entry if that is later
)

// A Train is one token's data. Times are ticks of the clock.
//
// A closure is a token too, with one call. It takes its track as a train would, or with a Lane the rail, until it departs.
type Train struct {
	Number  int
	Stamp   int // of its token at the start
	DueIn   int
	Calls   []Call
	Closure bool
	// Turn is set if its vehicle works another train. Awaited marks that one, which has no token at the start.
	Turn    *Turn
	Awaited bool
}

// A Turn leads from one train of a vehicle to its next.
type Turn struct {
	Next, Layover int
	Stays         bool
}

// A Call is a train at a station.
type Call struct {
	Station        int
	Stands         bool
	Departure      int
	Dwell          int
	RunTo, RunFrom int
	Track          Kind
	Lane           Lane // that it leaves by; zero at its last
}
