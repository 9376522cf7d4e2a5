package working_test

import (
	"context"
	"fmt"
	"log"
	"maps"
	"path/filepath"
	"slices"

	"github.com/railtime/railtime/examples"
	"github.com/railtime/railtime/export/working"
	"github.com/railtime/railtime/timetable"
)

func ExampleFiles() {
	p, err := examples.Plan("crossing")
	if err != nil {
		log.Fatal(err)
	}
	made, err := timetable.Generate(context.Background(), p, timetable.Options{})
	if err != nil {
		log.Fatal(err)
	}
	files, err := working.Files("lists", made.Timetable)
	if err != nil {
		log.Fatal(err)
	}
	for _, path := range slices.Sorted(maps.Keys(files)) {
		fmt.Println(filepath.Base(path))
	}
	// Output:
	// 01-West.csv
	// 02-Crossing.csv
	// 03-East.csv
}
