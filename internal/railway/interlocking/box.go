package interlocking

import (
	"slices"

	"github.com/railtime/railtime/internal/railway/trackplan"
)

// A Box is a signal box: an engine as a signaller works it, by routes and not by trains. It finds out which
// train each route is for. A route that no train has reached yet waits under a number of its own.
type Box struct {
	*Engine
	Own *Own
	// Trains are by the numbers that the caller gives them, from 0.
	Trains []Approach
}

// An Approach is what a box knows of a train.
type Approach struct {
	// Signal is the next main signal ahead of it, or None.
	Signal int
	// IsRunning is set while it could not stop at that signal.
	IsRunning bool
}

// Signaller holds a token that is out, and that no train has.
const Signaller = -2

// waitingAt numbers the routes in a row that start at a signal, while they have no train.
func waitingAt(signal int) int { return Signaller - 1 - signal }

// IsTrain tells a train from the signaller, and from routes that wait for one.
func IsTrain(holder int) bool { return holder >= 0 }

// NewBox returns a box at rest.
func NewBox(own *Own) *Box { return &Box{Engine: NewEngine(&own.Layout), Own: own} }

// An Objection is why a box does not do as it is asked. Fields that do not apply are None.
type Objection struct {
	Kind                         ObjectionKind
	Element, Route, Train, Token int
}

// An ObjectionKind says which fields of an objection apply.
type ObjectionKind int

// The objections.
const (
	RouteInTheWay   ObjectionKind = iota // Route has Element
	TrainInTheWay                        // Train is on Element
	CircuitFailed                        // that of Element
	PointsFailed                         // those of Element
	TokenNotAsked                        // the signaller must first take out Token
	TokenIsOut                           // Train has Token, or else the signaller or a route that is set does
	TrainApproaches                      // Train may have seen the signal clear
	NotSet                               // there is nothing to cancel or to return
	NothingFailed                        // a call-on needs a failure
)

func objection(kind ObjectionKind) *Objection { return &Objection{kind, None, None, None, None} }

func (b *Box) objectionAt(element int) *Objection {
	state := &b.States[element]
	o := objection(RouteInTheWay)
	o.Element = element
	o.Route = state.Route
	if IsTrain(state.Train) {
		o.Train = state.Train
	}
	if state.Status == Occupied {
		o.Kind = TrainInTheWay
	}
	return o
}

func (b *Box) objectionTo(refusal *Refusal) *Objection {
	if refusal.Train != None {
		return b.objectionAt(refusal.Element)
	}
	o := objection(CircuitFailed)
	o.Element = refusal.Element
	if b.States[refusal.Element].Stuck {
		o.Kind = PointsFailed
	}
	return o
}

// Set sets a route, for the train that is next to come to its signal.
func (b *Box) Set(route int) *Objection { return b.set(route, false) }

// CallOn lets a train pass a signal that a failure keeps at danger. It sets the route too, if that is not yet set.
// It never passes another train.
func (b *Box) CallOn(route int) *Objection {
	r := &b.Routes[route]
	hasFailed := func(element int) bool { return b.States[element].Failed || b.States[element].Stuck }
	if !b.IsDark(route) && !slices.ContainsFunc(slices.Concat(r.Elements, r.Overlap), hasFailed) {
		return objection(NothingFailed)
	}
	if b.Grants[r.Signal].Route == route {
		b.Grants[r.Signal].CallOn = true
		return nil
	}
	return b.set(route, true)
}

func (b *Box) set(route int, callOn bool) *Objection {
	r := &b.Routes[route]
	if present := b.Grants[r.Signal].Route; present != None {
		return b.objectionAt(b.Routes[present].Elements[b.Routes[present].Guarded])
	}
	holder := b.holderBefore(r.Signal)
	// On a circle a train's routes could come round to its own track, which the engine would not refuse it.
	for _, element := range r.Elements[r.Guarded:] {
		if state := &b.States[element]; state.Train == holder && !state.Overlap {
			return b.objectionAt(element)
		}
	}
	if r.Token == None {
		return b.grant(Grant{route, holder, callOn})
	}
	if b.Holders[r.Token] != Signaller && b.keeps(TokenIsNeeded) {
		return b.objectionOfToken(r.Token)
	}
	b.Holders[r.Token] = None
	objection := b.grant(Grant{route, holder, callOn})
	if objection != nil {
		b.Holders[r.Token] = Signaller
	}
	return objection
}

// grant gives the routes that wait beyond this one to the same train, since it will come to them next.
func (b *Box) grant(grant Grant) *Objection {
	next := b.Routes[grant.Route].Next
	joins := b.isWaiting(next) && waitingAt(next) != grant.Train && !b.crossesRow(grant.Route, waitingAt(next))
	if joins {
		b.handOver(next, grant.Train)
	}
	refusal := b.Engine.set(grant)
	if refusal == nil {
		return nil
	}
	if joins {
		b.handOver(next, waitingAt(next))
	}
	return b.objectionTo(refusal)
}

func (b *Box) isWaiting(signal int) bool {
	return signal != None && b.Grants[signal].Train == waitingAt(signal)
}

// crossesRow reports whether a route needs track that a row of routes has beyond its first signal.
func (b *Box) crossesRow(route, holder int) bool {
	r := &b.Routes[route]
	approach := b.Own.Track.Signals[r.Next].At.Element
	return slices.ContainsFunc(r.Elements, func(element int) bool {
		return b.States[element].Train == holder && element != approach
	})
}

// holderBefore returns the train or the row of routes that ends at a signal, or else a new row.
func (b *Box) holderBefore(signal int) int {
	holder := b.States[b.Own.Track.Signals[signal].At.Element].Train
	if holder != None && b.LimitOf(holder) == signal {
		return holder
	}
	return waitingAt(signal)
}

// LimitOf returns the signal up to which a train has routes. It is None if they end at a buffer or the edge.
func (b *Box) LimitOf(holder int) int {
	signal := Signaller - 1 - holder
	if IsTrain(holder) {
		signal = b.Trains[holder].Signal
	}
	for range b.Signals {
		if signal == None || b.Grants[signal].Train != holder {
			break
		}
		signal = b.Routes[b.Grants[signal].Route].Next
	}
	return signal
}

// handOver gives the routes in a row from a signal to another holder.
func (b *Box) handOver(signal, to int) {
	from := b.Grants[signal].Train
	for from != to && signal != None && b.Grants[signal].Route != None && b.Grants[signal].Train == from {
		route := b.Grants[signal].Route
		r := &b.Routes[route]
		b.Grants[signal].Train = to
		for _, list := range [...][]int{r.Elements, r.Overlap} {
			for _, element := range list {
				if state := &b.States[element]; state.Train == from && state.Status == Reserved &&
					state.Route == route {
					state.Train = to
				}
			}
		}
		if at := slices.Index(b.Overlaps, Grant{Route: route, Train: from}); at >= 0 {
			b.Overlaps[at].Train = to
		}
		if r.Token != None && b.Holders[r.Token] == from {
			b.Holders[r.Token] = to
		}
		signal = r.Next
	}
}

// Withdraw cancels the route from a signal. The routes beyond it stay, and wait for a train.
func (b *Box) Withdraw(signal int) *Objection {
	grant := b.Grants[signal]
	if grant.Route == None {
		return objection(NotSet)
	}
	if IsTrain(grant.Train) && b.Trains[grant.Train] == (Approach{signal, true}) && b.keeps(RouteIsKept) {
		o := objection(TrainApproaches)
		o.Train = grant.Train
		return o
	}
	r := &b.Routes[grant.Route]
	goesOn := r.Next != None && b.Grants[r.Next].Train == grant.Train && waitingAt(r.Next) != grant.Train
	if goesOn {
		if blocked := b.overlapBeyond(grant); blocked != None {
			return b.objectionAt(blocked)
		}
		b.handOver(r.Next, waitingAt(r.Next))
	}
	b.withdraw(grant.Route)
	if goesOn {
		b.reserveOverlapsOf(waitingAt(r.Next))
	}
	if r.Token != None {
		b.Holders[r.Token] = Signaller
	}
	return nil
}

// overlapBeyond returns an element past a route's end that the route before it needs as its overlap, or None.
// The routes beyond cannot then be left to another train.
func (b *Box) overlapBeyond(grant Grant) int {
	r := &b.Routes[grant.Route]
	for _, held := range b.Overlaps {
		if held.Train != grant.Train || b.Routes[held.Route].Next != r.Signal {
			continue
		}
		for _, element := range b.Routes[held.Route].Overlap {
			if state := &b.States[element]; state.Route != held.Route && !slices.Contains(r.Elements, element) {
				return element
			}
		}
	}
	return None
}

// Throw moves points by hand.
func (b *Box) Throw(points int) *Objection {
	state := &b.States[points]
	if b.Own.Track.Elements[points].Kind != trackplan.Points {
		return nil
	}
	if state.Status != Clear && b.keeps(PointsAreHeld) {
		return b.objectionAt(points)
	}
	if state.Stuck || state.Failed {
		return b.objectionTo(&Refusal{points, None, None})
	}
	state.Position = Straight + Branch - state.Position
	return nil
}

// AskToken takes a section's token out for the signaller, who can then clear a starter.
func (b *Box) AskToken(token int) *Objection {
	if b.Holders[token] != None {
		return b.objectionOfToken(token)
	}
	b.Holders[token] = Signaller
	return nil
}

// PutTokenBack returns a token that the signaller has, so that the next station can send a train.
func (b *Box) PutTokenBack(token int) *Objection {
	switch b.Holders[token] {
	case None:
		return objection(NotSet)
	case Signaller:
		b.Holders[token] = None
		return nil
	}
	return b.objectionOfToken(token)
}

func (b *Box) objectionOfToken(token int) *Objection {
	o := objection(TokenIsOut)
	o.Token = token
	switch holder := b.Holders[token]; {
	case holder == None:
		o.Kind = TokenNotAsked
	case IsTrain(holder):
		o.Train = holder
	}
	return o
}
