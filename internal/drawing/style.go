package drawing

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/plan"
)

// palette is told apart with most kinds of colour blindness. Red is kept for conflicts and cuts.
var palette = []string{"#0072b2", "#d97706", "#009e73", "#8e44ad", "#344054", "#3aa0d8", "#8c6d1f", "#cc79a7"}

const alarmColour = "#d92d20"

// A pen is how a pattern's trains are drawn. Its width and dashes tell the class without the colour.
type pen struct {
	Name   string    `json:"name"`
	Colour string    `json:"colour"`
	Width  float64   `json:"width"`
	Dash   []float64 `json:"dash"`
}

func (p pen) stroke() string {
	return fmt.Sprintf(`stroke="%s" stroke-width="%v" stroke-dasharray="%s" stroke-linejoin="round"`, p.Colour,
		p.Width, cmp.Or(strings.Trim(fmt.Sprint(p.Dash), "[]"), "none"))
}

// pensFor gives each class its own colours, or all of them where there is only one class.
// Empty runs are grey and dotted. There is one sample for each pattern.
func pensFor(patterns []string, samples []*railway.Service) (pens []pen) {
	looks := map[plan.Class]struct {
		colours []string
		width   float64
		dash    []float64
	}{
		plan.Express: {[]string{"#8e44ad", "#b4237a", "#53389e"}, 2.4, []float64{}},
		plan.Rapid:   {[]string{"#d97706", "#b54708", "#a88400"}, 1.8, []float64{12, 3}},
		plan.Normal:  {[]string{"#0072b2", "#009e73", "#3aa0d8", "#155b75", "#4c8a2b"}, 1.1, []float64{}},
		plan.Freight: {[]string{"#6b4f2a", "#344054", "#667085"}, 1.3, []float64{5, 3}},
	}
	var classes []plan.Class
	for _, service := range samples {
		classes = append(classes, cmp.Or(service.Train.Class, plan.Normal))
	}
	used := map[plan.Class]int{}
	oneClass := len(slices.Compact(slices.Clone(classes))) == 1
	for i, class := range classes {
		if samples[i].Empty {
			pens = append(pens, pen{patterns[i], "#475467", 1.3, []float64{4, 2, 1, 2}})
			continue
		}
		look := looks[class]
		if oneClass {
			look.colours = palette
			look.width = 1.1
		}
		pens = append(pens, pen{patterns[i], look.colours[used[class]%len(look.colours)], look.width, look.dash})
		used[class]++
	}
	return pens
}
