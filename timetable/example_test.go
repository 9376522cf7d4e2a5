package timetable_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

func ExampleGenerate() {
	p, err := plan.Load("../examples/metro")
	if err != nil {
		log.Fatal(err)
	}
	made, err := timetable.Generate(context.Background(), p, timetable.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("kept", made.Kept, "of", made.Asked)
	fmt.Println(made.Cuts[0])
	// Output:
	// kept 934 of 1038
	// 07:00-08:00 all out: kept 30 of 40 (headway on M01-M02; min_headway_s = 100 would let one more in)
}

func southern() *timetable.Timetable {
	p, err := plan.Load("../examples/southern")
	if err != nil {
		log.Fatal(err)
	}
	published, err := timetable.Load(p, "../examples/southern/published.csv")
	if err != nil {
		log.Fatal(err)
	}
	return published
}

func ExampleCheck() {
	conflicts, err := timetable.Check(southern())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(conflicts[2])
	// Output: 16:46:09 single-track: 37 enters NongPlaDuk-BanPong 60 s before it is clear of 262
}

func ExampleReschedule() {
	late, err := timetable.Reschedule(context.Background(), southern(), []timetable.Disruption{
		timetable.Delay{Train: "254", Station: "NongPlaDuk", By: 12 * time.Minute},
	}, timetable.RescheduleOptions{Now: new(plan.At(13, 0))})
	if err != nil {
		log.Fatal(err)
	}
	for _, change := range late.Changes {
		if change.Train == "259" || change.Other == "259" {
			fmt.Println(change)
		}
	}
	// Output:
	// 259 waits 5 min 2 s at NakhonPathom for 254
	// 254 meets 259 at NakhonPathom
	// 259 reaches NongPlaDuk 2 min 28 s late
}

func ExampleInsert() {
	inserted, err := timetable.Insert(context.Background(), southern(), timetable.Extra{
		Pattern: "rapid", Direction: plan.In, Between: plan.Window{Start: plan.At(15, 0), End: plan.At(16, 0)},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("train", inserted.Train.Number, "loses", inserted.ExtraS, "s")
	// Output: train 100 loses 0 s
}
