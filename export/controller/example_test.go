package controller_test

import (
	"context"
	"fmt"
	"log"
	"maps"
	"path/filepath"
	"slices"

	"github.com/railtime/railtime/examples"
	"github.com/railtime/railtime/export/controller"
	"github.com/railtime/railtime/timetable"
)

func ExampleFiles() {
	p, err := examples.Plan("teaching")
	if err != nil {
		log.Fatal(err)
	}
	made, err := timetable.Generate(context.Background(), p, timetable.Options{})
	if err != nil {
		log.Fatal(err)
	}
	files, err := controller.Files("controller", made.Timetable)
	if err != nil {
		log.Fatal(err)
	}
	for _, path := range slices.Sorted(maps.Keys(files)) {
		fmt.Println(filepath.Base(path))
	}
	// Output:
	// vehicle-1.csv
	// vehicle-2.csv
}
