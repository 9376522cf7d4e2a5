package xlsx

import (
	"math"
	"slices"
)

// A4 within its margins, and the height of a row, in points.
const (
	longSidePt, shortSidePt = 784, 537
	footerPt, rowPt         = 23, 16
)

// A sheet is set in large type, since a spreadsheet shrinks a sheet to fit the page but never enlarges it.
const (
	timesPt, notesPt = 12, 11
	// leastTimesPt is how small the times may come out on paper.
	leastTimesPt = 8
	// printersWidening is how much wider a column can be on paper than its pixels on a screen.
	printersWidening = 1.06
)

// widthPt is the width of some columns before they are shrunk. A unit of width is 7 pixels.
func widthPt(widths ...float64) (total float64) {
	for _, width := range widths {
		total += 5.25 * width
	}
	return total
}

// A page is one way to use A4.
type page struct{ acrossPt, downPt float64 }

var landscape, portrait = page{longSidePt, shortSidePt}, page{shortSidePt, longSidePt}

// scale is how far some columns shrink to fit the page's width.
func (p page) scale(widths []float64) float64 { return min(p.acrossPt/widthPt(widths...), 1) }

// rows counts those that fit, once some columns have been shrunk to the page's width.
func (p page) rows(widths []float64) int {
	const safety = 0.96 // fonts differ from machine to machine
	return int((p.downPt - footerPt) * safety / p.scale(widths) / rowPt)
}

// A tableSize is how many trains a table has, and about how many rows a block of them takes.
type tableSize struct{ trains, rows int }

// fit chooses the page, and the trains across it, that take the fewest pages with print that is easy to read.
// Of those it takes the largest print. head and each are the widths of the labels and of one train.
func fit(head, each []float64, titleRows int, tables []tableSize) (best page, across int) {
	fewest := math.MaxInt
	largest := 0.0
	for _, p := range []page{portrait, landscape} {
		for n := max(int((p.acrossPt-widthPt(head...))/widthPt(each...)), 1); ; n++ {
			widths := slices.Concat(head, slices.Repeat(each, n))
			scale := p.scale(widths)
			if n > 1 && timesPt*scale/printersWidening < leastTimesPt {
				break
			}
			turns := pageTurns(p.rows(widths), n, titleRows, tables)
			if turns < fewest || (turns == fewest && scale > largest) {
				fewest = turns
				largest = scale
				best, across = p, n
			}
		}
	}
	return best, across
}

// pageTurns counts a turn within a block of trains twice, since it parts a train's journey.
func pageTurns(pageRows, across, titleRows int, tables []tableSize) (turns int) {
	used := titleRows
	for _, t := range tables {
		for range (t.trains + across - 1) / across {
			if startsPage(used, t.rows, pageRows) {
				turns++
				used = -1 // it needs no empty row above it
			}
			turns += 2 * ((used + t.rows) / pageRows)
			used = (used+t.rows)%pageRows + 1
		}
	}
	return turns
}

// startsPage reports whether a block of so many rows goes on a new page. It is split over two pages
// rather than leave most of this one empty.
func startsPage(used, rows, pageRows int) bool { return used+rows >= pageRows && 2*used > pageRows }

// blocksOf cuts columns into as few blocks as will hold them, all about as wide.
func blocksOf[T any](columns []T, most int) (blocks [][]T) {
	for left := (len(columns) + most - 1) / most; left > 0; left-- {
		width := (len(columns) + left - 1) / left
		blocks, columns = append(blocks, columns[:width]), columns[width:]
	}
	return blocks
}
