package planbook

import "github.com/railtime/railtime/internal/files/planfiles"

func element(name, help string) Column { return idOf(name, planfiles.Elements, help) }

func trackworkTables() []Table {
	vehicle := text("vehicle", "The vehicle's name in the timetable").needed()
	return []Table{
		{Name: planfiles.Elements, Help: "For a track layout: its track circuits, points and crossings",
			Columns: []Column{
				id,
				amount("length_m", 0.001, 1e6, "Length, in metres").needed(),
				element("a", "The neighbour at one end, or at the toe of points. Empty is a buffer or the edge"),
				element("b", "The neighbour at the other end, or on the straight leg of points"),
				element("c", "The neighbour on the branch of points"),
				element("d", "With c, the other line of a crossing"),
				idOf("station", planfiles.Stations,
					"The station of a platform. At the edge, where the line goes on to"),
				track,
				count("address", 1, 2048, "The number of the points on a z21"),
				flag("inverted", "1 if the two outputs of the points are swapped"),
				count("sensor", 1, 160, "Its R-BUS input"),
				text("tag", "The RFID tag under its middle"),
			}},
		{Name: planfiles.Signals, Help: "For a track layout: its signals", Columns: []Column{
			id,
			element("element", "The element at whose end it stands").needed(),
			element("towards", "The neighbour into which it lets trains").needed(),
			choice("kind", "main warner", "A main signal stops trains, and a warner tells of the next"),
		}},
		{Name: planfiles.Locos, Help: "For a model railway: the loco of each vehicle", Columns: []Column{
			vehicle,
			count("address", 1, 9999, "The number of the loco on a z21").needed(),
			amount("length_m", 0.001, 1e6, "The length of its whole train, in metres").needed(),
			element("start", "The element in whose middle it starts").needed(),
			element("facing", "The neighbour to which forward takes it").needed(),
			amount("reader_m", 0, 1e6, "Metres from its front to its tag reader"),
			text("radio", "The address of its XBee, in hexadecimal"),
		}},
		{Name: planfiles.Speeds, Help: "For a model railway: each loco's measured speeds", Columns: []Column{
			vehicle,
			count("byte", 2, 127, "The speed byte that is sent").needed(),
			amount("speed_ms", 0, 100, "The speed that it gives, in m/s").needed(),
		}},
	}
}
