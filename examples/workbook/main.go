// This program writes the southern line's day to timetable.xlsx.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/railtime/railtime/examples"
	"github.com/railtime/railtime/export"
	"github.com/railtime/railtime/timetable"
)

func main() {
	p, err := examples.Plan("southern") // plan.Load reads your own
	if err != nil {
		log.Fatal(err)
	}
	made, err := timetable.Generate(context.Background(), p, timetable.Options{})
	if err != nil {
		log.Fatal(err)
	}
	if err := export.WriteFile("timetable.xlsx", made.Timetable); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("Wrote %d trains to timetable.xlsx, with %d cuts.\n", made.Kept, len(made.Cuts))
}
