package layout_test

import (
	"fmt"
	"log"

	"github.com/railtime/railtime/examples"
	"github.com/railtime/railtime/layout"
)

func ExampleDerive() {
	p, err := examples.Plan("crossing")
	if err != nil {
		log.Fatal(err)
	}
	table, err := layout.Derive(p)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(len(table.Routes), "routes")
	// Output:
	// 8 routes
}
