package stress_test

import (
	"context"
	"fmt"
	"log"

	"github.com/railtime/railtime/examples"
	"github.com/railtime/railtime/timetable"
	"github.com/railtime/railtime/timetable/stress"
)

func ExampleRun() {
	p, err := examples.Plan("crossing")
	if err != nil {
		log.Fatal(err)
	}
	made, err := timetable.Generate(context.Background(), p, timetable.Options{})
	if err != nil {
		log.Fatal(err)
	}
	report, err := stress.Run(context.Background(), made.Timetable, stress.Options{Runs: 20})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.0f%% of trains end within 5 minutes\n", 100*report.Within5Min.Mean)
	// Output:
	// 88% of trains end within 5 minutes
}
