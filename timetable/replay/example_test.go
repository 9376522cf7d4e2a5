package replay_test

import (
	"context"
	"fmt"
	"log"

	"github.com/railtime/railtime/examples"
	"github.com/railtime/railtime/timetable"
	"github.com/railtime/railtime/timetable/replay"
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
	report, err := replay.Run(context.Background(), made.Timetable, replay.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("workable:", report.Workable)
	// Output:
	// workable: true
}
