package diagram_test

import (
	"bytes"
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/railtime/railtime/examples"
	"github.com/railtime/railtime/export/diagram"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

func ExampleWriteSVG() {
	p, err := examples.Plan("crossing")
	if err != nil {
		log.Fatal(err)
	}
	made, err := timetable.Generate(context.Background(), p, timetable.Options{})
	if err != nil {
		log.Fatal(err)
	}
	morning := diagram.Options{Hours: plan.Window{Start: plan.At(6, 0), End: plan.At(9, 0)}}
	var file bytes.Buffer
	if err := diagram.WriteSVG(&file, made.Timetable, morning); err != nil {
		log.Fatal(err)
	}
	fmt.Println(strings.Contains(file.String(), "Train graph"))
	// Output:
	// true
}
