package diagram_test

import (
	"encoding/xml"
	"io"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/language"

	"github.com/railtime/railtime/export/diagram"
	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// night has a freight train that runs past midnight, an express in the morning, and a closure between them.
func night(t *testing.T) *timetable.Timetable {
	t.Helper()
	p := testkit.Simple("ABC", 1)
	p.Trains = append(p.Trains, p.Trains[0])
	p.Trains[0].Class, p.Trains[1].ID, p.Trains[1].Class, p.Patterns[1].Train = plan.Freight, "sprinter", plan.Express, "sprinter"
	table := testkit.Read(t, p, "train,pattern,station,departure\n701,all,A,23:56\n701,all,B,\n701,all,C,\n52,fast,C,6:00\n52,fast,A,")
	closure := timetable.Closure{Station: "A", ToStation: "B", During: plan.Window{Start: plan.At(2, 0), End: plan.At(3, 0)}}
	table.Incidents = []timetable.Incident{{Disruptions: []timetable.Disruption{closure}}}
	return table
}

func drawn(t *testing.T, write func(io.Writer, *timetable.Timetable, diagram.Options) error, options diagram.Options) string {
	t.Helper()
	var picture strings.Builder
	require.NoError(t, write(&picture, night(t), options))
	require.NoError(t, xml.Unmarshal([]byte(picture.String()), new(struct{})))
	return picture.String()
}

func TestTheGraphWrapsAtMidnightAndTellsClassesApartInGrey(t *testing.T) {
	picture := drawn(t, diagram.WriteSVG, diagram.Options{})
	assert.NotContains(t, picture, ">25:00<")
	assert.Contains(t, picture, ">closed<")
	pens := regexp.MustCompile(`stroke-width="[\d.]+" stroke-dasharray="[^"]+"`).FindAllString(picture, -1)
	assert.Len(t, slices.Compact(slices.Sorted(slices.Values(pens))), 2)

	morning := drawn(t, diagram.WriteSVG, diagram.Options{Hours: plan.Window{End: plan.At(1, 0)}, Language: language.Thai})
	assert.Contains(t, morning, ">701<")
	assert.NotContains(t, morning, ">52<")
	assert.Contains(t, morning, ">07<", "it reaches C at 00:07:40")
	assert.Contains(t, morning, "ผังการเดินรถ")
}

func TestTheChartsShowEachTrain(t *testing.T) {
	for _, picture := range []string{drawn(t, diagram.WritePlatforms, diagram.Options{}), drawn(t, diagram.WriteVehicles, diagram.Options{})} {
		assert.Contains(t, picture, ">701<")
		assert.Contains(t, picture, ">52<")
	}
}

func TestThePageOpensOnTheTroubleAndLeadsToIt(t *testing.T) {
	table := night(t)
	table.Incidents = nil
	mended, err := timetable.Reschedule(t.Context(), table, []timetable.Disruption{timetable.Delay{Train: "52", Station: "C", By: 10 * time.Minute}}, timetable.RescheduleOptions{})
	require.NoError(t, err)
	p := open(t, mended.Timetable)
	assert.Equal(t, "05:40", p.Value("clock(view.from, false)"))
	p.MustElementR("#late button", "52 reaches A 10 min late").MustClick()
	assert.Contains(t, p.Text("panel"), "52 · fast")
}
