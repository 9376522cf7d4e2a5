package table

import (
	"archive/zip"
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
)

// IsWorkbook reports whether data is a zip file or an old Excel file, whatever its name.
func IsWorkbook(data []byte) bool {
	return bytes.HasPrefix(data, []byte("PK\x03\x04")) || bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0"))
}

// openZip opens an archive, and refuses one that unpacks past [MaxUnzippedBytes].
// The zip reader holds each file to the size that it declares.
func openZip(data []byte) (*zip.Reader, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, errors.New(
			"the file is damaged, has a password, or is in an old format; save it again as a plain xlsx workbook")
	}
	left := uint64(MaxUnzippedBytes)
	for _, file := range archive.File {
		if file.UncompressedSize64 > left {
			return nil, fmt.Errorf(
				"the file unpacks to more than the limit of %d MB; check that it is the right one",
				MaxUnzippedBytes>>20)
		}
		left -= file.UncompressedSize64
	}
	return archive, nil
}

// largestSheet refuses a workbook that would take the library too much memory or time, before
// the library sees it. It returns the most that any sheet has of each measure.
func largestSheet(archive *zip.Reader) (largest size, err error) {
	var held uint64
	for _, part := range archive.File {
		if !strings.HasPrefix(part.Name, "xl/worksheets/") {
			held += part.UncompressedSize64
			if held > MaxFileBytes {
				return size{}, fmt.Errorf(
					"the workbook's text, styles and pictures are past the limit of %d MB; "+
						"copy the tables to a new one", MaxFileBytes>>20)
			}
			continue
		}
		own, err := measure(part)
		if err != nil {
			return size{}, fmt.Errorf("the workbook is damaged (%w); save it again as xlsx", err)
		}
		if own.cells > MaxCells || own.span > 10*MaxCells {
			return size{}, fmt.Errorf(
				"a sheet spans more than the limit of %d cells; "+
					"clear the rows and columns beyond its table, or split it", MaxCells)
		}
		largest = size{max(largest.cells, own.cells), max(largest.span, own.span), max(largest.formulas, own.formulas)}
	}
	return largest, nil
}

// A size counts a sheet's cells and formulas. span sums how far to the right each row reaches.
type size struct{ cells, span, formulas int64 }

// measure sizes a sheet without parsing its XML.
func measure(part *zip.File) (s size, err error) {
	file, err := part.Open()
	if err != nil {
		return size{}, err
	}
	defer file.Close()
	reader := bufio.NewReader(file)
	width := int64(0)
	for {
		tag, err := reader.ReadSlice('<')
		if errors.Is(err, io.EOF) {
			s.span += width
			return s, nil
		} else if err != nil && !errors.Is(err, bufio.ErrBufferFull) {
			return size{}, err
		}
		name := tag[:max(bytes.IndexAny(tag, " >/\t\r\n"), 0)]
		switch string(name[bytes.IndexByte(name, ':')+1:]) {
		case "row":
			s.span = s.span + width + 1
			width = 0
		case "f":
			s.formulas++
		case "c":
			column := int64(columnOf(attribute(tag, ` r="`)))
			s.cells++
			width = max(width+1, column)
		}
	}
}
