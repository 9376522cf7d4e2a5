package displib_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/railtime/railtime/timetable/displib"
)

// Two trains need one track for 10 seconds each. The second pays twice as much for each second that it waits.
func ExampleSolve() {
	const train = `[{"start_ub": 0, "min_duration": 0, "successors": [1]},
		{"min_duration": 10, "resources": [{"resource": "track"}], "successors": [2]},
		{"min_duration": 0, "successors": []}]`
	problem, err := displib.Read(strings.NewReader(`{"trains": [` + train + `,` + train + `], "objective": [
		{"type": "op_delay", "train": 0, "operation": 2, "threshold": 10, "coeff": 1},
		{"type": "op_delay", "train": 1, "operation": 2, "threshold": 10, "coeff": 2}]}`))
	if err != nil {
		log.Fatal(err)
	}
	solution, err := displib.Solve(context.Background(), problem, displib.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("cost:", solution.ObjectiveValue)
	// Output: cost: 10
}
