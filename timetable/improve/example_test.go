package improve_test

import (
	"context"
	"fmt"
	"log"

	"github.com/railtime/railtime/examples"
	"github.com/railtime/railtime/timetable"
	"github.com/railtime/railtime/timetable/improve"
)

func ExampleRank() {
	p, err := examples.Plan("crossing")
	if err != nil {
		log.Fatal(err)
	}
	made, err := timetable.Generate(context.Background(), p, timetable.Options{})
	if err != nil {
		log.Fatal(err)
	}
	options := improve.Options{Stations: []string{p.Stations[1].ID}}
	report, err := improve.Rank(context.Background(), made.Timetable, options)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(report.Tried, "changes were tried")
	// Output:
	// 3 changes were tried
}
