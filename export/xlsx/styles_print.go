package xlsx

import (
	"cmp"

	"github.com/xuri/excelize/v2"
)

// printStyles are those of the sheets for paper. Each pair has a rule under the second.
type printStyles struct {
	heading, head, spell, text   int
	label, name, km, note, empty [2]int
	// Text in these styles wraps within its own columns, so that it never runs on over another train's.
	title, key, bold, pairHead, pair, single, remark int
	wrapping                                         map[int]wrapping
	times                                            map[timeLook]int
}

// A wrapping is the columns that a style's text is set over, and the size of its type.
type wrapping struct {
	columns int
	sizePt  float64
}

// A timeLook is how a time is printed.
type timeLook struct {
	format                 string
	ruled, passes, changed bool
}

// inBox returns a style whose text shrinks to fit its cell.
func inBox(font excelize.Font, horizontal string, ruled ...string) excelize.Style {
	font.Size = cmp.Or(font.Size, timesPt)
	alignment := &excelize.Alignment{Horizontal: horizontal, Vertical: "center", ShrinkToFit: true}
	return excelize.Style{Font: &font, Alignment: alignment, Border: rules(ruled...)}
}

func (b *book) addPair(style excelize.Style) [2]int {
	open := b.addStyle(style)
	style.Border = append(style.Border, rules("bottom")...)
	return [2]int{open, b.addStyle(style)}
}

// addWrapping needs a style that differs from every other, since equal styles share an id.
func (b *book) addWrapping(columns int, style excelize.Style) int {
	style.Alignment.ShrinkToFit = false
	style.Alignment.WrapText = true
	id := b.addStyle(style)
	b.style.print.wrapping[id] = wrapping{columns, style.Font.Size}
	return id
}

// addOverflowing adds a style whose text may run on over the empty cells to its right.
func (b *book) addOverflowing(style excelize.Style) int {
	style.Alignment.ShrinkToFit = false
	return b.addStyle(style)
}

func (b *book) addPrintStyles() {
	const wholePage = excelize.MaxColumns
	plain := excelize.Font{}
	bold := excelize.Font{Bold: true}
	small := excelize.Font{Size: notesPt}
	styles := &b.style.print
	styles.wrapping = map[int]wrapping{}
	styles.times = map[timeLook]int{}

	styles.title = b.addWrapping(wholePage, inBox(excelize.Font{Bold: true, Size: 18}, "left"))
	styles.key = b.addWrapping(wholePage, inBox(small, "left"))
	styles.bold = b.addWrapping(wholePage, inBox(bold, "left"))
	styles.heading = b.addOverflowing(inBox(excelize.Font{Bold: true, Size: 13}, "left"))
	styles.text = b.addOverflowing(inBox(plain, "left", "bottom"))
	styles.remark = b.addWrapping(1, inBox(plain, "left", "left", "bottom"))

	head := inBox(bold, "center", "top", "bottom")
	head.Fill = fill("DCE6F2")
	styles.head = b.addStyle(head)
	pairHead := inBox(bold, "center", "left", "top", "bottom")
	pairHead.Fill = head.Fill
	styles.pairHead = b.addWrapping(2, pairHead)
	styles.pair = b.addWrapping(2, inBox(small, "center", "left", "bottom"))
	styles.single = b.addWrapping(1, inBox(excelize.Font{Size: notesPt - 0.5}, "center", "left", "bottom"))

	spell := inBox(excelize.Font{Italic: true, Size: notesPt}, "center", "left", "right", "bottom")
	spell.Alignment.TextRotation = 90
	spell.Alignment.WrapText = true
	spell.Fill = fill("F2F4F7")
	styles.spell = b.addOverflowing(spell)

	km := inBox(small, "right")
	km.CustomNumFmt = new("0.0")
	styles.km = b.addPair(km)
	styles.label = b.addPair(inBox(bold, "left"))
	styles.name = b.addPair(inBox(small, "center"))
	styles.note = b.addPair(inBox(small, "left"))
	styles.empty = b.addPair(inBox(plain, "center", "left"))
}

func (b *book) timeStyle(look timeLook) int {
	if id, known := b.style.print.times[look]; known {
		return id
	}
	style := inBox(excelize.Font{Italic: look.passes, Bold: look.changed}, "center", "left")
	style.CustomNumFmt = &look.format
	if look.ruled {
		style.Border = rules("left", "bottom")
	}
	if look.changed {
		style.Fill = fill(changedFill)
	}
	b.style.print.times[look] = b.addStyle(style)
	return b.style.print.times[look]
}
