package gtfs_test

import (
	"bytes"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	realtime "github.com/MobilityData/gtfs-realtime-bindings/golang/gtfs"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"google.golang.org/protobuf/encoding/prototext"
	"google.golang.org/protobuf/proto"

	"github.com/railtime/railtime/export/gtfs"
	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// Midnight of 10 June 2026 in Bangkok.
const bangkokMidnight = 1781024400

func fiveStops(t require.TestingT) *timetable.Timetable {
	p := testkit.Simple("ABCDE", 2)
	p.Settings.Timezone, p.Settings.StartDate = "Asia/Bangkok", "2026-06-10"
	return testkit.Read(t, p, "train,station,arrival,departure\n1,A,,8:00\n1,B,8:09,8:10\n1,C,8:19,8:20\n1,D,8:29,8:30\n1,E,8:39\n2,E,,23:50\n2,A,24:20")
}

func message(t *testing.T, at plan.Time, trips ...string) *bytes.Reader {
	t.Helper()
	text := fmt.Sprintf(`header {gtfs_realtime_version: "2.0" timestamp: %d}`, bangkokMidnight+int64(at))
	for _, trip := range trips {
		text += `entity {id: "e" trip_update {` + trip + `}}`
	}
	var parsed realtime.FeedMessage
	require.NoError(t, prototext.Unmarshal([]byte(text), &parsed))
	data, err := proto.Marshal(&parsed)
	require.NoError(t, err)
	return bytes.NewReader(data)
}

func TestADelayCarriesOnAsTheStandardSays(t *testing.T) {
	const one, lateAtB = `trip {trip_id: "1"} `, `stop_time_update {stop_sequence: 2 arrival {delay: 300}} `
	for trip, want := range map[string]string{
		one + lateAtB: "{1 A 08:03:59 08:04:59} {1 B 08:14:00 08:15:00} {1 C 08:24:00 08:25:00} " +
			"{1 D 08:34:00 08:35:00} {1 E 08:44:00 08:45:00}",
		one + lateAtB + `stop_time_update {stop_id: "C" schedule_relationship: SKIPPED} ` +
			`stop_time_update {stop_id: "E" schedule_relationship: NO_DATA}`: "{1 A 08:03:59 08:04:59} " +
			"{1 B 08:14:00 08:15:00} {1 C} {1 D 08:34:00 08:35:00}",
		one + fmt.Sprintf(`stop_time_update {stop_id: "D" departure {delay: 5 time: %d}}`,
			bangkokMidnight+int64(plan.At(8, 31))): "{1 D 00:00:00 08:31:00} {1 E 08:40:00 08:41:00}",
		one + `delay: 60 stop_time_update {stop_id: "C" schedule_relationship: NO_DATA}`: "{1 B 08:10:00 08:11:00}",
		`trip {trip_id: "2" schedule_relationship: CANCELED}`:                            "{2 }",
	} {
		updates, err := gtfs.ReadUpdates(message(t, plan.At(8, 5), trip, `trip {trip_id: "9"}`,
			`trip {trip_id: "1" start_date: "20260621"}`), fiveStops(t))
		require.NoError(t, err)
		assert.Equal(t, "["+want+"]", strings.ReplaceAll(fmt.Sprint(updates.Disruptions), " 0 0}", "}"))
		assert.Equal(t, []string{`trip "9" is not in the timetable`, `trip "1" is of another day, 20260621`},
			updates.Unmatched)
	}
	night, err := gtfs.ReadUpdates(message(t, plan.At(24, 10)), fiveStops(t))
	require.NoError(t, err)
	assert.Equal(t, "24:10:00 2026-06-10", fmt.Sprint(night.Now, " ", night.Date.Format(time.DateOnly)))
	_, err = gtfs.ReadUpdates(strings.NewReader("kind,train\n"), fiveStops(t))
	assert.ErrorContains(t, err, "not a GTFS-Realtime message")
}

func TestAStopsOwnDepartureEndsAnEarlierDelay(t *testing.T) {
	const trip = `trip {trip_id: "1"} stop_time_update {stop_id: "B" departure {delay: 600}} ` +
		`stop_time_update {stop_id: "D" departure {delay: 60}}`
	updates, err := gtfs.ReadUpdates(message(t, plan.At(8, 5), trip), fiveStops(t))
	require.NoError(t, err)
	// Carrying the ten minutes on would have the train reach D at 08:39, after it has left.
	assert.Contains(t, updates.Disruptions, timetable.Forecast{Train: "1", Station: "D", Departure: plan.At(8, 31)})
}

const independentUpdateReader = `
import bindings from 'gtfs-realtime-bindings';
import {readFileSync} from 'node:fs';
const feed = bindings.transit_realtime.FeedMessage.decode(readFileSync(process.argv[1]));
console.log(Number(feed.header.timestamp) - %[1]d);
for (const {tripUpdate: u} of feed.entity) console.log(u.trip.tripId, u.trip.startDate, u.trip.scheduleRelationship,
	...u.stopTimeUpdate.map(s => [s.stopSequence, s.stopId, s.departure ? Number(s.departure.time) - %[1]d : 'skipped', s.arrival?.delay].join(':')));
`

func TestUpdatesAreReadByTheNpmPackage(t *testing.T) {
	disruptions := []timetable.Disruption{timetable.Delay{Train: "1", Station: "B", By: 10 * time.Minute}, timetable.Cancel{Train: "1", Station: "C"}, timetable.Cancel{Train: "2"}}
	late, err := timetable.Reschedule(t.Context(), fiveStops(t), disruptions, timetable.RescheduleOptions{})
	require.NoError(t, err)
	var file bytes.Buffer
	require.NoError(t, gtfs.WriteUpdates(&file, late.Timetable, time.Time{}))
	assert.Equal(t, []string{"29400", "1 20260610 0 1:A:28800:0 2:B:30000:0 3:C:30380:380 4:D:skipped: 5:E:skipped:", "2 20260610 3"},
		readInNode(t, "gtfs-realtime-bindings", fmt.Sprintf(independentUpdateReader, bangkokMidnight), file.Bytes()))

	updates, err := gtfs.ReadUpdates(&file, fiveStops(t))
	require.NoError(t, err)
	again, err := timetable.Reschedule(t.Context(), fiveStops(t), updates.Disruptions, timetable.RescheduleOptions{Now: &updates.Now})
	require.NoError(t, err)
	assert.Equal(t, late.Timetable.Trains, again.Timetable.Trains)
}

func TestCaltrainsUpdatesAreKept(t *testing.T) {
	feed, err := os.ReadFile(testkit.Data(t, "gtfs", "caltrain-2023.zip"))
	require.NoError(t, err)
	data, err := os.ReadFile(testkit.Data(t, "gtfs", "caltrain-2023-updates.pb"))
	require.NoError(t, err)
	imported, err := gtfs.Read(bytes.NewReader(feed), gtfs.ReadOptions{Date: time.Date(2023, 11, 7, 0, 0, 0, 0, time.UTC)})
	require.NoError(t, err)
	updates, err := gtfs.ReadUpdates(bytes.NewReader(data), imported.Timetable)
	require.NoError(t, err)
	assert.Equal(t, "17:05:34 19 []", fmt.Sprint(updates.Now, " ", updates.Matched, " ", updates.Unmatched))
	late, err := timetable.Reschedule(t.Context(), imported.Timetable, updates.Disruptions, timetable.RescheduleOptions{Now: &updates.Now})
	require.NoError(t, err)

	const midnight = 1699344000
	var sent realtime.FeedMessage
	require.NoError(t, proto.Unmarshal(data, &sent))
	ids, compared := imported.Timetable.Plan.FeedIDs, 0
	for _, entity := range sent.GetEntity() {
		trip := ids[slices.IndexFunc(ids, func(id plan.FeedID) bool {
			return id.Train != "" && id.ID == entity.GetTripUpdate().GetTrip().GetTripId()
		})]
		stops := slices.DeleteFunc(slices.Clone(late.Timetable.Train(trip.Train, 0).Calls), func(c timetable.Call) bool { return c.Kind != timetable.Stop })
		for _, stop := range entity.GetTripUpdate().GetStopTimeUpdate() {
			call := stops[slices.Index(trip.Sequence, int64(stop.GetStopSequence()))]
			assert.GreaterOrEqual(t, midnight+int64(call.Departure), max(stop.GetArrival().GetTime(), stop.GetDeparture().GetTime()), "%s at %s", trip.Train, call.Station)
			compared++
		}
	}
	assert.Greater(t, compared, 100)
}

func FuzzReadUpdates(f *testing.F) {
	var seed bytes.Buffer
	require.NoError(f, gtfs.WriteUpdates(&seed, fiveStops(f), time.Time{}))
	f.Add(seed.Bytes())
	f.Fuzz(func(t *testing.T, data []byte) {
		updates, err := gtfs.ReadUpdates(bytes.NewReader(data), fiveStops(t))
		if err == nil {
			_, err = timetable.Reschedule(t.Context(), updates.Timetable, updates.Disruptions,
				timetable.RescheduleOptions{Now: &updates.Now})
		}
		if err != nil {
			require.ErrorAs(t, err, new(plan.InputErrors))
		}
	})
}
