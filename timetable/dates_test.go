package timetable_test

import (
	"bytes"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/railtime/railtime/export/csv"
	"github.com/railtime/railtime/export/xlsx"
	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

var march = testkit.FirstOfMarch

func setYear(p *plan.Plan) {
	p.Settings.StartDate = "2027-01-01"
	p.Settings.EndDate = "2027-12-31"
}

func only(from, until plan.Date) plan.Dates {
	return plan.Dates{Only: []plan.Span{{From: from, Until: until}}}
}

func onDate(t require.TestingT, table *timetable.Timetable, date plan.Date) *timetable.Timetable {
	day, err := table.OnDate(date)
	require.NoError(t, err)
	return day
}

func TestTwoWeeksOfWorksChangeFewTrainsAndNoOtherDate(t *testing.T) {
	t.Parallel()
	p, _ := revisedTrunk(t, "closure")
	setYear(p)
	p.Works[0].Dates = only(march, march+13)
	old, _, err := timetable.LoadOld(p, testkit.Path("testdata/revise/old.csv"))
	require.NoError(t, err)
	revised, err := timetable.Revise(t.Context(), p, old, timetable.Options{})
	require.NoError(t, err)

	require.Len(t, revised.Timetable.Exceptions, 1, "dates that ask for the same get the same")
	for date := march - 3; date < march+17; date++ {
		changes := timetable.Diff(old, onDate(t, revised.Timetable, date))
		assert.Empty(t, slices.Concat(changes.Added, changes.Removed), date)
		if isWorked := date >= march && date <= march+13; isWorked {
			assert.Len(t, changes.Changed, 2, date)
		} else {
			assert.True(t, changes.IsEmpty(), date)
		}
	}
	assert.Empty(t, testkit.Conflicts(t, revised.Timetable))

	old.Plan = p
	conflicts := testkit.Conflicts(t, old)
	require.NotEmpty(t, conflicts)
	assert.Len(t, conflicts[0].Dates, 14)
	assert.Contains(t, conflicts[0].String(), "1–14 March 2027, 11:")
}

// nightPlan has single track from A to B, which takes about six minutes, and the booked train 1 that leaves A at 23:58.
func nightPlan() *plan.Plan {
	p := testkit.Simple("AB", 1)
	setYear(p)
	p.Windows = []plan.Window{{Start: 0, End: plan.At(0, 30)}}
	p.Frequency = []plan.Frequency{{Pattern: p.Patterns[0].ID, Direction: plan.In, Trains: []int{1}}}
	p.Settings.Spacing = plan.Dense
	p.Booked = []plan.BookedTrain{{
		Number: "1", Pattern: p.Patterns[0].ID, Direction: plan.Out, Dates: only(march, march),
		Calls: []plan.BookedCall{{Station: "A", Departure: new(plan.At(23, 58))}},
	}}
	return p
}

func TestASpecialTrainIsClearOfTheNextMorning(t *testing.T) {
	t.Parallel()
	p := nightPlan()
	old := testkit.Read(t, p, "train,pattern,direction,station,departure,arrival\n"+
		"2,"+p.Patterns[0].ID+",in,B,00:01:00,\n2,,,A,,")
	revised, err := timetable.Revise(t.Context(), p, old, timetable.Options{})
	require.NoError(t, err)
	year := revised.Timetable

	special := onDate(t, year, march).Train("1", 0)
	require.NotNil(t, special)
	assert.Greater(t, onDate(t, year, march+1).Train("2", 0).Calls[0].Departure, special.Calls[1].Arrival-plan.At(24,
		0))
	for _, usual := range []plan.Date{march - 1, march, march + 2} {
		assert.Equal(t, plan.At(0, 1), onDate(t, year, usual).Train("2", 0).Calls[0].Departure, usual)
	}

	unmended := year.WithDate(march+1, year.Trains)
	conflicts := testkit.Conflicts(t, unmended)
	require.Len(t, conflicts, 1)
	assert.Equal(t, []plan.Date{march + 1}, conflicts[0].Dates)
	assert.Contains(t, conflicts[0].String(), "1 of the day before")
}

func TestTheMorningIsClearOfLastNightsBookedTrain(t *testing.T) {
	t.Parallel()
	p := nightPlan()
	p.Booked[0].Dates = plan.Dates{}
	day := testkit.Generate(t, p)
	assert.Len(t, day.Trains, 2)
	assert.Empty(t, testkit.Conflicts(t, day))
}

func TestWorksThatStopABookedTrainNameItAndTheDates(t *testing.T) {
	t.Parallel()
	p := nightPlan()
	p.Booked[0].Dates = plan.Dates{}
	p.Works = []plan.Work{{
		Kind: plan.LineClosed, Station: "A", ToStation: "B", Dates: only(march, march+2),
		During: plan.Window{Start: plan.At(23, 30), End: plan.At(24, 10)},
	}}
	_, err := timetable.Generate(t.Context(), p, timetable.Options{})
	clash, isClash := errors.AsType[*timetable.ClashError](err)
	require.True(t, isClash, err)
	assert.Equal(t, []plan.Date{march, march + 1, march + 2}, clash.Dates)
	assert.Equal(t, 720, clash.ToleranceS)
	assert.ErrorContains(t, err, "on 1–3 March 2027, the booked train 1 cannot run")
	assert.ErrorContains(t, err, "not 2027-03-01..2027-03-03")
}

func TestAHolidayGetsSundaysTrainsAndARowWithNoDateAWarning(t *testing.T) {
	t.Parallel()
	p := nightPlan()
	p.Calendar = []plan.Occasion{{Name: "fair", From: march + 1, RunsAs: plan.Sunday}}
	p.Booked[0].Days = []plan.Day{plan.Saturday}
	sunday := p.Frequency[0]
	sunday.Days = []plan.Day{plan.Sunday}
	sunday.Direction = plan.Out
	p.Frequency = append(p.Frequency, sunday)
	made, err := timetable.Generate(t.Context(), p, timetable.Options{})
	require.NoError(t, err)

	assert.Empty(t, made.Timetable.Exceptions)
	assert.Len(t, onDate(t, made.Timetable, march).Trains, 1)
	assert.Len(t, onDate(t, made.Timetable, march+1).Trains, 2)
	require.Len(t, made.SpecialDays, 1)
	assert.Equal(t, "2 March 2027 (fair): 1 added, 0 removed, 0 changed", made.SpecialDays[0].String())
	assert.Equal(t, []string{"booked: entry 1 holds on no date of the period; check its days"}, made.Warnings)
	_, err = made.Timetable.OnDate(march + 400)
	assert.ErrorContains(t, err, "outside the plan's period")
}

func TestAnExtraTrainKeepsOffTheDatesThatHaveNoRoom(t *testing.T) {
	t.Parallel()
	p := nightPlan()
	p.Windows[0] = plan.Window{Start: plan.At(6, 0), End: plan.At(7, 0)}
	year := testkit.Generate(t, p)
	extra := timetable.Extra{
		Pattern: p.Patterns[0].ID, Direction: plan.Out, Number: "9",
		Between: plan.Window{Start: plan.At(23, 57), End: plan.At(23, 58)},
	}
	inserted, err := timetable.Insert(t.Context(), year, extra)
	require.NoError(t, err)
	assert.Nil(t, onDate(t, inserted.Timetable, march).Train("9", 0))
	assert.NotNil(t, onDate(t, inserted.Timetable, march+5).Train("9", 0))
	assert.Empty(t, testkit.Conflicts(t, inserted.Timetable))

	extra.Date = march + 5
	inserted, err = timetable.Insert(t.Context(), year, extra)
	require.NoError(t, err)
	assert.NotNil(t, onDate(t, inserted.Timetable, march+5).Train("9", 0))
	assert.Nil(t, onDate(t, inserted.Timetable, march+6).Train("9", 0))
}

// trainsOn reads a date's trains off the timetable's fields, as their comments say.
func trainsOn(table *timetable.Timetable, date plan.Date) []timetable.Train {
	var own timetable.Exception
	for _, exception := range table.Exceptions {
		if slices.Contains(exception.Dates, date) {
			own = exception
		}
	}
	list := slices.Clone(own.With)
	for _, train := range table.Trains {
		isReplaced := slices.ContainsFunc(own.With, func(t timetable.Train) bool { return t.Number == train.Number })
		isOfDay := train.Day == 0 || train.Day == table.Plan.RunsAs(date)
		if isOfDay && !isReplaced && !slices.Contains(own.Without, train.Number) {
			list = append(list, train)
		}
	}
	return list
}

// twoDates lays two successive dates out as a Monday and a Tuesday of an empty week.
func twoDates(table *timetable.Timetable, first plan.Date) *timetable.Timetable {
	pair := &timetable.Timetable{Plan: new(*table.Plan)}
	pair.Plan.Works = nil
	for n, day := range []plan.Day{plan.Sunday, plan.Monday, plan.Tuesday, plan.Wednesday} {
		date := first + plan.Date(n-1)
		for _, work := range table.Plan.On(date).Works {
			work.Days = []plan.Day{day}
			pair.Plan.Works = append(pair.Plan.Works, work)
		}
		if day <= plan.Tuesday {
			for _, train := range trainsOn(table, date) {
				train.Day = day
				pair.Trains = append(pair.Trains, train)
			}
		}
	}
	// With an incident it is checked as the week that it is, and not as a period.
	pair.Incidents = []timetable.Incident{{}}
	return pair
}

func TestRandomCalendarsHaveClearNightsAndReadBackWhole(t *testing.T) {
	testkit.Property(t, 12, func(t *rapid.T) {
		p := testkit.RandomService(t, testkit.Size{Stations: 4, Patterns: 2, Windows: 2, Trains: 2})
		testkit.AddCalendar(t, p)
		made, err := testkit.OrNoTrain(p)(timetable.Generate(t.Context(), p, timetable.Options{}))
		if clash, clashes := errors.AsType[*timetable.ClashError](err); clashes &&
			(!clash.Undecided || clash.Dates == nil) {
			t.Skip(err)
		}
		require.NoError(t, err)
		year := made.Timetable
		if len(year.Trains)+len(year.Exceptions) == 0 {
			t.Skip("no train fits")
		}
		require.Empty(t, testkit.Conflicts(t, year))
		first, last := p.Period()
		for date := first; date < last; date++ {
			checkDate(t, made, date)
		}
		checkReadsBack(t, year)
	})
}

func checkDate(t *rapid.T, made *timetable.Generated, date plan.Date) {
	year := made.Timetable
	// Two dates alone have no vehicles from the night before, and not the slow zones that excuse a crawl.
	for _, conflict := range testkit.Conflicts(t, twoDates(year, date)) {
		require.Contains(t, []timetable.Rule{timetable.RuleSidings, timetable.RuleCrawl}, conflict.Rule, "%v: %v",
			date, conflict)
	}
	view, day, err := year.Around(date)
	if err != nil {
		require.ErrorContains(t, err, "no train runs")
		return
	}
	for _, conflict := range testkit.Conflicts(t, view) {
		require.True(t, conflict.Day != day || conflict.Rule == timetable.RuleCrawl, "%v: %v", date, conflict)
	}
	own := onDate(t, year, date)
	offPlan, err := timetable.OffPlan(own)
	require.NoError(t, err)
	require.NotContains(t, strings.Join(offPlan, "\n"), "booked", date)
	for _, r := range own.Requests() {
		isReported := func(cut timetable.Cut) bool { return cut.Pattern == r.Pattern && cut.Window == r.Window }
		isCut := slices.ContainsFunc(made.Cuts, isReported) || slices.ContainsFunc(made.DatedCuts,
			func(cut timetable.DatedCut) bool { return isReported(cut.Cut) && slices.Contains(cut.Dates, date) })
		require.True(t, r.Kept == r.Asked || (r.Kept < r.Asked && isCut), "%v: %+v", date, r)
	}
}

func checkReadsBack(t *rapid.T, year *timetable.Timetable) {
	var asCSV, asWorkbook bytes.Buffer
	require.NoError(t, errors.Join(csv.Write(&asCSV, year), xlsx.Write(&asWorkbook, year)))
	for _, file := range []*bytes.Buffer{&asCSV, &asWorkbook} {
		read, err := timetable.Read(year.Plan, file)
		require.NoError(t, err)
		require.Equal(t, year.Trains, read.Trains)
		require.Equal(t, year.Exceptions, read.Exceptions)
	}
}

func BenchmarkYear(b *testing.B) {
	for _, name := range []string{"srt-east", "srt-national"} {
		b.Run(name, func(b *testing.B) {
			p := testkit.Plan(b, "testdata/network/"+name)
			testkit.YearOf(p)
			for i := range p.Booked {
				p.Booked[i].ToleranceS = max(p.Booked[i].ToleranceS, 1800) // so that they can wait for the works
			}
			for b.Loop() {
				made, err := timetable.Generate(b.Context(), p, timetable.Options{})
				require.NoError(b, err)
				var file bytes.Buffer
				require.NoError(b, csv.Write(&file, made.Timetable))
				b.ReportMetric(float64(len(made.Timetable.Exceptions)), "kinds")
				b.ReportMetric(float64(file.Len())/1e3, "file-kB")
			}
		})
	}
}

// The one vehicle sleeps at A. On one date it would have to start from B, and nothing takes it there.
func TestAFleetMustServeEveryDateFromWhereItSleeps(t *testing.T) {
	t.Parallel()
	p := testkit.Simple("AB", 2)
	setYear(p)
	p.Settings.EmptyRuns = true
	p.Trains[0].Vehicles = new(1)
	const header = "train,pattern,station,departure,vehicle\n"
	fromA := testkit.Read(t, p, header+"1,all,A,8:00,V\n1,all,B,,V\n2,all,B,9:00,V\n2,all,A,,V")
	fromB := testkit.Read(t, p, header+"2,all,B,8:00,V\n2,all,A,,V\n1,all,A,9:00,V\n1,all,B,,V")
	require.Empty(t, testkit.Conflicts(t, fromA))
	require.Empty(t, testkit.Conflicts(t, fromB))

	conflicts := testkit.Conflicts(t, fromA.WithDate(march, fromB.Trains))
	require.Len(t, conflicts, 1)
	assert.Equal(t, timetable.RuleFleet, conflicts[0].Rule)
	assert.Equal(t, []plan.Date{march}, conflicts[0].Dates)
}
