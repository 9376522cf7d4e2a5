// This program prints a published timetable as CPN ML lists. Run it from the repository's root.
package main

import (
	"log"
	"os"

	"github.com/railtime/railtime/export/cpn"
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
	options := cpn.Options{Start: new(plan.At(14, 0)), Warn: func(message string) { log.Print(message) }}
	if err := cpn.WriteLists(os.Stdout, published, options); err != nil {
		log.Fatal(err)
	}
}
