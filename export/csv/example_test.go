package csv_test

import (
	"bytes"
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/railtime/railtime/examples"
	"github.com/railtime/railtime/export/csv"
	"github.com/railtime/railtime/timetable"
)

func ExampleWrite() {
	p, err := examples.Plan("crossing")
	if err != nil {
		log.Fatal(err)
	}
	made, err := timetable.Generate(context.Background(), p, timetable.Options{})
	if err != nil {
		log.Fatal(err)
	}
	var file bytes.Buffer
	if err := csv.Write(&file, made.Timetable); err != nil {
		log.Fatal(err)
	}
	header, _, _ := strings.Cut(file.String(), "\n")
	fmt.Println(header)
	// Output:
	// train,pattern,direction,station,call,arrival,departure,track
}
