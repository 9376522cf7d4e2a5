package simulate

import (
	"cmp"
	"slices"
)

// A Loss is time that a train lost for one reason.
type Loss struct {
	Kind LossKind
	// Call is where, or the start of the leg. At a signal, Route is what it waited for and Cause why.
	Call, Route int
	Cause
	Seconds float64
}

// A LossKind is a reason for lateness.
type LossKind int

// The reasons.
const (
	TooFast LossKind = iota // the timetable asks more than the train can do
	AtSignal
	AtCaution // the route was set, but the driver could not know that in time
	CalledOn
	InSlowZone
	OwnDelay
	NoVehicle
)

// lose adds to what the train has lost for the same reason just before.
func (d *driver) lose(loss Loss, seconds float64) {
	if last := len(d.losses) - 1; last >= 0 {
		loss.Seconds = d.losses[last].Seconds
		if loss == d.losses[last] {
			d.losses[last].Seconds += seconds
			return
		}
	}
	loss.Seconds = seconds
	d.losses = append(d.losses, loss)
}

func (d *driver) lossAt(g *gate) Loss {
	if g.cause == (Cause{}) {
		return Loss{Kind: AtCaution, Call: g.call, Route: g.route}
	}
	return Loss{Kind: AtSignal, Call: g.call, Route: g.route, Cause: g.cause}
}

// Worst returns the greatest of the losses since the train was last on time.
func (t *Train) Worst() Loss {
	if len(t.losses) == 0 {
		return Loss{}
	}
	return slices.MaxFunc(t.losses, func(a, b Loss) int { return cmp.Compare(a.Seconds, b.Seconds) })
}
