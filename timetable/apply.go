package timetable

import (
	"cmp"
	"fmt"
	"time"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/solver"
	"github.com/railtime/railtime/internal/suggest"
	"github.com/railtime/railtime/internal/table"
	"github.com/railtime/railtime/plan"
)

const longestDelay = 7 * 24 * time.Hour

// seconds rounds up, so that a delay is never cut short.
func seconds(d time.Duration) int { return int((d + time.Second - 1) / time.Second) }

func findTrain(trains []dispatched, number string, day plan.Day) (*dispatched, error) {
	var numbers []string
	key := table.Key(number)
	for t := range trains {
		if train := &trains[t]; train.Day == day {
			if numbers = append(numbers, train.Number); train.Number == number || table.Key(train.Number) == key {
				return train, nil
			}
		}
	}
	return nil, fmt.Errorf("there is no train %q; %s", number, suggest.Remedy(number, numbers))
}

func (e Delay) named(d *dispatch) (int, bool) {
	train, call, err := d.find(e.Train, e.Station)
	if err != nil {
		return 0, false
	}
	return int(train.planned[call].End), true
}

func (e Delay) apply(d *dispatch) error {
	train, call, err := d.find(e.Train, e.Station)
	switch {
	case err != nil:
	case e.Station == "":
		err = fmt.Errorf("no station is named; name one from %s to %s", train.Calls[0].Station, train.Calls[len(train.Calls)-1].Station)
	case e.By < 0 || e.By > longestDelay:
		err = fmt.Errorf("%v is out of range; give a delay from 0 up to a week", e.By)
	case call >= len(train.running):
		return nil // it no longer gets there
	case train.departure(call) < min(d.now, int(train.planned[call].End)+seconds(e.By)):
		err = fmt.Errorf("it left at %v, before now (%v); give an earlier now, or a later station", train.running[call].Departure, plan.Time(d.now))
	default:
		if train.delays == nil {
			train.delays = map[int]int{}
		}
		train.delays[call] = max(train.delays[call], seconds(e.By))
		return nil
	}
	return fmt.Errorf("delay of %s at %s: %w", e.Train, e.Station, err)
}

func (e Closure) named(*dispatch) (int, bool) { return int(e.During.Start), true }

func (e Closure) apply(d *dispatch) error {
	first, end, err := d.sections(e.Station, e.ToStation, e.Direction, e.During)
	way := solver.BothWays
	if len(e.Direction.Each()) == 1 {
		way = solver.Way(railway.Way(e.Direction))
	}
	for section := first; section < end; section++ {
		if way != solver.BothWays && d.line.Sections[section].Single {
			err = fmt.Errorf("%s is single track, which cannot be closed one way; leave out the direction", d.line.Sections[section].Name)
		}
		d.closures = append(d.closures, solver.Closure{Section: section, Way: way, From: int(e.During.Start), Until: int(e.During.End)})
	}
	if err != nil {
		return fmt.Errorf("closure of %s-%s: %w", e.Station, e.ToStation, err)
	}
	return nil
}

func (e Slow) named(*dispatch) (int, bool) { return int(e.During.Start), true }

func (e Slow) apply(d *dispatch) error {
	first, end, err := d.sections(e.Station, e.ToStation, e.Direction, e.During)
	if inRange := e.SpeedKmh >= 1 && e.SpeedKmh <= 1000; !inRange {
		err = fmt.Errorf("%v km/h is out of range; give a speed from 1 to 1000, or close the section", e.SpeedKmh)
	}
	if err != nil {
		return fmt.Errorf("slow zone on %s-%s: %w", e.Station, e.ToStation, err)
	}
	for section := first; section < end; section++ {
		d.slowZones = append(d.slowZones, slowZone{e, section})
	}
	return nil
}

func (e TrackClosure) named(*dispatch) (int, bool) { return int(e.During.Start), true }

func (e TrackClosure) apply(d *dispatch) error {
	station, err := d.line.Station(e.Station)
	if tracks := len(d.line.Stations[station].Uses); err == nil && (e.Track < 1 || e.Track > tracks) {
		err = fmt.Errorf("there is no such track; give one from 1 to %d", tracks)
	}
	if err := cmp.Or(err, checkWindow(e.During)); err != nil {
		return fmt.Errorf("closure of track %d at %s: %w", e.Track, e.Station, err)
	}
	d.trackClosures = append(d.trackClosures, solver.TrackClosure{Station: station, Track: e.Track - 1, From: int(e.During.Start), Until: int(e.During.End)})
	return nil
}

func (e Cancel) named(*dispatch) (int, bool) { return 0, false }

func (e Cancel) apply(d *dispatch) error {
	train, call, err := d.find(e.Train, e.Station)
	if err != nil {
		return fmt.Errorf("cancellation of %s: %w", e.Train, err)
	}
	if call+1 < len(train.running) && train.departure(call) < d.now {
		return fmt.Errorf("cancellation of %s: it left %s at %v, before now (%v); end it at a station that it has yet to leave",
			e.Train, train.running[call].Station, train.running[call].Departure, plan.Time(d.now))
	}
	if call == 0 {
		train.runs = 0
	} else {
		train.runs = min(train.runs, call+1)
	}
	return nil
}
