//go:build unix

package link_test

import (
	"io"
	"net"
	"os"
	"testing"

	"github.com/creack/pty"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/railtime/railtime/internal/hardware/link"
	"github.com/railtime/railtime/internal/hardware/xbee"
)

// terminal returns the device's end of a pseudo-terminal, and the name of the serial port that it stands for.
func terminal(t *testing.T) (device *os.File, port string) {
	t.Helper()
	device, other, err := pty.Open()
	require.NoError(t, err)
	t.Cleanup(func() {
		_ = other.Close()
		_ = device.Close() // a test may have unplugged it
	})
	return device, other.Name()
}

func station(t *testing.T) net.PacketConn {
	t.Helper()
	socket, err := new(net.ListenConfig).ListenPacket(t.Context(), "udp", "127.0.0.1:0")
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, socket.Close()) })
	return socket
}

// listenUntil fails only by the test's own timeout, so a slow machine cannot fail it.
func listenUntil(railway link.Railway, isEnough func(link.Heard, error) bool) {
	for isDone := false; !isDone; {
		isDone = isEnough(railway.Listen(0.001))
	}
}

func TestDatagramsTagsAndSignalsPassOverRealLinks(t *testing.T) {
	z21 := station(t)
	radio, tagPort := terminal(t)
	lamps, signalPort := terminal(t)
	railway, err := link.Open(t.Context(), link.Addresses{
		Z21: z21.LocalAddr().String(), TagPort: tagPort, SignalPort: signalPort, Baud: 9600,
	})
	require.NoError(t, err)

	require.NoError(t, railway.Send([]byte{4, 0, 0x10, 0}))
	asked := make([]byte, 16)
	length, client, err := z21.ReadFrom(asked)
	require.NoError(t, err)
	assert.Equal(t, []byte{4, 0, 0x10, 0}, asked[:length])
	_, err = z21.WriteTo([]byte("answer"), client)
	require.NoError(t, err)

	// A port that is not raw would change or swallow these bytes.
	sent := xbee.Packet{Sender: 0x0013A20041AEB54E, Data: []byte{0x03, 0x0D, 0x11, 0x7F}}
	for _, piece := range [][]byte{sent.Frame()[:5], sent.Frame()[5:]} {
		_, err = radio.Write(piece)
		require.NoError(t, err)
	}
	var parser xbee.Parser
	var packets []xbee.Packet
	var datagrams [][]byte
	listenUntil(railway, func(heard link.Heard, err error) bool {
		require.NoError(t, err)
		packets = append(packets, parser.Feed(heard.TagBytes)...)
		datagrams = append(datagrams, heard.Datagrams...)
		return packets != nil && datagrams != nil
	})
	assert.Equal(t, []xbee.Packet{sent}, packets)
	assert.Equal(t, [][]byte{[]byte("answer")}, datagrams)

	require.NoError(t, railway.Signal(link.SignalMessage("st11R", true)))
	require.NoError(t, railway.Signal(link.SignalMessage("st11R", false)))
	require.NoError(t, railway.Close())
	shown := make([]byte, len("1st11R0st11R"))
	_, err = io.ReadFull(lamps, shown)
	require.NoError(t, err)
	assert.Equal(t, "1st11R0st11R", string(shown), "the last messages go out before the port is closed")
}

func TestAPortThatIsMissingOrIsUnpluggedIsNamed(t *testing.T) {
	at := link.Addresses{Z21: station(t).LocalAddr().String(), TagPort: t.TempDir() + "/none", Baud: 9600}
	_, err := link.Open(t.Context(), at)
	require.ErrorContains(t, err, "cannot open the serial port "+at.TagPort)

	var radio *os.File
	radio, at.TagPort = terminal(t)
	railway, err := link.Open(t.Context(), at)
	require.NoError(t, err)
	require.NoError(t, radio.Close())
	listenUntil(railway, func(_ link.Heard, failure error) bool {
		err = failure
		return err != nil
	})
	assert.ErrorContains(t, err, at.TagPort+" has failed")
	assert.NoError(t, railway.Close())
}
