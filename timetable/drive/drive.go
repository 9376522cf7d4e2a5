// Package drive runs a timetable on a model railway, and replans when a train is late.
//
// The railway is a built-in emulator, unless the options give the address of a z21. No real hardware has been run.
// docs/driving.md says how to set a railway up.
package drive

import (
	"context"
	"errors"
	"io"
	"time"

	"github.com/railtime/railtime/internal/driving"
	"github.com/railtime/railtime/internal/driving/emulator"
	"github.com/railtime/railtime/internal/guard"
	"github.com/railtime/railtime/internal/hardware/link"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// Options steer [Run] and [Calibrate]. The zero value plays the whole day on the emulator, in real time.
type Options struct {
	// Rate is how many seconds of the timetable pass in each real one. 0 is 60.
	Rate float64
	// Trains run from each station that they leave at From or later, and before Until. Nil sets no limit.
	From, Until *plan.Time
	// KeepOrder makes the trains keep the timetable's order, however late they are.
	KeepOrder bool

	// Z21 is the address of a real command station, as HOST or HOST:PORT. If it is empty, nothing is sent anywhere.
	Z21 string
	// TagPort and SignalPort name the serial ports of the XBee and of the signals, if there are any.
	TagPort, SignalPort string
	// Baud is the speed of both. 0 is 9600.
	Baud int

	// Emulator is used if there is no Z21.
	Emulator Emulator
}

// Emulator describes the built-in railway.
type Emulator struct {
	// Fast runs it on a clock of its own, as fast as it can. The same seed then gives the same report.
	Fast bool
	Seed uint64
	// Faults is nil for those that were published for the teaching railway.
	Faults *Faults
	Stalls []Stall
}

// Faults are the ways in which the emulator falls short. Shares run from 0 to 0.9.
type Faults struct {
	// LostDatagrams is the share that is lost, each way.
	LostDatagrams float64
	// MissedTags is the share that is not read. None is missed at a platform, or after six in a row.
	MissedTags float64
	// OffTable is the greatest share by which a loco's speed differs from its table.
	OffTable float64
	// Lag is the time constant in which a loco follows a change of speed.
	Lag time.Duration
}

// A Stall makes a vehicle stand still during some time of the timetable, whatever it is told.
type Stall struct {
	Vehicle string
	During  plan.Window
}

// A Report is what a run did. Its times are the controller's own reckoning.
type Report struct {
	// From is the time at which the clock started.
	From     plan.Time `json:"from"`
	Arrivals []Arrival `json:"arrivals"`
	// These two are in real seconds, early or late.
	MeanErrorS  float64 `json:"mean_error_s"`
	WorstErrorS float64 `json:"worst_error_s"`
	// LatenessS sums how late the arrivals were, in the timetable's seconds.
	LatenessS int `json:"lateness_s"`
	// NotRun counts the arrivals that never came.
	NotRun  int `json:"not_run"`
	Replans int `json:"replans"`
	// Dropped counts the bytes and messages that made no sense, and Repeated the commands that were sent again.
	Dropped  int `json:"dropped"`
	Repeated int `json:"repeated"`
	// Halt says why the controller stopped every train before the end, if it did.
	Halt string `json:"halt,omitempty"`
	// Accidents are those that the emulator saw.
	Accidents []string `json:"accidents,omitempty"`
	Notes     []string `json:"notes"`
	Warnings  []string `json:"warnings"`
	// Actuals are each departure, and each arrival at a terminus.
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
	// ErrorS is in real seconds, and is negative if the train was early.
	ErrorS float64 `json:"error_s"`
}

// ErrHalted matches the error of a run in which the controller had to stop every train: for a short circuit,
// a silent z21, or a train where none should be.
var ErrHalted = driving.ErrHalted

// Run drives the trains of one day, and returns when the last has arrived. For a week, give [timetable.Timetable.On].
//
// However it ends, it first stops every train and releases every coil. If ctx ends or the run is halted, the report
// of what was done comes with the error. After any other error nothing has moved.
func Run(ctx context.Context, t *timetable.Timetable, options Options) (*Report, error) {
	ctx = guard.Context(ctx)
	session, err := driving.Prepare(ctx, t, options.internal())
	if err != nil {
		return nil, err
	}
	err = session.Run(ctx)
	if err != nil && !errors.Is(err, ErrHalted) && ctx.Err() == nil {
		return nil, err
	}
	return reportOf(session.Report()), err
}

// Calibrate measures a vehicle's speed table, by driving it between its start and a next platform. It measures the
// bytes that the plan has for it. With none, it tries byte 20, 30 and so on, until the loco runs at 0.25 m/s.
func Calibrate(ctx context.Context, p *plan.Plan, vehicle string, options Options) ([]plan.LocoSpeed, error) {
	return driving.Calibrate(guard.Context(ctx), p, vehicle, options.internal())
}

// WriteActuals writes a report's actual times as a disruptions file, in CSV.
func WriteActuals(w io.Writer, actuals []timetable.Actual) error {
	if err := guard.Writer(w); err != nil {
		return err
	}
	return driving.WriteActuals(w, actuals)
}

func (o Options) internal() driving.Options {
	options := driving.Options{
		Rate: o.Rate, From: o.From, Until: o.Until, KeepOrder: o.KeepOrder,
		Real:   link.Addresses{Z21: o.Z21, TagPort: o.TagPort, SignalPort: o.SignalPort, Baud: o.Baud},
		IsFast: o.Emulator.Fast, Seed: o.Emulator.Seed,
	}
	if f := o.Emulator.Faults; f != nil {
		options.Faults = &emulator.Faults{
			LostDatagrams: f.LostDatagrams, OffTable: f.OffTable, LagS: f.Lag.Seconds(),
			MissedOnPoints: f.MissedTags, MissedBackward: f.MissedTags, MissedForward: f.MissedTags,
			MostMissed: emulator.Published().MostMissed,
		}
	}
	for _, stall := range o.Emulator.Stalls {
		options.Stalls = append(options.Stalls, driving.Stall(stall))
	}
	return options
}

func reportOf(r *driving.Report) *Report {
	report := &Report{
		From: r.From, Arrivals: []Arrival{}, MeanErrorS: r.MeanErrorS, WorstErrorS: r.WorstErrorS,
		LatenessS: r.LatenessS, NotRun: r.NotRun, Replans: r.Replans, Dropped: r.Dropped, Repeated: r.Repeated,
		Halt: r.Halt, Accidents: r.Accidents, Notes: r.Notes, Warnings: r.Warnings, Actuals: r.Actuals,
	}
	for _, arrival := range r.Arrivals {
		report.Arrivals = append(report.Arrivals, Arrival(arrival))
	}
	return report
}
