package simulate

import (
	"math"
	"sort"

	"github.com/railtime/railtime/headway/motion"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/railway/topology"
)

// progress is where a train is on its way. Unchecked, it follows its fastest curve between two
// stands, slowed evenly so as to arrive on time. Checked by a signal, it brakes off that curve and
// then accelerates back to it.
type progress struct {
	atM, speedMS float64
	plannedMS    float64 // what it would do here if unchecked
	checked      bool
	// haste is above 1 on a leg that the times table makes faster than the physics, whose brakes are then as much
	// better.
	haste float64

	from, to int // the calls of the present hop
	curves   map[int]*motion.Curve
	points   []motion.Point
	runUp    []motion.Point // from rest on the level, for its acceleration
	// restart is the best that it can do on the gradients, from where a signal last stopped it in this hop.
	restart *motion.Curve
	stalled bool
}

type curveKey struct {
	service  *railway.Service
	from, to int
}

func (d *driver) prepare() error {
	const runUpM = 50_000
	d.curves = map[int]*motion.Curve{}
	for from, to := range topology.Hops(d.Stands()) {
		key := curveKey{d.Service, from, to}
		if d.shared[key] == nil {
			var err error
			if d.shared[key], err = d.Service.Curve(from, to); err != nil {
				return railway.InputError("train %s: %v", d.Name(), err)
			}
		}
		d.curves[from] = d.shared[key]
	}
	runUp, err := motion.Fastest(d.Service.Train, nil, 0, runUpM)
	if err != nil {
		return railway.InputError("train %s: %v", d.Name(), err)
	}
	d.runUp = runUp.Points()
	return nil
}

func (d *driver) startHop(from int) {
	d.from = from
	d.to = d.nextStand()
	d.points = d.curves[from].Points()
	d.checked = false
	d.restart = nil
}

// stalls reports whether a train that a signal has stopped lacks the power to get going again.
func (d *driver) stalls() bool {
	endM := d.Service.Calls[d.to].PositionM
	atRest := d.checked && d.speedMS == 0 && len(d.Service.Train.Traction) > 0 && d.atM < endM-1
	if atRest && !d.stalled && (d.restart == nil || d.restart.Points()[0].PositionM != d.atM) {
		var err error
		d.restart, err = d.Service.CurveFrom(d.atM, d.to)
		d.stalled = err != nil
	}
	if d.stalled {
		if d.stop == nil {
			d.waitFor(&d.gates[min(d.known, len(d.gates)-1)])
		}
		d.stop.Cause = Cause{Stalled: true}
		d.stop.Until = d.now + 1
		d.asking = len(d.gates)
	}
	return d.stalled
}

func rate(from, to motion.Point) float64 {
	return (to.SpeedMS - from.SpeedMS) / (to.TimeS - from.TimeS)
}

// atTime returns the place and speed on the hop's curve at a time since its start.
func (p *progress) atTime(seconds float64) (atM, speedMS float64) {
	next := sort.Search(len(p.points), func(i int) bool { return p.points[i].TimeS > seconds+1e-6 })
	if next == len(p.points) {
		return p.points[next-1].PositionM, 0
	}
	from := p.points[next-1]
	t := seconds - from.TimeS
	speedMS = from.SpeedMS + rate(from, p.points[next])*t
	return from.PositionM + (from.SpeedMS+speedMS)/2*t, speedMS
}

func (p *progress) accelerationMS2() float64 {
	for i, point := range p.runUp[1:] {
		if point.SpeedMS > p.speedMS {
			return rate(p.runUp[i], point)
		}
	}
	return 0
}

// pace is the seconds of the curve to cover in one of the clock: enough to arrive on time, up to top speed.
func (d *driver) pace(hereS float64) float64 {
	next := len(d.Arrivals)
	leftS := d.curves[d.from].At(d.Service.Calls[next].PositionM).TimeS - hereS
	physicsS := d.Service.PhysicsS(next-1, d.from, d.to)
	fastest := 1.0
	if leastS := d.Service.LegS(next-1, d.from, d.to, railway.FlatOut); leastS != railway.RoundUp(physicsS) {
		fastest = physicsS / float64(max(leastS, 1)) // the times table replaces the physics
	}
	// Slack is spent on the open line, where it keeps no other train from a throat.
	d.haste = fastest
	if d.atM < d.clearM[next-1] {
		return fastest
	}
	if dueS := float64(d.Calls[next].Arrival - d.now); dueS > 0 && leftS > 0 {
		return min(leftS/dueS, fastest)
	}
	return fastest
}

// advance moves the train on for a second, no further than limitM. It reports whether it moved.
func (d *driver) advance(limitM float64) bool {
	hereS := d.curves[d.from].At(d.atM).TimeS
	pace := d.pace(hereS)
	atM, speedMS := d.atTime(hereS + pace)
	speedMS *= pace
	d.plannedMS = speedMS

	allowedMS := d.allowedMS(limitM)
	if d.checked {
		allowedMS = min(allowedMS, d.speedMS+d.accelerationMS2()*max(d.haste*d.haste, 1))
		if d.restart != nil {
			allowedMS = min(allowedMS, max(d.restart.At(d.atM+max(d.speedMS, 0.5)).SpeedMS, 0.5))
		}
	}
	if slowerM := d.atM + (d.speedMS+allowedMS)/2; allowedMS < speedMS ||
		(d.checked && slowerM < atM && atM < d.points[len(d.points)-1].PositionM) {
		d.checked = true
		atM = min(atM, slowerM)
		speedMS = min(speedMS, allowedMS)
	} else {
		d.checked = false
	}
	if limitM-atM < 0.5 && limitM < d.Service.Calls[d.to].PositionM {
		d.checked = true
		atM = limitM
		speedMS = 0
	}
	moved := atM > d.atM
	if moved && d.checked {
		d.lose(d.slowedBy, 1-min((atM-d.atM)/max(d.plannedMS, 1), 1))
	}
	d.atM = max(atM, d.atM)
	d.speedMS = speedMS
	return moved
}

func (d *driver) brakeMS2() float64 { return d.Service.Train.BrakeMS2 * max(d.haste*d.haste, 1) }

// allowedMS is the highest speed, a second from now, from which the train can still obey what lies ahead.
func (d *driver) allowedMS(limitM float64) float64 {
	brake := d.brakeMS2()
	towards := func(atM, speedMS float64) float64 {
		room := speedMS*speedMS + 2*brake*(atM-d.atM) - brake*d.speedMS
		return max(math.Sqrt(brake*brake/4+max(room, 0))-brake/2, speedMS)
	}
	allowed := math.Inf(1)
	leg := len(d.Departures) - 1
	limit := func(speedMS float64, why Loss) {
		if speedMS < min(allowed, d.plannedMS) && (!d.checked || speedMS < d.speedMS) {
			d.slowedBy = why
		}
		allowed = min(allowed, speedMS)
	}
	if limitM < d.Service.Calls[d.to].PositionM {
		limit(towards(limitM, 0), d.lossAt(&d.gates[d.known]))
	}
	if d.calledOn() {
		limit(cautionMS, Loss{Kind: CalledOn, Call: leg})
	}
	if slow := d.slowMS(leg, d.Departures[leg]); slow > 0 {
		limit(slow, Loss{Kind: InSlowZone, Call: leg})
	}
	if leg+1 < d.to {
		if slow := d.slowMS(leg+1, d.Calls[leg+1].Departure+max(d.lateBy(), 0)); slow > 0 {
			limit(towards(d.Service.Calls[leg+1].PositionM, slow), Loss{Kind: InSlowZone, Call: leg + 1})
		}
	}
	return allowed
}
