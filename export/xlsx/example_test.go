package xlsx_test

import (
	"bytes"
	"context"
	"fmt"
	"log"

	"github.com/railtime/railtime/examples"
	"github.com/railtime/railtime/export/xlsx"
	"github.com/railtime/railtime/timetable"
	"golang.org/x/text/language"
)

func ExampleWriteWithPlan() {
	p, err := examples.Plan("crossing")
	if err != nil {
		log.Fatal(err)
	}
	made, err := timetable.Generate(context.Background(), p, timetable.Options{})
	if err != nil {
		log.Fatal(err)
	}
	var file bytes.Buffer
	if err := xlsx.WriteWithPlan(&file, made.Timetable, xlsx.Options{Language: language.Thai}); err != nil {
		log.Fatal(err)
	}
	read, err := timetable.Read(p, &file)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(len(read.Trains), "trains")
	// Output:
	// 18 trains
}
