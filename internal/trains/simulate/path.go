package simulate

import (
	"math"
	"slices"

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
		if d.course(leg) == nil {
			return railway.InputError("train %s: the layout has no route from track %d of %s to track %d of %s; "+
				"give it other tracks", d.Name(), d.Calls[leg].Track, d.Calls[leg].Station,
				d.Calls[leg+1].Track, d.Calls[leg+1].Station)
		}
		d.layLeg(leg)
	}
	return nil
}

func (d *driver) lane(leg int) interlocking.Lane {
	return interlocking.Lane{Link: d.Service.Links[leg], Track: d.LineTrack(leg)}
}

func (d *driver) course(leg int) []interlocking.Stage {
	return d.Standard.Course(d.lane(leg), d.Calls[leg].Track, d.Calls[leg+1].Track)
}

// layLeg takes a train that stands at a home signal, or at a platform, to be clear of the throat behind it, however
// short the section.
func (d *driver) layLeg(leg int) {
	way := d.Standard.Ways[d.lane(leg)]
	course := d.course(leg)
	startM := d.Service.Calls[leg].PositionM
	endM := d.Service.Calls[leg+1].PositionM
	homeM := endM
	home := slices.IndexFunc(course, func(s interlocking.Stage) bool { return s.Kind == interlocking.Arriving })
	if home >= 0 {
		homeM = startM + course[home].AtM
	}
	inCab := d.line.Settings.Gaps == plan.LayoutGaps ||
		slices.ContainsFunc(course, func(s interlocking.Stage) bool { return s.IsMoving })
	platform := &d.pieces[len(d.pieces)-1]
	platform.clearM = min(platform.clearM, homeM)
	tokenPiece := math.MaxInt
	for i, stage := range course {
		if stage.Route != interlocking.None {
			d.layGate(leg, stage, inCab)
		}
		if i == home {
			tokenPiece = len(d.pieces) + d.Routes[stage.Route].Guarded
		}
		clearByM := endM
		if stage.Kind == interlocking.Leaving {
			clearByM = homeM
		}
		d.layPieces(stage, startM, clearByM)
	}
	d.pieces[len(d.pieces)-1].clearM = endM + d.Service.Train.LengthM
	d.pieces[min(tokenPiece, len(d.pieces)-2)].token = way.Token
	d.clearM = append(d.clearM, min(startM+way.ThroatM+d.Service.Train.LengthM, homeM))
}

func (d *driver) layGate(leg int, stage interlocking.Stage, inCab bool) {
	startM := d.Service.Calls[leg].PositionM
	own := gate{
		kind:    block,
		route:   stage.Route,
		call:    leg,
		atM:     startM + stage.AtM,
		toldAtM: startM + stage.ToldM,
		untold:  stage.IsUntold,
		inCab:   inCab,
		moving:  stage.IsMoving,
	}
	switch before := d.gates[len(d.gates)-1]; stage.Kind {
	case interlocking.Leaving:
		own.kind = departure
		own.toldAtM = before.atM
		own.untold = d.Routes[before.route].Diverging
		own.inCab = inCab || before.inCab
	case interlocking.Arriving:
		own.kind = arrival
		own.call = leg + 1
	case interlocking.OnTheLine:
	}
	d.gates = append(d.gates, own)
}

// layPieces adds those of a stage. The train's rear has left each by the time that its front is at clearByM.
func (d *driver) layPieces(stage interlocking.Stage, startM, clearByM float64) {
	for _, own := range stage.Pieces {
		d.pieces = append(d.pieces, piece{
			element: own.Element,
			route:   stage.Route,
			fromM:   startM + own.FromM,
			clearM:  min(startM+own.ToM+d.Service.Train.LengthM, clearByM),
			token:   interlocking.None,
			moving:  stage.IsMoving,
		})
	}
}

// cabM is how far ahead a driver who is told all along knows the signals.
func (d *driver) cabM() float64 {
	return railway.SightingM + math.Max(railway.BrakingM(&d.Service.Train),
		d.plannedMS*d.plannedMS/(2*d.brakeMS2())) + 2*d.plannedMS
}
