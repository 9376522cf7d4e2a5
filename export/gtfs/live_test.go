package gtfs_test

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/railtime/railtime/export/gtfs"
	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

func applyUpdates(t *testing.T, r io.Reader, table *timetable.Timetable) (*gtfs.Updates, *timetable.Timetable) {
	t.Helper()
	updates, err := gtfs.ReadUpdates(r, table)
	require.NoError(t, err)
	options := timetable.RescheduleOptions{Now: &updates.Now, Day: updates.Day, Routes: updates.Routes}
	late, err := timetable.Reschedule(t.Context(), updates.Timetable, updates.Disruptions, options)
	require.NoError(t, err)
	return updates, late.Timetable
}

// outcome writes out every call, and all that is said of the message.
func outcome(updates *gtfs.Updates, late *timetable.Timetable) string {
	var lines []string
	for _, train := range slices.Concat(late.Trains, late.OtherDays) {
		for _, c := range train.Calls {
			lines = append(lines, fmt.Sprintln(train.Number, c.Station, c.Kind, c.Arrival, c.Departure, "track",
				c.Track))
		}
	}
	return strings.Join(lines, "") + fmt.Sprint(updates.Unmatched, updates.Warnings, updates.Differences(late))
}

func TestUpdatesOfSmallFeeds(t *testing.T) {
	for file, want := range map[string][]string{
		"rt-block-not-followed/u.pb":         {"t2 C stop 08:31:00 08:31:00"},
		"rt-day-by-vote/updates.pb":          {"105 C stop 24:45:00"},
		"rt-dropped-stops-invent-order/u.pb": {"t2 C stop 08:16:00", "t1 C stop 08:31:00"},
		"rt-hours-early-silent/u.pb":         {"t1 A stop 08:00:00", "has train t1 at B 264 min 47 s early"},
		"rt-layover-two-rows/u.pb":           {"t1 B stop 08:05:00 08:14:00", "t1 C stop 08:19:00"},
		"rt-no-catching-up/u.pb":             {"not at 08:31:00 as the message says: its least running times"},
		"rt-skip-wrong-visit/u.pb":           {"t1 B stop 08:05:00", "t1 B pass"},
		"rt-skip-wrong-visit/return.pb":      {"t1 C stop 08:11:00", "t1 B stop 08:05:00", "t1 B cancelled 08:21:00"},
		"rt-skip-wrong-visit/cancel.pb":      {"t1 A cancelled 08:00:00", "t1 C cancelled", "t1 B cancelled 08:21:00"},
		"rt-start-time/updates.pb":           {"F-063000 C stop 07:05:00"},
		"rt-start-time/no-trip-id.pb":        {"101 C stop 08:40:00"},
		"rt-start-time/replacement.pb":       {"101 C stop 08:40:00"},
		"rt-trip-without-exact-id/u.pb":      {"t1-081500 C stop 08:30:00"},
		"rt-trip-without-exact-id/route.pb":  {"t1-081500 C stop 08:31:00"},
		"rt-trip-without-exact-id/short.pb":  {"t1-081500 C stop 08:31:00"},
		"rt-two-service-days/u.pb":           {"n1 D stop 24:42:00", "m1 D stop 01:02:00"},
	} {
		name := filepath.Dir(file)
		options := wednesday()
		if name == "rt-day-by-vote" || name == "rt-start-time" {
			options.Date = time.Date(2027, 3, 10, 0, 0, 0, 0, time.UTC)
		}
		content, err := os.ReadFile(filepath.Join("testdata", file))
		require.NoError(t, err)
		got := outcome(applyUpdates(t, bytes.NewReader(content), importCase(t, name, options).Timetable))
		for _, line := range want {
			assert.Contains(t, got, line, file)
		}
	}
}

// twoPlatforms has trip 101, numbered 7, at platform 1 of B, and trip 102 at platform 2.
func twoPlatforms(t *testing.T) *timetable.Timetable {
	t.Helper()
	return importMade(t, nil, map[string]string{
		"stops.txt": "stop_id,stop_name,stop_lat,stop_lon,parent_station\nA,A,14,100,\nB,B,14,100.05,\n" +
			"B1,B,14,100.05,B\nB2,B,14,100.05,B\nC,C,14,100.1,\nD,D,14,100.15,",
		"trips.txt": "route_id,service_id,trip_id,trip_short_name\nr,week,101,7\nr,week,102,8",
		"stop_times.txt": "trip_id,departure_time,stop_id,stop_sequence\n101,8:00:00,A,10\n101,8:05:00,B1,20\n" +
			"101,8:10:00,C,30\n102,9:00:00,A,10\n102,9:05:00,B2,20\n102,9:10:00,C,30\n102,9:15:00,D,40",
	}).Timetable
}

func stopAt(stop string, minute int) string {
	return fmt.Sprintf(` stop_time_update {stop_id: %q departure {time: %d}}`, stop,
		bangkokMidnight+int64(plan.At(8, minute)))
}

func TestEachKindOfTripIsTakenIn(t *testing.T) {
	const late = ` stop_time_update {stop_sequence: 10 departure {delay: 120}}`
	for trip, want := range map[string][]string{
		`trip {trip_id: "7"}` + late:                 {"7 C stop 08:10:00", `trip "7" is not in the timetable`},
		`trip {trip_id: "101" route_id: "x"}` + late: {"7 C stop 08:10:00", `trip "101" is not in the timetable`},
		`trip {trip_id: "101" route_id: "r"}` + late: {"7 C stop 08:12:00"},
		`trip {trip_id: "extra" schedule_relationship: ADDED}` + stopAt("A", 30) + stopAt("C", 36): {
			"extra B pass", "extra C stop 08:36:00",
		},
		`trip {trip_id: "bus" route_id: "x" schedule_relationship: ADDED}` + stopAt("A", 30) + stopAt("C", 40): {
			`trip "bus" is not in the timetable`,
		},
		`trip {trip_id: "101" schedule_relationship: DUPLICATED} ` +
			`trip_properties {trip_id: "copy" start_time: "8:30:00"}` +
			late: {"7 C stop 08:10:00", "copy C stop 08:42:00"},
		`trip {trip_id: "101" schedule_relationship: REPLACEMENT}` + stopAt("A", 1) + stopAt("C", 11): {
			"7 B pass", "7 C stop 08:11:00",
		},
		`trip {trip_id: "101" schedule_relationship: REPLACEMENT}` + stopAt("A", 1) + stopAt("D", 10): {
			"7 A cancelled", "101 D stop 08:10:00",
		},
		`trip {trip_id: "101"} stop_time_update {stop_sequence: 20 stop_time_properties {assigned_stop_id: "B2"}}`: {
			"7 B stop 08:05:00 08:05:00 track 2",
		},
	} {
		table := twoPlatforms(t)
		got := outcome(applyUpdates(t, message(t, plan.At(7, 50), trip), table))
		for _, line := range want {
			assert.Contains(t, got, line, trip)
		}
		assert.Equal(t, twoPlatforms(t), table, "the given timetable must not change")
	}
}

func TestOurOwnUpdatesReadBackWithPlatformsAndAddedTrips(t *testing.T) {
	updates, late := applyUpdates(t, message(t, plan.At(7, 50),
		`trip {trip_id: "101"}`+stopAt("B2", 8),
		`trip {trip_id: "extra" schedule_relationship: ADDED}`+stopAt("A", 30)+stopAt("C", 36)), twoPlatforms(t))
	var written bytes.Buffer
	require.NoError(t, gtfs.WriteUpdates(&written, late, updates.Date))
	want := outcome(updates, late)
	assert.Equal(t, want, outcome(applyUpdates(t, bytes.NewReader(written.Bytes()), twoPlatforms(t))))
	assert.Equal(t, want, outcome(applyUpdates(t, &written, late)), "a trip is added only once")
}

func TestLastNightsTrainOfAWeekTakesItsUpdate(t *testing.T) {
	p := fiveStops(t).Plan
	week := testkit.Read(t, p, "train,day,station,arrival,departure\n2,tue,E,,23:50\n2,tue,A,24:20\n"+
		"1,wed,A,,0:10\n1,wed,E,0:40\n2,wed,E,,23:50\n2,wed,A,24:20")
	got := outcome(applyUpdates(t, message(t, plan.At(0, 5),
		`trip {trip_id: "tue-2"} stop_time_update {stop_id: "A" arrival {delay: 60}}`,
		`trip {trip_id: "wed-1"} stop_time_update {stop_id: "A" departure {delay: 600}}`), week))
	assert.Contains(t, got, "2 A stop 24:21:00")
	assert.Contains(t, got, " 00:20:00 track")
}
