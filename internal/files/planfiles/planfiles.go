// Package planfiles knows the names of a plan's tables, and which files on disk belong to a plan.
package planfiles

import (
	"os"
	"path"
	"slices"
	"strings"
	"unicode"

	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/text/words"
)

// The tables.
const (
	Stations    = "stations"
	Sections    = "sections"
	Trains      = "trains"
	Traction    = "traction"
	Patterns    = "patterns"
	Frequency   = "frequency"
	Times       = "times"
	Profile     = "profile"
	Settings    = "settings"
	Lines       = "lines"
	Stops       = "stops"
	Tracks      = "tracks"
	Separations = "separations"
	Booked      = "booked"
	Clockface   = "clockface"
	Connections = "connections"
	Works       = "works"
	Calendar    = "calendar"
	FeedIDs     = "feed_ids"
	FeedRoutes  = "feed_routes"
	FeedStops   = "feed_stops"
	FeedCalls   = "feed_calls"
	Elements    = "elements"
	Signals     = "signals"
	Locos       = "locos"
	Speeds      = "speeds"
)

// Tables lists every table.
func Tables() []string {
	return []string{
		Stations,
		Sections,
		Trains,
		Patterns,
		Frequency,
		Settings,
		Times,
		Profile,
		Traction,
		Lines,
		Stops,
		Tracks,
		Separations,
		Booked,
		Clockface,
		Connections,
		Works,
		Calendar,
		FeedIDs,
		FeedRoutes,
		FeedStops,
		FeedCalls,
		Elements,
		Signals,
		Locos,
		Speeds,
	}
}

// TableOf returns the table that a file would hold, or "".
// It allows for the stations.csv.txt that hidden extensions lead to.
func TableOf(name string) string {
	name = table.Key(name)
	if !slices.Contains([]string{".csv", ".tsv", ".txt", ".xlsx"}, path.Ext(name)) || strings.HasPrefix(name, "~$") {
		return ""
	}
	return TableIn(strings.TrimSuffix(strings.TrimSuffix(name, path.Ext(name)), ".csv"))
}

// TableIn returns the table that a sheet would hold, by its English or Thai name.
func TableIn(sheet string) string {
	if name, known := words.NameOf(table.UnspacedKey(sheet)); known && name == "station" { // Thai has no plural
		return Stations
	} else if known && slices.Contains(Tables(), name) {
		return name
	}
	return table.Key(sheet)
}

// IsTable reports whether a file's name is that of a table.
func IsTable(name string) bool { return slices.Contains(Tables(), TableOf(name)) }

// InFolder lists the names of the tables' files in a folder, if it holds a plan.
func InFolder(folder string) (names []string) {
	files, _ := os.ReadDir(folder) // what cannot be read holds no plan
	for _, file := range files {
		if IsTable(file.Name()) && !file.IsDir() {
			names = append(names, file.Name())
		}
	}
	if !slices.ContainsFunc(names, func(name string) bool { return TableOf(name) == Stations }) {
		return nil
	}
	return names
}

// IsWorkbook reports whether a file is a workbook with a sheet of stations.
func IsWorkbook(data []byte) bool {
	if !table.IsWorkbook(data) {
		return false
	}
	book := table.OpenWorkbook("", data, &table.Problems{})
	if book == nil {
		return false
	}
	defer book.Close()
	return slices.ContainsFunc(book.Sheets(), func(sheet string) bool { return TableIn(sheet) == Stations })
}

// InThai reports whether a file or a sheet has a Thai name.
func InThai(name string) bool {
	return strings.ContainsFunc(name, func(r rune) bool { return unicode.Is(unicode.Thai, r) })
}
