package sheets

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"hash/crc32"
	"strings"
)

// annotatedMark follows the seal of a workbook to which its author's notes and sheets were carried over.
const annotatedMark = " annotated"

// Seal sums up the parts of a workbook. The writer leaves it as the archive's comment, and while
// the two agree nothing has been edited, so the grids need not be read.
func Seal(parts []*zip.File) string {
	sum := crc32.NewIEEE()
	for _, part := range parts {
		fmt.Fprintln(sum, part.Name, part.CRC32)
	}
	return fmt.Sprintf("railtime %08x", sum.Sum32())
}

func hasSeal(archive *zip.Reader) bool {
	return strings.TrimSuffix(archive.Comment, annotatedMark) == Seal(archive.File)
}

func openArchive(workbook []byte) (*zip.Reader, error) {
	return zip.NewReader(bytes.NewReader(workbook), int64(len(workbook)))
}

// IsSealed reports whether no other program has saved a workbook since railtime did.
func IsSealed(workbook []byte) bool {
	archive, err := openArchive(workbook)
	return err == nil && hasSeal(archive)
}

// IsAsWritten reports whether a workbook is sealed, and holds nothing but the timetable.
func IsAsWritten(workbook []byte) bool {
	archive, err := openArchive(workbook)
	return err == nil && archive.Comment == Seal(archive.File)
}

// SealAnnotated seals a workbook that has more in it than the timetable.
func SealAnnotated(workbook []byte) ([]byte, error) {
	archive, err := openArchive(workbook)
	if err != nil {
		return nil, err
	}
	var sealed bytes.Buffer
	writer := zip.NewWriter(&sealed)
	for _, part := range archive.File {
		if err := writer.Copy(part); err != nil {
			return nil, err
		}
	}
	err = errors.Join(writer.SetComment(Seal(archive.File)+annotatedMark), writer.Close())
	return sealed.Bytes(), err
}
