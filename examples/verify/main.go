// This program finds the delays that would deadlock the southern line's published timetable.
// Run it from the repository's root.
package main

import (
	"context"
	"fmt"
	"log"
	"time"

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
	speeds := cpn.ClassSpeeds{ExpressKmh: 120, RapidKmh: 100, NormalKmh: 75}
	v, err := cpn.Verify(context.Background(), published, cpn.VerifyOptions{Options: cpn.Options{ClassSpeeds: speeds}, Sweep: 10 * time.Minute})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("On time:", v.Verdict)
	if v.Sweep == nil {
		return
	}
	for _, risk := range v.Sweep.Risks {
		fmt.Printf("%s %d min late at %s: %v\n", risk.Train, risk.FromS/60, risk.Station, risk.Deadlock.Cycle[0])
	}
}
