package gtfs_test

import (
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/csv"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strconv"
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

// tables is a feed as plain rows, read with none of the product's code.
type tables map[string][]map[string]string

func readTables(t *testing.T, files fs.FS) tables {
	t.Helper()
	read := tables{}
	for _, name := range []string{"trips.txt", "stop_times.txt", "stops.txt"} {
		content, err := fs.ReadFile(files, name)
		require.NoError(t, err)
		records, err := csv.NewReader(bytes.NewReader(bytes.TrimPrefix(content, []byte("\ufeff")))).ReadAll()
		require.NoError(t, err)
		for _, record := range records[1:] {
			row := map[string]string{}
			for i, header := range records[0] {
				row[header] = record[i]
			}
			read[name] = append(read[name], row)
		}
	}
	return read
}

// trips writes out each trip's ids and rows, but for the rows of unknown stops.
func (feed tables) trips() map[string][]string {
	parents := map[string]string{}
	for _, stop := range feed["stops.txt"] {
		parents[stop["stop_id"]] = stop["stop_id"] + " in " + stop["parent_station"]
	}
	trips := map[string][]string{}
	for _, trip := range feed["trips.txt"] {
		trips[trip["trip_id"]] = []string{fmt.Sprint([]string{
			trip["route_id"], trip["service_id"], trip["block_id"], trip["direction_id"], trip["trip_short_name"],
		})}
	}
	for _, row := range feed["stop_times.txt"] {
		sequence, _ := strconv.Atoi(row["stop_sequence"])
		if stop, known := parents[row["stop_id"]]; known {
			trips[row["trip_id"]] = append(trips[row["trip_id"]], fmt.Sprintf("%06d %s %08s %08s %s %s", sequence, stop,
				row["arrival_time"], row["departure_time"], cmp.Or(row["pickup_type"],
					"0"), cmp.Or(row["drop_off_type"], "0")))
		}
	}
	for _, rows := range trips {
		slices.Sort(rows)
	}
	return trips
}

func exported(t *testing.T, table *timetable.Timetable) tables {
	t.Helper()
	var feed bytes.Buffer
	require.NoError(t, gtfs.Write(&feed, table))
	archive, err := zip.NewReader(bytes.NewReader(feed.Bytes()), int64(feed.Len()))
	require.NoError(t, err)
	return readTables(t, archive)
}

var realFeeds = map[string]string{
	"bart-2019": "2019-08-07", "bart": "2023-06-07", "caltrain-2023": "2023-11-07", "caltrain-2026": "2026-06-10",
	"ktm": "2025-06-11", "lirr": "2025-09-03", "smart": "2026-06-10", "wmata": "2026-05-06",
}

func importReal(tb testing.TB, name string) (*gtfs.Imported, *zip.ReadCloser) {
	tb.Helper()
	archive, err := zip.OpenReader(testkit.Data(tb, "gtfs", name+".zip"))
	require.NoError(tb, err)
	tb.Cleanup(func() { assert.NoError(tb, archive.Close()) })
	date, err := time.Parse(time.DateOnly, realFeeds[name])
	require.NoError(tb, err)
	imported, err := gtfs.ReadFS(archive, gtfs.ReadOptions{Date: date})
	require.NoError(tb, err)
	return imported, archive
}

func TestRealFeedsAreBookedAndComeBackOut(t *testing.T) {
	testkit.Thorough(t)
	for name := range realFeeds {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			imported, archive := importReal(t, name)
			source := readTables(t, archive).trips()
			for id, rows := range exported(t, imported.Timetable).trips() {
				require.Equal(t, source[id], rows, id)
			}
			saved := t.TempDir()
			require.NoError(t, imported.Booked.Save(saved))
			booked, err := plan.Load(saved)
			require.NoError(t, err)
			same := 0
			for id, rows := range exported(t, testkit.Generate(t, booked)).trips() {
				if slices.Equal(source[id], rows) {
					same++
				}
			}
			differing := len(imported.Timetable.Trains) - same
			assert.Equal(t, differing, strings.Count(doubtsOf(imported), "booked"), "each that differs is named")
			assert.Less(t, 100*differing, len(imported.Timetable.Trains))
			if name == "wmata" {
				assert.Empty(t, passes(imported.Timetable))
				assert.False(t, slices.ContainsFunc(booked.Sections, func(s plan.Section) bool {
					return *s.MinHeadwayS < 60
				}))
			}
			if name == "ktm" {
				assert.NotContains(t, doubtsOf(imported), "reverse")
			}
		})
	}
}

const updatesAgainstFeed = `
import bindings from 'gtfs-realtime-bindings';
import {readFileSync} from 'node:fs';
for (const {tripUpdate: u} of bindings.transit_realtime.FeedMessage.decode(readFileSync(process.argv[1])).entity)
	for (const s of u.trip.scheduleRelationship ? [] : u.stopTimeUpdate)
		console.log(u.trip.tripId, String(s.stopSequence).padStart(6, '0'), s.stopId);
`

func TestRealUpdatesAreKeptOrExplainedAndWrittenInTheFeedsIDs(t *testing.T) {
	testkit.Thorough(t)
	for name, matched := range map[string]int{"caltrain-2023": 19, "bart-2019": 72} {
		imported, archive := importReal(t, name)
		content, err := os.ReadFile(testkit.Data(t, "gtfs", name+"-updates.pb"))
		require.NoError(t, err)
		updates, late := applyUpdates(t, bytes.NewReader(content), imported.Timetable)
		assert.Equal(t, matched, updates.Matched)
		for _, difference := range updates.Differences(late) {
			assert.Regexp(t, "it waits .* for |least running times|planned time", difference.Why)
		}
		var written bytes.Buffer
		require.NoError(t, gtfs.WriteUpdates(&written, late, updates.Date))
		source := readTables(t, archive).trips()
		lines := readInNode(t, "gtfs-realtime-bindings", updatesAgainstFeed, written.Bytes())
		assert.Greater(t, len(lines), 500)
		for _, line := range lines {
			trip, stop, _ := strings.Cut(line, " ")
			require.True(t, slices.ContainsFunc(source[trip], func(row string) bool {
				return strings.HasPrefix(row,
					stop)
			}), line)
		}
	}
}

func BenchmarkImportAndGenerate(b *testing.B) {
	for name := range realFeeds {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				imported, _ := importReal(b, name)
				_, err := timetable.Generate(b.Context(), imported.Booked, timetable.Options{})
				require.NoError(b, err)
			}
		})
	}
}
