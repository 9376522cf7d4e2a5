package planbook

import "github.com/railtime/railtime/internal/files/planfiles"

func feedTables() []Table {
	asGiven := func(name string) Column { return text(name, "As the feed has it") }
	list := text("calls", "The name of a list in feed_calls")
	return []Table{
		{Name: planfiles.FeedIDs, Help: "The ids of an imported GTFS feed, for live updates", Columns: []Column{
			text("id", "The feed's id of a trip or a stop").needed(),
			text("train", "A train's number"),
			station("station"),
			text("sequence", "The feed's numbers of the trip's stops"),
			asGiven("route"), asGiven("service"), asGiven("block"), asGiven("direction_id"), asGiven("short_name"),
			asGiven("headsign"), list,
			text("start", "When the feed has the trip leave"),
			text("repeat_of", "The trip that it repeats, in frequencies.txt"),
			seconds("every_s", "Its interval, if the feed gives no exact times"),
		}},
		{Name: planfiles.FeedRoutes, Help: "The routes of an imported GTFS feed", Columns: []Column{
			asGiven("id").needed(), asGiven("agency"), asGiven("short_name"), asGiven("name"), asGiven("route_type"),
		}},
		{Name: planfiles.FeedStops, Help: "The stops and platforms of an imported GTFS feed", Columns: []Column{
			asGiven("id").needed(), station("station").needed(), asGiven("name"), asGiven("parent"),
			asGiven("platform_code"), asGiven("lat"), asGiven("lon"),
			text("tracks", "The station's tracks that are beside this platform"),
		}},
		{Name: planfiles.FeedCalls, Help: "Where the trips of an imported GTFS feed call", Columns: []Column{
			list.needed(), asGiven("sequence").needed(), asGiven("stop_id").needed(),
			asGiven("pickup"), asGiven("drop_off"),
			seconds("dwell_s", "This row's part of a wait that the feed writes as several rows"),
			flag("untimed", "1 if the feed gives no time"),
		}},
	}
}
