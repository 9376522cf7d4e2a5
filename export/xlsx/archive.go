package xlsx

import (
	"archive/zip"
	"bytes"
	"compress/flate"
	"errors"
	"hash/crc32"
	"io"
	"io/fs"
	"slices"
	"strings"
	"sync"

	"github.com/xuri/excelize/v2"

	"github.com/railtime/railtime/internal/trains/sheets"
)

// An archive packs a workbook's parts on every core, and writes them sorted. The library hands over
// streamed sheets in random order, and the same timetable should give the same bytes.
type archive struct {
	w     io.Writer
	parts []*part
}

type part struct {
	zip.File
	plain, packed bytes.Buffer
}

func newArchive(w io.Writer) excelize.ZipWriter { return &archive{w: w} }

func (a *archive) Create(name string) (io.Writer, error) {
	p := &part{}
	p.Name, p.Method, a.parts = name, zip.Deflate, append(a.parts, p)
	return &p.plain, nil
}

func (a *archive) AddFS(fs.FS) error { return errors.ErrUnsupported }

// pack gives up a little size for much time. Nothing fails between two buffers.
func (p *part) pack() {
	packer, _ := flate.NewWriter(&p.packed, flate.BestSpeed)
	_, _ = packer.Write(p.plain.Bytes())
	_ = packer.Close()
	p.CRC32, p.UncompressedSize64, p.CompressedSize64 = crc32.ChecksumIEEE(p.plain.Bytes()), uint64(p.plain.Len()), uint64(p.packed.Len())
}

func (a *archive) Close() error {
	var packing sync.WaitGroup
	for _, p := range a.parts {
		packing.Go(p.pack)
	}
	packing.Wait()
	slices.SortFunc(a.parts, func(a, b *part) int { return strings.Compare(a.Name, b.Name) })
	writer, files := zip.NewWriter(a.w), []*zip.File{}
	for _, p := range a.parts {
		p.CreatorVersion, p.ReaderVersion = 20, 20 // that of deflate
		w, err := writer.CreateRaw(&p.FileHeader)
		if err == nil {
			_, err = p.packed.WriteTo(w)
		}
		if files = append(files, &p.File); err != nil {
			return err
		}
	}
	return errors.Join(writer.SetComment(sheets.Seal(files)), writer.Close())
}
