package compare_test

import (
	"context"
	"fmt"
	"log"

	"github.com/railtime/railtime/examples"
	"github.com/railtime/railtime/timetable"
	"github.com/railtime/railtime/timetable/compare"
)

func ExampleTimetables() {
	p, err := examples.Plan("crossing")
	if err != nil {
		log.Fatal(err)
	}
	made, err := timetable.Generate(context.Background(), p, timetable.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fewer := made.Timetable.Clone()
	fewer.Trains = fewer.Trains[1:]
	report, err := compare.Timetables(context.Background(), made.Timetable, fewer)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(len(report.Removed), "removed, and", len(report.Changed), "changed")
	// Output:
	// 1 removed, and 0 changed
}
