package driving

import (
	"errors"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// A Report is what a run has done so far. Package drive documents it.
type Report struct {
	From        plan.Time `json:"from"`
	Arrivals    []Arrival `json:"arrivals"`
	MeanErrorS  float64   `json:"mean_error_s"`
	WorstErrorS float64   `json:"worst_error_s"`
	LatenessS   int       `json:"lateness_s"`
	NotRun      int       `json:"not_run"`
	Replans     int       `json:"replans"`
	Dropped     int       `json:"dropped"`
	Repeated    int       `json:"repeated"`
	Halt        string    `json:"halt,omitempty"`
	Accidents   []string  `json:"accidents,omitempty"`
	Notes       []string  `json:"notes"`
	Warnings    []string  `json:"warnings"`

	Actuals []timetable.Actual `json:"-"`
}

// An Arrival is one train at one station.
type Arrival struct {
	Train   string    `json:"train"`
	Vehicle string    `json:"vehicle"`
	Station string    `json:"station"`
	Track   int       `json:"track"`
	Planned plan.Time `json:"planned"`
	Actual  plan.Time `json:"actual"`
	ErrorS  float64   `json:"error_s"`
}

// Report may be called at any time.
func (s *Session) Report() *Report {
	s.c.mutex.Lock()
	defer s.c.mutex.Unlock()
	d := s.replanner.day
	report := &Report{
		From: d.from, NotRun: len(d.records) - len(d.arrived), Replans: s.replanner.count,
		Dropped: s.c.station.Dropped + s.c.radio.DroppedBytes + s.c.strayPackets, Repeated: s.c.station.Repeated,
		Arrivals: []Arrival{}, Notes: []string{}, Warnings: append([]string{}, s.Warnings...), Actuals: d.actuals(),
		Halt: s.haltIn(words.Printer{}),
	}
	sumS := 0.0
	for _, r := range d.arrived {
		arrival := d.arrivalOf(r)
		report.Arrivals = append(report.Arrivals, arrival)
		report.LatenessS += int(max(arrival.Actual-arrival.Planned, 0))
		report.WorstErrorS = max(report.WorstErrorS, math.Abs(arrival.ErrorS))
		sumS += math.Abs(arrival.ErrorS)
	}
	report.MeanErrorS = hundredths(sumS / float64(max(len(d.arrived), 1)))
	for _, note := range s.c.notes {
		report.Notes = append(report.Notes, d.noteIn(note, words.Printer{}))
	}
	if s.isOver && s.to.emulated != nil {
		report.Accidents = slices.Clone(s.to.emulated.Accidents)
	}
	return report
}

func hundredths(seconds float64) float64 { return math.Round(100*seconds)/100 + 0 }

func (d *day) noteIn(note Note, say words.Printer) string {
	return max(note.At, d.from).String() + " " + note.Say(say)
}

// haltIn says why the run was stopped, if the controller had to stop it.
func (s *Session) haltIn(say words.Printer) string {
	halt, isHalt := errors.AsType[*Halt](s.halt)
	switch {
	case !isHalt:
		return ""
	case halt != errNotStopped && errors.Is(s.halt, errNotStopped):
		return halt.Say(say) + " " + errNotStopped.Say(say)
	}
	return halt.Say(say)
}

func (d *day) arrivalOf(r *record) Arrival {
	return Arrival{
		Train: r.leg.Train, Vehicle: d.model.Locos[r.leg.Loco].Vehicle,
		Station: d.callOf(r.leg.Key, 1).Station, Track: d.model.Track.Elements[r.leg.To].Track,
		Planned: r.arrives, Actual: d.timeAt(r.arrivedS), ErrorS: hundredths(r.arrivedS - d.momentOf(r.arrives)),
	}
}

// actuals lists each departure, and each arrival at a terminus.
func (d *day) actuals() (actuals []timetable.Actual) {
	add := func(call timetable.Forecast, atS float64) {
		actuals = append(actuals, timetable.Actual{
			Train: call.Train, Station: call.Station, Visit: call.Visit, Departure: max(d.timeAt(atS), 1),
		})
	}
	for _, r := range d.records {
		if r.stage == underWay || r.stage == ended {
			add(d.leaving(r.leg), r.leftS)
		}
		if r.stage == ended && r.leg.EndsTrain {
			add(d.reaching(r.leg), r.arrivedS)
		}
	}
	return actuals
}

// WriteActuals writes actual times as a disruptions file.
func WriteActuals(w io.Writer, actuals []timetable.Actual) error {
	rows := [][]string{{"kind", "train", "station", "from"}}
	hasVisits := slices.ContainsFunc(actuals, func(actual timetable.Actual) bool { return actual.Visit != 0 })
	if hasVisits {
		rows[0] = append(rows[0], "visit")
	}
	for _, actual := range actuals {
		row := []string{"actual", actual.Train, actual.Station, actual.Departure.String()}
		if actual.Visit != 0 {
			row = append(row, strconv.Itoa(actual.Visit))
		} else if hasVisits {
			row = append(row, "")
		}
		rows = append(rows, row)
	}
	return table.WriteCSV(w, rows)
}
