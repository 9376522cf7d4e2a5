package planbook

import (
	"path"
	"regexp"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// A rowMap gives the row to which each row of a sheet has moved, or 0 if it was deleted. Rows count from 1.
type rowMap func(was int) int

// rowMapOf says where the rows that were read now are. Rows below the last of them keep their distance from it.
func rowMapOf(read Sheet, s *Sheet) rowMap {
	moved := map[int]int{}
	lastKept := 0
	for r, row := range s.Rows {
		if row.Was > 0 {
			moved[row.Was] = r + 1
			lastKept = r + 1
		}
	}
	return func(was int) int {
		if was > len(read.Rows) {
			return lastKept + was - len(read.Rows)
		}
		return moved[was]
	}
}

// The parts are changed as text, so that all else in them stays as Excel wrote it. Any prefix may stand
// for a namespace.
var (
	commentElement = regexp.MustCompile(
		`(?s)<(?:\w+:)?(?:comment|threadedComment)\s.*?</(?:\w+:)?(?:comment|threadedComment)>`)
	commentRow   = regexp.MustCompile(`\sref=["'][A-Z]+(\d+)`)
	shapeElement = regexp.MustCompile(`(?s)<(?:\w+:)?shape\s.*?</(?:\w+:)?shape>`)
	shapeRow     = regexp.MustCompile(`<(?:\w+:)?Row>\s*(\d+)`)
	// An anchor is a column, a row and their offsets, for each of two corners.
	anchorTop    = regexp.MustCompile(`<(?:\w+:)?Anchor>(?:\s*\d+,){2}\s*(\d+)`)
	anchorBottom = regexp.MustCompile(`<(?:\w+:)?Anchor>(?:\s*\d+,){6}\s*(\d+)`)
)

// moveComments takes a sheet's notes and comments along with their rows, which excelize does not do.
func moveComments(file *excelize.File, sheet string, rows rowMap) error {
	sheetPart, err := partOfSheet(file, sheet)
	if err != nil {
		return err
	}
	parts, err := relationshipsOf(file, sheetPart)
	for _, part := range parts {
		content := partContent(file, part.Target)
		switch path.Base(part.Type) {
		case "comments", "threadedComment":
			file.Pkg.Store(part.Target, []byte(commentElement.ReplaceAllStringFunc(content, rows.moveComment)))
		case "vmlDrawing":
			file.Pkg.Store(part.Target, []byte(shapeElement.ReplaceAllStringFunc(content, rows.moveBox)))
		}
	}
	return err
}

func (rows rowMap) moveComment(element string) string {
	was, found := numberAt(commentRow, element)
	if !found {
		return element
	}
	if rows(was) == 0 {
		return ""
	}
	return addAt(commentRow, element, rows(was)-was)
}

// moveBox moves the box in which a note is shown. There, rows count from 0.
func (rows rowMap) moveBox(element string) string {
	index, found := numberAt(shapeRow, element)
	if !found || !strings.Contains(element, `ObjectType="Note"`) {
		return element
	}
	was := index + 1
	if rows(was) == 0 {
		return ""
	}
	for _, place := range []*regexp.Regexp{shapeRow, anchorTop, anchorBottom} {
		element = addAt(place, element, rows(was)-was)
	}
	return element
}

// numberAt reads the number with which a pattern's first match ends.
func numberAt(place *regexp.Regexp, text string) (number int, found bool) {
	match := place.FindStringSubmatch(text)
	if match == nil {
		return 0, false
	}
	number, err := strconv.Atoi(match[1])
	return number, err == nil
}

// addAt changes the number with which a pattern's first match ends.
func addAt(place *regexp.Regexp, text string, by int) string {
	number, found := numberAt(place, text)
	if !found {
		return text
	}
	match := place.FindStringSubmatchIndex(text)
	return text[:match[2]] + strconv.Itoa(max(number+by, 0)) + text[match[3]:]
}
