package xlsx_test

import (
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/xml"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/railtime/railtime/export/xlsx"
	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// A printedWord is where it stands on its page, in points from the top left.
type printedWord struct {
	Left   float64 `xml:"xMin,attr"`
	Right  float64 `xml:"xMax,attr"`
	Top    float64 `xml:"yMin,attr"`
	Bottom float64 `xml:"yMax,attr"`
	Text   string  `xml:",chardata"`
}

func (w printedWord) middle() float64 { return (w.Left + w.Right) / 2 }

type printedPage struct {
	Height float64       `xml:"height,attr"`
	Words  []printedWord `xml:"word"`
}

// lineOf returns the words on the line of the first that reads so, from left to right.
func (p printedPage) lineOf(t *testing.T, text string) []printedWord {
	t.Helper()
	at := slices.IndexFunc(p.Words, func(w printedWord) bool { return w.Text == text })
	require.GreaterOrEqual(t, at, 0, "%q is not on the page", text)
	level := (p.Words[at].Top + p.Words[at].Bottom) / 2
	line := slices.DeleteFunc(slices.Clone(p.Words), func(w printedWord) bool {
		return w.Top > level ||
			w.Bottom < level
	})
	slices.SortFunc(line, func(a, b printedWord) int { return cmp.Compare(a.Left, b.Left) })
	return line
}

func textOf(pages ...printedPage) string {
	var words []string
	for _, page := range pages {
		for _, word := range page.Words {
			words = append(words, word.Text)
		}
	}
	return strings.Join(words, " ")
}

// printed has LibreOffice print some workbooks, and returns the pages of each.
func printed(t *testing.T, workbooks map[string][]byte) map[string][]printedPage {
	t.Helper()
	reader := testkit.Program(t, "pdftotext")
	font, err := exec.CommandContext(t.Context(), testkit.Program(t, "fc-match"), "Calibri").Output()
	if err != nil || !regexp.MustCompile("Calibri|Carlito").Match(font) {
		testkit.Missing(t, "the font Calibri or Carlito")
	}
	var paths []string
	for name, content := range workbooks {
		path := filepath.Join(t.TempDir(), name+".xlsx")
		require.NoError(t, os.WriteFile(path, content, 0o600))
		paths = append(paths, path)
	}
	folder := testkit.Office(t, "pdf", paths...)
	pages := map[string][]printedPage{}
	for name := range workbooks {
		boxes, err := exec.CommandContext(t.Context(), reader, "-bbox", filepath.Join(folder, name+".pdf"),
			"-").Output()
		require.NoError(t, err)
		var document struct {
			Pages []printedPage `xml:"body>doc>page"`
		}
		require.NoError(t, xml.Unmarshal(boxes, &document))
		pages[name] = document.Pages
	}
	return pages
}

// branching has a train from the branch among others that start on the main line, and a train at every
// minute of an hour of the night.
func branching(t *testing.T) (day, night *timetable.Timetable) {
	t.Helper()
	p := testkit.Simple("ABC", 2)
	p.Stations = append(p.Stations, plan.Station{ID: "Z", Name: "Branchend", Tracks: 2})
	p.Lines = []plan.Line{
		{ID: "main", Points: []plan.Point{{Station: "A"}, {Station: "B", Km: 6}, {Station: "C", Km: 12}}},
		{ID: "branch", Points: []plan.Point{{Station: "Z"}, {Station: "B", Km: 6}}},
	}
	p.Works = []plan.Work{{
		Kind: plan.LineClosed, Station: "Z", ToStation: "B",
		During: plan.Window{Start: plan.At(1, 30), End: plan.At(3, 30)},
	}}
	rows := "train,station,departure\n"
	for i, origin := range []string{"A", "Z", "A", "A", "A"} {
		rows += fmt.Sprintf("%d,%s,%d:00\n%[1]d,C,\n", 701+2*i, origin, 8+i)
	}
	day = testkit.Read(t, p, rows)

	rows = "train,station,departure\n"
	for minute := range 60 {
		rows += fmt.Sprintf("N%d,A,24:%02[1]d\nN%[1]d,C,\n", minute)
	}
	return day, testkit.Read(t, testkit.Simple("ABC", 2), rows)
}

func TestSheetsAreRightAsTheyPrint(t *testing.T) {
	testkit.Thorough(t)
	day, night := branching(t)
	pages := printed(t, map[string][]byte{
		"day":      write(t, day, xlsx.Options{}),
		"night":    write(t, night, xlsx.Options{Documents: []xlsx.Document{xlsx.Departures}}),
		"southern": write(t, testkit.Sketch(t, testkit.Plan(t, "examples/southern")).Timetable, xlsx.Options{}),
		"eastern":  write(t, testkit.Witness(t, "srt-east"), xlsx.Options{}),
	})

	t.Run("a label is over its own train", func(t *testing.T) {
		first := pages["day"][0]
		numbers := first.lineOf(t, "703")
		from := first.lineOf(t, "From")
		require.Equal(t, []string{"703", "Branchend"}, []string{numbers[3].Text, from[1].Text})
		assert.InDelta(t, numbers[3].middle(), from[1].middle(), 2)
	})
	t.Run("works are listed", func(t *testing.T) {
		assert.Contains(t, textOf(pages["day"][0]), "Works: Branchend-B is closed in 01:30-03:30 · daily")
	})
	t.Run("no sheet of data is printed", func(t *testing.T) {
		assert.NotRegexp(t, "Summary|Calls|Roster|pattern", textOf(pages["day"]...))
	})
	t.Run("each minute after midnight is right", func(t *testing.T) {
		for minute := range 60 {
			page := pages["night"][0]
			if !slices.ContainsFunc(page.Words, func(w printedWord) bool { return w.Text == fmt.Sprint("N", minute) }) {
				page = pages["night"][1]
			}
			assert.Equal(t, fmt.Sprintf("00:%02d", minute), page.lineOf(t, fmt.Sprint("N", minute))[0].Text)
		}
	})
	t.Run("the first page is filled, in type that can be read", func(t *testing.T) {
		for _, name := range []string{"southern", "eastern"} {
			first := pages[name][0]
			lowest := 0.0
			for _, word := range first.Words {
				if regexp.MustCompile(`^\d\d:\d\d`).MatchString(word.Text) {
					const linePerPoint = 1.2 // a line of Calibri is this much higher than its size
					require.Greater(t, (word.Bottom-word.Top)/linePerPoint, 7.9, "%s: %s", name, word.Text)
					lowest = max(lowest, word.Bottom)
				}
			}
			assert.Greater(t, lowest, 0.7*first.Height, name)
		}
	})
}

func TestTheWaysRoundACircleAreToldApart(t *testing.T) {
	table := testkit.Generate(t, testkit.Plan(t, "testdata/faults/circle-departures-alike/plan"))
	workbook := write(t, table, xlsx.Options{Documents: allDocuments})
	for _, via := range []string{"B", "D"} {
		assert.Contains(t, shown(t, workbook, "Departures"), "A via "+via+" all stations")
		assert.Contains(t, shown(t, workbook, "Public"), "A → A via "+via)
		assert.Contains(t, shown(t, workbook, "Drivers"), "A to A via "+via)
	}
}

func TestStaffSeeLastNightsTrainOnceItChanges(t *testing.T) {
	table := testkit.Generate(t, testkit.Plan(t, "testdata/faults/overnight-head-on/plan"))
	delay := timetable.Delay{Train: "2", Station: "C", By: 15 * time.Minute}
	late, err := timetable.Reschedule(t.Context(), table, []timetable.Disruption{delay}, timetable.RescheduleOptions{})
	require.NoError(t, err)
	workbook := write(t, late.Timetable, xlsx.Options{Documents: allDocuments})
	for _, sheet := range []string{"Working", "Drivers"} {
		assert.Regexp(t, `(?s)day before.*56:26`, shown(t, workbook, sheet), sheet)
	}
	assert.NotContains(t, shown(t, workbook, "Departures"), "00:56 1 ")
}

func TestANightTrainOfAWeekLeavesFirstOnTheNextDays(t *testing.T) {
	table := testkit.Generate(t, testkit.Plan(t, "testdata/faults/paper-after-midnight/week"))
	departures := shown(t, write(t, table, xlsx.Options{Documents: allDocuments}), "Departures")
	assert.Regexp(t, `(?s)Departures from B.*?Days\n00:06 9 [^\n]* tue–sat\n`, departures)
}

func TestAStopOffTheRoundingIsPrintedToTheSecond(t *testing.T) {
	table := crossing(t)
	table.Plan.Settings.RoundingS = 30
	assert.Contains(t, shown(t, write(t, table, xlsx.Options{}), "Working"), "B 6.0 arr 08:05:20")
}

func TestColumnsAreInOrderAndOnlyDocumentsAreSelected(t *testing.T) {
	workbook := write(t, crossing(t), xlsx.Options{})
	archive, err := zip.NewReader(bytes.NewReader(workbook), int64(len(workbook)))
	require.NoError(t, err)
	var selected []int
	for sheet := 1; sheet <= 7; sheet++ {
		content, err := fs.ReadFile(archive, fmt.Sprintf("xl/worksheets/sheet%d.xml", sheet))
		require.NoError(t, err)
		var parsed struct {
			Columns []struct {
				Min int `xml:"min,attr"`
			} `xml:"cols>col"`
			View struct {
				Selected bool `xml:"tabSelected,attr"`
			} `xml:"sheetViews>sheetView"`
		}
		require.NoError(t, xml.Unmarshal(content, &parsed))
		for i := 1; i < len(parsed.Columns); i++ {
			assert.Less(t, parsed.Columns[i-1].Min, parsed.Columns[i].Min, "sheet %d", sheet)
		}
		if parsed.View.Selected {
			selected = append(selected, sheet)
		}
	}
	assert.Equal(t, []int{5, 6}, selected, "Working and Public")
}
