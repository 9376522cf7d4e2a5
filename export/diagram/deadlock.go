package diagram

import (
	"cmp"
	"fmt"
	"io"

	"github.com/railtime/railtime/export/cpn"
	"github.com/railtime/railtime/export/diagram/internal/svg"
	"github.com/railtime/railtime/internal/guard"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/plan"
)

// WriteDeadlock draws the tracks around a deadlock, each train where it is stuck, and what it waits for.
func WriteDeadlock(w io.Writer, p *plan.Plan, deadlock *cpn.Deadlock) error {
	if err := guard.Writer(w); err != nil {
		return err
	}
	rail, err := railway.New(p)
	if err != nil {
		return err
	}
	if deadlock == nil || len(deadlock.Cycle) == 0 {
		return railway.InputError("there is no deadlock to draw")
	}
	if err := rail.NeedRow("the picture of a deadlock"); err != nil {
		return err
	}
	first, last, tracks := len(rail.Stations), 0, 0
	ends := make([][2]int, len(deadlock.Cycle))
	for i, stuck := range deadlock.Cycle {
		from, fromErr := rail.Station(stuck.From)
		to, toErr := rail.Station(stuck.To)
		if err := cmp.Or(fromErr, toErr); err != nil {
			return railway.InputError("%v", err)
		}
		ends[i], first, last = [2]int{from, to}, min(first, from, to), max(last, from, to)
		tracks = max(tracks, len(rail.Stations[from].Uses), len(rail.Stations[to].Uses))
	}
	const pitch, platform, trackGap, top = 440, 80, 34, 110
	x := func(station int) float64 { return 140 + float64(station-first)*pitch }
	captionY := top + trackGap*float64(tracks) + 30
	picture := svg.New(max(x(last)+140, 860), captionY+20*float64(len(deadlock.Cycle)), "Deadlock")
	picture.Text(svg.Point{X: 30, Y: 34}, fmt.Sprint("Deadlock at ", deadlock.Time), `font-size="18" font-weight="600"`)
	const railStyle = `stroke="#667085" stroke-width="3" stroke-linejoin="round"`
	picture.Line(railStyle, svg.Point{X: x(first) - platform - 40, Y: top}, svg.Point{X: x(last) + platform + 40, Y: top})
	for s := first; s <= last; s++ {
		picture.Text(svg.Point{X: x(s), Y: top - 34}, rail.Stations[s].Label(), `text-anchor="middle" font-weight="600"`)
		picture.Rect(svg.Point{X: x(s) - platform, Y: top - 24}, svg.Point{X: x(s) + platform, Y: top - 19}, `fill="#d0d5dd"`)
		for track := 1; track < len(rail.Stations[s].Uses); track++ {
			y := top + trackGap*float64(track)
			picture.Line(railStyle, svg.Point{X: x(s) - platform - 24, Y: top}, svg.Point{X: x(s) - platform, Y: y}, svg.Point{X: x(s) + platform, Y: y}, svg.Point{X: x(s) + platform + 24, Y: top})
		}
		if s < last && !rail.Sections[s].Single {
			picture.Line(railStyle, svg.Point{X: x(s) + platform + 24, Y: top + 8}, svg.Point{X: x(s+1) - platform - 24, Y: top + 8})
		}
	}
	sharing := map[float64]float64{}
	for i, stuck := range deadlock.Cycle {
		from, to := x(ends[i][0]), x(ends[i][1])
		at, ahead := svg.Point{X: from}, (to-from)/pitch
		if stuck.OnRail {
			at.X = (from + to) / 2
		}
		at.Y = top + trackGap*sharing[at.X]
		sharing[at.X]++
		corner := func(along, across float64) svg.Point { return svg.Point{X: at.X + ahead*along, Y: at.Y + across} }
		picture.Polygon(`fill="`+palette[i%len(palette)]+`"`, corner(-40, -11), corner(30, -11), corner(44, 0), corner(30, 11), corner(-40, 11))
		picture.Text(corner(-2, 4), stuck.Train, `text-anchor="middle" fill="#fff" font-weight="600"`)
		picture.Circle(corner(58, 0), 6, `fill="`+alarmColour+`"`)
		picture.Text(svg.Point{X: 30, Y: captionY + 20*float64(i)}, stuck.String(), "")
	}
	return picture.Finish(w)
}
