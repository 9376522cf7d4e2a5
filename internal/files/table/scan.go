package table

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"html"
	"io"
	"io/fs"
	"math"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// scan reads a large sheet straight from its bytes, some ten times as fast as the library's XML decoder. It knows only
// text, plain numbers and times, in the usual form in which spreadsheets save them, and returns nil for anything else.
func (b *Workbook) scan(sheet string) (rows [][]string, size int) {
	const leastBytes = 1 << 20
	part := partOf(b.archive, sheet)
	if info, err := fs.Stat(b.archive, part); err != nil || info.Size() < leastBytes {
		return nil, 0
	}
	data, err := fs.ReadFile(b.archive, part)
	_, data, found := bytes.Cut(data, []byte("<sheetData>"))
	shared, plain := sharedStrings(b.archive)
	if err != nil || !found || !plain || bytes.Contains(data, []byte("<!")) || bytes.Contains(data, []byte("_x")) {
		return nil, 0
	}
	formats := map[string]numberFormat{}
	for data, _, _ = bytes.Cut(data, []byte("</sheetData>")); len(data) > 0; {
		var tag []byte
		tag, data, _ = bytes.Cut(data, []byte(">"))
		tag = bytes.TrimSpace(tag)
		switch {
		case bytes.HasPrefix(tag, []byte("<row ")):
			number, err := strconv.Atoi(string(attribute(tag, ` r="`)))
			if err != nil || number <= len(rows) || number > MaxRows {
				return nil, 0
			}
			rows = append(rows, make([][]string, number-len(rows))...)
		case bytes.HasPrefix(tag, []byte("<c ")) && bytes.HasSuffix(tag, []byte("/")),
			bytes.Equal(tag, []byte("</row")),
			len(tag) == 0:
		case bytes.HasPrefix(tag, []byte("<c ")) && len(rows) > 0:
			var content []byte
			content, data, _ = bytes.Cut(data, []byte("</c>"))
			row := &rows[len(rows)-1]
			column := columnOf(attribute(tag, ` r="`))
			kind := attribute(tag, ` t="`)
			value, known := cellValue(string(kind), content, shared)
			if style := attribute(tag, ` s="`); known && value != "" && (len(kind) == 0 || string(kind) == "n") {
				if _, seen := formats[string(style)]; !seen {
					formats[string(style)] = b.formatOf(string(style))
				}
				value, known = formats[string(style)].meaning(value)
			}
			if !known || column <= len(*row) {
				return nil, 0
			}
			if value != "" {
				*row = append(append(*row, make([]string, column-len(*row)-1)...), value)
			}
		default:
			return nil, 0
		}
	}
	for _, row := range rows {
		size += len(row) + 1
	}
	return rows, size
}

// A numberFormat is what a style does to a number.
type numberFormat int

const (
	otherFormat numberFormat = iota
	generalFormat
	clockFormat
)

var clockCode = regexp.MustCompile(`^(?i)[\\(]*\[?h+\]?:mm(:ss)?[\\)"*]*$`)

func (b *Workbook) formatOf(style string) numberFormat {
	id, _ := strconv.Atoi(style) // a cell that names none has the first
	own, err := b.file.GetStyle(id)
	switch {
	case err != nil:
		return otherFormat
	case own.CustomNumFmt == nil && own.NumFmt == 0,
		own.CustomNumFmt != nil && strings.EqualFold(*own.CustomNumFmt, "general"):
		return generalFormat
	case own.CustomNumFmt == nil && slices.Contains([]int{20, 21, 46}, own.NumFmt),
		own.CustomNumFmt != nil && clockCode.MatchString(*own.CustomNumFmt):
		return clockFormat
	}
	return otherFormat
}

func (f numberFormat) meaning(stored string) (text string, known bool) {
	if f != clockFormat {
		return stored, f == generalFormat
	}
	value, err := strconv.ParseFloat(stored, 64)
	if err != nil || value < 0 || value >= 100 {
		return "", false
	}
	return FormatClock(int(math.Round(value * daySeconds))), true
}

func attribute(tag []byte, opening string) []byte {
	_, value, _ := bytes.Cut(tag, []byte(opening))
	value, _, _ = bytes.Cut(value, []byte(`"`))
	return value
}

// columnOf counts from 1, and is 0 for a reference that has no letters.
func columnOf(reference []byte) (column int) {
	for i := 0; i < min(len(reference), 3) && reference[i] >= 'A' && reference[i] <= 'Z'; i++ {
		column = 26*column + int(reference[i]-'A') + 1
	}
	return column
}

func cellValue(kind string, content []byte, shared []string) (value string, known bool) {
	opening := "<v>"
	closing := "</v>"
	if kind == "inlineStr" {
		opening = "<is><t>"
		closing = "</t></is>"
		if spaced := `<is><t xml:space="preserve">`; bytes.HasPrefix(content, []byte(spaced)) {
			opening = spaced
		}
	}
	inner, opened := bytes.CutPrefix(content, []byte(opening))
	inner, closed := bytes.CutSuffix(inner, []byte(closing))
	if !opened || !closed || bytes.ContainsAny(inner, "<\r") {
		return "", len(content) == 0
	}
	if kind == "s" {
		index, err := strconv.Atoi(string(inner))
		if err != nil || index < 0 || index >= len(shared) {
			return "", false
		}
		return shared[index], true
	}
	return html.UnescapeString(string(inner)), kind == "" || kind == "n" || kind == "inlineStr"
}

func decodePart[T any](archive *zip.Reader, name string, into *T) error {
	file, err := archive.Open(name)
	if err != nil {
		return err
	}
	defer file.Close()
	return xml.NewDecoder(io.LimitReader(file, MaxFileBytes)).Decode(into)
}

// partOf returns the file within the archive that holds a sheet, or "".
func partOf(archive *zip.Reader, sheet string) string {
	var book struct {
		Sheets []struct {
			Name string `xml:"name,attr"`
			ID   string `xml:"id,attr"`
		} `xml:"sheets>sheet"`
	}
	var links struct {
		List []struct {
			ID     string `xml:"Id,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
	}
	if decodePart(archive, "xl/workbook.xml", &book) != nil ||
		decodePart(archive, "xl/_rels/workbook.xml.rels", &links) != nil {
		return ""
	}
	for _, own := range book.Sheets {
		for _, link := range links.List {
			if own.Name == sheet && own.ID == link.ID {
				return path.Join("xl", strings.TrimPrefix(link.Target, "/xl/"))
			}
		}
	}
	return ""
}

// sharedStrings reports false where one has an escape, which is left to the library.
func sharedStrings(archive *zip.Reader) (texts []string, plain bool) {
	var table struct {
		Items []struct {
			Text string   `xml:"t"`
			Runs []string `xml:"r>t"`
		} `xml:"si"`
	}
	_ = decodePart(archive, "xl/sharedStrings.xml", &table) // with none, a cell that refers to one is not known
	for _, item := range table.Items {
		texts = append(texts, item.Text+strings.Join(item.Runs, ""))
		if strings.Contains(texts[len(texts)-1], "_x") {
			return nil, false
		}
	}
	return texts, true
}
