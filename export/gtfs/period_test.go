package gtfs_test

import (
	"bytes"
	"fmt"
	"os"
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

// tripsByDate prints a line for each date in some years that has trips: each with its name and its departures.
const tripsByDate = `
import * as gtfs from 'gtfs';
const config = {agencies: [{path: process.argv[1]}], verbose: false};
await gtfs.importGtfs(config);
gtfs.openDb(config);
const leaves = trip => gtfs.getStoptimes({trip_id: trip.trip_id}, [], [['stop_sequence', 'ASC']]).slice(0, -1);
const trips = gtfs.getTrips().map(trip => ({...trip, text: trip.NAME + '@' + leaves(trip).map(s => s.departure_time)}));
for (const date = new Date('2026-01-01'); date < new Date('2028-02-01'); date.setUTCDate(date.getUTCDate() + 1)) {
  const name = date.toISOString().slice(0, 10);
  const services = gtfs.getServiceIdsByDate(Number(name.replaceAll('-', '')));
  const own = trips.filter(trip => services.includes(trip.service_id)).map(trip => trip.text).sort();
  if (own.length > 0) console.log(name, own.join(' '));
}
console.log(gtfs.getCalendars().length, 'services');
`

func readByDate(t *testing.T, name string, feed []byte) (dates []string, services string) {
	t.Helper()
	lines := readInNode(t, "gtfs", strings.Replace(tripsByDate, "NAME", name, 1), feed)
	return lines[:len(lines)-1], lines[len(lines)-1]
}

func written(t *testing.T, table *timetable.Timetable) []byte {
	t.Helper()
	var feed bytes.Buffer
	require.NoError(t, gtfs.Write(&feed, table))
	return feed.Bytes()
}

func TestAnotherReaderFindsTheTripsOfEveryDate(t *testing.T) {
	testkit.Thorough(t)
	t.Parallel()
	p := testkit.Plan(t, "testdata/network/srt-east")
	testkit.YearOf(p)
	p.Settings.AgencyName = "Eastern"
	p.Settings.AgencyURL = "https://example.org"
	p.Settings.Timezone = "Asia/Bangkok"
	for i := range p.Stations {
		p.Stations[i].Lat = new(13 + float64(i)/100)
		p.Stations[i].Lon = new(101.0)
	}
	year := testkit.Generate(t, p)

	var want []string
	first, last := p.Period()
	for date := first; date <= last; date++ {
		day, err := year.OnDate(date)
		require.NoError(t, err)
		var trips []string
		for _, train := range day.Trains {
			var leaves []string
			for _, call := range train.Calls[:len(train.Calls)-1] {
				if call.Kind == timetable.Stop {
					leaves = append(leaves, call.Departure.String())
				}
			}
			trips = append(trips, train.Number+"@"+strings.Join(leaves, ","))
		}
		slices.Sort(trips)
		want = append(want, fmt.Sprint(date, " ", strings.Join(trips, " ")))
	}
	found, services := readByDate(t, "trip_short_name", written(t, year))
	require.Len(t, found, len(want))
	for i := range want {
		require.Equal(t, want[i], found[i])
	}
	assert.Regexp(t, `^1?\d services`, services)
}

func TestAFeedsWholePeriodComesBackOut(t *testing.T) {
	testkit.Thorough(t)
	t.Parallel()
	source, err := os.ReadFile(testkit.Data(t, "gtfs", "caltrain-2026.zip"))
	require.NoError(t, err)
	first := plan.DateOf(2026, time.January, 31)
	options := gtfs.ReadOptions{Date: first.Midnight(), Until: (first + 365).Midnight()}
	imported, err := gtfs.Read(bytes.NewReader(source), options)
	require.NoError(t, err)
	assert.Equal(t, plan.Sunday, imported.Booked.RunsAs(plan.DateOf(2026, time.December, 25)))

	want, _ := readByDate(t, "trip_id", source)
	require.Len(t, want, 366)
	for _, year := range []*timetable.Timetable{imported.Timetable, testkit.Generate(t, imported.Booked)} {
		assert.Empty(t, testkit.Conflicts(t, year))
		found, _ := readByDate(t, "trip_id", written(t, year))
		require.Len(t, found, len(want))
		for i := range want {
			require.Equal(t, withoutZeros(want[i]), withoutZeros(found[i]))
		}
	}
}

// withoutZeros writes 08:00:00 as 8:00:00, as some feeds do.
func withoutZeros(line string) string { return strings.NewReplacer("@0", "@", ",0", ",").Replace(line) }
