package xlsx

import (
	"cmp"

	"github.com/xuri/excelize/v2"

	"github.com/railtime/railtime/internal/trains"
)

type styles struct {
	title, heading, note, header      int
	centred, left, indented, time, km int
	short                             int // a request that was cut
	// Each of these has a style for the arrival row, and one for the departure row with a rule under it.
	label, blank  [2]int
	call, changed map[trains.Kind][2]int
	print         printStyles
}

const changedFill = "FDE3C8"

func (b *book) addStyle(style excelize.Style) int {
	if style.Font != nil { // or it would fall back from the workbook's own font
		style.Font.Family, style.Font.Size = "Calibri", cmp.Or(style.Font.Size, 11)
	}
	id, err := b.file.NewStyle(&style)
	b.try(err)
	return id
}

func fill(colour string) excelize.Fill {
	return excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{colour}}
}

func rules(sides ...string) (borders []excelize.Border) {
	for _, side := range sides {
		borders = append(borders, excelize.Border{Type: side, Color: "98A2B3", Style: 1})
	}
	return borders
}

func (b *book) addStyles() {
	const clockFormat = "[hh]:mm:ss"
	add := b.addStyle
	centre := &excelize.Alignment{Horizontal: "center"}
	ruled := func(style excelize.Style) [2]int {
		style.Border = []excelize.Border{{Type: "right", Color: "D0D5DD", Style: 1}}
		arrival := add(style)
		style.Border = append(style.Border, excelize.Border{Type: "bottom", Color: "98A2B3", Style: 1})
		return [2]int{arrival, add(style)}
	}
	b.style = styles{
		title:    add(excelize.Style{Font: &excelize.Font{Bold: true, Size: 15}}),
		heading:  add(excelize.Style{Font: &excelize.Font{Bold: true, Size: 12}}),
		note:     add(excelize.Style{Font: &excelize.Font{Color: "475467", Size: 10}}),
		header:   add(excelize.Style{Font: &excelize.Font{Bold: true}, Fill: fill("DCE6F2"), Alignment: &excelize.Alignment{Horizontal: "center", ShrinkToFit: true}}),
		centred:  add(excelize.Style{Alignment: centre}),
		left:     add(excelize.Style{Alignment: &excelize.Alignment{Horizontal: "left"}}),
		indented: add(excelize.Style{Alignment: &excelize.Alignment{Horizontal: "left", Indent: 1}}),
		time:     add(excelize.Style{CustomNumFmt: new(clockFormat), Alignment: centre}),
		km:       add(excelize.Style{CustomNumFmt: new("0.0##")}),
		short:    add(excelize.Style{Font: &excelize.Font{Bold: true, Color: "B42318"}, Fill: fill("FEE4E2"), Alignment: centre}),
		label:    ruled(excelize.Style{Font: &excelize.Font{Bold: true}, Alignment: &excelize.Alignment{Horizontal: "left"}}),
		blank:    ruled(excelize.Style{Font: &excelize.Font{Color: "475467"}, Alignment: centre}),
		call: map[trains.Kind][2]int{
			trains.Stop:      ruled(excelize.Style{CustomNumFmt: new(clockFormat), Alignment: centre}),
			trains.Pass:      ruled(excelize.Style{CustomNumFmt: new(`\(` + clockFormat + `\)`), Alignment: centre, Font: &excelize.Font{Italic: true, Color: "667085"}}),
			trains.Hold:      ruled(excelize.Style{CustomNumFmt: new(clockFormat + `"*"`), Alignment: centre, Fill: fill("FEF0C7")}),
			trains.Cancelled: ruled(excelize.Style{CustomNumFmt: new(clockFormat), Alignment: centre, Font: &excelize.Font{Strike: true, Color: "B42318"}}),
		},
		changed: map[trains.Kind][2]int{},
	}
	for i, format := range []string{clockFormat, `\(` + clockFormat + `\)`, clockFormat + `"*"`} {
		kind := []trains.Kind{trains.Stop, trains.Pass, trains.Hold}[i]
		b.style.changed[kind] = ruled(excelize.Style{CustomNumFmt: &format, Alignment: centre, Font: &excelize.Font{Bold: true}, Fill: fill(changedFill)})
	}
	b.addPrintStyles()
}
