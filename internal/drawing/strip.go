package drawing

import (
	"context"
	"errors"
	"slices"

	"github.com/railtime/railtime/internal/bridge"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/railway/interlocking"
	"github.com/railtime/railtime/internal/railway/topology"
	"github.com/railtime/railtime/internal/trains/simulate"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable/replay"
)

// mostStripCalls is the size up to which a page gets its strip unasked. The strip takes about 200 bytes a call.
const mostStripCalls = 12_000

// A strip is a replay for the page: every element and signal, with its changes.
type strip struct {
	Missing  string      `json:"missing,omitempty"` // why there is none
	Trains   []string    `json:"trains"`
	Elements []stripPart `json:"elements"`
	Signals  []stripPart `json:"signals"`
	Aspects  []string    `json:"aspects"`
}

type stripPart struct {
	Name string  `json:"name"`
	From float64 `json:"from"`
	To   float64 `json:"to"`
	Row  int     `json:"row"`
	// Each change is the seconds since the last, and a state: an index into the aspects, or for
	// an element 0 if clear, n if occupied by the nth train and -n if reserved for it.
	Changes []int `json:"changes"`
	last    plan.Time
}

// A stripAxis places the things of a layout along an axis, on which row i is at x = i.
type stripAxis struct {
	rows     map[int]int
	forward  map[int]topology.End // by station: the end that faces down the axis
	sections map[int]bool
}

func newStripAxis(rail *railway.Network, axis railway.Axis) stripAxis {
	a := stripAxis{map[int]int{}, map[int]topology.End{}, map[int]bool{interlocking.None: true}}
	for row, station := range slices.Backward(axis.Stations[:len(axis.Stations)-1]) {
		link, _ := rail.Link(station, axis.Stations[row+1])
		if _, known := a.rows[link.To]; !known {
			a.rows[link.To] = row + 1
			a.forward[link.To] = link.Enters.Other()
		}
		a.sections[link.Section] = true
		a.forward[station] = link.Leaves
		a.rows[station] = row
	}
	return a
}

func (a stripAxis) has(drawn interlocking.Span) bool {
	return drawn.End != topology.NoEnd && a.forward[drawn.Station] != topology.NoEnd && a.sections[drawn.Section]
}

func (a stripAxis) part(name string, drawn interlocking.Span) stripPart {
	x := float64(a.rows[drawn.Station])
	sign := float64(endSign(drawn.End) * endSign(a.forward[drawn.Station]))
	return stripPart{Name: name, From: x + sign*drawn.From, To: x + sign*drawn.To, Row: drawn.Row}
}

func (p *stripPart) add(time plan.Time, state int) {
	p.Changes = append(p.Changes, int(time-p.last), state)
	p.last = time
}

func (s *scene) strip(options *replay.Options) (*strip, error) {
	t := s.whole
	axis := newStripAxis(s.rail, s.axis)
	input := simulate.Input{Trace: axis.has}
	size := 0
	var err error
	for _, train := range t.Trains {
		size += len(train.Calls)
	}
	if options != nil {
		if t, _, err = t.Under(options.Disruptions, new(plan.Time(0)), 0); err != nil {
			return nil, err
		}
		for _, failure := range options.Failures {
			input.Failures = append(input.Failures, simulate.Failure(failure))
		}
	} else if size > mostStripCalls {
		return &strip{
			Missing: s.say.T(
				"This timetable is large, so the strip is left out. railtime replay -o graph.html adds it."),
		}, nil
	}
	input.Timetable, err = bridge.Resolve(t)
	if err != nil {
		return nil, err
	}
	result, err := simulate.Run(context.Background(), input)
	if fault, ok := errors.AsType[*plan.InputError](err); ok && options == nil {
		return &strip{Missing: s.say.F("There is no strip: %s.", fault.Message)}, nil
	} else if err != nil {
		return nil, err
	}
	return axis.strip(result), nil
}

func (a stripAxis) strip(result *simulate.Result) *strip {
	s := &strip{}
	for _, train := range result.Trains {
		s.Trains = append(s.Trains, train.Name())
	}
	for e, changes := range result.Circuits {
		if changes == nil {
			continue
		}
		part := a.part(result.Standard.Elements[e].Name, result.Standard.Elements[e].Drawn)
		for _, change := range changes {
			part.add(change.Time,
				[...]int{interlocking.Reserved: -1, interlocking.Occupied: 1}[change.Status]*(change.Train+1))
		}
		s.Elements = append(s.Elements, part)
	}
	codes := map[interlocking.Aspect]int{}
	for i, changes := range result.Aspects {
		if changes == nil {
			continue
		}
		part := a.part(result.Standard.Signals[i].Name, result.Standard.Signals[i].Drawn)
		for _, change := range changes {
			if _, known := codes[change.Aspect]; !known {
				codes[change.Aspect] = len(s.Aspects)
				s.Aspects = append(s.Aspects, string(change.Aspect))
			}
			part.add(change.Time, codes[change.Aspect])
		}
		s.Signals = append(s.Signals, part)
	}
	return s
}
