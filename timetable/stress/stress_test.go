package stress_test

import (
	"math"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable/stress"
)

// Train 3 follows train 1 with 60 s to spare, and both are delayed by X and Y, exponential with mean 180 s.
// Train 1 is within t with chance F(t) = 1 − e^(−t/180), and train 3 with F(t)·F(t+60).
// Train 1 is the cause where X − 60 > Y, and that adds 135·e^(−1/3) s on average.
func TestRunAgreesWithTheory(t *testing.T) {
	table := testkit.Read(t, testkit.Simple("AB", 2), "train,pattern,station,departure,track\n1,all,A,8:00,1\n1,all,B,,1\n3,all,A,8:04,2\n3,all,B,,2")
	report, err := stress.Run(t.Context(), table, stress.Options{Runs: 40_000, Share: 1})
	require.NoError(t, err)
	f := func(seconds float64) float64 { return 1 - math.Exp(-seconds/180) }
	for want, got := range map[float64]stress.Estimate{
		(f(180) + f(180)*f(240)) / 2: report.Within3Min,
		(f(300) + f(300)*f(360)) / 2: report.Within5Min,
		135 * math.Exp(-1.0/3) / 2:   report.KnockOnS,
	} {
		assert.InDelta(t, want, got.Mean, got.High-got.Low)
		assert.Less(t, got.High-got.Low, want/20)
	}
	require.Len(t, report.WorstTrains, 1)
	assert.Equal(t, [2]string{"1", "A-B"}, [2]string{report.WorstTrains[0].Name, report.WorstSections[0].Name})
}

func TestRunIsTheSameOnAnyNumberOfCores(t *testing.T) {
	table := testkit.Published(t, "examples/southern/published.csv")
	var reports []*stress.Report
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, cores := range []int{1, 5} {
		runtime.GOMAXPROCS(cores)
		report, err := stress.Run(t.Context(), table, stress.Options{Runs: 200, Seed: 7})
		require.NoError(t, err)
		reports = append(reports, report)
	}
	assert.Equal(t, reports[0], reports[1])
	assert.Len(t, reports[0].Warnings, 1)
}

func BenchmarkMetro(b *testing.B) {
	table := testkit.Generate(b, testkit.Plan(b, "examples/metro"))
	for b.Loop() {
		_, err := stress.Run(b.Context(), table, stress.Options{Runs: 1000})
		require.NoError(b, err)
	}
}

// 2 enters the single line just as the night's last train has cleared it.
func TestDelaysCrossMidnight(t *testing.T) {
	p := testkit.Simple("AB", 1)
	for repeats, passedOn := range map[plan.Repeats]bool{plan.Daily: true, plan.Once: false} {
		p.Settings.Repeats = repeats
		table := testkit.Read(t, p, "train,pattern,station,departure\n2,all,B,0:05:50\n2,all,A,\n1,all,A,24:00\n1,all,B,")
		report, err := stress.Run(t.Context(), table, stress.Options{Runs: 100})
		require.NoError(t, err)
		assert.Equal(t, passedOn, report.KnockOnS.Mean > 0)
		assert.Equal(t, 2, report.Trains)
	}
}
