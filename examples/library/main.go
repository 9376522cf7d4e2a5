// This program builds a plan in Go, and prints its timetable.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

func main() {
	p := &plan.Plan{
		Stations:  []plan.Station{{ID: "Town", Km: 0, Tracks: 2}, {ID: "Loop", Km: 7, Tracks: 2}, {ID: "Beach", Km: 15, Tracks: 2}},
		Sections:  []plan.Section{{From: "Town", To: "Loop", Tracks: 1}, {From: "Loop", To: "Beach", Tracks: 1}},
		Trains:    []plan.TrainType{{ID: "railcar", MaxSpeedKmh: 90, AccelMS2: 0.6, BrakeMS2: 0.7}},
		Patterns:  []plan.Pattern{{ID: "local", Train: "railcar", Stops: []string{"Town", "Loop", "Beach"}}},
		Windows:   []plan.Window{{Start: plan.At(8, 0), End: plan.At(9, 0)}},
		Frequency: []plan.Frequency{{Pattern: "local", Direction: plan.Both, Trains: []int{3}}},
	}
	made, err := timetable.Generate(context.Background(), p, timetable.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, train := range made.Timetable.Trains {
		fmt.Print(train.Number)
		for _, call := range train.Calls {
			fmt.Printf("  %s %v", call.Station, call.Departure)
		}
		fmt.Println()
	}
}
