package timetable_test

import (
	"context"
	"fmt"
	"log"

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
	// 07:00-08:00 all out: kept 30 of 40 (headway on M01-M02)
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
