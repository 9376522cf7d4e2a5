package driving

import (
	"bytes"
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/railtime/railtime/internal/driving/emulator"
	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

func stallOf(vehicle string, from plan.Time, minutes int) []Stall {
	return []Stall{{vehicle, plan.Window{Start: from, End: from + plan.At(0, minutes)}}}
}

func TestTrainsKeepTimeWhateverTheirLagAndTable(t *testing.T) {
	t.Parallel()
	for _, how := range []detection{bySensors, byTags, byBoth} {
		for _, faults := range []emulator.Faults{{}, {LagS: 0.25, LostDatagrams: 0.2}, {LagS: 0.7, OffTable: 0.1}} {
			r := newRig(t, morning(t, teachingPlan(t, how)), Options{Faults: &faults})
			report := r.finish()
			assert.Less(t, stat.Mean(r.trueErrorsS(), nil), 0.25, "%v %+v", how, faults)
			assert.Zero(t, report.Replans, "%v %+v", how, faults)
		}
	}
}

func TestThePublishedLegsHaveThePublishedSpeeds(t *testing.T) {
	t.Parallel()
	r := newRig(t, morning(t, teachingPlan(t, bySensors)), Options{})
	defer r.cancel()
	assert.Equal(t, 40, r.c.model.Locos[0].Speeds.ByteFor(0.05))
	require.NoError(t, r.replanner.assign(r.replanner.table))
	assert.InDelta(t, 0.1383, r.c.vehicles[0].legs[1].LengthM/12, 1e-4, "st21 to st31 in 12 s")
}

// crowded has 205 leave Phayathai over points that 202 is to use just before.
func crowded(t require.TestingT) *timetable.Timetable {
	p := teachingPlan(t, bySensors)
	p.Settings.Repeats = plan.Once
	p.Stations[0].Sidings = nil
	p.Stations[3].Sidings = nil
	return testkit.Read(t, p, tripColumns+
		trip(201, 1, plan.At(5, 2), [4]int{1, 1, 1, 1})+trip(202, 1, plan.At(6, 2), [4]int{1, 2, 3, 1})+
		trip(205, 2, plan.At(6, 47), [4]int{2, 2, 1, 3}))
}

func TestReplanningLetsATrainPastOneThatHasStalled(t *testing.T) {
	t.Parallel()
	require.Empty(t, testkit.Conflicts(t, crowded(t)))
	stalls := stallOf("1", plan.At(6, 24), 20)
	kept := newRig(t, crowded(t), Options{Stalls: stalls, KeepOrder: true}).finish()
	r := newRig(t, crowded(t), Options{Stalls: stalls})
	r.at(6, 48, func() {
		assert.Contains(t, fmt.Sprint(r.status().Orders), "at st2 for 205")
		assert.Greater(t, r.status().Vehicles[0].Calls[3].Time, plan.At(6, 55), "202 is expected late at Phayathai")
	})
	replanned := r.finish()
	t.Logf("lateness %d s with replanning, and %d s in the timetable's order", replanned.LatenessS, kept.LatenessS)
	assert.Less(t, arrivalOf(t, replanned, "205", "st2").ErrorS, 0.5)
	assert.Greater(t, arrivalOf(t, kept, "205", "st2").ErrorS, 4.0)
	assert.Less(t, replanned.LatenessS, kept.LatenessS)
	assert.Equal(t, []string{"Vehicle 1 has stalled on"}, []string{replanned.Notes[0][9:33]})
	assert.Len(t, replanned.Notes, 1, "every new plan was used")
}

func TestALateTrainKeepsItsDwellAndMakesUpTime(t *testing.T) {
	t.Parallel()
	r := newRig(t, morning(t, teachingPlan(t, bySensors)), Options{Stalls: stallOf("1", plan.At(5, 8), 8)})
	report := r.finish()
	late := arrivalOf(t, report, "201", "st2")
	assert.Greater(t, late.ErrorS, 3.0)
	assert.GreaterOrEqual(t, report.Actuals[1].Departure-late.Actual, plan.Time(90))
	assert.InDelta(t, 0, arrivalOf(t, report, "201", "st4").ErrorS, 0.3)

	var file bytes.Buffer
	require.NoError(t, WriteActuals(&file, report.Actuals))
	actuals, err := timetable.ReadDisruptions(&file)
	require.NoError(t, err)
	asRun, err := timetable.Reschedule(t.Context(), morning(t, teachingPlan(t, bySensors)), actuals,
		timetable.RescheduleOptions{Now: new(plan.At(8, 0))})
	require.NoError(t, err)
	assert.Equal(t, report.Actuals[1].Departure, asRun.Timetable.Train("201", 0).Calls[1].Departure)
}

func TestALateTrainWaitsForALineThatHasClosedMeanwhile(t *testing.T) {
	t.Parallel()
	table := morning(t, teachingPlan(t, bySensors))
	closed := plan.Window{Start: plan.At(5, 31), End: plan.At(5, 50)}
	table.Incidents = []timetable.Incident{{
		Disruptions: []timetable.Disruption{timetable.Closure{Station: "st2", ToStation: "st3", During: closed}},
	}}
	report := newRig(t, table, Options{Stalls: stallOf("1", plan.At(5, 8), 20)}).finish()
	assert.GreaterOrEqual(t, report.Actuals[1].Departure, closed.End)
}

func TestLocosGoToTheirPlacesBeforeTheClockStarts(t *testing.T) {
	t.Parallel()
	r := newRig(t, morning(t, teachingPlan(t, bySensors)), Options{From: new(plan.At(6, 16))})
	report := r.finish()
	assert.Equal(t, plan.At(6, 16), report.From)
	assert.Len(t, report.Arrivals, 7)
	assert.Less(t, slices.Max(r.trueErrorsS()), 0.5)
}

func TestATrainRunsThroughAStation(t *testing.T) {
	t.Parallel()
	table := testkit.Read(t, teachingPlan(t, bySensors), "train,station,call,arrival,departure,track\n"+
		"1,st1,stop,5:00,5:02,1\n1,st2,pass,5:15,5:15,2\n1,st3,pass,5:27,5:27,1\n1,st4,stop,5:41,5:43,1\n")
	r := newRig(t, table, Options{})
	assert.Less(t, r.finish().WorstErrorS, 0.5)
	assert.Len(t, r.railway.Runs, 1)
}

func TestARateThatTheLocosCannotKeepGetsAWarning(t *testing.T) {
	t.Parallel()
	for rate, want := range map[float64]string{
		120: "the highest rate that suits is 73", 1: "the lowest rate that suits is 5",
	} {
		r := newRig(t, morning(t, teachingPlan(t, bySensors)), Options{Rate: rate})
		r.cancel()
		assert.Contains(t, fmt.Sprint(r.Warnings), want)
	}
}

func TestCalibrationFindsTheTrueTable(t *testing.T) {
	t.Parallel()
	for _, how := range []detection{bySensors, byTags} {
		for _, hasTable := range []bool{true, false} {
			truth := teachingPlan(t, how)
			r := newRig(t, morning(t, truth), Options{})
			faults := emulator.Published()
			faults.OffTable = 0
			faults.OffEachRun = 0
			if !hasTable {
				faults.MostMissed = 0 // a loco whose speed is quite unknown may not run far unseen
			}
			r.use(truth, faults)
			speeds := &r.c.model.Locos[1].Speeds
			for i := range *speeds {
				(*speeds)[i].SpeedMS *= 1.3
			}
			if !hasTable {
				*speeds = nil
			}
			measured, err := r.c.calibrate(r.ctx, 1)
			require.NoError(t, err)
			r.checkSafe()
			require.Len(t, measured, 7)
			for i, want := range truth.Speeds[7:] {
				assert.Equal(t, want.Byte, measured[i].Byte)
				assert.InEpsilon(t, want.SpeedMS, measured[i].SpeedMS, 0.03, "byte %d", want.Byte)
			}
			assert.Equal(t, []int{r.element("st12")}, r.railway.Runs[len(r.railway.Runs)-1].StandsOn)
		}
	}
}

// busyPlan has a third loco, and some of its trains run through the two middle stations.
func busyPlan(t *rapid.T) *plan.Plan {
	p := teachingPlan(t, testkit.Pick(t, "detection", bySensors, byBoth))
	p.Locos = append(p.Locos, plan.Loco{
		Vehicle: "3", Address: 5, LengthM: 0.3, ReaderM: 0.15, Start: "st43", Facing: "SW207", Radio: "77",
	})
	for _, speed := range p.Speeds[:7] {
		speed.Vehicle = "3"
		p.Speeds = append(p.Speeds, speed)
	}
	p.Trains[0].Vehicles = new(3)
	p.Patterns = append(p.Patterns, plan.Pattern{ID: "fast", Train: "emu", Stops: []string{"st1", "st4"}})
	p.Times = append(p.Times, plan.FixedTime{Pattern: "fast", From: "st1", To: "st4", RunS: new(2340)})
	p.Windows = []plan.Window{{Start: plan.At(6, 0), End: plan.At(8, 30)}}
	p.Frequency = []plan.Frequency{
		{Pattern: "city", Direction: plan.Both, Trains: []int{rapid.IntRange(1, 3).Draw(t, "stopping")}},
		{Pattern: "fast", Direction: plan.Both, Trains: []int{rapid.IntRange(0, 2).Draw(t, "fast")}},
	}
	for i := range p.Elements {
		p.Elements[i].Inverted = p.Elements[i].Address%3 == 1
	}
	return p
}

func TestNoMixOfFaultsStallsAndHandsEndsInAnAccident(t *testing.T) {
	t.Parallel()
	testkit.Property(t, 20, func(t *rapid.T) {
		table := testkit.Sketch(t, busyPlan(t)).Timetable
		minute := func(label string) int { return rapid.IntRange(0, 140).Draw(t, label) }
		options := Options{Seed: rapid.Uint64Range(0, 999).Draw(t, "seed"), KeepOrder: rapid.Bool().Draw(t, "keep")}
		for range rapid.IntRange(0, 3).Draw(t, "stalls") {
			vehicle := testkit.Pick(t, "stalled", "1", "2", "3")
			minutes := testkit.Pick(t, "for", 1, 5, 20, 45)
			options.Stalls = append(options.Stalls, stallOf(vehicle, plan.At(6, minute("at")), minutes)...)
		}
		r := newRig(t, table, options)
		for range rapid.IntRange(0, 2).Draw(t, "hands") {
			vehicle := rapid.IntRange(0, 2).Draw(t, "driven")
			throttle := testkit.Pick(t, "throttle", 0, 0.3, 1)
			from := minute("from")
			r.at(6, from, func() { r.SetThrottle(vehicle, throttle) })
			r.at(6, from+20, func() { r.HandBack(vehicle) })
		}
		err := r.run()
		notes := fmt.Sprint(r.Report().Notes)

		if err != nil {
			// Only a train that stalls on the last few centimetres of its run needs a hand.
			require.Contains(t, notes, "has not been seen", err)
		}
	})
}
