package planbook

import (
	"slices"
	"strings"

	"github.com/railtime/railtime/internal/files/planfiles"
	"github.com/railtime/railtime/internal/files/table"
)

// A Table is what a planner needs to know of one, to fill it in.
type Table struct {
	Name, Help string
	Columns    []Column
	// Rest, if it has any help, stands for the columns that are headed by stations or windows.
	Rest Column
}

// A Column says what its cells may hold: one of Choices, an id from the table Of, a number in a range, or else any
// text.
type Column struct {
	Name, Help string
	Required   bool
	Choices    []string
	Of         string
	Min, Max   float64
	Whole      bool
}

// IsNumber reports whether the column has a range.
func (c Column) IsNumber() bool { return c.Max > c.Min }

func (c Column) needed() Column {
	c.Required = true
	return c
}

func text(name, help string) Column     { return Column{Name: name, Help: help} }
func idOf(name, of, help string) Column { return Column{Name: name, Help: help, Of: of} }
func seconds(name, help string) Column  { return count(name, 0, 24*3600, help) }
func flag(name, help string) Column     { return count(name, 0, 1, help) }

func choice(name, choices, help string) Column {
	return Column{Name: name, Help: help, Choices: strings.Fields(choices)}
}

func amount(name string, least, most float64, help string) Column {
	return Column{Name: name, Help: help, Min: least, Max: most}
}

func count(name string, least, most float64, help string) Column {
	return Column{Name: name, Help: help, Min: least, Max: most, Whole: true}
}

const signallings = "fixed 2-aspect 3-aspect 4-aspect moving"

func station(name string) Column { return idOf(name, planfiles.Stations, "A station's id") }
func pattern(name string) Column { return idOf(name, planfiles.Patterns, "A pattern's id") }
func direction(name string) Column {
	return choice(name, "out in both", "out runs down the table of stations, and in runs up it")
}

var (
	id        = text("id", "A short name, by which other tables refer to it").needed()
	km        = amount("km", -20_000, 20_000, "Its kilometre along the line")
	days      = text("days", "Such as mon-fri, 2027-03-01..2027-03-14, or mon-fri not songkran. Empty is daily")
	trainType = idOf("train", planfiles.Trains, "A train type's id").needed()
	starts    = text("from", "When it starts, such as 06:00").needed()
	ends      = text("until", "When it ends, such as 22:00").needed()
	track     = count("track", 1, 99, "The number of a station's track")
	dwell     = seconds("dwell_s", "Least seconds at a stop")
	headway   = seconds("min_headway_s", "Least seconds between following trains")
	junction  = seconds("junction_gap_s", "Seconds between trains that use one end of a station by different sections")
	turn      = seconds("turnaround_s", "Seconds from a vehicle's arrival to its next departure")
	signals   = choice("signalling", signallings, "Where headways come from: the fixed figure, or the signals")
	blocks    = amount("block_length_m", 50, 100_000, "The longest block, in metres")
)

// Tables describes every table, the most needed first.
func Tables() []Table {
	return slices.Concat(lineTables(), serviceTables(), networkTables(), feedTables(), trackworkTables())
}

func lineTables() []Table {
	return []Table{
		{Name: planfiles.Stations, Help: "The stations, in order along the line", Columns: []Column{
			id,
			text("name", "The name to print"),
			km,
			count("tracks", 0, 99, "Tracks for both directions. Two let trains cross"),
			count("tracks_out", 0, 99, "Tracks for outbound trains only"),
			count("tracks_in", 0, 99, "Tracks for inbound trains only"),
			dwell,
			flag("junction", "1 where trains join or leave the line"),
			amount("lat", -90, 90, "Latitude, for the map and GTFS"),
			amount("lon", -180, 180, "Longitude, for the map and GTFS"),
			junction,
			count("sidings", 0, 20_000, "How many vehicles can be stabled. Empty is any number"),
			turn,
		}},
		{
			Name: planfiles.Sections,
			Help: "The track between two stations. One with no row is double track",
			Columns: []Column{
				station("from").needed(),
				station("to").needed(),
				count("tracks", 1, 4, "1 is single track, and 2 is double"),
				choice("block", "headway absolute", "absolute lets in one train at a time"),
				headway,
				signals,
				blocks,
				text("signals_out_km", "The kilometres of the block signals, with spaces between"),
				text("signals_in_km", "The kilometres of the block signals, with spaces between"),
				flag("reversible", "1 if trains may take the wrong line past a closure"),
			},
		},
		{Name: planfiles.Trains, Help: "The types of train, and how they run", Columns: []Column{
			id,
			amount("max_speed_kmh", 1, 1000, "Top speed, in km/h").needed(),
			amount("brake_ms2", 0.01, 1000, "Braking in m/s², such as 0.7").needed(),
			amount("accel_ms2", 0.01, 1000, "Acceleration in m/s², such as 0.6"),
			amount("length_m", 0, 10_000, "Length, in metres"),
			choice("class", "express rapid normal freight", "Sets its numbers, and its line on the graph"),
			amount("mass_t", 0, 100_000, "Mass in tonnes, for a traction curve"),
			amount("rotating_mass", 1, 2, "The factor for rotating parts, such as 1.06"),
			amount("davis_a", 0, 1e7, "A term of the running resistance, in newtons and m/s"),
			amount("davis_b", 0, 1e7, "A term of the running resistance, in newtons and m/s"),
			amount("davis_c", 0, 1e7, "A term of the running resistance, in newtons and m/s"),
			count("vehicles", 0, 20_000, "How many there are. Empty is any number"),
		}},
		{
			Name: planfiles.Patterns,
			Help: "Where each kind of service stops",
			Rest: flag("", "A column for each station: 1 stops, and 0 does not"),
			Columns: []Column{
				id,
				trainType,
				count("weight", 1, 1000, "How much it counts when trains must be cut or delayed"),
				{Name: "name", Help: "What the public sheets call its trains"},
				count("first_number", 1, 999_999, "The first of its own train numbers"),
			},
		},
		{
			Name:    planfiles.Frequency,
			Help:    "How many trains of each pattern should run",
			Rest:    count("", 0, 20_000, "A column for each window, such as 07:00-09:00: the trains that leave in it"),
			Columns: []Column{pattern("pattern").needed(), direction("direction").needed(), days},
		},
		{
			Name: planfiles.Settings,
			Help: "The rules that hold everywhere",
			Columns: []Column{
				text("key", "The name of a setting").needed(),
				text("value", "Its value. Empty keeps the default").needed(),
			},
		},
	}
}

func visit(name string) Column {
	return count(name, 1, 99, "Which visit to the station, where the route makes several")
}

func serviceTables() []Table {
	return []Table{
		{
			Name: planfiles.Booked,
			Help: "Trains that must run at given times, with a row for each call",
			Columns: []Column{
				text("train", "A train's number").needed(),
				station("station").needed(),
				text("arrival", "A time, such as 08:30"),
				text("departure", "A time, such as 08:30"),
				choice("call", "stop pass hold", "What the train does there"),
				seconds("tolerance_s", "Seconds by which its times may move"),
				days,
				pattern("pattern"),
				direction("direction"),
				idOf("type", planfiles.Trains, "A train type's id"),
				visit("visit"),
				count("track", 1, 100, "The station track that it must have"),
			},
		},
		{Name: planfiles.Clockface, Help: "Services at exactly regular intervals", Columns: []Column{
			pattern("pattern").needed(),
			direction("direction").needed(),
			amount("every_min", 0.5, 1440, "Minutes between trains").needed(),
			starts,
			ends,
			count("minute", 0, 59, "The minute past the hour at which one leaves"),
			days,
		}},
		{Name: planfiles.Connections, Help: "Where passengers change from one pattern to another", Columns: []Column{
			station("station").needed(),
			pattern("from_pattern").needed(),
			pattern("to_pattern").needed(),
			seconds("min_s", "Least seconds to change").needed(),
			seconds("max_s", "Most seconds to wait").needed(),
			direction("from_direction"),
			direction("to_direction"),
			visit("from_visit"),
			visit("to_visit"),
			count("weight", 1, 1000, "How much this connection counts for"),
		}},
		{Name: planfiles.Works, Help: "Planned closures and slow zones", Columns: []Column{
			choice("kind", "closure slow track", "A closed section, a slow zone, or a closed station track").needed(),
			station("station").needed(),
			starts,
			ends,
			station("to_station"),
			direction("direction"),
			track,
			amount("speed_kmh", 1, 1000, "The speed limit, in km/h"),
			days,
		}},
		{Name: planfiles.Calendar, Help: "Holidays, seasons and other dates, for the days cells to name",
			Columns: []Column{
				text("name", "What the days cells call these dates. A name may have several rows").needed(),
				text("from", "The first date, such as 2027-04-13 or 13 April 2570").needed(),
				text("until", "The last date. Empty is one day"),
				choice("runs_as", "mon tue wed thu fri sat sun", "The day of the week whose trains these dates get"),
			}},
		{Name: planfiles.Times, Help: "Running times that replace the calculated ones", Columns: []Column{
			pattern("pattern").needed(),
			station("from").needed(),
			station("to").needed(),
			seconds("run_s", "Seconds between the two stops"),
			dwell,
		}},
		{Name: planfiles.Profile, Help: "Speed limits and gradients, each from its kilometre on", Columns: []Column{
			km.needed(),
			amount("speed_kmh", 1, 1000, "The speed limit, in km/h"),
			amount("gradient_permille", -500, 500, "Uphill going out is positive"),
			text("line", "The name of a line"),
		}},
		{Name: planfiles.Traction, Help: "A train type's pulling force at each speed", Columns: []Column{
			trainType,
			amount("speed_kmh", 0, 1000, "A speed, in km/h").needed(),
			amount("force_kn", 0, 100_000, "The force at that speed, in kN").needed(),
		}},
	}
}

func networkTables() []Table {
	const move = "A move, written as from or to a neighbouring station's id"
	return []Table{
		{Name: planfiles.Lines, Help: "For a network: each line's stations, in order", Columns: []Column{
			text("line", "The name of a line").needed(),
			station("station").needed(),
			km.needed(),
			flag("turned", "1 if this line enters the station by its other end"),
		}},
		{Name: planfiles.Stops, Help: "For a network: each pattern's route, in order", Columns: []Column{
			pattern("pattern").needed(),
			station("station").needed(),
			choice("call", "stop pass", "What the train does there"),
		}},
		{Name: planfiles.Tracks, Help: "Station tracks that are short, or have no platform", Columns: []Column{
			station("station").needed(),
			track.needed(),
			amount("length_m", 0, 100_000, "Length, in metres"),
			flag("platform", "0 if it has no platform"),
		}},
		{Name: planfiles.Separations, Help: "Gaps between two particular moves at a station", Columns: []Column{
			station("station").needed(),
			text("first", move).needed(),
			text("second", move).needed(),
			seconds("gap_s", "Least seconds from the first to the second").needed(),
		}},
	}
}

// Settings describes the value of each setting.
func Settings() []Column {
	return []Column{
		count("format_version", 1, 3, "Leave it as it is"),
		dwell,
		headway,
		seconds("clearance_s", "Seconds from one train leaving a single line to the next entering"),
		count("platform_gap_s", 1, 24*3600, "Seconds from a departure to the next arrival on that track"),
		seconds("arrival_gap_s", "Seconds between opposing arrivals on single track"),
		seconds("max_extra_s", "Most seconds that a train may lose by waiting for others"),
		amount("allowance_pct", 0, 100, "Per cent added to running times, for recovery"),
		turn,
		choice("spacing", "even dense", "even spreads trains over a window; dense fits more"),
		choice("gaps", "plan layout", "layout raises the gaps to what the signals need"),
		signals,
		blocks,
		amount("overlap_m", 0, 5000, "Metres kept clear beyond a signal"),
		seconds("sighting_s", "Seconds for a driver to read a signal"),
		seconds("setting_s", "Seconds to set a route"),
		seconds("release_s", "Seconds to release a route"),
		text("name", "The plan's name, which heads the documents"),
		text("agency_name", "The railway's name"),
		text("agency_url", "Its web address, for GTFS"),
		text("timezone", "Such as Asia/Bangkok"),
		text("start_date", "The first day of the timetable, such as 2027-01-01"),
		text("end_date", "Its last day"),
		choice("repeats", "daily no", "no makes the day stand alone"),
		junction,
		seconds("reversal_s", "Least seconds for a train to reverse"),
		count("rounding_s", 1, 3600, "Times are multiples of it, such as 30 or 60"),
		seconds("max_crawl_s", "Most seconds that a train may dawdle between stations"),
		count("recovery_pct", 0, 100, "Percent of its planned slack that a late train wins back"),
		choice("empty_runs", "no yes", "yes lets vehicles run empty, to depots and between termini"),
		choice("model_railway", "no yes", "yes says that the elements have a model's lengths"),
	}
}

// TableNamed returns the description of a table, or the zero value.
func TableNamed(name string) Table {
	for _, t := range Tables() {
		if t.Name == name {
			return t
		}
	}
	return Table{}
}

// Column describes the column under a header, or is the zero value for one of notes.
func (t Table) Column(header string) Column {
	name := table.NameKey(header)
	if at := slices.IndexFunc(t.Columns, func(c Column) bool { return c.Name == name }); at >= 0 {
		return t.Columns[at]
	} else if header == "" || table.IsNote(header) {
		return Column{}
	}
	return t.Rest
}

// Setting describes one by its key, or is the zero value.
func Setting(key string) Column { return Table{Columns: Settings()}.Column(key) }
