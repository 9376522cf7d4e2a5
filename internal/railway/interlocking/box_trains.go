package interlocking

import (
	"slices"

	"github.com/railtime/railtime/internal/railway/trackplan"
)

func (b *Box) know(train int) {
	for len(b.Trains) <= train {
		b.Trains = append(b.Trains, Approach{Signal: None})
	}
}

// Send has the next station start a train towards an entry. It takes the section's token, if there is one.
func (b *Box) Send(train, entry int) *Objection {
	b.know(train)
	token := b.Own.TokenAt(entry)
	if token == None {
		return nil
	}
	if b.Holders[token] != None && b.keeps(TokenIsNeeded) {
		return b.objectionOfToken(token)
	}
	b.Holders[token] = train
	return nil
}

// Admit lets a train that was sent come onto the layout, if the track up to the first signal is free.
func (b *Box) Admit(train, entry int) *Objection {
	leadIn := b.Own.LeadIns[entry]
	// A failure keeps no train from coming up to the signal, since nothing there could stop it.
	if objection := b.grant(Grant{leadIn, train, true}); objection != nil {
		return objection
	}
	b.Trains[train] = Approach{b.Routes[leadIn].Next, true}
	b.Enter(b.Routes[leadIn].Elements[0], train, None)
	return nil
}

// Place stands a train on an element that is clear, as if out of a siding.
func (b *Box) Place(train, element int) *Objection {
	b.know(train)
	if b.States[element].Status != Clear {
		return b.objectionAt(element)
	}
	b.Trains[train] = Approach{Signal: None}
	b.Enter(element, train, None)
	return nil
}

// Face turns a standing train to a signal on its element, and gives it any routes that wait there.
// It reports false if the train has a route the other way.
func (b *Box) Face(train, signal int) bool {
	present := b.Trains[train].Signal
	if present != None && present != signal && b.Grants[present].Train == train {
		return false
	}
	b.Trains[train].Signal = signal
	if b.isWaiting(signal) {
		b.handOver(signal, train)
	}
	return true
}

// Advance records a train's front running from one step onto the next.
func (b *Box) Advance(train int, from, onto trackplan.Step) {
	route := None
	if signal := b.Own.Track.MainSignalAt(from.Exit()); signal != None && b.Grants[signal].Train == train {
		route = b.Grants[signal].Route
		b.Trains[train].Signal = b.Routes[route].Next
	}
	b.Trains[train].IsRunning = true
	b.Enter(onto.Element, train, route)
	if !b.keeps(TailIsAwaited) {
		b.Leave(from.Element, train)
	}
}

// Vacate records a train's rear leaving a step. Once it is wholly past the first signal, the signaller has its token.
func (b *Box) Vacate(train int, step trackplan.Step) {
	b.Leave(step.Element, train)
	signal := b.Own.Track.MainSignalAt(step.Exit())
	if signal == None {
		return
	}
	for e, entry := range b.Own.Track.Entries {
		if entry.Signal != signal {
			continue
		}
		if token := b.Own.TokenAt(e); token != None && b.Holders[token] == train {
			b.Holders[token] = Signaller
		}
	}
}

// Stand records that a train has stopped at its signal, so that it needs no overlap there.
func (b *Box) Stand(train int) {
	b.Trains[train].IsRunning = false
	if signal := b.Trains[train].Signal; signal != None {
		b.arriveAt(signal, train)
	}
}

// Remove takes away a train that has left the layout or gone to a siding, and puts back any token that it has.
// It must have vacated its elements. Routes that are set for it stay, and wait for another.
func (b *Box) Remove(train int) {
	b.Stand(train)
	if signal := b.Trains[train].Signal; signal != None && b.Grants[signal].Train == train {
		b.handOver(signal, waitingAt(signal))
	}
	b.Trains[train].Signal = None
	if token := slices.Index(b.Holders, train); token >= 0 {
		b.Holders[token] = None
	}
}
