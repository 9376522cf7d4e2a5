package displib_test

import (
	"fmt"
	"os"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable/displib"
)

// crossing is a train over two single-track sections of 100 s, with a choice of two tracks between them.
func crossing(first, second string, start int) []displib.Operation {
	on := func(name string, seconds int, next ...int) displib.Operation {
		return displib.Operation{StartLB: start, MinDuration: seconds, Resources: []displib.Resource{{Name: name}}, Successors: next}
	}
	return []displib.Operation{on(first, 100, 1, 2), on("main", 0, 3), on("loop", 0, 3), on(second, 100, 4), {}}
}

// The train that is first at the loop waits 30 s there. To wait at its origin instead would cost the other 170 s.
func TestTwoTrainsCrossAtTheLoop(t *testing.T) {
	solution, err := displib.Solve(t.Context(), &displib.Problem{
		Trains: [][]displib.Operation{crossing("west", "east", 0), crossing("east", "west", 30)},
		Objective: []displib.Component{
			{Type: "op_delay", Train: 0, Operation: 4, Threshold: 200, Coeff: 2}, {Type: "op_delay", Train: 1, Operation: 4, Threshold: 230, Coeff: 1},
		},
	}, displib.Options{})
	require.NoError(t, err)
	assert.EqualValues(t, 60, solution.ObjectiveValue)
}

// On one resource a timetable is an order of the trains, so all can be tried.
func TestOneResourceEqualsBruteForce(t *testing.T) {
	testkit.Property(t, 15, func(t *rapid.T) {
		p := &displib.Problem{}
		for train := range rapid.IntRange(2, 5).Draw(t, "trains") {
			draw := func(most int) int { return rapid.IntRange(0, most).Draw(t, "number") }
			use := displib.Operation{StartLB: draw(200), MinDuration: draw(100), Resources: []displib.Resource{{Name: "r", ReleaseTime: draw(20)}}, Successors: []int{1}}
			p.Trains = append(p.Trains, []displib.Operation{use, {}})
			p.Objective = append(p.Objective, displib.Component{Type: "op_delay", Train: train, Operation: 1, Threshold: draw(300), Coeff: draw(3), Increment: draw(50)})
		}
		var least func(done, free int) int64
		least = func(done, free int) (best int64) {
			best = -1
			for train, c := range p.Objective {
				if use := p.Trains[train][0]; done>>train&1 == 0 {
					ends := max(free, use.StartLB) + use.MinDuration
					cost := least(done|1<<train, ends+use.Resources[0].ReleaseTime)
					if ends >= c.Threshold {
						cost += int64(c.Coeff*(ends-c.Threshold) + c.Increment)
					}
					if best < 0 || cost < best {
						best = cost
					}
				}
			}
			return max(best, 0)
		}
		solution, err := displib.Solve(t.Context(), p, displib.Options{})
		require.NoError(t, err)
		require.Equal(t, least(0, 0), solution.ObjectiveValue)
	})
}

func TestABadProblemGetsAClearAnswer(t *testing.T) {
	solve := func(trains, objective string) error {
		p, err := displib.Read(strings.NewReader(fmt.Sprintf(`{"trains": [%s], "objective": [%s]}`, trains, objective)))
		if err == nil {
			_, err = displib.Solve(t.Context(), p, displib.Options{})
		}
		return err
	}
	require.NoError(t, solve("", ""))
	require.NoError(t, solve(`[{"successors": [], "resources": [{"resource": "r"}]}]`, ""))
	for want, err := range map[string]error{
		"train 0 has no operation":    solve("[]", ""),
		"give only later operations":  solve(`[{"successors": [0]}]`, ""),
		"operation 3 of train 0":      solve(`[{"successors": []}]`, `{"type": "op_delay", "train": 0, "operation": 3}`),
		`unknown field "min_duraton"`: solve(`[{"min_duraton": 5, "successors": []}]`, ""),
	} {
		assert.ErrorContains(t, err, want)
		assert.ErrorAs(t, err, new(plan.InputErrors))
	}
	assert.ErrorIs(t, solve(`[{"min_duration": 5, "successors": [1]}, {"start_ub": 4, "successors": []}]`, ""), displib.ErrInfeasible)
	faceToFace := `[{"start_ub": 0, "min_duration": 1, "resources": [{"resource": %q}], "successors": [1]}, {"resources": [{"resource": %q}], "successors": [2]}, {"successors": []}]`
	assert.ErrorIs(t, solve(fmt.Sprintf(faceToFace, "a", "b")+","+fmt.Sprintf(faceToFace, "b", "a"), ""), displib.ErrUndecided)
}

func instance(tb testing.TB, name string) *displib.Problem {
	tb.Helper()
	file, err := os.Open(testkit.Data(tb, "displib", name+".json.gz"))
	require.NoError(tb, err)
	defer file.Close()
	p, err := displib.Read(file)
	require.NoError(tb, err)
	return p
}

func TestSmallInstancesReachTheirPublishedBest(t *testing.T) {
	for name, best := range map[string]int64{"nor1_critical_3": 8016, "smi_close_3": 1860, "swi_1": 0} {
		solution, err := displib.Solve(t.Context(), instance(t, name), displib.Options{})
		require.NoError(t, err)
		assert.Equal(t, best, solution.ObjectiveValue, name)
	}
}

func BenchmarkSolve(b *testing.B) {
	for _, row := range testkit.CSV(b, testkit.Data(b, "displib", "best.csv"))[1:] {
		b.Run(row[0], func(b *testing.B) {
			p := instance(b, row[0])
			for b.Loop() {
				solution, err := displib.Solve(b.Context(), p, displib.Options{TimeLimit: 10 * time.Second})
				require.NoError(b, err)
				b.ReportMetric(float64(solution.ObjectiveValue), "cost")
			}
			best, err := strconv.ParseFloat(row[3], 64)
			require.NoError(b, err)
			b.ReportMetric(best, "official-best")
		})
	}
}

// With no proof it would outlast the test's own time.
func TestASmallProblemEndsOnceItIsProven(t *testing.T) {
	p := &displib.Problem{}
	for train := range 5 {
		use := displib.Operation{MinDuration: 10, Resources: []displib.Resource{{Name: "r"}}, Successors: []int{1}}
		p.Trains = append(p.Trains, []displib.Operation{use, {}})
		p.Objective = append(p.Objective, displib.Component{Type: "op_delay", Train: train, Operation: 1, Coeff: 1})
	}
	solution, err := displib.Solve(t.Context(), p, displib.Options{TimeLimit: time.Hour})
	require.NoError(t, err)
	assert.EqualValues(t, 10+20+30+40+50, solution.ObjectiveValue)
}
