package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/railtime/railtime/export/gtfs"
	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// disruptionFlags name what has gone wrong.
type disruptionFlags struct {
	delays, files []string
	now           *plan.Time
	// live and date come from a file of trip updates.
	live *gtfs.Updates
	date time.Time
}

func (d *disruptionFlags) add(cmd *cobra.Command) {
	cmd.Flags().StringArrayVar(&d.delays, "delay", nil,
		"a train leaves a station late, as `TRAIN:STATION:5m`; "+
			"TRAIN@-1 is last night's, STATION#2 a second visit; repeats")
	cmd.Flags().StringArrayVar(&d.files, "disruptions", nil, "read delays, closures, actual times and more from this `FILE`: a table, JSON, or GTFS-Realtime (.pb)")
}

func (d *disruptionFlags) addNow(cmd *cobra.Command) {
	d.add(cmd)
	timeFlag(cmd, &d.now, "now", "the `time` at which the disruptions become known (default: the earliest that they name)")
}

// under returns the timetable with the flags' disruptions, and no train moved.
func (a *app) under(d *disruptionFlags, t *timetable.Timetable) (*timetable.Timetable, error) {
	disruptions, err := a.readDisruptions(d, t)
	if err != nil || len(disruptions) == 0 {
		if err == nil && d.now != nil && *d.now != 0 {
			a.warn("--now does nothing here, since no disruption is given")
		}
		return t, err
	}
	t, warnings, err := t.Under(disruptions, d.now, a.day)
	a.warnAll(warnings)
	return t, err
}

func (a *app) readDisruptions(d *disruptionFlags, t *timetable.Timetable) ([]timetable.Disruption, error) {
	var all []timetable.Disruption
	for _, path := range d.files {
		if !sameFile(path, a.timetablePath) { // a workbook may give both
			a.protect("disruptions", path)
		}
		list, err := a.loadDisruptions(d, path, t)
		if err != nil {
			return nil, err
		}
		all = append(all, list...)
	}
	for _, text := range d.delays {
		delay, err := parseDelay(text, t)
		if err != nil {
			return nil, err
		}
		all = append(all, delay)
	}
	return all, nil
}

func (a *app) loadDisruptions(d *disruptionFlags, path string, t *timetable.Timetable) ([]timetable.Disruption, error) {
	if !strings.EqualFold(filepath.Ext(path), ".pb") {
		return timetable.LoadDisruptions(path)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("%w; give a file of GTFS-Realtime trip updates", err)
	}
	defer file.Close()
	updated := t
	if a.period.IsDated() && d.live == nil { // the message says which date it is
		updated = a.period
		a.day = 0
	}
	d.live, err = gtfs.ReadUpdates(file, updated)
	if err != nil {
		return nil, inFile(path, err)
	}
	if updated.IsDated() {
		date := plan.DateOf(d.live.Date.Date())
		if a.date != 0 && a.date != date {
			return nil, fmt.Errorf("%s is of %v; give that as --day, or leave --day out", path, date)
		}
		a.period = updated
		a.date = date
	}
	d.now, d.date, a.day = cmp.Or(d.now, &d.live.Now), d.live.Date, cmp.Or(a.day, d.live.Day)
	if unmatched := d.live.Unmatched; len(unmatched) > 0 {
		a.warn(fmt.Sprintf("%s match no train, and are left out:", count(len(unmatched), "update")))
		a.warnAll(unmatched)
	}
	a.warnAll(d.live.Warnings)
	*t = *d.live.Timetable
	return d.live.Disruptions, nil
}

// inFile names the file of any faults in an input.
func inFile(path string, err error) error {
	faults, _ := errors.AsType[plan.InputErrors](err)
	for _, fault := range faults {
		fault.File = path
	}
	return err
}

func parseDelay(text string, t *timetable.Timetable) (timetable.Delay, error) {
	first, last := strings.Index(text, ":"), strings.LastIndex(text, ":")
	if first == last {
		return timetable.Delay{}, fmt.Errorf("--delay %s needs a train, a station and a time, such as 254:BanPong:5m", text)
	}
	for _, train := range t.Trains { // a number may hold a colon itself
		if strings.HasPrefix(text[:last], train.Number+":") {
			first = max(first, len(train.Number))
		}
	}
	length := table.Plain(text[last+1:])
	by, err := time.ParseDuration(strings.Replace(length, "min", "m", 1))
	if _, notNumber := strconv.Atoi(length); err != nil && notNumber == nil {
		return timetable.Delay{}, fmt.Errorf("--delay %s has no unit; write %[2]sm for minutes or %[2]ss for seconds", text, length)
	} else if err != nil {
		return timetable.Delay{}, fmt.Errorf("--delay %s does not end in a length of time; write one such as 5m or 90s", text)
	}
	delay := timetable.Delay{Train: text[:first], Station: text[first+1 : last], By: by}
	if t.Train(delay.Train, t.Days()[0]) == nil {
		delay.Train, delay.DayOffset = cutNumber(delay.Train, "@")
	}
	isNamed := func(station plan.Station) bool { return table.Key(station.ID) == table.Key(delay.Station) }
	if !slices.ContainsFunc(t.Plan.Stations, isNamed) {
		delay.Station, delay.Visit = cutNumber(delay.Station, "#")
	}
	return delay, nil
}

// cutNumber splits a name from the number that follows its last mark. With none, it returns the whole and 0.
func cutNumber(text, mark string) (name string, number int) {
	at := strings.LastIndex(text, mark)
	number, err := strconv.Atoi(text[at+1:])
	if at < 0 || err != nil {
		return text, 0
	}
	return text[:at], number
}
