package table_test

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode"

	"github.com/railtime/railtime/internal/files/table"
)

// read returns each row as "id=km", or else the first problem.
func read(data []byte) string {
	var problems table.Problems
	schema := table.Schema{Required: []string{"id", "km"}}
	var rows []string
	if grid := table.Read("t", "t", data, schema, &problems); grid != nil {
		if t := table.Open(grid, schema, &problems); t != nil {
			for _, row := range t.Rows {
				rows = append(rows, fmt.Sprint(row.Text("id"), "=", row.Float("km")))
			}
		}
	}
	if len(problems.List) > 0 {
		return problems.List[0].Message
	}
	return strings.Join(rows, " ")
}

func encode(t *testing.T, code encoding.Encoding, text string) []byte {
	t.Helper()
	data, err := code.NewEncoder().Bytes([]byte(text))
	require.NoError(t, err)
	return data
}

func TestEncodings(t *testing.T) {
	for name, codes := range map[string][]encoding.Encoding{
		"ท่าแฉลบ": {
			unicode.UTF8BOM, charmap.Windows874,
			unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		},
		"สถานี A๑":       {charmap.Windows874},
		"Zürich–Gößnitz": {charmap.Windows1252},
		"Gare à Évry":    {charmap.Windows1252},
	} {
		for _, code := range codes {
			assert.Equal(t, name+"=4.6", read(encode(t, code, "id,km\r\n"+name+",4.6\r\n")), code)
		}
	}
	assert.Contains(t, read(encode(t, charmap.Windows1251, "id,km\nМосква,1")), `save it as "CSV UTF-8"`)
	assert.Contains(t, read(encode(t, simplifiedchinese.GBK, "id,km\n北京南站,1\n上海虹桥,2")), `save it as "CSV UTF-8"`)
}

func TestWaysOfSaving(t *testing.T) {
	for _, text := range []string{
		"id;km\nA;4,6\nB;1200,5",
		"sep=;\nid;km\nA;4,6\nB;1.200,5",
		"ID \t Km\nA\t๔.๖\n\n\t\nB\t1 200.5\n",
		"Stations, 2026\n\n,km,,id,Notes\n,4.6,, A,old\n,\"1,200.5\",,\"B\" ,",
		"id,km\rA,4.6\rid,km\rB,1200.5\rTotal,1205.1",
	} {
		assert.Equal(t, "A=4.6 B=1200.5", read([]byte(text)), text)
	}
}

func TestWhatIsAmbiguousIsRefused(t *testing.T) {
	for text, want := range map[string]string{
		"id,km\nA,\"1,200\"":                    "may mean 1.2 or 1200",
		"id;km\nA;1.200":                        "may mean 1.2 or 1200",
		"id;km\nA;1,200\nB;4,6":                 "A=1.2 B=4.6",
		"id,km\nA,\"1,200\"\nB,4.6":             "A=1200 B=4.6",
		"id,km\nA,4,6":                          "stands under no header",
		"id,km\n\"A,1\nB,2\n":                   "never closed",
		"id,km,km\nA,1,2":                       "appears twice",
		"id,km\nA,1\nB,2\nTotal,9":              "A=1 B=2 Total=9",
		"id,km\n" + strings.Repeat(",", 20_000): "past the limit",
	} {
		assert.Contains(t, read([]byte(text)), want)
	}
}

func TestParseClock(t *testing.T) {
	for want, texts := range map[string][]string{
		"08:00:00": {"8:00", "08.00 น.", "๐๘.๐๐น.", "0800", "800", "8:00 AM", "8 a.m.", "08:00:00.000", "8h00"},
		"20:05:30": {"8:05:30 PM", "20.05.30"},
		"00:10:00": {"12:10 am"},
		"25:10:00": {"25:10", "1900-01-01 01:10:00", "1/1/1900 1:10:00 AM"},
	} {
		for _, text := range texts {
			seconds, err := table.ParseClock(text)
			require.NoError(t, err)
			assert.Equal(t, want, table.FormatClock(seconds), text)
		}
	}
	for _, text := range []string{"", "8", "8.5", "0.333333", "8:60", "13:00 PM", "-8:00", "+1:00:00"} {
		_, err := table.ParseClock(text)
		assert.Error(t, err, text)
	}
}

func TestWorkbookCells(t *testing.T) {
	book := excelize.NewFile()
	defer book.Close()
	const sheet = "Sheet1"
	for i, cell := range []struct {
		value  float64
		format string
	}{{1.0 / 3, "h:mm AM/PM"}, {1.05, "[h]:mm"}, {0.25, `hh\.mm "น."`}, {8.3, "0.00"}, {7, "000"}, {4.567, "0.0"}, {0.05, "0%"}, {46183, "yyyy-mm-dd"}} {
		style, err := book.NewStyle(&excelize.Style{CustomNumFmt: &cell.format})
		require.NoError(t, err)
		at := fmt.Sprintf("%c1", 'A'+i)
		require.NoError(t, book.SetCellFloat(sheet, at, cell.value, -1, 64))
		require.NoError(t, book.SetCellStyle(sheet, at, at, style))
	}
	require.NoError(t, book.SetSheetRow(sheet, "A2", &[]string{"all", "x"}))
	require.NoError(t, book.SetCellFormula(sheet, "B3", "E1*2"))
	require.NoError(t, book.MergeCell(sheet, "A2", "A3"))
	saved, err := book.WriteToBuffer()
	require.NoError(t, err)
	var problems table.Problems
	assert.Equal(t, []table.Line{
		{Number: 1, Cells: []string{"08:00:00", "25:12:00", "06:00:00", "8.30", "007", "4.567", "5%", "2026-06-10"}},
		{Number: 2, Cells: []string{"all", "x"}},
		{Number: 3, Cells: []string{"all", "14"}},
	}, table.Read("t", sheet, saved.Bytes(), table.Schema{}, &problems).Lines)
}

func TestLimits(t *testing.T) {
	_, err := table.ReadAll(io.LimitReader(zeros{}, 1<<40))
	assert.ErrorContains(t, err, "limit of 64 MB")

	var bomb bytes.Buffer
	archive := zip.NewWriter(&bomb)
	_, err = archive.CreateRaw(&zip.FileHeader{Name: "xl/worksheets/sheet1.xml", Method: zip.Deflate, UncompressedSize64: 1 << 31})
	require.NoError(t, err)
	require.NoError(t, archive.Close())
	assert.Contains(t, read(bomb.Bytes()), "limit of 256 MB")
}

type zeros struct{}

func (zeros) Read(p []byte) (int, error) { return len(p), nil }

func FuzzCSVKeepsText(f *testing.F) {
	for _, text := range []string{"=1+1", "'=1", "-5", "'quoted", `="007"`, `a" ,b`, "a,\nb", "นคร"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		read([]byte(text))
		if table.Plain(text) != text || text == "" || strings.ContainsAny(text, "\r\x00\x1a") || strings.ToValidUTF8(text, "") != text {
			return
		}
		var saved bytes.Buffer
		require.NoError(t, table.WriteCSV(&saved, [][]string{{"id", "km"}, {text, "1"}}))
		assert.Equal(t, text+"=1", read(saved.Bytes()))
	})
}

func FuzzParseClock(f *testing.F) {
	f.Add("08.00 น.")
	f.Add("1/1/1900 1:10:00 AM")
	f.Fuzz(func(t *testing.T, text string) {
		if seconds, err := table.ParseClock(text); err == nil && seconds < 1000*3600 {
			again, err := table.ParseClock(table.FormatClock(seconds))
			require.NoError(t, err)
			require.Equal(t, seconds, again)
		}
	})
}

func TestNamesIgnoreSpacesUnlessTheyMatter(t *testing.T) {
	names := table.NewNames([]string{"NakhonPathom", "Ban Pong", "A 11", "A1 1"})
	for typed, meant := range map[string]string{
		"nakhon pathom": "NakhonPathom", "BanPong": "Ban Pong", "a  11": "A 11", "a1 1": "A1 1", "A11": "A11", "Nakhon": "Nakhon",
	} {
		assert.Equal(t, meant, names.Spell(typed))
	}
}
