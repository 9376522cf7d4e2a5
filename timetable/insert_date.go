package timetable

import (
	"context"
	"fmt"
	"slices"

	"github.com/railtime/railtime/internal/check"
	"github.com/railtime/railtime/internal/dates"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// insertOnDate finds a path among the trains of one date, and of those around it.
func insertOnDate(ctx context.Context, t *Timetable, extra Extra) (*Inserted, error) {
	date := extra.Date
	view, day, err := t.Around(date)
	if err != nil {
		return nil, err
	}
	extra.Date = 0
	extra.Day = day
	inserted, err := Insert(ctx, view, extra)
	if err != nil || t.Rescheduled {
		return inserted, err
	}
	if first, _ := t.Plan.Period(); first == 0 {
		return nil, railway.InputError("a train for one date needs the settings start_date and end_date; give both")
	}
	inserted.Train.Day = 0
	own := slices.Concat(trainsOf(t.source().TrainsOn(date)), inserted.EmptyRuns, []Train{inserted.Train})
	inserted.Timetable = t.WithDate(date, own)
	return inserted, nil
}

// keepOffSpecialDates takes a train that was added to the usual week off the dates on which its path is not free.
func (inserted *Inserted) keepOffSpecialDates(before *Timetable) error {
	isNew := map[string]bool{inserted.Train.Number: true}
	for _, run := range inserted.EmptyRuns {
		isNew[run.Number] = true
	}
	source := inserted.Timetable.source()
	period, err := trains.PeriodOf(source)
	if err != nil {
		return err
	}
	isOfNewTrain := func(c check.Conflict) bool {
		return slices.ContainsFunc(c.Trains, func(number string) bool { return isNew[number] })
	}
	checked := check.NewDates(period)
	old := before.source()
	var blocked []plan.Date
	without := map[plan.Date][]trains.Given{}
	for _, date := range period.Dates() {
		isItsDay := inserted.Train.Day == 0 || inserted.Train.Day == before.Plan.RunsAs(date)
		if isItsDay && slices.ContainsFunc(checked.On(date), isOfNewTrain) {
			blocked = append(blocked, date)
			without[date] = old.TrainsOn(date)
		}
	}
	if blocked != nil {
		source.SetDates(without)
		inserted.Timetable.Exceptions = exceptionsOf(source.Exceptions)
		inserted.Warnings = append(inserted.Warnings,
			fmt.Sprintf("train %s does not run on %s, when its path is not free",
				inserted.Train.Number, dates.Some(words.Printer{}, blocked)))
	}
	return nil
}
