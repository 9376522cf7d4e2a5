package gtfs_test

import (
	"bytes"
	"context"
	"fmt"
	"log"
	"time"

	"github.com/railtime/railtime/examples"
	"github.com/railtime/railtime/export/gtfs"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

func ExampleWrite() {
	p, err := examples.Plan("crossing")
	if err != nil {
		log.Fatal(err)
	}
	p.Settings.AgencyName = "Example Railway"
	p.Settings.AgencyURL = "https://example.org"
	p.Settings.Timezone = "Asia/Bangkok"
	p.Settings.StartDate = "2027-01-01"
	p.Settings.EndDate = "2027-12-31"
	for i := range p.Stations {
		p.Stations[i].Lat = new(13.7 + 0.05*float64(i))
		p.Stations[i].Lon = new(100.5)
	}
	made, err := timetable.Generate(context.Background(), p, timetable.Options{})
	if err != nil {
		log.Fatal(err)
	}
	var file bytes.Buffer
	if err := gtfs.Write(&file, made.Timetable); err != nil {
		log.Fatal(err)
	}
	imported, err := gtfs.Read(&file, gtfs.ReadOptions{Date: plan.DateOf(2027, time.March, 1).Midnight()})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(len(made.Timetable.Trains), "trains went in, and", len(imported.Timetable.Trains), "came back")
	// Output:
	// 18 trains went in, and 18 came back
}
