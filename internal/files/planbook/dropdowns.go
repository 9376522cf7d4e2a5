package planbook

import (
	"fmt"
	"regexp"
	"slices"

	"github.com/xuri/excelize/v2"
)

// Format 2 anchored its lists of ids on the first row of data, which goes when that row does.
var anchoredOnFirstRow = regexp.MustCompile(`(OFFSET\([^!<>]+!\$A\$)2,0,0(,MAX\(COUNTA\()`)

// anchorListsOnHeaders mends such lists. No sheet may have been parsed yet.
func anchorListsOnHeaders(file *excelize.File) error {
	for _, sheet := range file.GetSheetList() {
		part, err := partOfSheet(file, sheet)
		if err != nil {
			return err
		}
		if content := partContent(file, part); anchoredOnFirstRow.MatchString(content) {
			file.Pkg.Store(part, []byte(anchoredOnFirstRow.ReplaceAllString(content, "${1}1,1,0${2}")))
		}
	}
	return nil
}

// A columnChecks is the drop-downs and range checks that run down the columns of a table, from its first row.
// When a row is inserted or deleted just under the header, excelize moves them off that row or onto the header.
// So they are stretched over the header while rows move, and taken off it afterwards.
type columnChecks struct {
	sheet   string
	columns []string
}

// stretchOverHeader needs a sheet that has not been parsed yet. Rows count from 1.
func stretchOverHeader(file *excelize.File, sheet string, header int) (columnChecks, error) {
	checks := columnChecks{sheet: sheet}
	part, err := partOfSheet(file, sheet)
	fromFirstRow := regexp.MustCompile(fmt.Sprintf(`(<dataValidation\s[^>]*sqref=")([A-Z]+)%d:([A-Z]+)`, header+1))
	content := fromFirstRow.ReplaceAllStringFunc(partContent(file, part), func(check string) string {
		match := fromFirstRow.FindStringSubmatch(check)
		checks.columns = append(checks.columns, match[2], match[3])
		return fmt.Sprintf("%s%s%d:%s", match[1], match[2], header, match[3])
	})
	if checks.columns != nil {
		file.Pkg.Store(part, []byte(content))
	}
	return checks, err
}

func (c columnChecks) takeOffHeader(file *excelize.File, header int) error {
	var cells []string
	for span := range slices.Chunk(c.columns, 2) {
		cells = append(cells, fmt.Sprintf("%s%d:%s%d", span[0], header, span[1], header))
	}
	if cells == nil || header == 0 {
		return nil
	}
	return file.DeleteDataValidation(c.sheet, cells...)
}
