package plan

// A BookedTrain has its own number and times, and is never cut.
//
// With a Pattern and a Direction, its Calls are the ones that have times. With a Type they are its
// route too. With neither, it is of the pattern that has exactly its stops, or else of the type of the nearest.
type BookedTrain struct {
	Number     string
	Pattern    string
	Direction  Direction
	Type       string
	ToleranceS int   // how far each time may move
	Days       []Day // none means every day
	Dates      Dates
	Calls      []BookedCall
}

// A BookedCall has either time, both or neither.
type BookedCall struct {
	Station            string
	Pass               bool
	Arrival, Departure *Time
	// Visit says which of its pattern's visits to the station is meant, from 1. With 0 it is the one that suits
	// the kind of call and the times.
	Visit int
	// Track is the one that the train must have, from 1. With 0 any will do.
	Track int
}

// A Clockface asks for copies of one train at a fixed interval.
type Clockface struct {
	Pattern   string
	Direction Direction
	EveryS    int
	Window    Window // they leave their origin in this
	Minute    *int   // fixes that departure, modulo the interval
	Days      []Day  // none means every day
	Dates     Dates
}

// A Connection asks that a train of one pattern leave a station from MinS to MaxS after each train
// of another arrives. An empty direction means either.
type Connection struct {
	Station       string
	FromPattern   string
	FromDirection Direction
	ToPattern     string
	ToDirection   Direction
	MinS, MaxS    int
	// FromVisit and ToVisit say which visit to the station is meant, from 1, on a route that makes several.
	// With 0, any of them will do.
	FromVisit, ToVisit int
	// Weight is what each train that makes the connection counts for. 0 means 1.
	Weight int
}

// A Work closes or slows the way from Station to ToStation, or closes a Track of Station, on each of its days.
type Work struct {
	Kind               WorkKind
	Station, ToStation string
	Direction          Direction // empty is both
	Track              int
	During             Window
	SpeedKmh           float64
	Days               []Day // none means every day
	Dates              Dates
}

// WorkKind says what a [Work] does.
type WorkKind string

// The kinds of work.
const (
	LineClosed  WorkKind = "closure"
	SlowZone    WorkKind = "slow"
	TrackClosed WorkKind = "track"
)

func (p *Plan) plansService() bool {
	return len(p.Booked)+len(p.Clockface)+len(p.Connections)+len(p.Works)+len(p.FeedIDs) > 0
}
