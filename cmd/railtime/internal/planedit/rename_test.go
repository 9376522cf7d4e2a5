package planedit_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/railtime/railtime/cmd/railtime/internal/planedit"
	"github.com/railtime/railtime/internal/files/planbook"
	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/plan"
)

// retyped returns the book of a plan after some ids of one table are typed over, and what that renames.
func retyped(t *testing.T, p *plan.Plan, table string, ids map[string]string) (*planbook.Book, planedit.Renaming) {
	t.Helper()
	sheetOf := func() (*planbook.Book, *planbook.Sheet) {
		book, err := planedit.BookOf(p)
		require.NoError(t, err)
		at := slices.IndexFunc(book.Sheets, func(sheet planbook.Sheet) bool { return sheet.Table == table })
		return book, &book.Sheets[at]
	}
	_, before := sheetOf()
	book, after := sheetOf()
	for row := range after.Rows {
		if id, isRetyped := ids[after.Rows[row].Cell(0)]; isRetyped {
			after.Set(row, 0, id)
		}
	}
	return book, planedit.RenamingBetween(before, after)
}

func TestARenamedHolidayKeepsItsWorks(t *testing.T) {
	p := testkit.Simple("ABC", 2)
	p.Settings.StartDate = "2027-01-01"
	p.Settings.EndDate = "2027-12-31"
	p.Calendar = []plan.Occasion{{Name: "fair", From: testkit.FirstOfMarch, Until: testkit.FirstOfMarch}}
	p.Works = []plan.Work{{
		Kind: plan.LineClosed, Station: "A", ToStation: "B", Dates: plan.Dates{Only: []plan.Span{{Name: "fair"}}},
		During: plan.Window{Start: plan.At(1, 0), End: plan.At(2, 0)},
	}}
	book, renaming := retyped(t, p, "calendar", map[string]string{"fair": "งานวัด"})
	renaming.ApplyToBook(book)

	renamed, err := plan.ReadFS(book.FS())
	require.NoError(t, err)
	assert.Equal(t, "งานวัด", renamed.Works[0].Dates.Only[0].Name)
}

func TestARenameReachesTheTrainsOfSpecialDates(t *testing.T) {
	p := testkit.Simple("AB", 2)
	p.Settings.StartDate = "2027-01-01"
	p.Settings.EndDate = "2027-12-31"
	usual := testkit.Read(t, p, "train,pattern,station,departure\n1,all,A,8:00\n1,all,B,")
	special := testkit.Read(t, p, "train,pattern,station,departure\n3,all,A,9:00\n3,all,B,")
	year := usual.WithDate(testkit.FirstOfMarch, special.Trains)

	_, renaming := retyped(t, p, "stations", map[string]string{"A": "Ayutthaya"})
	assert.Equal(t, "Ayutthaya", renaming.AppliedTo(year).Exceptions[0].With[0].Calls[0].Station)
	assert.Equal(t, "A", year.Exceptions[0].With[0].Calls[0].Station, "undo needs the old timetable as it was")
}

func TestRowsThatChangePlacesAreNotRenamed(t *testing.T) {
	_, renaming := retyped(t, testkit.Simple("ABC", 2), "stations", map[string]string{"A": "B", "B": "A"})
	assert.True(t, renaming.IsEmpty())
}
