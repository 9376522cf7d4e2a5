package table

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
)

// ReadAll reads a file, and refuses one that is past [MaxFileBytes].
func ReadAll(r io.Reader) ([]byte, error) {
	if r == nil {
		return nil, errors.New("there is nothing to read; give a reader")
	}
	data, err := io.ReadAll(io.LimitReader(r, MaxFileBytes+1))
	if len(data) > MaxFileBytes {
		return nil, fmt.Errorf("the file is past the limit of %d MB; check that it is the right one", MaxFileBytes>>20)
	}
	return data, err
}

// Read reads one table from the bytes of a CSV file or a workbook. In a workbook it takes
// the sheet of that name, or the only one. It returns nil where nothing can be read.
func Read(file, sheet string, data []byte, schema Schema, problems *Problems) *Grid {
	grid, book := ReadKeeping(file, sheet, data, schema, problems)
	if book != nil {
		book.Close()
	}
	return grid
}

// ReadKeeping is [Read], but also returns the workbook if there is one, for the caller to close.
func ReadKeeping(file, sheet string, data []byte, schema Schema, problems *Problems) (*Grid, *Workbook) {
	if !IsWorkbook(data) {
		grid := &Grid{File: file}
		if err := cmp.Or(OtherFormat(data), grid.parseCSV(data, schema)); err != nil {
			grid.Fail(problems, err)
			return nil, nil
		}
		return grid, nil
	}
	book := OpenWorkbook(file, data, problems)
	if book == nil {
		return nil, nil
	}
	return book.find(sheet, schema, problems), book
}

func (b *Workbook) find(sheet string, schema Schema, problems *Problems) *Grid {
	sheets := b.Sheets()
	for _, name := range sheets {
		if Key(name) == Key(sheet) || len(sheets) == 1 {
			return b.Grid(name, problems)
		}
	}
	for _, name := range sheets {
		grid := b.Grid(name, problems)
		if grid != nil && (Schema{Required: schema.Required}).HeadsAll(grid) {
			return grid
		}
	}
	problems.Add(Problem{
		File:    b.name,
		Message: fmt.Sprintf("the workbook has no sheet named %s; rename the sheet that holds the table", sheet),
	})
	return nil
}

// HeadsAny reports whether some row of a grid names a column of the schema.
func (s Schema) HeadsAny(grid *Grid) bool { return s.findHeader(grid.Lines) >= 0 }

// Heads counts the columns of the schema that the best row of a grid names. A nil grid names none.
func (s Schema) Heads(grid *Grid) int {
	if grid == nil || !s.HeadsAny(grid) {
		return 0
	}
	return s.matches(grid.Lines[s.findHeader(grid.Lines)].Cells)
}

// HeadsAll reports whether some row of a grid names every column of the schema.
func (s Schema) HeadsAll(grid *Grid) bool {
	at := s.findHeader(grid.Lines)
	return at >= 0 && s.matches(grid.Lines[at].Cells) == len(s.columns())
}

var (
	separatorHint = regexp.MustCompile(`^"?(?i:sep)=(.)"?\n`)
	paddedQuote   = regexp.MustCompile(`(?m)" +([,;\t]|$)`)
)

func (g *Grid) parseCSV(data []byte, schema Schema) error {
	text, err := Decode(data)
	if err != nil {
		return err
	}
	text = strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text)
	separator := findSeparator(text, schema)
	if hint := separatorHint.FindString(text); hint != "" {
		text = text[len(hint)-1:] // the line end stays, so that rows keep their numbers
	}
	g.semicolons = separator == ';'
	for line := range strings.Lines(text) {
		if strings.Count(line, string(separator)) > maxColumns {
			return fmt.Errorf("a row is past the limit of %d columns; check the file's line ends", maxColumns)
		}
	}
	strict := newReader(text, separator)
	strict.LazyQuotes = false
	err = g.readRecords(strict)
	if _, malformed := errors.AsType[*csv.ParseError](err); malformed { // typed by hand
		return g.readRecords(newReader(paddedQuote.ReplaceAllString(text, `"$1`), separator))
	}
	return err
}

func (g *Grid) readRecords(reader *csv.Reader) error {
	g.Lines = nil
	for cells := 0; ; {
		record, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return fmt.Errorf("%w; save the file again as CSV", err)
		}
		number, _ := reader.FieldPos(0)
		for i, cell := range record {
			if reader.LazyQuotes && swallowsRows(cell, reader.Comma) {
				return fmt.Errorf("a quotation mark in row %d is never closed; close it or remove it", number)
			}
			record[i] = unguard(cell)
		}
		if err := g.add(number, record, &cells); err != nil {
			return err
		}
	}
}

const maxColumns = 16_384 // as in Excel

// swallowsRows spots a cell that an unclosed quote has run on into the rows below.
func swallowsRows(cell string, separator rune) bool {
	return strings.Contains(cell, "\n") && strings.ContainsRune(cell, separator)
}

func newReader(text string, separator rune) *csv.Reader {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma = separator
	reader.FieldsPerRecord = -1
	reader.LazyQuotes = true
	reader.TrimLeadingSpace = separator != '\t'
	return reader
}

// findSeparator picks the separator under which some row looks most like the header.
func findSeparator(text string, schema Schema) rune {
	text = text[:min(len(text), 1<<18)]
	best := ','
	most := 0
	for _, separator := range ",;\t|" {
		reader := newReader(text, separator)
		for range headerWithin {
			record, err := reader.Read()
			if err != nil {
				break
			}
			if count := schema.matches(record); count > most {
				best = separator
				most = count
			}
		}
	}
	for _, separator := range ";\t" { // with no header to go by, the commonest
		if most == 0 && strings.Count(text, string(separator)) > strings.Count(text, string(best)) {
			best = separator
		}
	}
	return best
}

// WriteCSV writes rows so that a spreadsheet shows them as they are. Text that would run as a
// formula gets a leading apostrophe, which [Read] removes. Text beyond ASCII gets a
// byte-order mark, without which Excel garbles Thai.
func WriteCSV(w io.Writer, rows [][]string) error {
	var body bytes.Buffer
	writer := csv.NewWriter(&body)
	var guarded []string
	for _, row := range rows {
		guarded = guarded[:0]
		for _, cell := range row {
			guarded = append(guarded, guard(cell))
		}
		if err := writer.Write(guarded); err != nil {
			return err
		}
	}
	writer.Flush()
	if !isASCII(body.String()) {
		if _, err := io.WriteString(w, "\ufeff"); err != nil {
			return err
		}
	}
	_, err := body.WriteTo(w)
	return err
}

func runsAsFormula(cell string) bool {
	cell = strings.TrimLeft(cell, "'")
	return len(cell) > 1 && strings.ContainsRune("=+-@\t\r", rune(cell[0])) && !plainNumber.MatchString(cell)
}

// guard keeps a spreadsheet from running a CSV cell as a formula.
func guard(cell string) string {
	if runsAsFormula(cell) {
		return "'" + cell
	}
	return cell
}

func unguard(cell string) string {
	if strings.HasPrefix(cell, "'") && runsAsFormula(cell) {
		return cell[1:]
	}
	// Exports write ="007" to keep leading zeros.
	inner, opens := strings.CutPrefix(cell, `="`)
	inner, closes := strings.CutSuffix(inner, `"`)
	if opens && closes && !strings.Contains(inner, `"`) {
		return inner
	}
	return cell
}

// ReadFile is [ReadAll] for the file at a path.
func ReadFile(path string) ([]byte, error) {
	file, err := openToRead(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return ReadAll(file)
}
