package gtfs_test

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"maps"
	"os"
	"os/exec"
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

func wednesday(routes ...string) gtfs.ReadOptions {
	return gtfs.ReadOptions{Date: time.Date(2026, 6, 10, 0, 0, 0, 0, time.UTC), Routes: routes}
}

func hills(t *testing.T) (*timetable.Timetable, []byte) {
	t.Helper()
	p := testkit.Plan(t, "examples/hills")
	p.Stations[1].Name, p.Stations[2].Name = "=1+1", `</script>, "นคร"`
	p.Windows[2].End = plan.At(25, 30)
	for key, value := range map[string]string{
		"agency_name": "Hill Line", "agency_url": "https://example.org", "timezone": "Asia/Bangkok", "start_date": "2026-01-01", "end_date": "2026-12-31",
	} {
		require.NoError(t, p.Settings.Set(key, value))
	}
	table := testkit.Sketch(t, p).Timetable
	var feed bytes.Buffer
	require.NoError(t, gtfs.Write(&feed, table))
	return table, feed.Bytes()
}

func stopTimes(table *timetable.Timetable) (lines []string) {
	for _, train := range table.Trains {
		for _, call := range train.Calls {
			if call.Kind == timetable.Stop {
				lines = append(lines, fmt.Sprint(train.Number, " ", call.Station, " ", call.Arrival, " ", call.Departure))
			}
		}
	}
	slices.Sort(lines)
	return lines
}

func TestAFeedImportsBackToTheSameStopTimes(t *testing.T) {
	table, feed := hills(t)
	imported, err := gtfs.Read(bytes.NewReader(feed), wednesday())
	require.NoError(t, err)
	assert.Equal(t, stopTimes(table), stopTimes(imported.Timetable))
	for i, station := range imported.Timetable.Plan.Stations {
		assert.Equal(t, table.Plan.Stations[i].Name, station.Name)
		assert.InDelta(t, table.Plan.Stations[i].Km, station.Km, 1e-9)
	}
}

const independentReader = `
import * as gtfs from 'gtfs';
const config = {agencies: [{path: process.argv[1]}], verbose: false};
await gtfs.importGtfs(config);
gtfs.openDb(config);
for (const s of gtfs.getStoptimes()) console.log(s.trip_id, s.stop_id, s.arrival_time, s.departure_time);
console.log('~', gtfs.getStops({stop_id: 'River'})[0].stop_name, gtfs.getTrips().every(t => t.block_id), gtfs.getCalendars().length, gtfs.getFeedInfo()[0].feed_lang);
`

// readInNode runs a script on a file, with a global npm package, and returns the lines that it prints.
func readInNode(t *testing.T, needs, script string, content []byte) []string {
	t.Helper()
	root, err := exec.CommandContext(t.Context(), testkit.Program(t, "npm"), "root", "--global").Output()
	require.NoError(t, err)
	modules := strings.TrimSpace(string(root))
	if _, err := os.Stat(filepath.Join(modules, needs)); err != nil {
		testkit.Missing(t, "the npm package "+needs)
	}
	path := filepath.Join(t.TempDir(), "feed.zip")
	require.NoError(t, os.WriteFile(path, content, 0o600))
	node := exec.CommandContext(t.Context(), testkit.Program(t, "node"), "--input-type=module", "-e", script, path)
	node.Dir = filepath.Dir(modules) // where the import is looked up
	printed, err := node.CombinedOutput()
	require.NoError(t, err, string(printed))
	return strings.Split(strings.TrimSpace(string(printed)), "\n")
}

func TestTheNpmPackageLoadsAFeed(t *testing.T) {
	table, feed := hills(t)
	assert.ElementsMatch(t, append(stopTimes(table), "~ =1+1 true 1 th"), readInNode(t, "gtfs", independentReader, feed))
}

func TestWriteAsksForAllThatIsMissing(t *testing.T) {
	err := gtfs.Write(&bytes.Buffer{}, testkit.Published(t, "examples/southern/published.csv"))
	var faults plan.InputErrors
	require.ErrorAs(t, err, &faults)
	assert.Len(t, faults, 6)
	assert.ErrorContains(t, err, "lat and lon for ThaChalaep, TonSamrong")
}

// Red runs A-B-C-D. Its two trips skip B and C in turn, so only the map can order those.
// Blue branches off at B.
func smallFeed(t require.TestingT, changed map[string]string) *bytes.Reader {
	files := map[string]string{
		"stops.txt": "\ufeffstop_id,stop_name,stop_lat,stop_lon,parent_station\nA,A,14,100,\nA1,A north,14,100,A\nA2,A south,14,100,A\n" +
			"B,B,14,100.1,\nC,C,14,100.2,\nD,D,14,100.3,\nE,E,14.2,100.1,",
		"routes.txt":         "route_id,route_short_name,route_type\nr,Red,2\nb,Blue,2\nx,Bus,3",
		"calendar.txt":       "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\nweek,1,1,1,1,1,0,0,20260101,20261231\noff,1,1,1,1,1,1,1,20260101,20261231",
		"calendar_dates.txt": "service_id,date,exception_type\noff,20260610,2\nextra,20260610,1",
		"trips.txt":          "route_id,service_id,trip_id\nr,week,often\nr,extra,night\nr,off,never\nb,week,blue",
		"frequencies.txt":    "trip_id,start_time,end_time,headway_secs\noften,7:00:00,8:00:00,1200",
		"stop_times.txt": "trip_id,arrival_time,departure_time,stop_id,stop_sequence\noften,0:00:00,0:00:00,A1,1\noften,,,B,2\noften,0:30:00,0:30:00,D,10\n" +
			"night,24:20:00,24:20:00,A2,3\nnight,23:50:00,23:50:00,D,1\nnight,24:00:00,24:01:00,C,2\nnever,9:00:00,9:00:00,A1,1\nnever,9:30:00,9:30:00,D,2\n" +
			"blue,9:00:00,9:00:00,A1,1\nblue,9:10:00,9:10:00,B,2\nblue,9:30:00,9:30:00,E,3",
	}
	maps.Copy(files, changed)
	var feed bytes.Buffer
	archive := zip.NewWriter(&feed)
	for name, text := range files {
		file, err := archive.Create("feed/" + name)
		require.NoError(t, err)
		_, err = file.Write([]byte(text))
		require.NoError(t, err)
	}
	require.NoError(t, archive.Close())
	return bytes.NewReader(feed.Bytes())
}

func TestReadASmallFeed(t *testing.T) {
	whole, err := gtfs.Read(smallFeed(t, nil), wednesday())
	require.NoError(t, err)
	assert.Len(t, whole.Timetable.Trains, 5)
	assert.Len(t, whole.Timetable.Plan.Lines, 2)
	_, err = gtfs.Read(smallFeed(t, nil), gtfs.ReadOptions{})
	assert.ErrorContains(t, err, "the feed covers 2026-01-01 to 2026-12-31")

	imported, err := gtfs.Read(smallFeed(t, nil), wednesday("red"))
	require.NoError(t, err)
	times := stopTimes(imported.Timetable)
	assert.Len(t, times, 12)
	assert.Subset(t, times, []string{"night C 24:00:00 24:01:00", "night A 24:20:00 24:20:00", "often-074000 D 08:10:00 08:10:00"})
	assert.InDelta(t, int(plan.At(7, 10)), int(imported.Timetable.Trains[0].Calls[1].Arrival), 1)
	assert.InDelta(t, 21.58, imported.Timetable.Plan.Stations[2].Km, 0.01)
}

func TestFieldsAreReadAsMeant(t *testing.T) {
	imported, err := gtfs.Read(smallFeed(t, map[string]string{
		"calendar.txt":   " service_id , wednesday,start_date,end_date\n week , 1 ,20260101,99991231\n\n",
		"trips.txt":      "route_id,service_id,trip_id\n r ,week , t ",
		"stop_times.txt": "trip_id,arrival_time,departure_time,stop_id,stop_sequence,location_id\nt , 9:00:00,9:00:00, A1 ,4000000000\nt,9:10:00,9:10:00,B,4000000001\nt,,,,4000000002,zone",
	}), wednesday())
	require.NoError(t, err)
	assert.Equal(t, []string{"t A 09:00:00 09:00:00", "t B 09:10:00 09:10:00"}, stopTimes(imported.Timetable))
}

func TestAnUnpackedFeedIsRead(t *testing.T) {
	packed := smallFeed(t, nil)
	archive, err := zip.NewReader(packed, packed.Size())
	require.NoError(t, err)
	folder := t.TempDir()
	require.NoError(t, os.CopyFS(folder, archive))
	require.NoError(t, os.WriteFile(filepath.Join(folder, "feed", "shapes.txt"), nil, 0o600))
	// past every limit, but no trip names a shape
	require.NoError(t, os.Truncate(filepath.Join(folder, "feed", "shapes.txt"), 300<<20))
	imported, err := gtfs.ReadFS(os.DirFS(folder), wednesday("r"))
	require.NoError(t, err)
	assert.Len(t, imported.Timetable.Trains, 4)
}

func FuzzRead(f *testing.F) {
	f.Add("stop_times.txt", "trip_id,departure_time,stop_id,stop_sequence\nnight,9:00:00,A,1\nnight,8:00:00,B,2,extra\nnight,9:00:00,A,3")
	f.Add("frequencies.txt", "trip_id,start_time,end_time,headway_secs\noften,7:00:00,8:00:00,0")
	f.Add("stops.txt", "stop_id,stop_name,stop_lat,stop_lon,parent_station\nA1,A,1,1,A1\nA2,A,1,1\nB,,1,1\nC,x,1,1\nD,y,1,1")
	f.Fuzz(func(t *testing.T, name, text string) {
		imported, err := gtfs.Read(smallFeed(t, map[string]string{filepath.Base("x/" + name[:min(len(name), 50)]): text}), wednesday("r"))
		if err == nil {
			require.NoError(t, imported.Timetable.Validate())
			return
		}
		var faults plan.InputErrors
		require.ErrorAs(t, err, &faults)
	})
}

func TestRealFeeds(t *testing.T) {
	for name, trains := range map[string]int{"caltrain-2026.zip": 112, "smart.zip": 48} {
		file, err := os.Open(testkit.Data(t, "gtfs", name))
		require.NoError(t, err)
		defer file.Close()
		imported, err := gtfs.Read(file, wednesday())
		require.NoError(t, err)
		assert.Len(t, imported.Timetable.Trains, trains)
		assert.Empty(t, testkit.Conflicts(t, imported.Timetable))
		p := imported.Timetable.Plan
		assert.Equal(t, name == "smart.zip", slices.ContainsFunc(p.Times, func(row plan.FixedTime) bool { return *row.DwellS > 0 }))
		again := testkit.Generate(t, p)
		assert.Len(t, again.Trains, trains)
		assert.Empty(t, testkit.Conflicts(t, again))
	}
}

func TestWholeNetworksImport(t *testing.T) {
	for feed, want := range map[string]struct {
		date   time.Time
		trains int
	}{"bart.zip": {time.Date(2023, 6, 7, 0, 0, 0, 0, time.UTC), 1025}, "lirr.zip": {time.Date(2025, 9, 3, 0, 0, 0, 0, time.UTC), 956}} {
		file, err := os.Open(testkit.Data(t, "gtfs", feed))
		require.NoError(t, err)
		imported, err := gtfs.Read(file, gtfs.ReadOptions{Date: want.date})
		require.NoError(t, errors.Join(err, file.Close()))
		assert.Len(t, imported.Timetable.Trains, want.trains)
		sections := 0
		for _, line := range imported.Timetable.Plan.Lines {
			sections += len(line.Points) - 1
		}
		assert.Less(t, sections, len(imported.Timetable.Plan.Stations)+4, "expresses should share the sections of stopping trains")
	}
}
