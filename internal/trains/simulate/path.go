package simulate

import (
	"math"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/railway/interlocking"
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
	// untold is set where that shows caution all the same, for a loop. inCab is set where the driver is told all along.
	untold, inCab bool
	// moving marks a step of a moving block, which takes no time to set.
	moving bool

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
	// The train's front enters it at fromM, and is at clearM when its rear leaves.
	fromM, clearM float64
	// token is given back then.
	token  int
	moving bool
}

// layPath lists the gates and pieces from a train's origin to its terminus.
func (d *driver) layPath() error {
	for call := range d.Calls {
		if err := d.CheckTracks(call); err != nil {
			return err
		}
	}
	station := d.Station(0)
	track := d.Calls[0].Track
	d.gates = []gate{{kind: berth, route: d.Standard.Berths[station][track-1], atM: d.atM - 1}}
	d.pieces = []piece{
		{
			element: d.Standard.Platform(station, track),
			route:   interlocking.None,
			fromM:   d.atM - 1,
			clearM:  d.atM + d.Service.Train.LengthM,
			token:   interlocking.None,
		},
	}
	for leg := range d.Last() {
		d.layLeg(leg)
	}
	return nil
}

func (d *driver) way(leg int) *interlocking.Way {
	return d.Standard.Ways[interlocking.Lane{Link: d.Service.Links[leg], Track: d.LineTrack(leg)}]
}

// layLeg takes a train that stands at a home signal, or at a platform, to be clear of the throat behind it, however
// short the section.
func (d *driver) layLeg(leg int) {
	way := d.way(leg)
	startM := d.Service.Calls[leg].PositionM
	signalling := d.line.Sections[d.Service.Section(leg)].Signalling
	moving := signalling == plan.MovingBlock && way.BlocksM != nil
	inCab := moving || d.line.Settings.Gaps == plan.LayoutGaps
	lay := func(p interlocking.Passage, clearByM float64) {
		for _, own := range p.Pieces {
			d.pieces = append(d.pieces, piece{
				own.Element,
				p.Route,
				startM + own.FromM,
				min(startM+own.ToM+d.Service.Train.LengthM, clearByM),
				interlocking.None,
				false,
			})
		}
	}
	homeM := startM + way.HomeM
	endM := d.Service.Calls[leg+1].PositionM
	out := way.Departures[d.Calls[leg].Track]
	in := way.Arrivals[d.Calls[leg+1].Track]
	before := d.gates[len(d.gates)-1]
	d.gates = append(d.gates, gate{
		kind:    departure,
		route:   out.Route,
		call:    leg,
		atM:     startM,
		toldAtM: before.atM,
		untold:  d.Routes[before.route].Diverging,
		inCab:   inCab || before.inCab,
	})
	platform := &d.pieces[len(d.pieces)-1]
	platform.clearM = min(platform.clearM, homeM)
	lay(out, homeM)
	for i, open := range way.Open {
		lay(open, endM)
		if open.Route != interlocking.None {
			d.gates = append(d.gates, gate{
				kind:    block,
				route:   open.Route,
				call:    leg,
				atM:     startM + way.BlocksM[i],
				toldAtM: startM + way.ToldM(i, signalling),
				inCab:   inCab,
				moving:  moving,
			})
		}
		d.pieces[len(d.pieces)-1].moving = moving
	}
	d.gates = append(d.gates, gate{
		kind:    arrival,
		route:   in.Route,
		call:    leg + 1,
		atM:     homeM,
		toldAtM: startM + way.ToldM(len(way.BlocksM), signalling),
		untold:  way.Warner != interlocking.None && d.Routes[in.Route].Diverging,
		inCab:   inCab,
	})
	guarded := len(d.pieces) + d.Routes[in.Route].Guarded
	lay(in, endM)
	d.pieces[len(d.pieces)-1].clearM = endM + d.Service.Train.LengthM
	d.pieces[guarded].token = way.Token
	d.clearM = append(d.clearM, min(startM+way.ThroatM+d.Service.Train.LengthM, homeM))
}

// cabM is how far ahead a driver who is told all along knows the signals.
func (d *driver) cabM() float64 {
	return railway.SightingM + math.Max(railway.BrakingM(&d.Service.Train),
		d.plannedMS*d.plannedMS/(2*d.brakeMS2())) + 2*d.plannedMS
}
