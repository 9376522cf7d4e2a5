package table

import (
	"archive/zip"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// Formulas and merged cells need the whole sheet in memory, so larger sheets are read as saved.
const (
	mostCellsResolved = 200_000
	mostCellsHeld     = 2_000_000 // empty ones included
)

// A Workbook is an open xlsx file.
type Workbook struct {
	name    string
	file    *excelize.File
	archive *zip.Reader
	large   bool // some sheet is past mostCellsHeld
	// stale is set where the workbook asks for its formulas to be worked out again, or is only worked out by hand.
	stale    bool
	from1904 bool // its dates count from then, as on old Macs
}

// OpenWorkbook opens an xlsx file. It returns nil where it cannot.
func OpenWorkbook(name string, data []byte, problems *Problems) *Workbook {
	book := &Workbook{name: name}
	err := contain(func() error {
		archive, err := openZip(data)
		if err != nil {
			return err
		}
		largest, err := largestSheet(archive)
		if err := cmp.Or(otherArchive(archive), err); err != nil {
			return err
		}
		book.archive = archive
		book.large = largest.span > mostCellsHeld
		book.file, err = excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: MaxUnzippedBytes})
		if err != nil {
			return fmt.Errorf("the workbook is damaged (%w); save it again as xlsx", err)
		}
		if len(book.Sheets()) == 0 {
			return errors.New("this is not an xlsx workbook; save it as one")
		}
		return book.readProperties(largest.formulas > 0)
	})
	if err != nil {
		problems.Add(Problem{File: name, Message: err.Error()})
		return nil
	}
	return book
}

func (b *Workbook) readProperties(hasFormulas bool) error {
	properties, err := b.file.GetWorkbookProps()
	calculation, calculationErr := b.file.GetCalcProps()
	set := func(flag *bool) bool { return flag != nil && *flag }
	b.from1904 = set(properties.Date1904)
	b.stale = hasFormulas &&
		(set(calculation.FullCalcOnLoad) || (calculation.CalcMode != nil && *calculation.CalcMode == "manual"))
	return errors.Join(err, calculationErr)
}

// contain turns a panic in the library, which damaged files can cause, into an error.
func contain(read func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("the workbook is damaged (%v); save it again as xlsx", cause)
		}
	}()
	return read()
}

// Close frees the workbook's temporary files.
func (b *Workbook) Close() { _ = b.file.Close() } // nothing was written, so nothing can be lost

// Sheets lists the names of the sheets.
func (b *Workbook) Sheets() []string { return b.file.GetSheetList() }

// Name is that of the workbook's file.
func (b *Workbook) Name() string { return b.name }

// Archive is the zip file that holds the workbook.
func (b *Workbook) Archive() *zip.Reader { return b.archive }

// Named reads the sheet with a name, in any letter case. It returns nil if there is none.
func (b *Workbook) Named(name string, problems *Problems) *Grid {
	for _, sheet := range b.Sheets() {
		if Key(sheet) == Key(name) {
			return b.Grid(sheet, problems)
		}
	}
	return nil
}

// Grid reads a sheet. It returns nil where it cannot.
func (b *Workbook) Grid(sheet string, problems *Problems) *Grid {
	grid := &Grid{File: b.name, Sheet: sheet, typed: true}
	err := contain(func() error {
		var err error
		rows, size := b.scan(sheet)
		if rows == nil {
			rows, size, err = b.values(sheet)
		}
		if err == nil && size <= mostCellsResolved && !b.large {
			rows, err = b.resolve(sheet, rows)
		} else if err == nil && b.stale {
			err = errors.New(
				"the sheet is too large for its formulas to be worked out, and their saved results are stale; " +
					"open and save the workbook")
		}
		total := 0
		for i := 0; i < len(rows) && err == nil; i++ {
			err = grid.add(i+1, rows[i], &total)
		}
		return err
	})
	if err != nil {
		grid.Fail(problems, err)
		return nil
	}
	return grid
}

// values streams a sheet twice in step, as stored and as shown, to tell times from numbers.
func (b *Workbook) values(sheet string) (rows [][]string, size int, err error) {
	stored, err := b.file.Rows(sheet)
	if err != nil {
		return nil, 0, err
	}
	defer closeInto(&err, stored)
	shown, err := b.file.Rows(sheet)
	if err != nil {
		return nil, 0, err
	}
	defer closeInto(&err, shown)
	for behind := 1; stored.Next(); behind++ {
		cells, rawErr := stored.Columns(excelize.Options{RawCellValue: true})
		if rawErr != nil {
			return nil, 0, rawErr
		}
		size += len(cells) + 1
		if size > MaxCells {
			return nil, 0, fmt.Errorf("the sheet is past the limit of %d cells; split it", MaxCells)
		}
		// Formatting is slow, so far down a long sheet a row takes after the one above if it can.
		if size < mostCellsResolved/10 || len(rows) == 0 || !takeAfter(cells, rows[len(rows)-1]) {
			for ; behind > 0; behind-- {
				shown.Next()
			}
			faces, err := shown.Columns()
			if err != nil {
				return nil, 0, err
			}
			for i := range min(len(cells), len(faces)) {
				cells[i] = b.meaning(cells[i], faces[i])
			}
		}
		rows = append(rows, cells)
	}
	return rows, size, stored.Error()
}

// takeAfter reads a row of text, plain whole numbers and times, if the row above has its times in
// the same columns and each is a whole second. Otherwise it changes nothing and reports false.
func takeAfter(cells, above []string) bool {
	if len(cells) != len(above) {
		return false
	}
	read := slices.Clone(cells)
	for i, cell := range cells {
		value, err := strconv.ParseFloat(cell, 64)
		seconds := math.Round(value * daySeconds)
		switch isTime := clockFace.MatchString(above[i]); {
		case err != nil:
		case isTime && value >= 0 && value < 3 && len(cell) > 4 && math.Abs(value*daySeconds-seconds) < 1e-3:
			read[i] = FormatClock(int(seconds))
		case isTime || strings.Contains(cell, ".") || zeroPadded.MatchString(above[i]):
			return false
		}
	}
	copy(cells, read)
	return true
}

func closeInto(err *error, closer io.Closer) { *err = errors.Join(*err, closer.Close()) }

var (
	zeroPadded = regexp.MustCompile(`^0\d+$`)
	clockFace  = regexp.MustCompile(`^\d\d:\d\d:\d\d$`)
	wordedDate = regexp.MustCompile(`\d[ ./-]+[\pL\d].*[ ./-]\d`)
	dateFace   = regexp.MustCompile(`^\d+[-/]\w+([-/]\d+)?$`)
)

// meaning is what the author of a cell meant by the number stored and its face on the screen.
func (b *Workbook) meaning(stored, face string) string {
	value, err := strconv.ParseFloat(stored, 64)
	if err != nil || stored == face || !plainNumber.MatchString(stored) {
		return stored
	}
	seconds := int(math.Round(value * daySeconds))
	shownSeconds, err := ParseClock(face)
	shownValue, notNumber := strconv.ParseFloat(face, 64)
	sameNumber := notNumber == nil && math.Abs(shownValue-value) <= 0.005
	switch {
	case strings.Contains(face, ":") && value >= 0 && value < 100:
		return FormatClock(seconds)
	case err == nil && !sameNumber && value >= 0 && value < 100 && shownSeconds%daySeconds/60 == seconds%daySeconds/60:
		return FormatClock(seconds)
	case err == nil && sameNumber && shownValue == value, zeroPadded.MatchString(face) && shownValue == value:
		return face // 8.30 typed as a time, or an id such as 007
	case strings.HasSuffix(face, "%"):
		return strconv.FormatFloat(value*100, 'g', 15, 64) + "%"
	case (dateFace.MatchString(face) || (notNumber != nil && wordedDate.MatchString(face))) && isDateSerial(value):
		if date, err := excelize.ExcelDateToTime(value, b.from1904); err == nil {
			return date.Format("2006-01-02")
		}
	}
	return stored
}

// resolve works out formulas that were saved with no result or a stale one, and spreads merged cells.
func (b *Workbook) resolve(sheet string, rows [][]string) ([][]string, error) {
	for r, cells := range rows {
		for c, cell := range cells {
			if cell != "" && !b.stale {
				continue
			}
			name, err := excelize.CoordinatesToCellName(c+1, r+1)
			if err != nil {
				return nil, err
			}
			if cells[c], err = b.calculate(sheet, name, cell); err != nil {
				return nil, fmt.Errorf(
					"the formula in %s has no result (%w); open and save the workbook, or type the value", name, err)
			}
		}
	}
	width := 0
	for _, cells := range rows {
		width = max(width, len(cells))
	}
	merged, err := b.file.GetMergeCells(sheet, true)
	for _, area := range merged {
		left, top, startErr := excelize.CellNameToCoordinates(area.GetStartAxis())
		right, bottom, endErr := excelize.CellNameToCoordinates(area.GetEndAxis())
		if startErr == nil && endErr == nil && top <= len(rows) && left <= len(rows[top-1]) {
			spread(rows[top-1:min(bottom, len(rows))], left-1, min(right, width))
		}
	}
	return rows, err
}

// calculate returns saved for a cell that holds no formula.
func (b *Workbook) calculate(sheet, cell, saved string) (string, error) {
	if formula, err := b.file.GetCellFormula(sheet, cell); err != nil || formula == "" {
		return saved, err
	}
	stored, rawErr := b.file.CalcCellValue(sheet, cell, excelize.Options{RawCellValue: true})
	face, faceErr := b.file.CalcCellValue(sheet, cell)
	return b.meaning(stored, face), errors.Join(rawErr, faceErr)
}

// spread copies the first cell of a merged area over the cells that it covers.
// A title that is alone in its row stays one cell.
func spread(rows [][]string, left, right int) {
	if len(rows) == 0 || strings.Join(rows[0], "") == rows[0][left] {
		return
	}
	value := rows[0][left]
	for r, cells := range rows {
		if len(cells) == 0 {
			continue
		}
		cells = append(cells, make([]string, max(right-len(cells), 0))...)
		for c := left; c < right; c++ {
			cells[c] = value
		}
		rows[r] = cells
	}
}
