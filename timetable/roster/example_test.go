package roster_test

import (
	"context"
	"fmt"
	"log"

	"github.com/railtime/railtime/examples"
	"github.com/railtime/railtime/timetable"
	"github.com/railtime/railtime/timetable/roster"
)

func ExampleMake() {
	p, err := examples.Plan("teaching")
	if err != nil {
		log.Fatal(err)
	}
	made, err := timetable.Generate(context.Background(), p, timetable.Options{})
	if err != nil {
		log.Fatal(err)
	}
	vehicles, err := roster.Make(made.Timetable)
	if err != nil {
		log.Fatal(err)
	}
	for _, vehicle := range vehicles.Vehicles {
		fmt.Println("vehicle", vehicle.Number, "works", len(vehicle.Trips), "trains")
	}
	// Output:
	// vehicle 1 works 18 trains
	// vehicle 2 works 16 trains
}
