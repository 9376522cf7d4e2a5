package capacity_test

import (
	"context"
	"fmt"
	"log"

	"github.com/railtime/railtime/examples"
	"github.com/railtime/railtime/timetable"
	"github.com/railtime/railtime/timetable/capacity"
)

func ExampleMeasure() {
	p, err := examples.Plan("crossing")
	if err != nil {
		log.Fatal(err)
	}
	made, err := timetable.Generate(context.Background(), p, timetable.Options{})
	if err != nil {
		log.Fatal(err)
	}
	report, err := capacity.Measure(context.Background(), made.Timetable)
	if err != nil {
		log.Fatal(err)
	}
	first := report.Occupancy[0]
	fmt.Printf("%s is %.0f%% full\n", first.Section, first.Percent)
	// Output:
	// West-Crossing is 66% full
}
