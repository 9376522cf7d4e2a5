package simulate

import (
	"github.com/railtime/railtime/internal/interlocking"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/plan"
)

type gateKind int

const (
	berth gateKind = iota // taking the first track
	departure
	block
	arrival
)

// A gate is a route on a train's way, and the signal at its start.
type gate struct {
	kind  gateKind
	route int
	call  int
	atM   float64
	// toldAtM is where the first signal stands that tells the driver of this one.
	toldAtM float64
	warner  int

	granted bool
	callOn  bool
	// outOfTurn is set where waiting for its turn at a throat would be for ever.
	outOfTurn bool
	setAt     plan.Time // when its signal clears
	cause     Cause     // of the last refusal
}

// A piece is an element on a train's way.
type piece struct {
	element, route int
	fromM, toM     float64
	// token is given back when the train's rear leaves the piece.
	token int
}

// layPath lists the gates and pieces from a train's origin to its terminus.
func (d *driver) layPath() error {
	n := railway.Way(d.Direction)
	token := interlocking.None
	for call := range d.Calls {
		way, atM := &d.Standard.Ways[d.Station(call)][n], d.Service.Calls[call].PositionM
		track, open := way.Tracks[d.Calls[call].Track]
		if !open {
			return d.ErrTrackNotOpen(call)
		}
		if call == 0 {
			d.addGate(gate{kind: berth, route: track.Berth, atM: atM - way.PlatformM})
		} else {
			d.layArrival(call, way, track, token)
		}
		d.pieces = append(d.pieces, piece{track.Platform, interlocking.None, atM - way.PlatformM, atM, interlocking.None})
		if call < d.Last() {
			d.layDeparture(call, way, track)
			token = way.Token
		}
	}
	return nil
}

func (d *driver) addGate(g gate) {
	g.toldAtM, g.warner = g.atM, interlocking.None
	if last := len(d.gates) - 1; last > 0 {
		g.toldAtM = d.gates[last].atM
	}
	d.gates = append(d.gates, g)
}

func (d *driver) layArrival(call int, way *interlocking.Way, track interlocking.Track, token int) {
	atM := d.Service.Calls[call].PositionM
	d.addGate(gate{kind: arrival, route: track.Arrive, call: call, atM: atM - way.HomeM})
	if g := &d.gates[len(d.gates)-1]; way.Warner != interlocking.None {
		g.warner, g.toldAtM = way.Warner, atM-way.WarnerM
	}
	for i, in := range way.In {
		own := piece{in.Element, track.Arrive, atM + in.FromM, atM - way.PlatformM, interlocking.None}
		if i+1 < len(way.In) {
			own.toM = atM + way.In[i+1].FromM
		}
		if i == d.Routes[track.Arrive].Guarded {
			own.token = token
		}
		d.pieces = append(d.pieces, own)
	}
}

// layDeparture ends the way out where the next station's way in begins, but never within the overlap.
func (d *driver) layDeparture(call int, way *interlocking.Way, track interlocking.Track) {
	atM := d.Service.Calls[call].PositionM
	there := &d.Standard.Ways[d.Station(call+1)][railway.Way(d.Direction)]
	endM := max(d.Service.Calls[call+1].PositionM+there.In[0].FromM, atM+way.OverlapM)
	d.addGate(gate{kind: departure, route: track.Depart, call: call, atM: atM})
	if track.Overlap != interlocking.None {
		d.pieces = append(d.pieces, piece{track.Overlap, track.Depart, atM, atM + way.OverlapM, interlocking.None})
	}
	for i, out := range way.Out {
		own := piece{out.Element, track.Depart, min(atM+out.FromM, endM), endM, interlocking.None}
		if i+1 < len(way.Out) {
			own.toM = min(atM+way.Out[i+1].FromM, endM)
		}
		if i == len(way.Out)-1 && way.Token != interlocking.None {
			own.route = interlocking.None // the open line
		} else if i >= 2 && way.Blocks != nil {
			own.route = way.Blocks[i-2].Route
			d.addGate(gate{kind: block, route: own.route, call: call, atM: own.fromM})
		}
		d.pieces = append(d.pieces, own)
	}
}
