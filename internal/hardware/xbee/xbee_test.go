package xbee_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/railtime/railtime/internal/hardware/xbee"
)

// This is a published example.
var (
	exampleFrame  = []byte("\x7E\x00\x12\x90\x00\x13\xA2\x00\x41\xAE\xB5\x4E\xFF\xFE\xC1TxData\xC4")
	examplePacket = xbee.Packet{Sender: 0x0013A20041AEB54E, Data: []byte("TxData")}
)

func TestThePublishedFrame(t *testing.T) {
	assert.Equal(t, exampleFrame, examplePacket.Frame())
	assert.Equal(t, []xbee.Packet{examplePacket}, new(xbee.Parser).Feed(exampleFrame))
}

func TestAFrameWithTheSignalStrength(t *testing.T) {
	// Its body adds up to 0x80 + 2 + 0x28 + 0x41 = 0xEB, so its checksum is 0x14.
	frame := []byte("\x7E\x00\x0C\x80\x00\x00\x00\x00\x00\x00\x00\x02\x28\x00A\x14")
	assert.Equal(t, []xbee.Packet{{Sender: 2, Data: []byte("A")}}, new(xbee.Parser).Feed(frame))
}

func TestAFrameThatWasCutShortHidesNoOther(t *testing.T) {
	var parser xbee.Parser
	assert.Equal(t, []xbee.Packet{examplePacket}, parser.Feed(slices.Concat(exampleFrame[:9], exampleFrame)))
	assert.Equal(t, 9, parser.DroppedBytes)
}

func FuzzHowAStreamIsCutChangesNothing(f *testing.F) {
	f.Add(slices.Concat(exampleFrame, exampleFrame[:5], exampleFrame))
	f.Fuzz(func(t *testing.T, stream []byte) {
		var whole, piecemeal xbee.Parser
		var packets []xbee.Packet
		for piece := range slices.Chunk(stream, 1) {
			packets = append(packets, piecemeal.Feed(piece)...)
		}
		require.Equal(t, whole.Feed(stream), packets)
		require.Equal(t, whole.DroppedBytes, piecemeal.DroppedBytes)
	})
}
