package table

import (
	"errors"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"
)

func TestTheFastScanAgreesWithTheLibrary(t *testing.T) {
	file, random := excelize.NewFile(), rand.New(rand.NewPCG(1, 2))
	clock, styleErr := file.NewStyle(&excelize.Style{CustomNumFmt: new("[h]:mm:ss")})
	stream, err := file.NewStreamWriter("Sheet1")
	require.NoError(t, errors.Join(styleErr, err))
	for row := 1; row < 9000; row += 1 + random.IntN(2) {
		cells := []any{`<a href="x">&amp;`, "นครปฐม", " 007", random.IntN(99), 2.5, nil, excelize.Cell{StyleID: clock, Value: float64(random.IntN(2*daySeconds)) / daySeconds}}
		random.Shuffle(len(cells), func(i, j int) { cells[i], cells[j] = cells[j], cells[i] })
		at, _ := excelize.CoordinatesToCellName(1, row)
		require.NoError(t, stream.SetRow(at, cells))
	}
	require.NoError(t, stream.Flush())
	data, err := file.WriteToBuffer()
	require.NoError(t, err)
	book := OpenWorkbook("large.xlsx", data.Bytes(), &Problems{})
	scanned, _ := book.scan("Sheet1")
	want, _, err := book.values("Sheet1")
	require.NoError(t, err)
	require.Len(t, scanned, len(want))
	for i, row := range want {
		require.Equal(t, append([]string{}, row...), append([]string{}, scanned[i]...), "row %d", i+1)
	}
}
