package export_test

import (
	"bytes"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/railtime/railtime/export"
	"github.com/railtime/railtime/export/controller"
	"github.com/railtime/railtime/export/cpn"
	"github.com/railtime/railtime/export/csv"
	"github.com/railtime/railtime/export/diagram"
	"github.com/railtime/railtime/export/gtfs"
	"github.com/railtime/railtime/export/working"
	"github.com/railtime/railtime/export/xlsx"
	"github.com/railtime/railtime/headway"
	"github.com/railtime/railtime/headway/motion"
	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
	"github.com/railtime/railtime/timetable/capacity"
	"github.com/railtime/railtime/timetable/replay"
	"github.com/railtime/railtime/timetable/roster"
	"github.com/railtime/railtime/timetable/stress"
)

// publicFunctions are called with each argument nil or zero in turn, and the rest good.
var publicFunctions = []any{
	plan.ParseDay, plan.ParseDirection, plan.Load, plan.ReadFS, plan.ReadWorkbook, (*plan.Plan).Weekly, (*plan.Plan).Save, (*plan.Plan).Files,
	(*plan.Plan).WriteWorkbook, plan.DefaultSettings, plan.At, plan.ParseTime, plan.ParseWindow, (*plan.Plan).Validate, headway.Gaps,
	headway.RunningTimes, headway.NonStop, motion.Fastest, timetable.Check, timetable.Overruns, (*timetable.Timetable).BookedPlan,
	(*timetable.Timetable).Requests, (*timetable.Timetable).RevisedPlan, timetable.Generate, (*timetable.Timetable).Under, timetable.Insert,
	timetable.Load, timetable.Read, timetable.LoadDisruptions, timetable.ReadDisruptions, timetable.Reschedule, (*timetable.Timetable).Days,
	(*timetable.Timetable).On, (*timetable.Timetable).Validate, capacity.Measure, replay.ControlTable, replay.Run, roster.Make, stress.Run,
	export.CheckName, export.WriteFile, export.WriteFiles, export.Files, controller.WriteDir, controller.Files, cpn.WriteLists, cpn.WriteModel,
	cpn.WriteToolFile, cpn.ReadToolFile, cpn.Verify, csv.Write, diagram.WriteDeadlock, diagram.WriteSVG, diagram.WriteHTML,
	diagram.WriteSpeedChart, diagram.WriteStairway, gtfs.Read, gtfs.ReadFS, gtfs.Write, working.WriteDir, working.Files, xlsx.Write,
	xlsx.WriteWith, diagram.WritePlatforms, diagram.WriteVehicles,
}

func TestNoPublicFunctionPanicsOnNil(t *testing.T) {
	p := testkit.Simple("AB", 1)
	table := testkit.Read(t, p, "train,pattern,station,departure\n1,all,A,8:00\n1,all,B,")
	good := []any{t.Context(), p, table, &bytes.Buffer{}, []timetable.Disruption{(*timetable.Delay)(nil)}}
	t.Chdir(t.TempDir())
	for _, function := range publicFunctions {
		f := reflect.ValueOf(function)
		for empty := range f.Type().NumIn() + 1 {
			var args []reflect.Value
			for i := range f.Type().NumIn() {
				at := slices.IndexFunc(good, func(value any) bool { return reflect.TypeOf(value).AssignableTo(f.Type().In(i)) })
				if args = append(args, reflect.Zero(f.Type().In(i))); at >= 0 && i != empty {
					args[i] = reflect.ValueOf(good[at])
				}
			}
			assert.NotPanics(t, func() { f.Call(args) }, "%s, argument %d", runtime.FuncForPC(f.Pointer()).Name(), empty)
		}
	}
}
