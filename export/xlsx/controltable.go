package xlsx

import (
	"errors"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/railtime/railtime/internal/guard"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/text/display"
	"github.com/railtime/railtime/internal/text/words"
	tracklayout "github.com/railtime/railtime/layout"
)

// WriteControlTable writes a layout's routes, its call-on routes, and each route's table of steps.
// Of the options it uses only the language.
func WriteControlTable(w io.Writer, table *tracklayout.ControlTable, options Options) (err error) {
	if table == nil {
		return railway.InputError("there is no control table; make one with layout.Derive")
	}
	if err := guard.Writer(w); err != nil {
		return err
	}
	b := &book{file: excelize.NewFile().SetZipWriter(newArchive), say: words.In(options.Language)}
	defer func() { err = errors.Join(err, b.file.Close()) }()
	b.try(b.file.SetSheetName(b.file.GetSheetName(0), b.say.T("Control table")))
	b.addStyles()
	wrapped, err := b.file.NewStyle(&excelize.Style{
		Alignment: &excelize.Alignment{WrapText: true, Horizontal: "left", Vertical: "top"},
		Border:    []excelize.Border{{Type: "bottom", Color: "D0D5DD", Style: 1}},
	})
	b.try(err)
	c := controlBook{b, wrapped}
	routes := slices.Concat(table.Routes, table.Through)
	c.writeRoutes(routes)
	c.writeCallOns(table.Routes)
	c.writeSteps(routes)
	if b.err != nil {
		return b.err
	}
	return b.file.Write(w)
}

type controlBook struct {
	*book
	wrapped int
}

// A controlSheet makes each row as high as its longest cell needs.
type controlSheet struct {
	*sheet
	widths  []float64
	wrapped int
}

func (c controlBook) start(name string, widths ...float64) controlSheet {
	s := c.newSheet(name, layout{widths: widths, headRows: 1, headColumns: 1, prints: true, landscape: true})
	return controlSheet{s, widths, c.wrapped}
}

func (s controlSheet) addTexts(texts ...string) {
	const linePt, mostPt, fillShare = 16, 409, 0.9
	var cells []cell
	lines := 1.0
	for i, value := range texts {
		cells = append(cells, text(value, s.wrapped))
		lines = max(lines, math.Ceil(float64(display.Letters(value))/(fillShare*s.widths[i])))
	}
	s.heightPt = min(lines*linePt, mostPt)
	s.add(cells...)
}

func spaced(names []string) string { return strings.Join(names, " ") }

func (c controlBook) points(settings []tracklayout.Setting) string {
	var texts []string
	for _, setting := range settings {
		position := c.say.T("straight")
		if setting.Position != "straight" {
			position = c.say.T("branch")
		}
		texts = append(texts, setting.Points+" "+position)
	}
	return strings.Join(texts, ", ")
}

func aspects(list []tracklayout.Aspect) string {
	var texts []string
	for _, aspect := range list {
		texts = append(texts, aspect.String())
	}
	return strings.Join(texts, ", ")
}

func (c controlBook) writeRoutes(routes []tracklayout.Route) {
	s := c.start(c.say.T("Control table"), 22, 36, 14, 30, 24, 16, 50)
	s.header(c.say.T("Route"), c.say.T("Reserves"), c.say.T("Overlap"), c.say.T("Points"), c.say.T("Aspects"),
		c.say.T("Token"), c.say.T("Conflicts with"))
	for _, r := range routes {
		s.addTexts(r.Name, spaced(r.Reserves), spaced(r.Overlap), c.points(r.Points), aspects(r.Aspects), r.Token,
			strings.Join(r.Conflicts, ", "))
	}
	s.finish()
}

func (c controlBook) writeCallOns(routes []tracklayout.Route) {
	s := c.start(c.say.T("Call-on routes"), 22, 50, 30, 24)
	s.header(c.say.T("Route"), c.say.T("May have failed, but must hold no train"), c.say.T("Points"),
		c.say.T("Aspects"))
	for _, r := range routes {
		s.addTexts(r.Name, spaced(slices.Concat(r.Reserves, r.Overlap)), c.points(r.Points), aspects(r.CallOn))
	}
	s.finish()
}

func (c controlBook) writeSteps(routes []tracklayout.Route) {
	s := c.start(c.say.T("Steps"), 22, 7, 14, 50, 34, 26)
	s.header(c.say.T("Route"), c.say.T("Step"), c.say.T("Occupied"), c.say.T("Reserved"), c.say.T("Locked points"),
		c.say.T("Aspects"))
	for _, r := range routes {
		for i, step := range r.Steps {
			s.addTexts(r.Name, strconv.Itoa(i+1), spaced(step.Occupied), spaced(step.Reserved), c.points(step.Locked),
				aspects(step.Aspects))
		}
	}
	s.finish()
}
