package planedit_test

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"
	"golang.org/x/text/language"

	"github.com/railtime/railtime/cmd/railtime/internal/planedit"
	"github.com/railtime/railtime/internal/files/planbook"
	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/plan"
)

func saved(t *testing.T, book *planbook.Book, path string, tag language.Tag) map[string][]byte {
	t.Helper()
	files, err := book.Files(path, words.In(tag))
	require.NoError(t, err)
	return files
}

func taught(t *testing.T, p *plan.Plan, tag language.Tag) []byte {
	t.Helper()
	book, err := planedit.BookOf(p)
	require.NoError(t, err)
	return saved(t, book, "plan.xlsx", tag)["plan.xlsx"]
}

// thinned asks for one train fewer in the first window.
func thinned(t *testing.T, book *planbook.Book) (*planbook.Book, *plan.Plan) {
	t.Helper()
	p, err := plan.ReadFS(book.FS())
	require.NoError(t, err)
	p.Frequency[0].Trains[0]--
	revised, err := planedit.Revise(book, p)
	require.NoError(t, err)
	return revised, p
}

func TestATaughtPlanReadsBackAlsoFromLibreOffice(t *testing.T) {
	testkit.Thorough(t)
	plans, paths := map[string]*plan.Plan{}, []string{}
	for _, example := range []string{"southern", "junction", "airport", "eastern", "clockface"} {
		for _, tag := range []language.Tag{language.English, language.Thai} {
			path, p := filepath.Join(t.TempDir(), example+tag.String()+".xlsx"), testkit.Plan(t, "examples/"+example)
			require.NoError(t, os.WriteFile(path, taught(t, p, tag), 0o600))
			read, err := plan.Load(path)
			require.NoError(t, err, path)
			require.Equal(t, p, read, path)
			plans[filepath.Base(path)], paths = p, append(paths, path)
		}
	}
	folder := testkit.Office(t, "xlsx", paths...)
	for name, p := range plans {
		read, err := plan.Load(filepath.Join(folder, name))
		require.NoError(t, err, name)
		assert.Equal(t, p, read, name)
	}
}

func TestATaughtPlanGuidesItsAuthor(t *testing.T) {
	file, err := excelize.OpenReader(bytes.NewReader(taught(t, testkit.Plan(t, "examples/southern"), language.English)))
	require.NoError(t, err)
	assert.Equal(t, "Guide", file.GetSheetName(0))
	rows, rowsErr := file.GetRows("sections")
	notes, notesErr := file.GetComments("sections")
	checks, checksErr := file.GetDataValidations("sections")
	require.NoError(t, errors.Join(rowsErr, notesErr, checksErr))
	assert.Len(t, notes, len(rows[0]))
	var allowed []string
	for _, check := range checks {
		allowed = append(allowed, check.Type+" "+check.Formula1+" "+check.Formula2)
	}
	assert.Contains(t, allowed, "whole 1 4")
	assert.Contains(t, allowed, `list "headway,absolute" `)
	assert.Contains(t, allowed[0], "stations")
}

func TestARevisedWorkbookKeepsWhatItsAuthorAdded(t *testing.T) {
	file, err := excelize.OpenReader(bytes.NewReader(taught(t, testkit.Plan(t, "examples/metro"), language.English)))
	require.NoError(t, err)
	_, err = file.NewSheet("งบประมาณ")
	require.NoError(t, errors.Join(err, file.SetCellFormula("งบประมาณ", "A1", "1+1"), file.InsertCols("frequency", "B", 1), file.SetCellStr("frequency", "B1", "notes"),
		file.SetCellStr("frequency", "B2", "agreed in May"), file.AddComment("frequency", excelize.Comment{Cell: "A2", Text: "ask the depot"})))
	typed, err := file.WriteToBuffer()
	require.NoError(t, err)
	book, err := planbook.FromWorkbook("plan.xlsx", typed.Bytes())
	require.NoError(t, err)

	revised, want := thinned(t, book)
	workbook := saved(t, revised, "plan.xlsx", language.English)["plan.xlsx"]
	read, err := plan.ReadWorkbook(bytes.NewReader(workbook))
	require.NoError(t, err)
	assert.Equal(t, want, read)
	file, err = excelize.OpenReader(bytes.NewReader(workbook))
	require.NoError(t, err)
	formula, _ := file.GetCellFormula("งบประมาณ", "A1")
	note, _ := file.GetCellValue("frequency", "B2")
	comments, _ := file.GetComments("frequency")
	assert.Equal(t, []string{"1+1", "agreed in May", "ask the depot"}, []string{formula, note, comments[len(comments)-1].Text})
}

func TestARevisedFolderChangesOnlyWhatItMust(t *testing.T) {
	const stations = "รหัส;กม.;หมายเหตุ\r\nA;0;ต้นทาง\r\nB;6,5;\r\n"
	for typed, want := range map[string]map[string]string{
		"Spring\npattern,direction,8:00-9:00,notes\nall,out,4,school\nall,in,2,\nTotal,,6,\n": {"frequency.csv": "Spring\npattern,direction,8:00-9:00,notes\nall,out,3,school\nall,in,2\nTotal,,5\n"},
		"window,all out\n8:00-9:00,4\n": {"frequency.csv": "pattern,direction,08:00-09:00\nall,out,3\n", "frequency before 1.csv": "window,all out\n8:00-9:00,4\n"},
	} {
		book, err := planbook.FromFolder(map[string][]byte{
			"รายชื่อสถานี.csv": []byte(stations), "trains.csv": []byte("id,max_speed_kmh,accel_ms2,brake_ms2\nunit,72,1,1"),
			"patterns.csv": []byte("id,train,A,B\nall,unit,1,1"), "frequency.csv": []byte(typed), "README.md": []byte("mine"),
		})
		require.NoError(t, err)
		revised, _ := thinned(t, book)
		files := saved(t, revised, ".", language.English)
		want["รายชื่อสถานี.csv"], want["README.md"] = stations, "mine"
		for name, text := range want {
			assert.Equal(t, text, string(files[name]), name)
		}
	}
}
