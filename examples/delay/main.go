// This program delays a train on the southern line, and prints what the dispatcher should do.
// Run it from the repository's root.
package main

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

func main() {
	p, err := plan.Load("examples/southern")
	if err != nil {
		log.Fatal(err)
	}
	published, err := timetable.Load(p, "examples/southern/published.csv")
	if err != nil {
		log.Fatal(err)
	}
	late, err := timetable.Reschedule(context.Background(), published, []timetable.Disruption{
		timetable.Delay{Train: "254", Station: "NongPlaDuk", By: 12 * time.Minute},
	}, timetable.RescheduleOptions{Now: new(plan.At(13, 0))})
	if err != nil {
		log.Fatal(err)
	}
	for _, change := range late.Changes {
		fmt.Println(change.Time, change)
	}
	fmt.Printf("Lateness is %d s, against %d s with the trains kept in order.\n", late.LatenessS, late.KeepOrderS)
}
