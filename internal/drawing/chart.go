package drawing

import (
	"fmt"
	"math"

	"github.com/railtime/railtime/internal/drawing/svg"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/plan"
)

// A chart has distance across, in the direction of travel, with the stations named along its top.
type chart struct {
	*svg.Picture
	frame
	route      *railway.Service
	fromM, toM float64
}

func serviceOf(p *plan.Plan, pattern string, direction plan.Direction) (*railway.Network, *railway.Service, error) {
	rail, err := railway.New(p)
	if err != nil {
		return nil, nil, err
	}
	service, err := rail.Service(pattern, direction)
	if err == nil {
		err = service.Err
	}
	if err != nil {
		return nil, nil, railway.InputError("%v", err)
	}
	return rail, service, nil
}

// newChart starts a chart of a service's route. below is the room to leave under it.
func newChart(rail *railway.Network, route *railway.Service, title string, height, below float64) *chart {
	labels := 0.0
	for _, call := range route.Calls {
		labels = max(labels, svg.TextWidth(rail.Stations[call.Station].Label()))
	}
	f := frame{left: 70, top: 60 + labels*math.Sqrt2/2}
	f.right = f.left + max(1000, 40*float64(len(route.Calls)))
	f.bottom = f.top + height
	c := &chart{
		svg.New(f.right+30+labels*math.Sqrt2/2, f.bottom+below, title),
		f,
		route,
		route.Calls[0].PositionM,
		route.Calls[len(route.Calls)-1].PositionM,
	}
	c.Text(svg.Point{X: f.left, Y: 30}, title, `font-size="18" font-weight="600"`)
	for _, call := range route.Calls {
		x := c.x(call.PositionM)
		c.Line(`stroke="#98a2b3"`, svg.Point{X: x, Y: f.top - 4}, svg.Point{X: x, Y: f.bottom})
		c.TurnedText(svg.Point{X: x + 2, Y: f.top - 8}, -45, rail.Stations[call.Station].Label(), "")
	}
	return c
}

func (c *chart) x(positionM float64) float64 {
	return c.left + (c.right-c.left)*(min(max(positionM, c.fromM), c.toM)-c.fromM)/(c.toM-c.fromM)
}

// roundStep is the least of 1, 2, 5, 10, 20 and so on that cuts a span into no more than so many parts.
func roundStep(span, parts float64) float64 {
	step := math.Pow(10, math.Floor(math.Log10(span/parts)))
	for _, factor := range []float64{1, 2, 5} {
		if span/(step*factor) <= parts {
			return step * factor
		}
	}
	return step * 10
}

func (c *chart) gridLine(y float64, label string) {
	c.Line(`stroke="#e2e4e6"`, svg.Point{X: c.left, Y: y}, svg.Point{X: c.right, Y: y})
	c.Text(svg.Point{X: c.left - 6, Y: y + 4}, label, `text-anchor="end" `+mutedText)
}

// kilometres labels the distance axis at a height.
func (c *chart) kilometres(y float64) {
	step := roundStep(c.toM-c.fromM, 14)
	for m := math.Ceil(c.fromM/step) * step; m <= c.toM; m += step {
		c.Text(svg.Point{X: c.x(m), Y: y}, fmt.Sprintf("%.6g km", c.route.Km(m)), `text-anchor="middle" `+mutedText)
	}
}
