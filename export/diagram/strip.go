package diagram

import (
	"context"
	"errors"

	"github.com/railtime/railtime/internal/interlocking"
	"github.com/railtime/railtime/internal/simulate"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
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

func newPart(name string, drawn interlocking.Span) stripPart {
	return stripPart{Name: name, From: drawn.From, To: drawn.To, Row: drawn.Row}
}

func (p *stripPart) add(time plan.Time, state int) {
	p.Changes, p.last = append(p.Changes, int(time-p.last), state), time
}

func newStrip(t *timetable.Timetable, options *replay.Options) (strip, error) {
	input, size := simulate.Input{Trace: true}, 0
	var err error
	for _, train := range t.Trains {
		size += len(train.Calls)
	}
	if options != nil {
		if t, _, err = t.Under(options.Disruptions, new(plan.Time(0)), 0); err != nil {
			return strip{}, err
		}
		for _, failure := range options.Failures {
			input.Failures = append(input.Failures, simulate.Failure(failure))
		}
	} else if size > mostStripCalls && len(t.Plan.Lines) < 2 {
		return strip{Missing: "This timetable is large, so the strip is left out. railtime replay -o graph.html adds it."}, nil
	}
	if input.Timetable, err = trains.Of(t); err != nil {
		return strip{}, err
	}
	result, err := simulate.Run(context.Background(), input)
	if fault, ok := errors.AsType[*plan.InputError](err); ok && options == nil {
		return strip{Missing: "There is no strip: " + fault.Message + "."}, nil
	} else if err != nil {
		return strip{}, err
	}
	return stripOf(result), nil
}

func stripOf(result *simulate.Result) strip {
	var s strip
	for _, train := range result.Trains {
		s.Trains = append(s.Trains, train.Name())
	}
	for e, changes := range result.Circuits {
		part := newPart(result.Standard.Elements[e].Name, result.Standard.Elements[e].Drawn)
		for _, change := range changes {
			part.add(change.Time, [...]int{interlocking.Reserved: -1, interlocking.Occupied: 1}[change.Status]*(change.Train+1))
		}
		s.Elements = append(s.Elements, part)
	}
	codes := map[interlocking.Aspect]int{}
	for i, changes := range result.Aspects {
		part := newPart(result.Standard.Signals[i].Name, result.Standard.Signals[i].Drawn)
		for _, change := range changes {
			if _, known := codes[change.Aspect]; !known {
				codes[change.Aspect], s.Aspects = len(s.Aspects), append(s.Aspects, string(change.Aspect))
			}
			part.add(change.Time, codes[change.Aspect])
		}
		s.Signals = append(s.Signals, part)
	}
	return s
}
