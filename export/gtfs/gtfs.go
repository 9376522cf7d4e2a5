// Package gtfs writes a timetable as a GTFS Schedule feed, and reads a feed as a plan.
// It also reads and writes GTFS-Realtime trip updates, as files: it fetches nothing.
package gtfs

// The files of a feed, with the columns that railtime writes.
type (
	agency struct {
		ID       string `csv:"agency_id"`
		Name     string `csv:"agency_name"`
		URL      string `csv:"agency_url"`
		Timezone string `csv:"agency_timezone"`
	}
	stop struct {
		ID       string `csv:"stop_id"`
		Name     string `csv:"stop_name"`
		Lat      string `csv:"stop_lat"`
		Lon      string `csv:"stop_lon"`
		Type     string `csv:"location_type"`
		Parent   string `csv:"parent_station"`
		Platform string `csv:"platform_code"`
	}
	route struct {
		ID        string `csv:"route_id"`
		Agency    string `csv:"agency_id"`
		ShortName string `csv:"route_short_name"`
		LongName  string `csv:"route_long_name"`
		Type      string `csv:"route_type"`
	}
	trip struct {
		Route     string `csv:"route_id"`
		Service   string `csv:"service_id"`
		ID        string `csv:"trip_id"`
		Headsign  string `csv:"trip_headsign"`
		ShortName string `csv:"trip_short_name"`
		Direction string `csv:"direction_id"`
		Block     string `csv:"block_id"`
	}
	stopTime struct {
		Trip      string `csv:"trip_id"`
		Arrival   string `csv:"arrival_time"`
		Departure string `csv:"departure_time"`
		Stop      string `csv:"stop_id"`
		Sequence  string `csv:"stop_sequence"`
		Distance  string `csv:"shape_dist_traveled"`
		Timepoint string `csv:"timepoint"`
		Pickup    string `csv:"pickup_type"`
		DropOff   string `csv:"drop_off_type"`
	}
	calendar struct {
		Service   string `csv:"service_id"`
		Monday    string `csv:"monday"`
		Tuesday   string `csv:"tuesday"`
		Wednesday string `csv:"wednesday"`
		Thursday  string `csv:"thursday"`
		Friday    string `csv:"friday"`
		Saturday  string `csv:"saturday"`
		Sunday    string `csv:"sunday"`
		Start     string `csv:"start_date"`
		End       string `csv:"end_date"`
	}
	feedInfo struct {
		Publisher string `csv:"feed_publisher_name"`
		URL       string `csv:"feed_publisher_url"`
		Language  string `csv:"feed_lang"`
		Start     string `csv:"feed_start_date"`
		End       string `csv:"feed_end_date"`
		Version   string `csv:"feed_version"`
		Contact   string `csv:"feed_contact_url"`
	}
)

// days returns the calendar's flags by [time.Weekday].
func (c *calendar) days() [7]*string {
	return [7]*string{&c.Sunday, &c.Monday, &c.Tuesday, &c.Wednesday, &c.Thursday, &c.Friday, &c.Saturday}
}
