// Package panel runs trains over a railway's own layout, for someone who works its signal box by hand.
//
// It is a lesson in signalling, and not in driving. A train runs at the even speed that keeps it to time,
// stops at once at a signal at danger, and makes up no time.
package panel

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/railtime/railtime/internal/railway/interlocking"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

const none = interlocking.None

// A Panel is a signal box, its trains and its clock.
type Panel struct {
	*interlocking.Box
	Now plan.Time
	// Trains are by the numbers that the box knows them by.
	Trains []*Train
	// SignalsItself is set while the panel sets the routes of the timetable's trains.
	SignalsItself bool

	claims   []*claim // in the timetable's order, from the first that is not met
	outcomes []Outcome
	byHand   int
}

// An Outcome is how one of the timetable's trains fared on the layout.
type Outcome struct {
	Train string
	LateS int
	// WentAstray is set if it left the layout by the wrong line.
	WentAstray bool

	startsAt plan.Time
}

// New returns a panel with no timetable. Each loco stands where it starts.
func New(own *interlocking.Own) *Panel {
	p := &Panel{Box: interlocking.NewBox(own)}
	for _, loco := range own.Rail.Plan.Locos {
		p.putOn(own.Track.ElementNamed(loco.Start), loco.Vehicle) // each has an element of its own
	}
	return p
}

// NewTimed returns a panel whose clock stands at a time, with the trains that come to the layout from then on.
func NewTimed(own *interlocking.Own, running []trains.Train, from plan.Time) (*Panel, error) {
	workings, err := workingsOf(own, running, from)
	if err != nil {
		return nil, err
	}
	p := &Panel{Box: interlocking.NewBox(own), Now: from}
	for _, first := range workings {
		p.add(first)
		for w := first; w != nil; w = w.next {
			p.claims = append(p.claims, w.start)
			for _, l := range w.legs {
				p.claims = append(p.claims, l.claim)
			}
		}
	}
	slices.SortStableFunc(p.claims, func(a, b *claim) int { return cmp.Compare(a.at, b.at) })
	return p, nil
}

// add makes a train short enough for every platform, since it could not otherwise reverse there.
func (p *Panel) add(w *working) *Train {
	const fittingShare = 0.8
	lengthM := math.Inf(1)
	for _, element := range p.Own.Track.Elements {
		if element.IsPlatform() || element.MainSignals != [4]int{none, none, none, none} {
			lengthM = min(lengthM, fittingShare*element.LengthM)
		}
	}
	t := &Train{Panel: p, working: w, number: len(p.Trains), lengthM: min(cmp.Or(w.lengthM, lengthM), lengthM)}
	p.Trains = append(p.Trains, t)
	return t
}

func (p *Panel) addByHand(w *working, start func(*Train) *interlocking.Objection) *interlocking.Objection {
	w.start = &claim{}
	w.name = cmp.Or(w.name, "#"+strconv.Itoa(p.byHand+1))
	objection := start(p.add(w))
	if objection != nil {
		p.Trains = p.Trains[:len(p.Trains)-1]
		return objection
	}
	p.byHand++
	return nil
}

// Bring has the next station send a train towards an entry.
func (p *Panel) Bring(entry int) *interlocking.Objection {
	return p.addByHand(&working{entry: entry, platform: none}, (*Train).begin)
}

// Put stands a train on an element.
func (p *Panel) Put(element int) *interlocking.Objection { return p.putOn(element, "") }

func (p *Panel) putOn(element int, name string) *interlocking.Objection {
	return p.addByHand(&working{name: name, entry: none, platform: element}, (*Train).begin)
}

// Tick runs the clock on by some seconds.
func (p *Panel) Tick(seconds int) {
	for range seconds {
		for _, t := range p.Trains {
			t.tick()
		}
		if p.SignalsItself {
			p.signalTrains()
		}
		p.Now++
	}
}

// isInTurn reports whether every train that the timetable gives some of the same track to first has had it.
func (p *Panel) isInTurn(own *claim) bool {
	for len(p.claims) > 0 && p.claims[0].isMet {
		p.claims = p.claims[1:]
	}
	isWanted := func(resource int) bool { return slices.Contains(own.resources, resource) }
	for _, other := range p.claims {
		if other == own || own.isMet {
			break
		}
		if !other.isMet && slices.ContainsFunc(other.resources, isWanted) {
			return false
		}
	}
	return true
}

// IsOver reports whether every train of the timetable has been through.
func (p *Panel) IsOver() bool {
	return !slices.ContainsFunc(p.Trains, func(t *Train) bool { return t.IsTimed() && !t.isReported })
}

// Outcomes lists the timetable's trains that have been through, and then those that are due, as late as they are now.
func (p *Panel) Outcomes() []Outcome {
	outcomes := slices.Clone(p.outcomes)
	for _, t := range p.Trains {
		if t.IsTimed() && !t.isReported && t.startsAt < p.Now {
			outcomes = append(outcomes, Outcome{Train: t.name, LateS: t.LateS(), startsAt: t.startsAt})
		}
	}
	return outcomes
}

// Caused takes from each outcome the lateness that the train has on another panel, which signalled it itself.
func Caused(outcomes, unaided []Outcome) []Outcome {
	caused := slices.Clone(outcomes)
	for i, own := range caused {
		for _, other := range unaided {
			if other.Train == own.Train && other.startsAt == own.startsAt {
				caused[i].LateS = max(own.LateS-other.LateS, 0)
			}
		}
	}
	return caused
}
