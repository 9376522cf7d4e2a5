package gtfs_test

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/language"
	"pgregory.net/rapid"

	"github.com/railtime/railtime/export/gtfs"
	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

func importCase(t *testing.T, name string, options gtfs.ReadOptions) *gtfs.Imported {
	t.Helper()
	imported, err := gtfs.ReadFS(os.DirFS(filepath.Join("testdata", name, "feed")), options)
	require.NoError(t, err)
	return imported
}

func passes(table *timetable.Timetable) (lines []string) {
	for _, train := range table.Trains {
		for _, call := range train.Calls {
			if call.Kind != timetable.Stop {
				lines = append(lines, train.Number+" "+call.Station)
			}
		}
	}
	return lines
}

func doubtsOf(imported *gtfs.Imported) string { return fmt.Sprint(imported.Doubts) }

// A madeTrip calls at each of its stops so many minutes after 08:00, as in "A@0 B@5".
type madeTrip struct{ route, shape, calls string }

// madeFeed has the stations A to E, about 5.4 km apart on one line, and N just north of B.
func madeFeed(t require.TestingT, trips []madeTrip, changed map[string]string) *bytes.Reader {
	files := map[string]string{
		"stops.txt": "stop_id,stop_name,stop_lat,stop_lon\nA,A,14,100\nB,B,14,100.05\nC,C,14,100.1\nD,D,14,100.15\n" +
			"E,E,14,100.2\nN,N,14.005,100.05",
		"agency.txt":      "agency_name,agency_url,agency_timezone\nMade,https://example.org,Asia/Bangkok",
		"trips.txt":       "route_id,service_id,trip_id,shape_id",
		"stop_times.txt":  "trip_id,departure_time,stop_id,stop_sequence",
		"frequencies.txt": "",
	}
	for i, trip := range trips {
		files["trips.txt"] += fmt.Sprintf("\n%s,week,t%d,%s", trip.route, i, trip.shape)
		for n, call := range strings.Fields(trip.calls) {
			var minutes int
			_, err := fmt.Sscan(call[2:], &minutes)
			require.NoError(t, err)
			files["stop_times.txt"] += fmt.Sprintf("\nt%d,%v,%s,%d", i, plan.At(8, minutes), call[:1], n)
		}
	}
	for name, text := range changed {
		files[name] = text
	}
	return smallFeed(t, files)
}

func importMade(t require.TestingT, trips []madeTrip, changed map[string]string) *gtfs.Imported {
	imported, err := gtfs.Read(madeFeed(t, trips, changed), wednesday())
	require.NoError(t, err)
	return imported
}

func TestLinesThatAreOnlyNearShareNoTrack(t *testing.T) {
	imported := importCase(t, "gtfs-parallel-lines-merged", wednesday())
	assert.Empty(t, passes(imported.Timetable))
	assert.Empty(t, testkit.Conflicts(t, imported.Timetable))
	assert.Len(t, testkit.Generate(t, imported.Booked).Trains, 12)

	crossing := importMade(t, []madeTrip{
		{"r", "", "A@0 B@5 C@10"}, {"b", "", "N@30 D@40 E@45"}, {"b", "", "A@50 E@70"},
	}, nil)
	assert.NotContains(t, passes(crossing.Timetable), "t2 B", "one station in common is no evidence")
}

func TestStopsInCommonShareTrackUnlessTheTrainsWouldCollide(t *testing.T) {
	local := []madeTrip{{"r", "", "A@0 B@5 C@10"}, {"r", "", "A@20 B@25 C@30"}}
	apart := importMade(t, append(local, madeTrip{"b", "", "A@10 C@18"}, madeTrip{"b", "", "A@30 C@38"}), nil)
	assert.Equal(t, []string{"t2 B", "t3 B"}, passes(apart.Timetable))

	together := importMade(t, append(local, madeTrip{"b", "", "A@1 C@8"}, madeTrip{"b", "", "A@21 C@28"}), nil)
	assert.Empty(t, passes(together.Timetable))
	assert.Contains(t, doubtsOf(together), "trains from A to C have a line of their own")
}

func TestAShapeDecidesWhereAnExpressRuns(t *testing.T) {
	for lat, want := range map[string][]string{"14": {"t1 B"}, "13.99": nil} {
		shapes := "shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence\n" +
			"s,14,100,1\ns,14,100.1,3\ns," + lat + ",100.05,2"
		trips := []madeTrip{{"r", "", "A@0 B@5 C@10"}, {"b", "s", "A@20 C@28"}}
		assert.Equal(t, want, passes(importMade(t, trips, map[string]string{"shapes.txt": shapes}).Timetable))
	}
}

func TestOneOddPairIsNamedAndSpoilsNothing(t *testing.T) {
	imported := importCase(t, "gtfs-one-pair-sets-headway", wednesday())
	assert.Contains(t, doubtsOf(imported), "trains a and b are too close")
	assert.Equal(t, 180, imported.Booked.Settings.MinHeadwayS)
	assert.Empty(t, imported.Booked.Sections)
	assert.Len(t, testkit.Generate(t, imported.Booked).Trains, len(imported.Timetable.Trains))

	var drawn bytes.Buffer
	require.NoError(t, imported.WriteMap(&drawn, language.English))
	assert.Contains(t, drawn.String(), "1. trains a and b are too close")
}

func TestTracksAndHeadwaysAreWhatTheTimesNeed(t *testing.T) {
	imported := importMade(t, []madeTrip{
		// overtakes on A-B, and is 2 minutes ahead at D
		{"r", "", "A@0 B@10 C@15 D@20"}, {"r", "", "A@3 B@7 C@12 D@18"},
		{"r", "", "E@30 D@40"}, {"r", "", "E@33 D@37"}, {"r", "", "D@30 E@40"}, {"r", "", "D@33 E@37"},
	}, nil)
	assert.Equal(t, []plan.Section{
		{From: "A", To: "B", Tracks: 3}, {From: "C", To: "D", MinHeadwayS: new(120)}, {From: "D", To: "E", Tracks: 4},
	}, imported.Booked.Sections)
	assert.Empty(t, testkit.Conflicts(t, imported.Timetable))
}

func TestABadCoordinateOrStopReversesNoTrain(t *testing.T) {
	for _, place := range []string{"15,103", "0,0", ",", "14,100.17"} {
		stops := "stop_id,stop_name,stop_lat,stop_lon\nA,A,14,100\nB,B," + place +
			"\nC,C,14,100.1\nD,D,14,100.15\nE,E,14,100.2"
		imported := importMade(t, []madeTrip{{"r", "", "A@0 B@4 C@8 X@10 D@12 E@16"}},
			map[string]string{"stops.txt": stops})
		assert.Contains(t, doubtsOf(imported), "the coordinates of B are missing or wrong", place)
		assert.Contains(t, doubtsOf(imported), `no stop "X"`)
		assert.NotContains(t, doubtsOf(imported), "reverse", place)
		assert.InDelta(t, 21.6, imported.Booked.Stations[4].Km, 0.1, place)
	}
}

func TestATimedPassAndOneWayStopsAreKept(t *testing.T) {
	imported := importCase(t, "gtfs-timed-pass-too-fast", wednesday())
	assert.Empty(t, testkit.Conflicts(t, imported.Timetable))
	source := readTables(t, os.DirFS(filepath.Join("testdata", "gtfs-timed-pass-too-fast", "feed")))
	assert.Equal(t, source.trips(), exported(t, testkit.Generate(t, imported.Booked)).trips())
}

func TestATrainMayRunAsFastAsItsFastestSister(t *testing.T) {
	imported := importMade(t, []madeTrip{{"r", "", "A@0 B@9 C@18"}, {"b", "", "A@30 B@35"}}, nil)
	assert.Equal(t, 300, *imported.Booked.Times[0].RunS)
}

func TestAnyFeedCanBeBookedAndComesBackOut(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		var trips []madeTrip
		for range rapid.IntRange(1, 12).Draw(rt, "trips") {
			stops := rapid.SampledFrom([]string{
				"ABCDE", "ACE", "AE", "EDCBA", "ECA", "BCD", "ABCBA", "NCDE",
			}).Draw(rt, "stops")
			minute := rapid.IntRange(0, 25).Draw(rt, "leaves") + rapid.SampledFrom([]int{0, -480, 945}).Draw(rt, "hour")
			var calls []string
			for _, stop := range stops {
				calls = append(calls, fmt.Sprintf("%c@%d", stop, minute))
				minute += rapid.IntRange(4, 9).Draw(rt, "runs")
			}
			trips = append(trips, madeTrip{
				rapid.SampledFrom([]string{"r", "b"}).Draw(rt, "route"), "", strings.Join(calls, " "),
			})
		}
		imported := importMade(rt, trips, nil)
		made, err := timetable.Generate(t.Context(), imported.Booked, timetable.Options{})
		require.NoError(rt, err)
		times := stopTimes(made.Timetable)
		for _, line := range stopTimes(imported.Timetable) {
			number, _, _ := strings.Cut(line, " ")
			if !slices.Contains(times, line) {
				require.Contains(rt, doubtsOf(imported), "so "+number+" is", "a train that differs must be named")
			}
		}
	})
}
