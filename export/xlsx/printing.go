package xlsx

import (
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/trains/sheets"
)

// paperSheets gives each document's sheet, by its English name.
var paperSheets = map[Document]string{
	Working: sheets.Working, Public: sheets.Public, Departures: sheets.Departures, Drivers: sheets.Drivers,
}

// chosenDocuments fills in the default, and drops repeats.
func chosenDocuments(asked []Document) (chosen []Document, err error) {
	if len(asked) == 0 {
		return []Document{Working, Public}, nil
	}
	for _, document := range asked {
		if paperSheets[document] == "" {
			return nil, railway.InputError(
				"there is no sheet %q; choose among working, public, departures and drivers", document)
		}
		if !slices.Contains(chosen, document) {
			chosen = append(chosen, document)
		}
	}
	return chosen, nil
}

// selectForPrint makes the documents the active sheets, which are what Excel prints by default.
// Selecting makes excelize parse every sheet, so the sheets are all added now, while they are empty.
func (b *book) selectForPrint(grids []sheets.Grid, documents []Document) {
	b.try(b.file.SetSheetName(b.file.GetSheetName(0), sheets.Summary))
	var names, printed []string
	for _, grid := range grids {
		names = append(names, grid.Name)
	}
	names = append(names, sheets.Calls)
	for _, document := range documents {
		printed = append(printed, b.say.T(paperSheets[document]))
	}
	for _, name := range slices.Concat(names, printed) {
		_, err := b.file.NewSheet(name)
		b.try(err)
	}
	first, err := b.file.GetSheetIndex(printed[0])
	b.try(err)
	b.file.SetActiveSheet(first)
	b.try(b.file.GroupSheets(printed))
}

func (b *book) writeDocuments(documents []Document) {
	b.addRuns()
	b.addDates()
	writers := map[Document]func(){
		Working: b.writeWorking, Public: b.writePublic, Departures: b.writeDepartures, Drivers: b.writeDrivers,
	}
	for _, document := range documents {
		writers[document]()
	}
}

func (b *book) setUpPrinting(name string, l layout) {
	const a4, marginInches = 9, 0.4
	orientation := "portrait"
	if l.landscape {
		orientation = "landscape"
	}
	b.try(b.file.SetSheetProps(name, &excelize.SheetPropsOptions{FitToPage: new(true)}))
	b.try(b.file.SetPageLayout(name, &excelize.PageLayoutOptions{
		Size: new(a4), Orientation: &orientation, FitToWidth: new(1), FitToHeight: new(0),
	}))
	b.try(b.file.SetPageMargins(name, &excelize.PageLayoutMarginsOptions{
		Left: new(marginInches), Right: new(marginInches), Top: new(marginInches), Bottom: new(1.8 * marginInches),
		Header: new(0.2), Footer: new(0.3),
	}))
	if l.prints {
		b.try(b.file.SetHeaderFooter(name, &excelize.HeaderFooterOptions{OddFooter: "&L&A&R&P / &N"}))
		return
	}
	// LibreOffice makes a PDF of every sheet, selected or not, but skips a print area that is empty.
	// The sheet has no title rows and no footer, since those would fill the page.
	quoted := name
	if strings.ContainsFunc(name, func(r rune) bool { return r < 'A' || r > 'z' }) {
		quoted = "'" + name + "'"
	}
	emptyCorner := quoted + "!$A$1048576"
	b.try(b.file.SetDefinedName(&excelize.DefinedName{Name: "_xlnm.Print_Area", RefersTo: emptyCorner, Scope: name}))
}
