package cpn_test

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/railtime/railtime/export/cpn"
	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

const (
	onTime = "examples/southern/published.csv"
	late20 = "testdata/southern/published-254-late-20.csv"
	late5  = "testdata/southern/published-254-late-5.csv"
)

func asPublished() cpn.Options {
	return cpn.Options{Start: new(plan.At(14, 0)), ClassSpeeds: cpn.ClassSpeeds{ExpressKmh: 120, RapidKmh: 100, NormalKmh: 75}}
}

func verify(tb testing.TB, table *timetable.Timetable, options cpn.VerifyOptions) *cpn.Verification {
	tb.Helper()
	v, err := cpn.Verify(tb.Context(), table, options)
	require.NoError(tb, err)
	return v
}

func TestThePublishedResults(t *testing.T) {
	for path, minute := range map[string]int{onTime: 71, late20: 72} {
		v := verify(t, testkit.Published(t, path), cpn.VerifyOptions{Options: asPublished()})
		require.Equal(t, cpn.Safe, v.Verdict)
		train := v.Trains[slices.IndexFunc(v.Trains, func(p cpn.Played) bool { return p.Train == "259" })]
		assert.Equal(t, cpn.Departure{Station: "PhrongMaduea", Planned: 71, Earliest: minute, Latest: minute}, train.Departures[3])
	}
	v := verify(t, testkit.Published(t, late5), cpn.VerifyOptions{Options: asPublished()})
	require.Equal(t, cpn.Deadlocked, v.Verdict)
	assert.Equal(t, &cpn.Deadlock{Time: plan.At(15, 6), Tick: 66, Cycle: []cpn.Stuck{
		{Train: "254", From: "SanamChan", To: "NakhonPathom", For: []string{"259"}},
		{Train: "259", From: "NakhonPathom", To: "SanamChan", OnRail: true, For: []string{"254"}},
	}, Remedy: &cpn.Remedy{Train: "259", Station: "NakhonPathom", HoldS: 240}}, v.Deadlock)
}

// 254 is due out of SanamChan at 15:00, and 259 into the same rail at 15:03.
func TestTheSweepFindsTheDeadlockByItself(t *testing.T) {
	v := verify(t, testkit.Published(t, onTime), cpn.VerifyOptions{Options: asPublished(), Sweep: 30 * time.Minute})
	at := slices.IndexFunc(v.Sweep.Risks, func(r cpn.Risk) bool { return r.Train == "254" && r.Station == "SanamChan" })
	require.GreaterOrEqual(t, at, 0)
	risk := v.Sweep.Risks[at]
	assert.Equal(t, [2]int{3 * 60, 30 * 60}, [2]int{risk.FromS, risk.ToS})
	assert.Equal(t, []string{"254", "259"}, risk.Deadlock.Trains())
}

// Both trains want the rail from B in the same minute. If 1 has it first all is well, since C has
// two tracks. If 2 has it first, it can never get into B.
func TestADeadlockInOnlyOneOrderIsFound(t *testing.T) {
	p := testkit.Simple("ABC", 1)
	p.Stations[1].Tracks = 1
	for _, rows := range []string{"1,A,8:00\n1,B,8:10\n1,C,\n2,C,8:10\n2,B,\n2,A,", "2,C,8:10\n2,B,\n2,A,\n1,A,8:00\n1,B,8:10\n1,C,"} {
		table := testkit.Read(t, p, "train,station,departure\n"+rows)
		assert.Equal(t, cpn.Deadlocked, verify(t, table, cpn.VerifyOptions{}).Verdict)
	}
}

// junctionDeadlock has 1 from A and 4 from D on the two tracks of B, both bound for C. Before either leaves,
// 2 sets out from C. With no track left for 2, none of them can move.
func junctionDeadlock(tb testing.TB) *timetable.Timetable {
	tb.Helper()
	p := testkit.Fork(1)
	p.Settings.Repeats = plan.Once
	return testkit.Read(tb, p, `train,pattern,direction,station,departure
1,all,out,A,8:00
1,all,out,B,8:20
1,all,out,C
4,across,in,D,8:06
4,across,in,B,8:30
4,across,in,C
2,all,in,C,8:17
2,all,in,B
2,all,in,A`)
}

func TestAThreeTrainDeadlockAtAJunction(t *testing.T) {
	v := verify(t, junctionDeadlock(t), cpn.VerifyOptions{})
	require.Equal(t, cpn.Deadlocked, v.Verdict)
	assert.ElementsMatch(t, []cpn.Stuck{
		{Train: "1", From: "B", To: "C", For: []string{"2"}},
		{Train: "4", From: "B", To: "C", For: []string{"2"}},
		{Train: "2", From: "C", To: "B", OnRail: true, For: []string{"1", "4"}},
	}, v.Deadlock.Cycle)
	// At 08:21 train 1 has the rail, so 2 must wait for it.
	assert.Equal(t, "hold 2 at C for 4 min", v.Deadlock.Remedy.String())
}

func TestTheSweepFindsADeadlockAtAJunction(t *testing.T) {
	table := junctionDeadlock(t)
	for i := range table.Trains[2].Calls {
		table.Trains[2].Calls[i].Arrival += 600
		table.Trains[2].Calls[i].Departure += 600
	}
	v := verify(t, table, cpn.VerifyOptions{Sweep: 10 * time.Minute})
	require.Len(t, v.Sweep.Risks, 2, "1 is late at A, or at B")
	risk := v.Sweep.Risks[1] // 1 is due out of B at 08:20, and 2 out of C at 08:27
	assert.Equal(t, "1 B 420 600 [1 2 4]", fmt.Sprint(risk.Train, " ", risk.Station, " ", risk.FromS, risk.ToS, risk.Deadlock.Trains()))
}

func TestTheWitnessesAreSafe(t *testing.T) {
	for _, name := range []string{"net-trunk", "net-circle", "airport", "srt-east"} {
		requireExact(t, verify(t, testkit.Witness(t, name), cpn.VerifyOptions{Options: cpn.Options{Unit: time.Second}}))
	}
}

func requireExact(t require.TestingT, v *cpn.Verification) {
	require.Equal(t, cpn.Safe, v.Verdict, "%+v", v.Deadlock)
	for _, played := range v.Trains {
		require.True(t, played.Through && played.LateS == 0, "%+v", played)
	}
}

func TestAStateLimitIsNeverSafe(t *testing.T) {
	table := testkit.Read(t, testkit.Simple("AB", 1), "train,pattern,station,departure\n1,all,A,8:00\n1,all,B,\n2,all,B,8:00\n2,all,A,\n3,all,A,9:00\n3,all,B,\n4,all,B,9:00\n4,all,A,")
	assert.Equal(t, cpn.Undecided, verify(t, table, cpn.VerifyOptions{MaxStates: 1}).Verdict)
	whole := verify(t, table, cpn.VerifyOptions{})
	assert.Equal(t, cpn.Safe, whole.Verdict)
	assert.Equal(t, cpn.Departure{Station: "A", Planned: 0, Earliest: 0, Latest: 6}, whole.Trains[0].Departures[0])
}

func TestAValidTimetablePlaysExactly(outer *testing.T) {
	testkit.Property(outer, 80, func(t *rapid.T) {
		p := testkit.RandomService(t, testkit.Size{Stations: 6, Patterns: 3, Windows: 2, Trains: 5})
		// Two trains that enter a section in the same second have no order in a net.
		p.Settings.MinHeadwayS, p.Settings.ClearanceS = max(p.Settings.MinHeadwayS, 1), max(p.Settings.ClearanceS, 1)
		table := testkit.SketchService(t, p)
		if len(table.Trains) == 0 {
			t.Skip("no train fits")
		}
		train := table.Trains[0]
		late, err := timetable.Reschedule(outer.Context(), table, []timetable.Disruption{
			timetable.Delay{Train: train.Number, Station: train.Calls[0].Station, By: 11 * time.Minute},
		}, timetable.RescheduleOptions{Day: train.Day, KeepOrder: rapid.Bool().Draw(t, "keep order")})
		require.NoError(t, err)
		for _, table := range []*timetable.Timetable{table, late.Timetable} {
			requireExact(t, verify(outer, table, cpn.VerifyOptions{Options: cpn.Options{Unit: time.Second}}))
		}
	})
}

func TestTheToolFileReadsBack(t *testing.T) {
	published := testkit.Published(t, late5)
	var file bytes.Buffer
	require.NoError(t, cpn.WriteToolFile(&file, published, cpn.Options{}))
	assert.Contains(t, file.String(), `<Param name="Lenght" value="270"/>`) // as the tool has it
	imported, err := cpn.ReadToolFile(strings.NewReader(strings.ReplaceAll(file.String(), "RailModel", "AnyRoot")), cpn.Options{})
	require.NoError(t, err)
	for i, station := range imported.Timetable.Plan.Stations {
		station.Name = published.Plan.Stations[i].Name
		assert.Equal(t, published.Plan.Stations[i], station)
	}
	assert.Equal(t, published.Plan.Sections, imported.Timetable.Plan.Sections)
	var before, after bytes.Buffer
	require.NoError(t, cpn.WriteLists(&before, published, cpn.Options{}))
	require.NoError(t, cpn.WriteLists(&after, imported.Timetable, cpn.Options{}))
	assert.Equal(t, before.String(), after.String())
}

func TestTheToolFileBringsNoConflicts(outer *testing.T) {
	again := func(t require.TestingT, table *timetable.Timetable, line string, edit ...string) *timetable.Timetable {
		var file bytes.Buffer
		require.NoError(t, cpn.WriteToolFile(&file, table, cpn.Options{Line: line}))
		imported, err := cpn.ReadToolFile(strings.NewReader(strings.NewReplacer(edit...).Replace(file.String())), cpn.Options{})
		require.NoError(t, err)
		return imported.Timetable
	}
	assert.Empty(outer, testkit.Conflicts(outer, again(outer, testkit.Generate(outer, testkit.Plan(outer, "examples/southern")), "")))
	edited := again(outer, junctionDeadlock(outer), "main", `outTime="20"`, `outTime="25"`)
	assert.Equal(outer, plan.At(8, 25), edited.Trains[0].Calls[1].Departure, "an edit comes before the exact time")
	testkit.Property(outer, 80, func(t *rapid.T) {
		p := testkit.RandomService(t, testkit.Size{Stations: 5, Patterns: 3, Windows: 1, Trains: 4})
		p.Settings.ReversalS = new(1) // a train that reverses becomes two, which cannot share a second
		table, line := testkit.SketchService(t, p), ""
		if p.Lines != nil {
			line = rapid.SampledFrom(p.Lines).Draw(t, "line").ID
		}
		if len(table.Trains) == 0 {
			t.Skip("no train fits")
		}
		require.Empty(t, testkit.Conflicts(t, again(t, table, line)))
	})
}

func FuzzReadToolFile(f *testing.F) {
	var file bytes.Buffer
	table := testkit.Read(f, testkit.Simple("ABC", 1), "train,station,departure\n1,A,8:00\n1,C,")
	require.NoError(f, cpn.WriteToolFile(&file, table, cpn.Options{}))
	f.Add(file.String())
	f.Add(strings.Replace(file.String(), `name="Rail1" dir="IN"`, `name="A" dir="IN"`, 1))
	f.Fuzz(func(t *testing.T, text string) {
		imported, err := cpn.ReadToolFile(strings.NewReader(text), cpn.Options{})
		if err == nil {
			require.NoError(t, imported.Timetable.Validate())
			return
		}
		var faults plan.InputErrors
		require.ErrorAs(t, err, &faults)
	})
}

func BenchmarkVerify(b *testing.B) {
	b.Run("srt-national", func(b *testing.B) {
		table := testkit.Witness(b, "srt-national")
		for b.Loop() {
			requireExact(b, verify(b, table, cpn.VerifyOptions{Options: cpn.Options{Unit: time.Second}}))
		}
	})
	for _, name := range []string{"southern", "metro"} {
		table := testkit.Generate(b, testkit.Plan(b, "examples/"+name))
		for _, unit := range []time.Duration{time.Minute, time.Second} {
			b.Run(name+"/"+unit.String(), func(b *testing.B) {
				for b.Loop() {
					require.Equal(b, cpn.Safe, verify(b, table, cpn.VerifyOptions{Options: cpn.Options{Unit: unit}}).Verdict)
				}
			})
		}
	}
}
