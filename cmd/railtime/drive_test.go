//go:build unix

package main

import (
	"bytes"
	"net"
	"os"
	"os/exec"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/railtime/railtime/internal/driving/emulator"
	"github.com/railtime/railtime/internal/driving/equipment"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/testkit"
)

// relay puts the emulator behind a socket, until it has had enough.
func relay(t *testing.T, socket net.PacketConn, emulated *emulator.Railway, isEnough func() bool) {
	t.Helper()
	var client net.Addr
	datagram := make([]byte, 1500)
	for last := time.Now(); !isEnough(); {
		require.NoError(t, socket.SetReadDeadline(time.Now().Add(5*time.Millisecond)))
		if length, from, err := socket.ReadFrom(datagram); err == nil {
			client = from
			require.NoError(t, emulated.Send(datagram[:length]))
		}
		now := time.Now()
		heard, err := emulated.Listen(now.Sub(last).Seconds())
		require.NoError(t, err)
		last = now
		for _, reply := range heard.Datagrams {
			_, _ = socket.WriteTo(reply, client) // the client may have gone
		}
	}
}

func TestCtrlCOrAClosedTerminalStopsARealRailway(t *testing.T) {
	rail, err := railway.Survey(testkit.Plan(t, "examples/teaching"))
	require.NoError(t, err)
	model, err := equipment.Of(rail)
	require.NoError(t, err)
	for _, signal := range []os.Signal{os.Interrupt, syscall.SIGHUP} {
		socket, err := new(net.ListenConfig).ListenPacket(t.Context(), "udp", "127.0.0.1:0")
		require.NoError(t, err)
		emulated := emulator.New(model, emulator.Faults{LagS: 0.25}, 1)
		driver := exec.CommandContext(t.Context(), "railtime", "drive", testkit.Path("examples/teaching"),
			"--from", "05:00", "--z21", socket.LocalAddr().String())
		var printed bytes.Buffer
		driver.Stdout = &printed
		driver.Stderr = &printed
		require.NoError(t, driver.Start())
		ended := make(chan error, 1)
		go func() { ended <- driver.Wait() }()

		relay(t, socket, emulated, func() bool { return emulated.IsAnyMoving() || len(ended) > 0 })
		require.NoError(t, driver.Process.Signal(signal))
		relay(t, socket, emulated, func() bool { return len(ended) > 0 })
		assert.Equal(t, exitInterrupted, driver.ProcessState.ExitCode(), printed.String())
		assert.False(t, emulated.IsAnyMoving())
		assert.Zero(t, emulated.CoilsOn())
		assert.Empty(t, emulated.Accidents)
		require.NoError(t, socket.Close())
	}
}
