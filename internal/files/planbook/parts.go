package planbook

import (
	"encoding/xml"
	"path"
	"strings"

	"github.com/xuri/excelize/v2"
)

// A relationship leads from one part of a workbook's archive to another.
type relationship struct {
	ID     string `xml:"Id,attr"`
	Type   string `xml:"Type,attr"`
	Target string `xml:"Target,attr"`
}

// partContent is empty if there is no such part.
func partContent(file *excelize.File, name string) string {
	stored, _ := file.Pkg.Load(name)
	content, _ := stored.([]byte)
	return string(content)
}

// relationshipsOf lists those of a part, each with its target's full name in the archive.
func relationshipsOf(file *excelize.File, part string) ([]relationship, error) {
	folder, name := path.Split(part)
	content := partContent(file, folder+"_rels/"+name+".rels")
	if content == "" {
		return nil, nil
	}
	var list struct{ Relationship []relationship }
	err := xml.Unmarshal([]byte(content), &list)
	for i, related := range list.Relationship {
		full, isAbsolute := strings.CutPrefix(related.Target, "/")
		if !isAbsolute {
			full = path.Join(folder, related.Target)
		}
		list.Relationship[i].Target = full
	}
	return list.Relationship, err
}

// partOfSheet is the name in the archive of a sheet that was read, or empty for a new one.
func partOfSheet(file *excelize.File, name string) (string, error) {
	ofWorkbook, err := relationshipsOf(file, "xl/workbook.xml")
	for _, sheet := range file.WorkBook.Sheets.Sheet {
		for _, related := range ofWorkbook {
			if sheet.Name == name && related.ID == sheet.ID {
				return related.Target, nil
			}
		}
	}
	return "", err
}
