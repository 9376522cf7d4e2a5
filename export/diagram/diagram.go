// Package diagram draws the train graph: time across, distance down, and a line for each train.
// It also draws the charts of platforms, vehicles, speed, blocking times and deadlocks.
package diagram

import (
	"io"

	"golang.org/x/text/language"

	"github.com/railtime/railtime/export/cpn"
	"github.com/railtime/railtime/headway"
	"github.com/railtime/railtime/internal/drawing"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
	"github.com/railtime/railtime/timetable/replay"
)

// Options choose what a train graph shows. The zero value shows every train along the first line, in English.
type Options struct {
	// Line is the line, or the pattern's route, to draw along. A page opens on it.
	Line      string
	Direction plan.Direction // along that
	// Replay, if set, is what the page's strip plays. Nil plays the timetable undisturbed, unless it is large.
	Replay *replay.Options
	// Hours, if set, are those that a picture shows and a page opens on.
	Hours plan.Window
	// Language is English or Thai.
	Language language.Tag
	// Old, if set, is an earlier timetable. The trains that differ from it stand out, with their old paths behind them.
	Old *timetable.Timetable
}

// WriteSVG draws the train graph, with single track, holds, works, conflicts and cuts marked.
// A rescheduled train's planned path is dotted beside its new one.
func WriteSVG(w io.Writer, t *timetable.Timetable, options Options) error {
	return drawing.WriteSVG(w, t, drawing.Options(options))
}

// WriteHTML writes the train graph as one page that works offline: zoom, pan, filters, each train's
// calls, the platforms and vehicles, a map to choose the line from, and a strip that plays the replay.
func WriteHTML(w io.Writer, t *timetable.Timetable, options Options) error {
	return drawing.WriteHTML(w, t, drawing.Options(options))
}

// WritePlatforms draws which train has each track of each station of a line, and when.
func WritePlatforms(w io.Writer, t *timetable.Timetable, options Options) error {
	return drawing.WritePlatforms(w, t, drawing.Options(options))
}

// WriteVehicles draws each vehicle's day, as the roster has it.
func WriteVehicles(w io.Writer, t *timetable.Timetable, options Options) error {
	return drawing.WriteVehicles(w, t, drawing.Options(options))
}

// WriteSpeedChart draws a pattern's fastest run as speed over distance, with the limits and gradients.
func WriteSpeedChart(w io.Writer, p *plan.Plan, pattern string, direction plan.Direction) error {
	return drawing.WriteSpeedChart(w, p, pattern, direction)
}

// WriteStairway draws the blocking times of two trains at one of the gaps from [headway.Gaps], with
// time running down. The two stairways touch where the gap binds.
func WriteStairway(w io.Writer, p *plan.Plan, gap headway.Gap) error {
	return drawing.WriteStairway(w, p, gap)
}

// WriteDeadlock draws the tracks around a deadlock, each train where it is stuck, and what it waits for.
func WriteDeadlock(w io.Writer, p *plan.Plan, deadlock *cpn.Deadlock) error {
	return drawing.WriteDeadlock(w, p, deadlock)
}
